//! Made ground to train on, with an edge and main roads like those that the planner gives a network.

use rand::Rng;
use rayon::prelude::*;

use super::scan::{Scan, Surroundings};
use super::senses::USUAL_REACH;
use crate::base::seed::Stream;
use crate::base::{Progress, Result, seed};
use crate::generate::LandTiles;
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
    pub(super) land: LandTiles,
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

fn point([x, _, z]: Cell) -> Point {
    Point::new(x as i32, z as i32)
}

/// Two or three straight roads from the centre to beyond the edge.
fn main_roads(size: Cell, centre: Point, first_angle: f32, length: f32, random: &mut Stream) -> Grid<bool> {
    let mut roads = Grid::new(size, false);
    for number in 0..random.random_range(2..=3) {
        let end = centre.radial(first_angle + number as f32 * random.random_range(ROAD_SPACING), length);
        for Point { x, z } in centre.line_to(end).chain([centre]) {
            if let Some(cell) = roads.shifted([0; 3], [x as isize, 0, z as isize]) {
                roads[cell] = true;
            }
        }
    }
    roads
}

impl Ground {
    fn on(site: &Site, size: Cell, tile: i32, seed: u64) -> Self {
        let lay = Grid::from_fn(size, |[x, _, z]| {
            site.lay(Rect::sized(Point::new(x as i32 * tile, z as i32 * tile), tile, tile))
        });

        // The centre is the most level, dry and open tile near the middle.
        let middle = point(size.map(|side| side / 2));
        let radius = size[0].max(size[2]) as f32 * 0.5;
        let demerit = |cell: Cell| {
            lay[cell].slope() + lay[cell].water + lay[cell].obstacles + point(cell).distance(middle) / radius
        };
        let centre = lay.places().min_by(|a, b| demerit(*a).total_cmp(&demerit(*b))).unwrap_or_default();

        let random = &mut seed::stream(seed, &[]);
        let mut reach = Grid::new(size, USUAL_REACH);
        let mut roads = Grid::new(size, false);
        let is_district = random.random_bool(DISTRICT_SHARE);
        if !is_district {
            reach = Grid::from_fn(size, |cell| point(cell).distance(point(centre)) / radius);
            let first_angle = random.random_range(0.0..std::f32::consts::TAU);
            roads = main_roads(size, point(centre), first_angle, 2.0 * radius, random);
        }

        let blocked = Grid::from_fn(size, |cell| reach[cell] > 1.0 || (lay[cell].is_unfit(false) && !roads[cell]));
        Self { land: LandTiles::new(lay, reach, &roads), blocked, centre }
    }

    /// A network's levels here. Blocked cells hold the legend's last tile, which is open ground in a plan.
    pub(super) fn levels(&self, scan: &Scan, network: &Network, seeds: &[u64]) -> Vec<Grid> {
        let surroundings = Surroundings { blocked: Some(&self.blocked), land: Some(&self.land) };
        let mut levels = scan.levels(network, self.blocked.size(), seeds, surroundings);
        let open_ground = (scan.tiles.len() - 1) as Tile;
        for level in &mut levels {
            for (tile, is_blocked) in level.cells_mut().iter_mut().zip(self.blocked.cells()) {
                if *is_blocked {
                    *tile = open_ground;
                }
            }
        }
        levels
    }

    /// The tiles of a level that are not blocked, in one row.
    pub(super) fn open_tiles(&self, level: &Grid) -> Grid {
        let open: Vec<Tile> = level.places().filter(|cell| !self.blocked[*cell]).map(|cell| level[cell]).collect();
        Grid::from_fn([open.len(), 1, 1], |[index, ..]| open[index])
    }
}
