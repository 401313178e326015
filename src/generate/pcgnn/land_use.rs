//! Fitness functions of our own for plans on real ground. Each takes the house and the road tile.

use std::collections::VecDeque;

use super::grounds::Ground;
use crate::grid::{Cell, Grid, Tile};

/// Building over water takes as much work as building on this slope.
const WATER_AS_SLOPE: f64 = 0.8;
/// Added to both sides of a ratio of work, so that on level ground no plan is better than another.
const LEAST_WORK: f64 = 0.03;

/// A mean that is taken value by value.
#[derive(Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    fn get(&self) -> Option<f64> {
        if self.count > 0.0 { Some(self.sum / self.count) } else { None }
    }
}

/// Compares the work under the houses and along the streets with that of tiles chosen blindly, which scores
/// a half. A house is levelled across its whole slope; a street only climbs the way that it runs.
pub(super) fn earthworks(level: &Grid, ground: &Ground, [house, road]: [Tile; 2]) -> f64 {
    let mut work = Mean::default();
    let mut blind_work = Mean::default();
    for cell in level.places().filter(|cell| !ground.blocked[*cell] && !ground.land.is_road(*cell)) {
        let lay = ground.land.lay[cell];
        let [rise_along_x, rise_along_z] = lay.rise.map(f64::from);
        let mean_rise = (rise_along_x + rise_along_z) / 2.0;
        let wet = WATER_AS_SLOPE * f64::from(lay.water);

        blind_work.add(mean_rise + wet);
        if level[cell] == house {
            work.add(mean_rise + wet);
        } else if level[cell] == road {
            let mut climb = Mean::default();
            for next in level.neighbours(cell).filter(|next| level[*next] == road) {
                climb.add(if next[0] == cell[0] { rise_along_z } else { rise_along_x });
            }
            work.add(wet + climb.get().unwrap_or(mean_rise));
        }
    }

    let (Some(work), Some(blind_work)) = (work.get(), blind_work.get()) else { return 0.0 };
    (1.5 - (work + LEAST_WORK) / (blind_work + LEAST_WORK)).clamp(0.0, 1.0)
}

/// Compares the levelling under the houses with that of tiles chosen blindly, which scores a half.
pub(super) fn levelling(level: &Grid, ground: &Ground, [house, _]: [Tile; 2]) -> f64 {
    let (mut work, mut blind_work) = (Mean::default(), Mean::default());
    for cell in level.places().filter(|cell| !ground.blocked[*cell] && !ground.land.is_road(*cell)) {
        let cost = f64::from(ground.land.lay[cell].levelling);
        blind_work.add(cost);
        if level[cell] == house {
            work.add(cost);
        }
    }

    let (Some(work), Some(blind_work)) = (work.get(), blind_work.get()) else { return 0.0 };
    (1.5 - (work + LEAST_WORK) / (blind_work + LEAST_WORK)).clamp(0.0, 1.0)
}

/// The mean, over the houses, of how directly the streets lead there from the centre; 0 where they do not.
pub(super) fn access(level: &Grid, ground: &Ground, [house, road]: [Tile; 2]) -> f64 {
    let apart = |a: Cell, b: Cell| a[0].abs_diff(b[0]) + a[2].abs_diff(b[2]);
    let Some(start) = level.places().filter(|it| level[*it] == road).min_by_key(|it| apart(*it, ground.centre)) else {
        return 0.0;
    };

    let mut steps = Grid::new(level.size(), usize::MAX);
    steps[start] = 0;
    let mut open = VecDeque::from([start]);
    let mut directness = 0.0;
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
    let mut built = Mean::default();
    let mut open = Mean::default();
    for cell in level.places().filter(|cell| !ground.blocked[*cell]) {
        let reach = f64::from(ground.land.reach[cell]);
        if town.contains(&level[cell]) {
            built.add(reach);
        } else {
            open.add(reach);
        }
    }
    (0.5 + 2.0 * (open.get().unwrap_or(0.0) - built.get().unwrap_or(0.0))).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::LandTiles;
    use crate::site::Lay;

    const SIZE: Cell = [9, 1, 9];

    /// Ground that rises to the east.
    fn hillside() -> Ground {
        let lay = Grid::new(SIZE, Lay { rise: [0.6, 0.0], ..Lay::default() });
        let reach = Grid::from_fn(SIZE, |[x, _, z]| x.abs_diff(4).max(z.abs_diff(4)) as f32 / 4.0);
        Ground {
            land: LandTiles::new(lay, reach, &Grid::new(SIZE, false)),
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
    fn houses_on_the_level_side_take_less_levelling() {
        let mut ground = hillside();
        ground.land.lay =
            Grid::from_fn(SIZE, |[x, ..]| Lay { levelling: if x < 4 { 0.0 } else { 2.0 }, ..Lay::default() });
        let score = |tile| levelling(&plan(tile), &ground, [0, 1]);
        assert_eq!(
            [score(|x, _| 2 * u8::from(x >= 4)), score(|_, _| 0), score(|x, _| 2 * u8::from(x < 4))],
            [1.0, 0.5, 0.0]
        );
    }

    #[test]
    fn gardens_belong_at_the_edge() {
        assert!(compactness(&plan(|x, z| 2 * u8::from(x % 8 == 0 || z % 8 == 0)), &hillside(), [0, 1]) > 0.9);
        assert!(compactness(&plan(|x, z| 2 * u8::from(x / 3 == 1 && z / 3 == 1)), &hillside(), [0, 1]) < 0.1);
    }
}
