//! CMA-ME (Fontaine et al., 2020): evolution strategies that climb towards whatever improves an archive.
//!
//! Each emitter adapts a diagonal covariance (Ros and Hansen, 2008). A full one costs the cube of
//! the number of weights, and there are thousands.

use rand::Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::elites::{Archive, Elite, Offer};
use crate::base::seed::Stream;

const EMITTERS: usize = 5;
const BATCH: usize = 30;

struct Emitter {
    mean: Vec<f32>,
    step: f32,
    variances: Vec<f32>,
    step_path: Vec<f32>,
    variance_path: Vec<f32>,
}

impl Emitter {
    fn new(mean: Vec<f32>, step: f32) -> Self {
        let zeros = vec![0.0; mean.len()];
        Self { step, variances: vec![1.0; mean.len()], step_path: zeros.clone(), variance_path: zeros, mean }
    }

    fn sample(&self, noise: &[f32]) -> Vec<f32> {
        let spread = self.variances.iter().zip(noise).map(|(variance, noise)| self.step * variance.sqrt() * noise);
        self.mean.iter().zip(spread).map(|(mean, offset)| mean + offset).collect()
    }

    /// Moves towards `parents`, the noise of the samples that changed the archive, best first.
    /// The rates are those of Hansen's tutorial (2016).
    fn adapt(&mut self, parents: &[&[f32]]) {
        let ranks = (1..=parents.len()).map(|rank| libm::logf((parents.len() as f32 + 0.5) / rank as f32));
        let total: f32 = ranks.clone().sum();
        let weights: Vec<f32> = ranks.map(|weight| weight / total).collect();

        let n = self.mean.len() as f32;
        let mass = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f32>();
        let step_rate = (mass + 2.0) / (n + mass + 5.0);
        let path_rate = (4.0 + mass / n) / (n + 4.0 + 2.0 * mass / n);
        let diagonal_boost = (n + 2.0) / 3.0;
        let rank_one = diagonal_boost * 2.0 / ((n + 1.3).powi(2) + mass);
        let rank_many =
            (diagonal_boost * 2.0 * (mass - 2.0 + 1.0 / mass) / ((n + 2.0).powi(2) + mass)).min(1.0 - rank_one);
        let fade = |path: f32, rate: f32, news: f32| (1.0 - rate) * path + (rate * (2.0 - rate) * mass).sqrt() * news;

        for axis in 0..self.mean.len() {
            let weighted =
                |power: i32| parents.iter().zip(&weights).map(|(noise, w)| w * noise[axis].powi(power)).sum();
            let (shift, square): (f32, f32) = (weighted(1), weighted(2));
            let variance = self.variances[axis];
            self.mean[axis] += self.step * variance.sqrt() * shift;
            self.step_path[axis] = fade(self.step_path[axis], step_rate, shift);
            self.variance_path[axis] = fade(self.variance_path[axis], path_rate, variance.sqrt() * shift);
            self.variances[axis] = variance * (1.0 - rank_one - rank_many + rank_many * square)
                + rank_one * self.variance_path[axis].powi(2);
        }

        let travelled = self.step_path.iter().map(|part| part * part).sum::<f32>() / n;
        self.step *= libm::expf((step_rate / (1.0 + step_rate) * (travelled - 1.0) / 2.0).min(1.0));
    }
}

pub(crate) struct CmaMe {
    pub(crate) archive: Archive<Vec<f32>>,
    emitters: Vec<Emitter>,
    first_step: f32,
    /// If set, an emitter restarts with a step between this and the first, even on a log scale.
    pub(crate) shortest_restart: Option<f32>,
    random: Stream,
}

impl CmaMe {
    /// How many individuals one generation judges.
    pub(crate) const GENERATION: usize = EMITTERS * BATCH;

    pub(crate) fn new(mut start: impl FnMut(&mut Stream) -> Vec<f32>, first_step: f32, mut random: Stream) -> Self {
        let emitters = (0..EMITTERS).map(|_| Emitter::new(start(&mut random), first_step)).collect();
        Self { archive: Archive::new(), emitters, first_step, shortest_restart: None, random }
    }

    pub(crate) fn advance(&mut self, judge: impl Fn(Vec<f32>) -> Elite<Vec<f32>> + Sync) {
        for emitter in &mut self.emitters {
            let mut draw = || (0..emitter.mean.len()).map(|_| self.random.sample(StandardNormal)).collect();
            let noises: Vec<Vec<f32>> = (0..BATCH).map(|_| draw()).collect();
            let judged: Vec<_> = noises.par_iter().map(|noise| judge(emitter.sample(noise))).collect();

            let offers = judged.into_iter().map(|candidate| self.archive.offer(candidate));
            let mut useful: Vec<_> = offers.zip(&noises).filter(|(offer, _)| *offer != Offer::Refused).collect();
            useful.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));

            if !useful.is_empty() {
                emitter.adapt(&useful.iter().map(|(_, noise)| &noise[..]).collect::<Vec<_>>());
            } else if let Some(elite) = self.archive.pick(&mut self.random) {
                let shrink = match self.shortest_restart {
                    Some(shortest) => libm::powf(shortest / self.first_step, self.random.random()),
                    None => 1.0,
                };
                *emitter = Emitter::new(elite.clone(), self.first_step * shrink);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;
    use crate::learn::elites::bin;

    #[test]
    fn it_fills_cells_far_from_its_start_and_climbs_in_them() {
        let mut search = CmaMe::new(|_| vec![0.0; 10], 0.05, seed::stream(1, &[]));
        for _ in 0..150 {
            search.advance(|genome| Elite {
                cell: genome[..2].iter().map(|&gene| bin(f64::from(gene) / 4.0 + 0.5, 10)).collect(),
                fitness: -genome[2..].iter().map(|&gene| f64::from(gene - 1.0).powi(2)).sum::<f64>(),
                genome,
            });
        }
        assert!(search.archive.elites().len() > 90, "{}", search.archive.elites().len());
        assert!(search.archive.best_fitness() > -0.01);
    }
}
