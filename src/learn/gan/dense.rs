//! A GAN of two dense networks, whose critic is kept smooth by a gradient penalty (Gulrajani et al., 2017).

use candle_core::{D, Result, Tensor};
use rand::Rng;

use super::{BATCH, CRITIC_STEPS, LEAK, Settings};
use crate::base::Progress;
use crate::base::seed::{self, Stream};
use crate::learn::Curve;
use crate::learn::dense::Dense;
use crate::learn::gradient::{self, Adam, Traced, matrix};

const CRITIC_WIDTHS: [usize; 3] = [64, 32, 1];
const PENALTY: f64 = 10.0;
/// It falls to zero over the run.
pub(crate) const USUAL_LEARNING_RATE: f32 = 1e-3;
/// Adam's decays are short, since each network's target keeps moving. The cap on the gradient only stops a blow-up.
const DECAYS: [f32; 2] = [0.5, 0.9];
const LONGEST_GRADIENT: f32 = 1e3;
/// The generator's last layer starts this small, so that its first grids have the samples' mix of tiles.
const LAST_GAIN: f32 = 0.3;
/// Added to each tile's share of a cell, so that a tile that no sample has there has a logarithm.
const LEAST_SHARE: f32 = 0.02;

/// A network and the state of its training.
struct Player {
    network: Dense,
    optimiser: Adam,
}

impl Player {
    fn learn(&mut self, traced: &Traced, loss: &Tensor, rate: f32) -> Result<()> {
        self.optimiser.step(&mut self.network.layers, traced.gradients(&loss.backward()?)?, rate)
    }
}

struct Contest<'a> {
    samples: &'a [Vec<u8>],
    settings: &'a Settings,
    generator: Player,
    critic: Player,
    random: Stream,
}

/// Trains a generator of grids like `samples`, of which there must be at least one.
pub(crate) fn train(
    samples: &[Vec<u8>],
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> crate::base::Result<(Dense, Curve)> {
    let width = samples[0].len() * settings.tiles;
    let mut random = seed::stream(seed, &[]);
    let widths = [&[settings.latent], &settings.hidden[..], &[width]].concat();
    let mut generator = gradient::random_network(&widths, LAST_GAIN, &mut random);
    generator.layers[widths.len() - 2].biases = log_frequencies(samples, settings.tiles);
    let critic = gradient::random_network(&[&[width], &CRITIC_WIDTHS[..]].concat(), 1.0, &mut random);
    let [generator, critic] = [generator, critic]
        .map(|mut network| Player { optimiser: Adam::new(&mut network.layers, DECAYS, LONGEST_GRADIENT), network });

    let mut contest = Contest { samples, settings, generator, critic, random };
    let rate = |step: usize| settings.learning_rate * (1.0 - step as f32 / settings.steps as f32);
    let curve = super::play(settings.steps, progress, |step| contest.round(rate(step)))?;
    Ok((contest.generator.network, curve))
}

impl Contest<'_> {
    fn forge(&mut self, forger: &Traced) -> Result<Tensor> {
        let Settings { latent, tiles, .. } = *self.settings;
        let latents = (0..BATCH * latent).map(|_| self.random.random_range(-1.0..1.0)).collect();
        softmax(&forger.run(&matrix(latents, latent)?)?.reshape(((), tiles))?)?.reshape((BATCH, ()))
    }

    /// Several steps of the critic and one of the generator. Returns the critic's estimate of the distance.
    fn round(&mut self, rate: f32) -> Result<f64> {
        let tiles = self.settings.tiles;
        let width = self.samples[0].len() * tiles;
        let forger = Traced::new(&self.generator.network)?;
        let mut distance = 0.0;
        for _ in 0..CRITIC_STEPS {
            let judge = Traced::new(&self.critic.network)?;
            let fake = self.forge(&forger)?.flatten_all()?.to_vec1()?;
            let mut real = vec![0.0; BATCH * width];
            for row in real.chunks_mut(width) {
                let sample = &self.samples[self.random.random_range(0..self.samples.len())];
                for (cell, &tile) in row.chunks_mut(tiles).zip(sample) {
                    cell[usize::from(tile)] = 1.0;
                }
            }

            let (gap, penalty) = criticise(&judge, real, fake, &mut self.random)?;
            distance += f64::from(gap.to_scalar::<f32>()?) / CRITIC_STEPS as f64;
            self.critic.learn(&judge, &((penalty * PENALTY)? - gap)?, rate)?;
        }

        let (scores, _) = score(&Traced::new(&self.critic.network)?, &self.forge(&forger)?)?;
        self.generator.learn(&forger, &scores.mean_all()?.neg()?, rate)?;
        Ok(distance)
    }
}

/// Starting from each cell's own mix of tiles leaves the generator only the structure to learn.
fn log_frequencies(samples: &[Vec<u8>], tiles: usize) -> Vec<f32> {
    let mut shares = vec![LEAST_SHARE; samples[0].len() * tiles];
    for sample in samples {
        for (cell, &tile) in shares.chunks_mut(tiles).zip(sample) {
            cell[usize::from(tile)] += 1.0 / samples.len() as f32;
        }
    }
    shares.into_iter().map(libm::logf).collect()
}

/// Along each row. A product with a square of ones gives every cell its row's sum, which is far
/// faster in candle than a reduction and a broadcast.
fn softmax(logits: &Tensor) -> Result<Tensor> {
    let tiles = logits.dim(1)?;
    let mut tops: Vec<f32> = logits.flatten_all()?.to_vec1()?;
    for row in tops.chunks_mut(tiles) {
        let top = row.iter().copied().fold(f32::MIN, f32::max);
        // The floor keeps the exponentials from becoming subnormal, and slow.
        for logit in row {
            *logit = top.min(*logit + 30.0);
        }
    }
    let weights = (logits - matrix(tops, tiles)?)?.exp()?;
    &weights / weights.matmul(&matrix(vec![1.0; tiles * tiles], tiles)?)?
}

/// The critic's score for each row, and the slope of each of its leaky ReLUs there.
fn score(critic: &Traced, inputs: &Tensor) -> Result<(Tensor, Vec<Tensor>)> {
    let mut values = critic.layer(0, inputs)?;
    let mut slopes = Vec::new();
    for depth in 1..critic.0.len() {
        let slope = values.detach().gt(0f32)?.to_dtype(values.dtype())?.affine((1.0 - LEAK).into(), LEAK.into())?;
        values = critic.layer(depth, &(values * &slope)?)?;
        slopes.push(slope);
    }
    Ok((values, slopes))
}

/// How much higher the critic scores real grids than fakes, and how far its slope between them is from 1.
fn criticise(critic: &Traced, real: Vec<f32>, fake: Vec<f32>, random: &mut Stream) -> Result<(Tensor, Tensor)> {
    let width = real.len() / BATCH;
    let mut rows = [&real[..], &fake[..]].concat();
    for (real, fake) in real.chunks(width).zip(fake.chunks(width)) {
        let share: f32 = random.random();
        rows.extend(real.iter().zip(fake).map(|(real, fake)| fake + share * (real - fake)));
    }

    let (scores, slopes) = score(critic, &matrix(rows, width)?)?;
    let gap = (scores.narrow(0, 0, BATCH)? - scores.narrow(0, BATCH, BATCH)?)?.mean_all()?;

    // candle has no second derivatives, so the critic's own gradient is written out by the chain rule.
    let mut gradient = matrix(vec![1.0; BATCH], 1)?;
    for (depth, [weights, _]) in critic.0.iter().enumerate().skip(1).rev() {
        gradient = (gradient.matmul(&weights.t()?)? * slopes[depth - 1].narrow(0, 2 * BATCH, BATCH)?)?;
    }
    // |g Wᵀ|² = g (WᵀW) gᵀ, which spares a tensor as wide as the input.
    let first = &critic.0[0][0];
    let squares = (gradient.matmul(&first.t()?.matmul(first)?)? * gradient)?.sum(D::Minus1)?;
    Ok((gap, ((squares + 1e-9)?.sqrt()? - 1.0)?.sqr()?.mean_all()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Silent;
    use crate::learn::dense::Scratch;

    #[test]
    fn it_learns_two_patterns_and_not_their_mixture() {
        let samples = [vec![0, 1, 0, 1, 2, 2, 0, 0], vec![1, 0, 2, 0, 1, 0, 1, 2]];
        let settings = Settings {
            latent: 2,
            hidden: vec![32],
            size: [8, 1],
            tiles: 3,
            steps: 500,
            learning_rate: USUAL_LEARNING_RATE,
        };
        let (generator, _) = train(&samples, &settings, 1, &Silent).unwrap();
        let mut counts = [0; 2];
        for draw in 0..100 {
            let latent = [0, 1].map(|axis| 2.0 * seed::fraction(draw, &[axis]) - 1.0);
            let strongest =
                |cell: &[f32]| (0..3u8).max_by(|&a, &b| cell[a as usize].total_cmp(&cell[b as usize])).unwrap();
            let grid: Vec<u8> = generator.run(&latent, &mut Scratch::default()).chunks(3).map(strongest).collect();
            for (sample, count) in samples.iter().zip(&mut counts) {
                *count += usize::from(*sample == grid);
            }
        }
        assert!(counts[0] > 20 && counts[1] > 20 && counts[0] + counts[1] > 80, "{counts:?}");
    }
}
