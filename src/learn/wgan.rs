//! A Wasserstein GAN (Arjovsky et al., 2017) over grids of tiles, whose critic is kept smooth by
//! a gradient penalty (Gulrajani et al., 2017).

use candle_core::{D, Result, Tensor};
use rand::Rng;

use super::Curve;
use super::dense::Dense;
use super::gradient::{self, Adam, Traced, matrix};
use crate::base::Progress;
use crate::base::seed::{self, Stream};

const BATCH: usize = 32;
const CRITIC_STEPS: usize = 5;
const CRITIC_WIDTHS: [usize; 3] = [64, 32, 1];
const LEAK: f64 = 0.2;
const PENALTY: f64 = 10.0;
const LEARNING_RATE: f32 = 1e-3;
const ROWS_IN_CURVE: usize = 100;

pub(crate) struct Settings {
    /// The generator's inputs are each in ±1.
    pub(crate) latent: usize,
    pub(crate) hidden: Vec<usize>,
    /// Its outputs are this many logits for each cell.
    pub(crate) tiles: usize,
    /// Of the generator.
    pub(crate) steps: usize,
}

/// A network and the state of its training.
struct Player {
    network: Dense,
    optimiser: Adam,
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
    let mut generator = gradient::random_network(&widths, 0.3, &mut random);
    generator.layers[widths.len() - 2].biases = log_frequencies(samples, settings.tiles);
    let critic = gradient::random_network(&[&[width], &CRITIC_WIDTHS[..]].concat(), 1.0, &mut random);
    let [generator, critic] =
        [generator, critic].map(|network| Player { optimiser: Adam::new(&network, [0.5, 0.9], 1e3), network });
    let mut contest = Contest { samples, settings, generator, critic, random };
    let mut curve = Curve::new(&["step", "Wasserstein distance"]);
    progress.stage("training the GAN", settings.steps as u64);
    for step in 0..settings.steps {
        progress.check()?;
        let distance =
            contest.round(LEARNING_RATE * (1.0 - step as f32 / settings.steps as f32)).map_err(gradient::failed)?;
        if (step + 1) % settings.steps.div_ceil(ROWS_IN_CURVE) == 0 {
            curve.rows.push(vec![(step + 1) as f64, distance]);
            progress.status(&format!("distance {distance:.2}"));
        }
        progress.advance(1);
    }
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
        let (tiles, width) = (self.settings.tiles, self.samples[0].len() * self.settings.tiles);
        let forger = Traced::new(&self.generator.network)?;
        let mut distance = 0.0;
        for _ in 0..CRITIC_STEPS {
            let (judge, fake) = (Traced::new(&self.critic.network)?, self.forge(&forger)?.flatten_all()?.to_vec1()?);
            let mut real = vec![0.0; BATCH * width];
            for row in real.chunks_mut(width) {
                let sample = &self.samples[self.random.random_range(0..self.samples.len())];
                row.chunks_mut(tiles).zip(sample).for_each(|(cell, &tile)| cell[usize::from(tile)] = 1.0);
            }
            let (gap, penalty) = criticise(&judge, real, fake, &mut self.random)?;
            distance += f64::from(gap.to_scalar::<f32>()?) / CRITIC_STEPS as f64;
            self.critic.optimiser.step(
                &mut self.critic.network,
                &judge,
                &((penalty * PENALTY)? - gap)?.backward()?,
                rate,
            )?;
        }
        let (scores, _) = score(&Traced::new(&self.critic.network)?, &self.forge(&forger)?)?;
        self.generator.optimiser.step(
            &mut self.generator.network,
            &forger,
            &scores.mean_all()?.neg()?.backward()?,
            rate,
        )?;
        Ok(distance)
    }
}

/// Starting from each cell's own mix of tiles leaves the generator only the structure to learn.
fn log_frequencies(samples: &[Vec<u8>], tiles: usize) -> Vec<f32> {
    let mut shares = vec![0.02; samples[0].len() * tiles];
    for sample in samples {
        shares
            .chunks_mut(tiles)
            .zip(sample)
            .for_each(|(cell, &tile)| cell[usize::from(tile)] += 1.0 / samples.len() as f32);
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
        row.iter_mut().for_each(|logit| *logit = top.min(*logit + 30.0));
    }
    let weights = (logits - matrix(tops, tiles)?)?.exp()?;
    &weights / weights.matmul(&matrix(vec![1.0; tiles * tiles], tiles)?)?
}

/// The critic's score for each row, and the slope of each of its leaky ReLUs there.
fn score(critic: &Traced, inputs: &Tensor) -> Result<(Tensor, Vec<Tensor>)> {
    let (mut values, mut slopes) = (critic.layer(0, inputs)?, Vec::new());
    for depth in 1..critic.0.len() {
        let slope = values.detach().gt(0f32)?.to_dtype(values.dtype())?.affine(1.0 - LEAK, LEAK)?;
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
        let settings = Settings { latent: 2, hidden: vec![32], tiles: 3, steps: 500 };
        let (generator, _) = train(&samples, &settings, 1, &Silent).unwrap();
        let mut counts = [0; 2];
        for draw in 0..100 {
            let latent = [0, 1].map(|axis| 2.0 * seed::fraction(draw, &[axis]) - 1.0);
            let strongest =
                |cell: &[f32]| (0..3u8).max_by(|&a, &b| cell[a as usize].total_cmp(&cell[b as usize])).unwrap();
            let grid: Vec<u8> = generator.run(&latent, &mut Scratch::default()).chunks(3).map(strongest).collect();
            samples.iter().zip(&mut counts).for_each(|(sample, count)| *count += usize::from(*sample == grid));
        }
        assert!(counts[0] > 20 && counts[1] > 20 && counts[0] + counts[1] > 80, "{counts:?}");
    }
}
