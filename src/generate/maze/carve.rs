//! The repair of last resort: cuts a staircase from one door to the other.

use super::doors::{self, Door};
use super::task::{AIR, SOLID};
use crate::grid::{Cell, Grid};

/// Steps of the search for a route, after which the level counts as too narrow.
const BUDGET: usize = 200_000;

/// `level` with a way between its doors, or `None` if there is no space for the stairs.
/// The way passes each column once, so no step of it can spoil another.
pub(super) fn join(level: &Grid, mut doors: [Door; 2]) -> Option<Grid> {
    doors.sort_by_key(|door| door[1]);
    let size = level.size();
    let [low, high] = doors.map(|door| doors::inside(size, door));
    let rise = high[1] - low[1];
    // Where the doors share a column, a level first step keeps the upper floor clear of the first stair.
    let level_steps = usize::from((low[0], low[2]) == (high[0], high[2]) && rise > 0);
    let route = route([size[0], 1, size[2]], [low[0], 0, low[2]], [high[0], 0, high[2]], rise + level_steps)?;
    let height = |step: usize| low[1] + step.saturating_sub(level_steps).min(rise);
    let mut carved = level.clone();
    for (step, &[x, _, z]) in route.iter().enumerate() {
        let y = height(step);
        for y in y..=height(step + 1) + 1 {
            carved[[x, y, z]] = AIR;
        }
        if y > 0 {
            carved[[x, y - 1, z]] = SOLID;
        }
    }
    Some(carved)
}

/// A walk over the floor of at least `least` steps that never crosses itself, though it may end where it began.
fn route(floor: Cell, start: Cell, end: Cell, least: usize) -> Option<Vec<Cell>> {
    let mut used = Grid::new(floor, false);
    // Each column of the walk, and how many of the ways on from it have been tried.
    let mut walk = vec![(start, 0)];
    for _ in 0..BUDGET {
        let (steps, &(here, tried)) = (walk.len().checked_sub(1)?, walk.last()?);
        if here == end && steps >= least {
            return Some(walk.iter().map(|step| step.0).collect());
        }

        used[here] = true;
        let is_open = |&next: &Cell| if next == end { steps + 1 >= least } else { !used[next] };
        let mut onward: Vec<Cell> = used.neighbours(here).filter(is_open).collect();
        let to_go = least.saturating_sub(steps + 1);
        onward.sort_by_key(|next| (next[0].abs_diff(end[0]) + next[2].abs_diff(end[2])).abs_diff(to_go));

        walk[steps].1 += 1;
        match onward.get(tried) {
            Some(&next) => walk.push((next, 0)),
            None => {
                used[here] = false;
                walk.pop();
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::super::draft::Draft;
    use super::super::task::{Goal, Task};
    use super::*;

    #[test]
    fn every_pair_of_doors_is_joined_through_solid_rock() {
        let size = [4, 7, 3];
        let all = doors::all(size);
        for pair in
            all.iter().flat_map(|&a| all.iter().map(move |&b| [a, b])).filter(|&pair| doors::can_be_joined(size, pair))
        {
            let carved = join(&Grid::new(size, SOLID), pair).unwrap_or_else(|| panic!("no route for {pair:?}"));
            assert!(Draft::new(Goal { task: Task::Doors, targets: None }, carved, Some(pair)).is_met(), "{pair:?}");
        }
    }

    #[test]
    fn a_shaft_has_no_space_for_stairs() {
        assert!(join(&Grid::new([1, 9, 1], AIR), [[-1, 0, 0], [1, 5, 0]]).is_none());
    }
}
