//! Made ground to train on, with an edge and main roads like those that the planner gives a network.

use rand::Rng;
use rayon::prelude::*;

use super::scan::{Scan, Surroundings};
use super::senses::USUAL_REACH;
use crate::base::{Progress, Result, seed};
use crate::generate::Land;
use crate::grid::{Cell, Grid, Tile};
use crate::learn::neat::Network;
use crate::site::{Point, Rect, Site, Terrain};

pub(super) const LONGEST_SIDE: usize = 1024;
/// Sites made for each terrain and size.
const SITES_OF_A_KIND: usize = 4;
/// Sites that one generation is judged on.
const SITES_AT_ONCE: usize = 8;
/// A site with fewer open tiles teaches nothing.
const FEWEST_OPEN_TILES: usize = 12;
/// This share of the grounds are districts: each fills its box, and no main road crosses it.
const DISTRICT_SHARE: f64 = 0.25;
/// The angle from one main road to the next, in radians: about a third of a turn.
const ROAD_SPACING: std::ops::Range<f32> = 1.8..2.6;

pub(super) struct Ground {
    pub(super) land: Land,
    pub(super) blocked: Grid<bool>,
    pub(super) centre: Cell,
}

pub(super) fn make(
    terrains: &[Terrain],
    sizes: &[Cell],
    tile: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<Ground>> {
    let kinds = sizes.iter().flat_map(|size| terrains.iter().map(move |terrain| (*terrain, *size)));
    let orders: Vec<(Terrain, Cell)> = (0..SITES_OF_A_KIND).flat_map(|_| kinds.clone()).collect();
    let made = orders.par_iter().enumerate().map(|(number, &(terrain, size))| {
        progress.check()?;
        let seed = seed::derive(seed, &[number as i64]);
        Ok(Ground::on(&Site::terrain(terrain, [size[0] * tile, size[2] * tile], seed)?, size, tile as i32, seed))
    });
    let mut grounds: Vec<Ground> = made.collect::<Result<_>>()?;
    let is_roomy = |ground: &Ground| ground.blocked.cells().iter().filter(|it| !**it).count() >= FEWEST_OPEN_TILES;
    if grounds.iter().any(is_roomy) {
        grounds.retain(is_roomy);
    }
    Ok(grounds)
}

/// The grounds of one generation. They change, so that no network learns them by heart.
pub(super) fn in_turn(stock: &[Ground], round: usize) -> Vec<&Ground> {
    (0..SITES_AT_ONCE.min(stock.len())).map(|index| &stock[(round * SITES_AT_ONCE + index) % stock.len()]).collect()
}

impl Ground {
    fn on(site: &Site, size: Cell, tile: i32, seed: u64) -> Self {
        let random = &mut seed::stream(seed, &[]);
        let point = |[x, _, z]: Cell| Point::new(x as i32, z as i32);
        let lay = Grid::from_fn(size, |[x, _, z]| {
            site.lay(Rect::sized(Point::new(x as i32 * tile, z as i32 * tile), tile, tile))
        });
        let (middle, radius) = (point(size.map(|side| side / 2)), size[0].max(size[2]) as f32 * 0.5);
        let demerit = |cell: Cell| {
            lay[cell].slope() + lay[cell].water + lay[cell].obstacles + point(cell).distance(middle) / radius
        };
        let centre = lay.places().min_by(|a, b| demerit(*a).total_cmp(&demerit(*b))).unwrap_or_default();
        let is_district = random.random_bool(DISTRICT_SHARE);
        let reach = Grid::from_fn(size, |cell| match is_district {
            true => USUAL_REACH,
            false => point(cell).distance(point(centre)) / radius,
        });
        let mut roads = Grid::new(size, false);
        let first: f32 = random.random_range(0.0..std::f32::consts::TAU);
        for number in 0..if is_district { 0 } else { random.random_range(2..=3) } {
            let end = point(centre).radial(first + number as f32 * random.random_range(ROAD_SPACING), 2.0 * radius);
            for Point { x, z } in point(centre).line_to(end).chain([point(centre)]) {
                if let Some(cell) = roads.shifted([0; 3], [x as isize, 0, z as isize]) {
                    roads[cell] = true;
                }
            }
        }
        let blocked = Grid::from_fn(size, |cell| reach[cell] > 1.0 || (lay[cell].is_unfit(false) && !roads[cell]));
        Self { land: Land::new(lay, reach, &roads), blocked, centre }
    }

    /// A network's levels here. Blocked cells hold the legend's last tile, which is open ground in a plan.
    pub(super) fn levels(&self, scan: &Scan, network: &Network, seeds: &[u64]) -> Vec<Grid> {
        let surroundings = Surroundings { blocked: Some(&self.blocked), land: Some(&self.land) };
        let mut levels = scan.levels(network, self.blocked.size(), seeds, surroundings);
        for level in &mut levels {
            for (tile, _) in
                level.cells_mut().iter_mut().zip(self.blocked.cells()).filter(|(_, is_blocked)| **is_blocked)
            {
                *tile = (scan.tiles.len() - 1) as Tile;
            }
        }
        levels
    }

    /// The tiles of a level that are not blocked, in one row.
    pub(super) fn open_tiles(&self, level: &Grid) -> Grid {
        let open: Vec<Tile> =
            level.cells().iter().zip(self.blocked.cells()).filter(|it| !it.1).map(|it| *it.0).collect();
        Grid::from_fn([open.len(), 1, 1], |[index, ..]| open[index])
    }
}
