//! Fitness functions of our own for plans on real ground. Each takes the house and the road tile.

use std::collections::VecDeque;

use super::grounds::Ground;
use crate::grid::{Cell, Grid, Tile};

/// Building over water takes as much work as building on this slope.
const WATER_AS_SLOPE: f64 = 0.8;
/// Added to both sides of a ratio of work, so that on level ground no plan is better than another.
const LEAST_WORK: f64 = 0.03;

/// Compares the work under the houses and along the streets with that of tiles chosen blindly, which scores
/// a half. A house is levelled across its whole slope; a street only climbs the way that it runs.
pub(super) fn earthworks(level: &Grid, ground: &Ground, [house, road]: [Tile; 2]) -> f64 {
    let (mut work, mut built, mut blind_work, mut open) = (0.0, 0.0, 0.0, 0.0);
    for cell in level.places().filter(|cell| !ground.blocked[*cell] && !ground.land.is_road(*cell)) {
        let lay = ground.land.lay[cell];
        let (rise, wet) = (lay.rise.map(f64::from), WATER_AS_SLOPE * f64::from(lay.water));
        let mean_rise = (rise[0] + rise[1]) / 2.0;
        blind_work += mean_rise + wet;
        open += 1.0;
        if level[cell] == house {
            work += mean_rise + wet;
            built += 1.0;
        } else if level[cell] == road {
            let (mut climb, mut arms) = (0.0, 0.0);
            for next in level.neighbours(cell).filter(|next| level[*next] == road) {
                climb += rise[usize::from(next[0] == cell[0])];
                arms += 1.0;
            }
            work += wet + if arms > 0.0 { climb / arms } else { mean_rise };
            built += 1.0;
        }
    }
    if built == 0.0 {
        return 0.0;
    }
    (1.5 - (work / built + LEAST_WORK) / (blind_work / open + LEAST_WORK)).clamp(0.0, 1.0)
}

/// The mean, over the houses, of how directly the streets lead there from the centre; 0 where they do not.
pub(super) fn access(level: &Grid, ground: &Ground, [house, road]: [Tile; 2]) -> f64 {
    let apart = |a: Cell, b: Cell| a[0].abs_diff(b[0]) + a[2].abs_diff(b[2]);
    let Some(start) = level.places().filter(|it| level[*it] == road).min_by_key(|it| apart(*it, ground.centre)) else {
        return 0.0;
    };
    let mut steps = Grid::new(level.size(), usize::MAX);
    steps[start] = 0;
    let (mut open, mut directness) = (VecDeque::from([start]), 0.0);
    while let Some(cell) = open.pop_front() {
        for next in level.neighbours(cell) {
            if steps[next] == usize::MAX {
                steps[next] = steps[cell] + 1;
                if level[next] == road {
                    open.push_back(next);
                } else if level[next] == house {
                    directness += (apart(start, next) + 2) as f64 / (steps[next] + 2) as f64;
                }
            }
        }
    }
    directness / level.cells().iter().filter(|tile| **tile == house).count().max(1) as f64
}

/// Above a half when the tiles that are neither house nor road lie further out than those that are.
pub(super) fn compactness(level: &Grid, ground: &Ground, town: [Tile; 2]) -> f64 {
    let mut sums = [(0.0, 0.0); 2];
    for cell in level.places().filter(|cell| !ground.blocked[*cell]) {
        let (reach, count) = &mut sums[usize::from(town.contains(&level[cell]))];
        *reach += f64::from(ground.land.reach[cell]);
        *count += 1.0;
    }
    let [open, built] = sums.map(|(reach, count)| reach / f64::max(count, 1.0));
    (0.5 + 2.0 * (open - built)).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Land;
    use crate::site::Lay;

    const SIZE: Cell = [9, 1, 9];

    /// Ground that rises to the east.
    fn hillside() -> Ground {
        let lay = Grid::new(SIZE, Lay { rise: [0.6, 0.0], ..Lay::default() });
        let reach = Grid::from_fn(SIZE, |[x, _, z]| x.abs_diff(4).max(z.abs_diff(4)) as f32 / 4.0);
        Ground {
            land: Land::new(lay, reach, &Grid::new(SIZE, false)),
            blocked: Grid::new(SIZE, false),
            centre: [4, 0, 4],
        }
    }

    fn plan(tile: fn(usize, usize) -> u8) -> Grid {
        Grid::from_fn(SIZE, |[x, _, z]| tile(x, z))
    }

    #[test]
    fn streets_along_the_contour_take_less_work() {
        let [along, across] = [plan(|x, _| u8::from(x % 3 == 1)), plan(|_, z| u8::from(z % 3 == 1))];
        assert!(earthworks(&along, &hillside(), [0, 1]) > 0.75 && earthworks(&across, &hillside(), [0, 1]) < 0.25);
    }

    #[test]
    fn houses_on_streets_that_do_not_meet_have_no_access() {
        assert!((access(&plan(|x, _| u8::from(x % 3 == 1)), &hillside(), [0, 1]) - 1.0 / 3.0).abs() < 1e-9);
        assert!(access(&plan(|x, z| u8::from(x % 3 == 1 || z == 4)), &hillside(), [0, 1]) > 0.9);
    }

    #[test]
    fn gardens_belong_at_the_edge() {
        assert!(compactness(&plan(|x, z| 2 * u8::from(x % 8 == 0 || z % 8 == 0)), &hillside(), [0, 1]) > 0.9);
        assert!(compactness(&plan(|x, z| 2 * u8::from(x / 3 == 1 && z / 3 == 1)), &hillside(), [0, 1]) < 0.1);
    }
}
