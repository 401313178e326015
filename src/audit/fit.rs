//! How a build sits on the ground that was there before it: sunk and perched doors, trenches, and dark streets.

use super::Fault;
use super::scene::{Scene, WasThere};
use crate::game::Light;
use crate::site::{Cover, Field, Point, Site};
use crate::voxel::{Direction, Pos};

/// A floor may be this far above or below the ground.
const OFF_THE_GROUND: i32 = 6;
/// A cut may be this deep.
const DEEPEST_CUT: i32 = 5;
/// How far the rim of a pit, or the front door above a cellar's, is looked for.
const NEAR: i32 = 14;

struct Fit<'a> {
    scene: &'a Scene<'a>,
    before: &'a Site,
    was_there: WasThere<'a>,
}

impl Fit<'_> {
    fn is_new(&self, pos: Pos) -> bool {
        !(self.was_there)(pos)
    }

    /// An upper door of a house or tower has a floor beneath it; a house on a pillar has none.
    fn is_perched(&self, door: Pos, surface: i32) -> bool {
        let is_storey = |floor: Pos| {
            let is_laid = match self.scene.at(floor).cover {
                Cover::Built => true,
                // Terracotta or sandstone is a floor where it is new and has a ceiling.
                Cover::Ground => self.is_new(floor) && !self.scene.is_clear(Pos { y: door.y - 1, ..floor }),
                _ => false,
            };
            is_laid && self.scene.is_clear(floor.up(1)) && self.scene.is_clear(floor.up(2))
        };
        let has_storey = |point: Point| (surface - OFF_THE_GROUND..door.y - 3).any(|y| is_storey(point.at(y)));
        let mut beside =
            Direction::HORIZONTAL.into_iter().flat_map(|side| [1, 2].map(|out| Point::of(door).step(side, out)));
        door.y - 1 > surface + OFF_THE_GROUND && !beside.any(has_storey)
    }

    /// Dug in, or at the bottom of a pit that was there.
    fn is_sunk(&self, door: Pos, ground: i32) -> bool {
        let is_above = |height: i32| height > door.y - 1 + OFF_THE_GROUND;
        let has_rim = |[x, z]: [i32; 2]| {
            let columns =
                (1..=NEAR).filter_map(|out| self.before.column(Point::new(door.x + x * out, door.z + z * out)));
            columns.map(|column| column.ground).any(is_above)
        };
        is_above(ground)
            || [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]].into_iter().all(has_rim)
    }

    /// New masonry, planks or gravel, about level with the ground that was there.
    fn is_paving(&self, top: Pos) -> bool {
        let block = self.scene.at(top);
        (block.cover == Cover::Built || block.state.short_name() == "gravel")
            && block.bears_mobs()
            && top.y <= self.before.columns[Point::of(top)].surface + 2
            && self.is_new(top)
    }
}

pub(super) fn check(scene: &Scene, light: &Light, before: &Site, was_there: WasThere) -> Vec<(Fault, Pos)> {
    let (fit, mut faults) = (Fit { scene, before, was_there }, Vec::new());
    let doors: Vec<Pos> = scene.doors().into_iter().filter(|door| fit.is_new(*door)).collect();
    for &door in &doors {
        let Some(column) = before.column(Point::of(door)) else { continue };
        let is_over = |other: &Pos| other.y > door.y + 2 && Point::of(*other).distance(Point::of(door)) < NEAR as f32;
        if fit.is_perched(door, column.surface) {
            faults.push((Fault::Perched, door));
        } else if fit.is_sunk(door, column.ground) && !doors.iter().any(is_over) {
            faults.push((Fault::Sunk, door));
        }
    }

    let is_firm = scene.table(|block| !block.is_clear() && !matches!(block.cover, Cover::Leaves | Cover::Plant));
    let top = |point: Point| scene.highest(point, &is_firm).map(|y| point.at(y));
    let paving = Field::in_parallel(before.area(), |point| top(point).is_some_and(|top| fit.is_paving(top)));
    faults.extend(scene.area().gather(|point, faults| {
        let Some((top, column)) = top(point).zip(before.column(point)) else { return };
        // An overhang or a tree that was there already is no cut.
        if top.y < column.ground - DEEPEST_CUT && fit.is_new(point.at(column.ground)) {
            faults.push((Fault::Trench, top));
        }

        let is_dark = || scene.bounds.contains(top.up(1)) && light.at(top.up(1)) == 0;
        // A line of single blocks is a kerb, or the top of a terrace's wall.
        let is_wide = |(x, z): (i32, i32)| {
            [(x, 0), (0, z), (x, z)].into_iter().all(|(x, z)| paving.get(point.plus(x, z)) == Some(&true))
        };
        if paving[point] && is_dark() && [(1, 1), (1, -1), (-1, 1), (-1, -1)].into_iter().any(is_wide) {
            faults.push((Fault::DarkStreet, top.up(1)));
        }
    }));
    faults
}
