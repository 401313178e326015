//! Mazes, dungeons and crypts. A level is known by its marks: gold to start on and diamond to end on.
//!
//! Inside one, a player also jumps gaps and breaks cracked walls, and may open any door: keys are not counted.

use super::Fault;
use super::scene::{Block, Scene};
use super::stands::Stands;
use crate::grid::flood;
use crate::site::{Point, Rect};
use crate::voxel::{Bounds, Pos};

/// A way is looked for this near to the exits first, since a level may be a small part of a city.
const MARGIN: i32 = 128;
/// A level's blocks lie this near to where a player can get.
const WALLS: Pos = Pos::new(3, 3, 3);

#[derive(Default)]
pub(super) struct Levels {
    /// Where the feet are at the start of each level that can be played to its end.
    pub(super) entrances: Vec<Pos>,
    /// The boxes of those levels.
    boxes: Vec<Bounds>,
    unreached: Vec<Pos>,
}

impl Levels {
    pub(super) fn find(scene: &Scene) -> Self {
        let marks = |name: &str| {
            let blocks = scene.find(|block| block.state.short_name() == name).into_iter();
            let is_free = |pos: Pos| scene.at(pos).body.filters == 0 && !scene.at(pos).body.is_full_cube();
            blocks.filter(|block| is_free(block.up(1)) && is_free(block.up(2))).collect()
        };
        let exits: Vec<Pos> = marks("diamond_block");
        let starts = if exits.is_empty() { Vec::new() } else { marks("gold_block") };
        let marked = Rect::enclosing(exits.iter().map(|pos| Point::of(*pos)));
        let Some(marked) = marked.filter(|_| !starts.is_empty()) else { return Self::default() };
        let (whole, play) = (scene.area(), |area| Self::play(scene, area, &starts, &exits));
        let near = marked.grown(MARGIN).clipped(whole);
        match play(near) {
            levels if levels.unreached.is_empty() || near == whole => levels,
            _ => play(whole),
        }
    }

    fn play(scene: &Scene, area: Rect, starts: &[Pos], exits: &[Pos]) -> Self {
        let stands = Stands::within(scene, area, |block: &Block| block.state.short_name() == "cracked_stone_bricks");
        let on = |block: &Pos| {
            stands.in_column(Point::of(*block)).find(|it| stands.all[*it as usize].floor == block.y * 16 + 16)
        };
        let feet = |stand: u32| stands.all[stand as usize].point.at(stands.all[stand as usize].floor >> 4);
        let (mut levels, mut seen) = (Self::default(), vec![false; stands.all.len()]);
        levels.unreached = exits.to_vec();
        for first in starts.iter().filter_map(on) {
            // A level ends at the stairs that lead to it and, if it has a roof, at the open sky.
            let is_inside = |stand: u32| {
                let is_outdoors = stands.is_under_the_sky(stand) && !stands.is_under_the_sky(first);
                !is_outdoors && !scene.at(feet(stand).up(-1)).state.name().ends_with("_stairs")
            };
            seen[first as usize] = true;
            let reached = flood(first, |stand, reached| {
                let moves = stands.near(stand).filter(|next| stands.can_move(stand, *next)).chain(stands.leaps(stand));
                reached.extend(
                    moves.filter(|next| is_inside(*next) && !std::mem::replace(&mut seen[*next as usize], true)),
                );
            });
            let before = levels.unreached.len();
            levels.unreached.retain(|exit| !on(exit).is_some_and(|stand| seen[stand as usize]));
            if levels.unreached.len() < before {
                let cells = reached.into_iter().map(|stand| Bounds::new(feet(stand), feet(stand)));
                levels.boxes.extend(cells.reduce(Bounds::union).map(|it| it.grown(WALLS)));
                levels.entrances.push(feet(first));
            }
        }
        levels
    }

    pub(super) fn faults(&self) -> impl Iterator<Item = (Fault, Pos)> {
        self.unreached.iter().map(|exit| (Fault::UnreachableExit, *exit))
    }

    /// Whether this is no fault in a level: its stepping stones float, and its doors are locked, dark and deep.
    pub(super) fn excuses(&self, fault: Fault, at: Pos) -> bool {
        use Fault::{Dark, Floating, Perched, RoofHole, Sunk, UnreachableDoor};
        matches!(fault, Floating | Dark | RoofHole | UnreachableDoor | Sunk | Perched)
            && self.boxes.iter().any(|level| level.contains(at))
    }
}
