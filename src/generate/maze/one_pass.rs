//! Stepping stones for the search of automata: those that read only the cells before each cell.
//!
//! From any start, such an automaton settles within its 50 steps on the one level that a single
//! pass in raster order gives. So it is judged on one pass, in place of 50 steps from ten starts.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::automaton::{self, Automaton, LATER_WEIGHTS, WEIGHTS};
use crate::base::seed::Stream;
use crate::base::{Progress, Result};
use crate::grid::{Cell, Grid};
use crate::learn::elites::{Archive, Elite};
use crate::learn::tensors::to_half_precision;

const BATCH: usize = 50;
const RANDOM_BATCHES: usize = 40;
/// Half of all parents come from the cells within this many of the last one filled on the second axis.
const FRONTIER: usize = 4;
/// A child differs in up to 2 to this power weights, each by about `STEP`.
const MOST_CHANGES_LOG: u32 = 6;
const STEP: f32 = 0.1;
/// Added to the fitness for each batch, so that a child takes the place of an equal and the archive drifts.
const YOUTH: f64 = 1e-9;

fn random_genome(random: &mut Stream) -> Vec<f32> {
    let mut genome: Vec<f32> = automaton::random_genome(random).into_iter().map(to_half_precision).collect();
    genome[LATER_WEIGHTS].fill(0.0);
    genome
}

fn mutated(parent: &[f32], random: &mut Stream) -> Vec<f32> {
    let mut child = parent.to_vec();
    for _ in 0..1 << random.random_range(2..=MOST_CHANGES_LOG) {
        let drawn = random.random_range(0..WEIGHTS - LATER_WEIGHTS.len());
        let weight = &mut child[if drawn < LATER_WEIGHTS.start { drawn } else { drawn + LATER_WEIGHTS.len() }];
        *weight = to_half_precision(*weight + STEP * random.sample::<f32, _>(StandardNormal));
    }
    child
}

/// MAP-Elites over levels of `size`, to which `judge` gives a cell and a fitness.
pub(super) fn search(
    size: Cell,
    evaluations: usize,
    judge: impl Fn(&Grid) -> (Vec<usize>, f64) + Sync,
    mut random: Stream,
    progress: &dyn Progress,
) -> Result<Archive<Vec<f32>>> {
    let mut archive: Archive<Vec<f32>> = Archive::new();
    progress.stage("finding stepping stones", evaluations as u64);
    for batch in 0..evaluations.div_ceil(BATCH) {
        progress.check()?;

        let last = archive.elites().iter().map(|elite| elite.cell[1]).max().unwrap_or(0);
        let frontier: Vec<_> = archive.elites().iter().filter(|elite| elite.cell[1] + FRONTIER >= last).collect();
        let breed = |index: usize| {
            let parent = match index % 2 {
                _ if batch < RANDOM_BATCHES => None,
                0 => frontier.choose(&mut random).map(|elite| &elite.genome),
                _ => archive.pick(&mut random),
            };
            match parent {
                Some(parent) => mutated(parent, &mut random),
                None => random_genome(&mut random),
            }
        };
        let genomes: Vec<Vec<f32>> = (0..BATCH).map(breed).collect();

        let judged = genomes.into_par_iter().map(|genome| {
            let (cell, fitness) = judge(&Automaton::new(&genome).pass_once(size));
            Elite { cell, fitness: fitness + YOUTH * batch as f64, genome }
        });
        for candidate in judged.collect::<Vec<_>>() {
            archive.offer(candidate);
        }
        progress.status(&format!("{} stones, to bin {last}", archive.elites().len()));
        progress.advance(BATCH as u64);
    }
    Ok(archive)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    #[test]
    fn one_pass_gives_the_level_that_fifty_steps_give() {
        let mut random = seed::stream(1, &[]);
        let mut mixed = 0;
        for start in 0..20 {
            let mut automaton = Automaton::new(&mutated(&random_genome(&mut random), &mut random));
            let level = automaton.pass_once([7; 3]);
            assert_eq!(level, automaton.grow([7; 3], start, |_| {}));
            mixed += usize::from(level.cells().contains(&0) && level.cells().contains(&1));
        }
        assert!(mixed >= 3, "{mixed}");
    }
}
