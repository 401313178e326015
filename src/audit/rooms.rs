//! Indoors: floors that are dark, and floors under a hole.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Fault;
use super::scene::{Block, Scene};
use crate::game::Light;
use crate::site::{Cover, Field, Point};
use crate::voxel::{Direction, Pos};

/// The longest room, and the widest gap in a roof that is a hole rather than a courtyard.
const LONGEST_ROOM: i32 = 40;
const WIDEST_HOLE: usize = 3;
/// A roofed space with more floor than this is indoors, whatever lies beyond.
const LARGEST_FLOOD: usize = 400;

/// Whether it keeps the rain off what is below.
fn shelters(block: &Block) -> bool {
    /// Of the 256 squares of a block's top. A chest has fewer, and an open trapdoor far fewer.
    const LEAST_AREA: i32 = 200;
    let area: i32 = block.body.boxes.iter().map(|it| i32::from(it[3] - it[0]) * i32::from(it[5] - it[2])).sum();
    area >= LEAST_AREA && block.cover != Cover::Leaves
}

struct Rooms<'a> {
    scene: &'a Scene<'a>,
    /// The y of the highest block that shelters.
    roofs: Field<i32>,
    /// By block: windows and doors, which close a room though they fill no side of their cell.
    closes: Vec<bool>,
}

/// The way from a cell to the wall on one side.
struct Sightline {
    /// The cells before the wall.
    cells: Vec<Pos>,
    wall: Pos,
}

impl Rooms<'_> {
    fn is_roofed(&self, pos: Pos) -> bool {
        self.roofs.get(Point::of(pos)).is_some_and(|roof| *roof > pos.y)
    }

    fn is_built(&self, pos: Pos) -> bool {
        self.scene.at(pos).cover == Cover::Built
    }

    /// North, east, south and west; `None` unless each meets a wall, with at most `most_open`
    /// cells under the open sky on the way.
    fn sightlines(&self, pos: Pos, most_open: usize) -> Option<Vec<Sightline>> {
        let look = |side: Direction| {
            let (mut cells, mut open) = (Vec::new(), 0);
            for next in (1..=LONGEST_ROOM).map(|out| pos + side.offset() * out) {
                if self.is_wall(next, side) {
                    return Some(Sightline { cells, wall: next });
                }
                if !self.is_roofed(next) {
                    open += 1;
                }
                if open > most_open {
                    break;
                }
                cells.push(next);
            }
            None
        };
        Direction::HORIZONTAL.into_iter().map(look).collect()
    }

    fn is_wall(&self, pos: Pos, from: Direction) -> bool {
        let block = self.scene.at(pos);
        block.cover != Cover::Leaves && (block.covers[from.opposite() as usize] || self.closes[self.scene.id(pos)])
    }

    /// Whether the air at this height is shut in, with at most `most_open` cells, and no
    /// more than a third, under the sky.
    /// Over bare turf it must also have a door, or it is only a gap between buildings.
    fn is_enclosed(&self, start: Pos, floor: Pos, most_open: usize) -> bool {
        let (mut seen, mut next, mut open) = (FxHashSet::from_iter([start]), VecDeque::from([start]), 0);
        while seen.len() < LARGEST_FLOOD
            && let Some(pos) = next.pop_front()
        {
            if !self.is_roofed(pos) {
                open += 1;
            }
            if open > most_open || self.is_an_outdoor_step(pos) {
                return false;
            }
            let onward = Direction::HORIZONTAL.into_iter().filter(|side| !self.is_wall(pos.step(*side), *side));
            next.extend(onward.map(|side| pos.step(side)).filter(|it| seen.insert(*it)));
        }

        let is_turf = matches!(self.scene.at(floor).state.short_name(), "grass_block" | "dirt" | "podzol" | "sand");
        let has_door = || {
            seen.iter()
                .flat_map(|pos| Direction::HORIZONTAL.map(|side| pos.step(side)))
                .any(|it| self.scene.at(it).state.name().ends_with("_door"))
        };
        seen.len() >= 3 * open && (!is_turf || has_door())
    }

    /// One under the sky leads out of a sunken yard, though the air at its height is shut in.
    fn is_an_outdoor_step(&self, pos: Pos) -> bool {
        let state = &self.scene.at(pos).state;
        !self.is_roofed(pos) && (state.has("type", "bottom") || state.name().ends_with("_stairs"))
    }

    /// A room is shut in and partly built, unlike a cave. With a doorway open it must be built on
    /// all sides and below, unlike a nook under the eaves.
    fn is_indoors(&self, feet: Pos) -> bool {
        self.sightlines(feet.up(1), 0).is_some_and(|lines| {
            let built_sides = lines.iter().filter(|line| self.is_built(line.wall)).count();
            let ceiling = (feet.y + 2..=self.roofs[Point::of(feet)])
                .map(|y| Pos { y, ..feet })
                .find(|it| shelters(self.scene.at(*it)));
            let spans =
                |least: usize| (0..2).all(|axis| lines[axis].cells.len() + lines[axis + 2].cells.len() + 1 >= least);
            let is_ceiled = spans(3) && ceiling.is_some_and(|it| self.is_built(it));
            let is_made = built_sides >= 3 || is_ceiled || self.is_built(feet.up(-1));
            let is_wide = spans(2);
            let is_roomy = is_wide || self.is_built(feet.up(-1));
            (is_made && is_roomy && self.is_enclosed(feet.up(1), feet.up(-1), 0))
                || (built_sides == 4 && is_wide && self.is_built(feet.up(-1)))
        })
    }

    /// A floor under the sky is under a hole if it runs on, level, under a roof in two directions,
    /// within built walls. The valley between two roofs has no such floor, and an alley is not shut in.
    fn is_under_hole(&self, floor: Pos) -> bool {
        let is_floor = |pos: Pos| {
            self.scene.at(pos).covers[Direction::Up as usize] && !self.scene.at(pos).state.name().ends_with("_stairs")
        };
        let is_room = |up: i32| {
            self.sightlines(floor.up(up), WIDEST_HOLE - 1).is_some_and(|lines| {
                // Rock with earth on top of it is a bank, and no floor.
                let is_bare = |pos: Pos| is_floor(pos) && self.scene.at(pos.up(1)).cover != Cover::Ground;
                let runs_on =
                    |line: &&Sightline| line.cells.iter().any(|cell| self.is_roofed(*cell) && is_bare(cell.up(-up)));
                let is_wide = (0..2).all(|axis| lines[axis].cells.len() + lines[axis + 2].cells.len() > 1);
                let is_boarded = |line: &Sightline| {
                    line.cells.iter().all(|cell| self.scene.id(cell.up(-up)) == self.scene.id(floor))
                };
                let is_plainly_a_room = self.is_built(floor)
                    && is_floor(floor)
                    && lines.iter().all(|line| is_boarded(line) && self.is_roofed(line.wall));

                is_wide
                    && lines.iter().filter(runs_on).count() >= 2
                    && lines.iter().all(|line| self.is_built(line.wall))
                    && ((is_plainly_a_room && lines.iter().filter(runs_on).count() == 4)
                        || self.is_enclosed(floor.up(up), floor, WIDEST_HOLE.pow(2)))
            })
        };

        // The bed of the sea between stilts is no floor.
        if self.scene.at(floor.up(1)).is_wet {
            return false;
        }

        // Most of the open air is ruled out at once: some roof has to be near.
        let near = Direction::HORIZONTAL
            .iter()
            .flat_map(|side| (1..=WIDEST_HOLE as i32).map(move |out| floor.up(1) + side.offset() * out));
        near.filter(|pos| self.is_roofed(*pos)).count() >= 2 && (is_room(2) || (self.is_built(floor) && is_room(1)))
    }
}

pub(super) fn check(scene: &Scene, light: &Light) -> Vec<(Fault, Pos)> {
    let is_shelter = scene.table(shelters);
    let roof_over = |point: Point| scene.highest(point, &is_shelter).unwrap_or(scene.bounds.min.y - 1);
    let closes = scene.table(|block| ["_pane", "_bars", "_door"].iter().any(|end| block.state.name().ends_with(end)));
    let rooms = Rooms { scene, roofs: Field::in_parallel(scene.area(), roof_over), closes };
    let bears_mobs = scene.table(Block::bears_mobs);
    scene.area().gather(|point, faults| {
        let roof = rooms.roofs[point];
        if rooms.is_under_hole(point.at(roof)) {
            faults.push((Fault::RoofHole, point.at(roof + 1)));
        }
        for (floor, _) in scene.runs(point).filter(|(floor, id)| bears_mobs[*id] && floor.end < roof - 1) {
            let feet = point.at(floor.end);
            if light.at(feet) == 0 && scene.is_clear(feet) && scene.is_clear(feet.up(1)) && rooms.is_indoors(feet) {
                faults.push((Fault::Dark, feet));
            }
        }
    })
}
