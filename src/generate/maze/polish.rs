//! Local search from a finished level: simulated annealing on the loss that the agents lower.

use rand::Rng;

use super::draft::{Draft, Survey};
use super::task::{AIR, SOLID};
use crate::base::seed;
use crate::grid::Tile;

/// The temperature falls evenly from this to 0. A step or two of path is then often given up.
const HEAT: f32 = 1.3;

/// Tries `steps` single edits, or fewer if `is_enough` says so, and returns the best level seen.
/// A level that meets its task is better than any that does not.
pub(super) fn anneal(mut draft: Draft, steps: u64, seed: u64, is_enough: impl Fn(&Draft) -> bool) -> Draft {
    let (mut random, mut survey) = (seed::stream(seed, &[]), Survey::default());
    let rank = |draft: &Draft| (!draft.is_met(), !draft.goal.is_solvable(&draft.survey.metrics), draft.shaped_loss());
    let mut best = draft.clone();
    for step in 0..steps {
        if is_enough(&best) {
            break;
        }
        let cell = draft.level.place_of(random.random_range(0..draft.level.cells().len() as u32) as usize);
        let tiles = if draft.is_stand(cell) { draft.goal.task.tiles() as Tile } else { 2 };
        let tile = match random.random_range(1..tiles) {
            SOLID if draft.level[cell] != AIR => AIR,
            tile => tile,
        };
        draft.preview(cell, tile, &mut survey);
        let temperature = HEAT * (1.0 - step as f32 / steps as f32);
        let tolerated = -temperature * libm::logf(1.0 - random.random::<f32>());
        let breaks_it = draft.goal.is_solvable(&draft.survey.metrics) && !draft.goal.is_solvable(&survey.metrics);
        if !breaks_it && draft.goal.shaped_loss(&survey.metrics) - draft.shaped_loss() <= tolerated {
            draft.commit(cell, tile, &mut survey);
            if rank(&draft) < rank(&best) {
                best.clone_from(&draft);
            }
        }
    }
    best
}
