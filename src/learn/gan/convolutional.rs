//! The GAN of the CPPN2GAN paper: a DCGAN whose critic's weights are clipped, trained by RMSprop.

use candle_core::Result;
use rand::Rng;
use rand_distr::StandardNormal;

use super::stage::{Product, Stage, Trace};
use super::{BATCH, CRITIC_STEPS, LEAK, Settings};
use crate::base::Progress;
use crate::base::seed::{self, Stream};
use crate::learn::Curve;
use crate::learn::upsampler::{DOUBLINGS, Overlap, Upsampler, first_size};

/// The channels of the paper's inner pictures.
pub(crate) const PAPER_CHANNELS: [usize; DOUBLINGS] = [256, 128, 64];
pub(crate) const PAPER_LEARNING_RATE: f32 = 5e-5;
const CLIP: f32 = 0.01;

struct Network(Vec<Stage>);

impl Network {
    fn forward(&mut self, inputs: &[f32]) -> Result<Vec<Trace>> {
        let mut traces: Vec<Trace> = Vec::new();
        for stage in &mut self.0 {
            traces.push(stage.forward(traces.last().map_or(inputs, |trace| &trace.outputs))?);
        }
        Ok(traces)
    }

    /// Either `learns` from the gradient of the outputs, or returns that of the inputs.
    fn backward(&mut self, traces: &[Trace], mut gradient: Vec<f32>, learns: bool) -> Result<Vec<f32>> {
        for (depth, (stage, trace)) in self.0.iter_mut().zip(traces).enumerate().rev() {
            let slopes = stage.backward(trace, gradient, learns)?;
            gradient = if depth == 0 && learns { Vec::new() } else { stage.pass_back(&slopes)? };
        }
        Ok(gradient)
    }

    fn step(&mut self, rate: f32, limit: f32) {
        for stage in &mut self.0 {
            stage.step(rate, limit);
        }
    }
}

fn outputs(traces: &[Trace]) -> &[f32] {
    &traces[DOUBLINGS].outputs
}

struct Contest<'a> {
    samples: &'a [Vec<u8>],
    settings: &'a Settings,
    generator: Network,
    critic: Network,
    random: Stream,
}

/// Trains a generator of grids like `samples`. `settings.hidden` has three numbers of channels.
pub(crate) fn train(
    samples: &[Vec<u8>],
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> crate::base::Result<(Upsampler, Curve)> {
    let mut contest = Contest::new(samples, settings, seed::stream(seed, &[]));
    let curve = super::play(settings.steps, progress, |_| contest.round())?;
    let layers = contest.generator.0.into_iter().map(Stage::into_layer).collect();
    Ok((Upsampler { size: settings.size, layers }, curve))
}

impl<'a> Contest<'a> {
    fn new(samples: &'a [Vec<u8>], settings: &'a Settings, mut random: Stream) -> Self {
        let channels = [&settings.hidden[..], &[settings.tiles]].concat();
        let first = first_size(settings.size);

        let projected = first[0] * first[1] * channels[0];
        let projection = Stage::new(Product::Whole(projected), [settings.latent, channels[0]], 0.0, &mut random);
        let mut generator = vec![projection.normalised()];
        let mut critic = vec![Stage::new(Product::Whole(1), [projected, 1], 1.0, &mut random)];

        for depth in 0..DOUBLINGS {
            let (coarse, fine) = (channels[depth], channels[depth + 1]);
            let overlap = Overlap { coarse: first.map(|side| side << depth), channels: fine };
            // The layers that touch the grid itself are not normalised.
            let finished = |stage: Stage| if depth + 1 < DOUBLINGS { stage.normalised() } else { stage };
            generator.push(finished(Stage::new(Product::Doubling(overlap), [coarse, fine], 0.0, &mut random)));
            critic.insert(0, finished(Stage::new(Product::Halving(overlap), [fine, coarse], LEAK, &mut random)));
        }
        let mut critic = Network(critic);
        critic.step(0.0, CLIP);
        Self { samples, settings, generator: Network(generator), critic, random }
    }

    fn forge(&mut self) -> Result<Vec<Trace>> {
        let latents: Vec<f32> = (0..BATCH * self.settings.latent).map(|_| self.random.sample(StandardNormal)).collect();
        self.generator.forward(&latents)
    }

    /// Samples in one-hot, filled out with the first tile to the size that the generator draws.
    fn real_batch(&mut self) -> Vec<f32> {
        let Settings { size, tiles, .. } = *self.settings;
        let [width, height] = first_size(size).map(|side| side << DOUBLINGS);
        let mut batch = vec![0.0; BATCH * width * height * tiles];
        for picture in batch.chunks_mut(width * height * tiles) {
            let sample = &self.samples[self.random.random_range(0..self.samples.len())];
            for (index, cell) in picture.chunks_mut(tiles).enumerate() {
                let (x, y) = (index % width, index / width);
                let tile = if x < size[0] && y < size[1] { usize::from(sample[y * size[0] + x]) } else { 0 };
                cell[tile] = 1.0;
            }
        }
        batch
    }

    /// Several steps of the critic and one of the generator. Returns the critic's estimate of the distance.
    fn round(&mut self) -> Result<f64> {
        let towards = |sign: f32| vec![-sign / BATCH as f32; BATCH];
        let mut distance = 0.0;
        for _ in 0..CRITIC_STEPS {
            let real = self.real_batch();
            let fake = self.forge()?;
            for (batch, sign) in [(&real[..], 1.0), (outputs(&fake), -1.0)] {
                let judged = self.critic.forward(batch)?;
                distance += f64::from(sign * outputs(&judged).iter().sum::<f32>()) / (BATCH * CRITIC_STEPS) as f64;
                self.critic.backward(&judged, towards(sign), true)?;
            }
            self.critic.step(self.settings.learning_rate, CLIP);
        }

        let fake = self.forge()?;
        let judged = self.critic.forward(outputs(&fake))?;
        let gradient = self.critic.backward(&judged, towards(1.0), false)?;
        self.generator.backward(&fake, gradient, true)?;
        self.generator.step(self.settings.learning_rate, f32::MAX);
        Ok(distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Silent;
    use crate::learn::dense::Scratch;
    use crate::learn::first_highest;

    fn settings(steps: usize) -> Settings {
        Settings { latent: 2, hidden: vec![8, 8, 4], size: [8, 7], tiles: 2, steps, learning_rate: 3e-3 }
    }

    #[test]
    fn the_stored_generator_draws_what_the_trained_one_did() {
        let settings = settings(0);
        let mut generator = Contest::new(&[], &settings, seed::stream(1, &[])).generator;
        let latents: Vec<f32> = (0..8).map(|index| 2.0 * seed::fraction(1, &[index]) - 1.0).collect();
        // The running means settle on those of this batch.
        let traces = (0..200).map(|_| generator.forward(&latents).unwrap()).last().unwrap();
        let stored = Upsampler { size: [8, 7], layers: generator.0.into_iter().map(Stage::into_layer).collect() };
        let drawn = stored.run(&latents[..2], &mut Scratch::default());
        assert!(drawn.len() == 8 * 7 * 2 && drawn.iter().any(|&value| value > 0.01));
        assert!(drawn.iter().zip(outputs(&traces)).all(|(stored, trained)| (stored - trained).abs() < 1e-3));
    }

    #[test]
    fn it_learns_where_the_ground_is() {
        // A platform game's screen. At 8×8 the critic ends in one cell, whose mean batch normalisation takes away.
        let sample: Vec<u8> = (0..28 * 14).map(|cell| u8::from(cell >= 28 * 7)).collect();
        let settings = Settings { size: [28, 14], ..settings(60) };
        let (generator, _) = train(std::slice::from_ref(&sample), &settings, 1, &Silent).unwrap();
        let drawn = generator.run(&[0.3, -0.5], &mut Scratch::default());
        let right = drawn.chunks(2).zip(&sample).filter(|(cell, tile)| first_highest(cell) == usize::from(**tile));
        assert!(right.count() >= 364);
    }
}
