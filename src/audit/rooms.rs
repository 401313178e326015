//! Indoors: floors that are dark, and floors under a hole.

use std::collections::VecDeque;

use super::Fault;
use super::scene::{Block, Scene};
use crate::site::{Cover, Field, Point, Rect};
use crate::voxel::{Direction, Pos};

/// The longest room, and the widest gap in a roof that is a hole rather than a courtyard.
const LONGEST_ROOM: i32 = 40;
const WIDEST_HOLE: usize = 3;

/// Whether it keeps the rain off what is below.
fn shelters(block: &Block) -> bool {
    let area: i32 = block.body.boxes.iter().map(|it| i32::from(it[3] - it[0]) * i32::from(it[5] - it[2])).sum();
    area >= 200 && block.cover != Cover::Leaves
}

fn is_shaped(block: &Block) -> bool {
    block.state.name().ends_with("_stairs") || block.state.name().ends_with("_slab")
}

struct Rooms<'a> {
    scene: &'a Scene,
    /// The y of the highest block that shelters.
    roofs: Field<i32>,
    /// By block: windows and doors, which close a room though they fill no side of their cell.
    closes: Vec<bool>,
}

/// What lies between a cell and the walls on its four sides.
#[derive(Default)]
struct Surroundings {
    /// The most cells under the open sky in one direction.
    open: usize,
    /// The directions that pass under a roof.
    roofed: usize,
    is_built: bool,
}

impl Rooms<'_> {
    /// `None` unless there is a wall in every direction.
    fn surroundings(&self, pos: Pos, most_open: usize) -> Option<Surroundings> {
        let mut found = Surroundings::default();
        for side in Direction::HORIZONTAL {
            let (mut open, mut roofed) = (0, false);
            let wall = (1..=LONGEST_ROOM).map(|out| pos + side.offset() * out).find(|&next| {
                let is_wall = self.scene.at(next).covers[side.opposite() as usize] || self.closes[self.scene.id(next)];
                let is_roofed = self.roofs.get(Point::of(next)).is_some_and(|roof| *roof > pos.y);
                (open, roofed) = (open + usize::from(!is_wall && !is_roofed), roofed || (is_roofed && !is_wall));
                is_wall || open > most_open
            })?;
            if open > most_open || self.scene.at(wall).cover == Cover::Leaves {
                return None;
            }
            found = Surroundings {
                open: found.open.max(open),
                roofed: found.roofed + usize::from(roofed),
                is_built: found.is_built || self.scene.at(wall).cover == Cover::Built,
            };
        }
        Some(found)
    }

    fn is_under_hole(&self, floor: Pos) -> bool {
        let is_room =
            |up: i32| self.surroundings(floor.up(up), WIDEST_HOLE - 1).is_some_and(|it| it.roofed >= 2 && it.is_built);
        self.scene.at(floor).cover == Cover::Built && (is_room(2) || is_room(1))
    }
}

pub(super) fn check(scene: &Scene) -> Vec<(Fault, Pos)> {
    let (area, low, high) = (Rect::of(scene.bounds), scene.bounds.min.y, scene.bounds.max.y);
    let is_shelter: Vec<bool> = scene.blocks.iter().map(shelters).collect();
    let roofs = Field::from_fn(area, |point| {
        (low..=high).rev().find(|y| is_shelter[scene.id(point.at(*y))]).unwrap_or(low - 1)
    });
    let closes = scene
        .blocks
        .iter()
        .map(|block| ["_pane", "_bars", "_door"].iter().any(|end| block.state.name().ends_with(end)))
        .collect();
    let (rooms, light) = (Rooms { scene, roofs, closes }, block_light(scene));
    let bears_mobs: Vec<bool> = scene
        .blocks
        .iter()
        .map(|it| it.covers[Direction::Up as usize] && (it.body.filters == 15 || is_shaped(it)))
        .collect();
    let is_clear = |pos: Pos| scene.at(pos).body.boxes.is_empty() && !scene.at(pos).is_wet;
    let mut faults = Vec::new();
    for point in area.points() {
        let roof = rooms.roofs[point];
        if rooms.is_under_hole(point.at(roof)) {
            faults.push((Fault::RoofHole, point.at(roof + 1)));
        }
        for feet in (low + 1..roof - 1).map(|y| point.at(y)) {
            if light[scene.index(feet)] == 0
                && is_clear(feet)
                && is_clear(feet.up(1))
                && bears_mobs[scene.id(feet.up(-1))]
            {
                let is_indoors = rooms
                    .surroundings(feet.up(1), 0)
                    .is_some_and(|it| it.is_built || scene.at(point.at(roof)).cover == Cover::Built);
                faults.extend(is_indoors.then_some((Fault::Dark, feet)));
            }
        }
    }
    faults
}

/// The light from blocks in each cell. Since 1.18 mobs spawn only where it is 0.
fn block_light(scene: &Scene) -> Vec<u8> {
    let stops: Vec<[bool; 6]> =
        scene.blocks.iter().map(|block| if is_shaped(block) { block.covers } else { [false; 6] }).collect();
    let mut light = vec![0; scene.len()];
    let mut queue: VecDeque<Pos> = scene.find(|block| block.body.emits > 0).into();
    queue.iter().for_each(|pos| light[scene.index(*pos)] = scene.at(*pos).body.emits);
    while let Some(pos) = queue.pop_front() {
        for (side, next) in Direction::ALL.map(|side| (side, pos.step(side))) {
            let level = light[scene.index(pos)].saturating_sub(scene.at(next).body.filters.max(1));
            let is_stopped = stops[scene.id(pos)][side as usize] || stops[scene.id(next)][side.opposite() as usize];
            if scene.bounds.contains(next) && level > light[scene.index(next)] && !is_stopped {
                light[scene.index(next)] = level;
                queue.push_back(next);
            }
        }
    }
    light
}
