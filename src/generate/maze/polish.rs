//! Local search from a finished level: simulated annealing on the loss that the agents lower.

use rand::Rng;

use super::doors;
use super::draft::{Draft, Survey};
use super::task::{AIR, SOLID};
use crate::base::seed::{self, Stream};
use crate::base::{Progress, Result};
use crate::grid::{Cell, Tile};

/// The temperature at the first step and at the last, in steps of path.
const HEAT: [f32; 2] = [0.8, 0.2];
/// The share of steps that make a stand by the path. Changing single tiles alone, the search
/// seldom finds the three or four changes that a new stand needs.
const NEW_STANDS: f64 = 0.6;

/// Tries `steps` edits, or fewer if `is_enough` says so, and returns the best level seen. A level
/// that meets its task is better than any that does not, and one that can be solved stays so.
pub(super) fn anneal(
    mut draft: Draft,
    steps: u64,
    seed: u64,
    is_enough: impl Fn(&Draft) -> bool,
    progress: &dyn Progress,
) -> Result<Draft> {
    let (mut random, mut survey, mut edits) = (seed::stream(seed, &[]), Survey::default(), Vec::new());
    let goal = draft.goal;
    let rank = |draft: &Draft| (!draft.is_met(), !goal.is_solvable(&draft.survey.metrics), draft.shaped_loss());

    let mut best = draft.clone();
    for step in 0..steps {
        if is_enough(&best) {
            break;
        }
        progress.check()?;

        edits.clear();
        while edits.is_empty() {
            if random.random_bool(NEW_STANDS) {
                make_stand(&draft, &mut random, &mut edits);
            } else {
                edits.push(change_tile(&draft, &mut random));
            }
        }
        draft.preview(&mut edits, &mut survey);

        let temperature = HEAT[0] + (HEAT[1] - HEAT[0]) * step as f32 / steps as f32;
        let tolerated = -temperature * libm::logf(1.0 - random.random::<f32>());
        let breaks_it = goal.is_solvable(&draft.survey.metrics) && !goal.is_solvable(&survey.metrics);
        if !breaks_it && goal.shaped_loss(&survey.metrics) - draft.shaped_loss() <= tolerated {
            draft.commit(&edits, &mut survey);
            if rank(&draft) < rank(&best) {
                best.clone_from(&draft);
            }
        }
    }
    Ok(best)
}

fn change_tile(draft: &Draft, random: &mut Stream) -> (Cell, Tile) {
    let cell = draft.level.place_of(random.random_range(0..draft.level.cells().len()));
    let tiles = if draft.is_stand(cell) { draft.goal.task.tiles() as Tile } else { 2 };
    match random.random_range(1..tiles) {
        SOLID if draft.level[cell] != AIR => (cell, AIR),
        tile => (cell, tile),
    }
}

/// Adds the edits that make a stand beside, above or below one of the path's.
fn make_stand(draft: &Draft, random: &mut Stream, edits: &mut Vec<(Cell, Tile)>) {
    let (level, path) = (&draft.level, &draft.survey.path);
    let place = random.random_range(0..path.len().max(1));
    let mut want = |place: usize, by: [isize; 3], tile: Tile| {
        let cell = path.get(place).and_then(|&stand| level.shifted(doors::unwalled(level, stand)?, by));
        edits.extend(cell.filter(|&cell| (level[cell] == SOLID) != (tile == SOLID)).map(|cell| (cell, tile)));
    };
    let [dx, dz] = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]][random.random_range(0..5)];
    let rise: isize = random.random_range(-1..=1i8).into();
    want(place, [dx, rise - 1, dz], SOLID);
    for up in 0..random.random_range(2..=3i8) {
        want(place, [dx, rise + isize::from(up), dz], AIR);
    }
    // A stair up needs a third air cell over the stand that it starts from.
    for neighbour in [place.wrapping_sub(1), place, place + 1] {
        if rise > 0 && random.random() {
            want(neighbour, [0, 2, 0], AIR);
        }
    }
}
