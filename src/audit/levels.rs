//! Mazes, crypts and courses. A level has gold to start on and diamond to end on, in a bare enclosure or along a
//! course's back wall. Anywhere else those blocks are ornaments.
//!
//! Inside one, a player also jumps gaps and breaks cracked walls, and may open any door: keys are not counted.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Fault;
use super::enclosure::{Enclosure, Kind};
use super::scene::{Block, Scene};
use super::stands::Footholds;
use crate::grid::flood;
use crate::site::{Point, Rect};
use crate::voxel::{Bounds, Direction, Pos};

/// A way is looked for this near to the marks first, since a level may be a small part of a city.
const MARGIN: i32 = 128;
/// A level's closed pockets lie this near to where a player can get.
const MAZE_POCKETS: Pos = Pos::new(3, 3, 3);
const CRYPT_POCKETS: Pos = Pos::new(3, 0, 3);

/// One that can be played to its end.
struct Level {
    kind: Kind,
    /// Where the feet are at its start.
    entrance: Pos,
    bounds: Bounds,
}

#[derive(Default)]
pub(super) struct Levels {
    sound: Vec<Level>,
    unreached: Vec<Pos>,
}

impl Levels {
    pub(super) fn find(scene: &Scene) -> Self {
        let exits = marks(scene, "diamond_block");
        if exits.is_empty() {
            return Self::default();
        }
        let starts = marks(scene, "gold_block");
        let Some(marked) = Rect::enclosing(starts.iter().map(|pos| Point::of(*pos))) else { return Self::default() };
        let marked = exits.iter().fold(marked, |all, exit| all.union(Point::of(*exit).around(0)));

        let near = marked.grown(MARGIN).clipped(scene.area());
        let levels = Self::play(scene, near, &starts, &exits);
        if levels.unreached.is_empty() || near == scene.area() {
            return levels;
        }
        Self::play(scene, scene.area(), &starts, &exits)
    }

    fn play(scene: &Scene, area: Rect, starts: &[Pos], exits: &[Pos]) -> Self {
        let stands = Footholds::within(scene, area, |block: &Block| block.state.short_name() == "cracked_stone_bricks");
        let on = |block: &Pos| stands.on_top_of(*block);
        let (starts, exits): (Vec<u32>, Vec<u32>) =
            (starts.iter().filter_map(on).collect(), exits.iter().filter_map(on).collect());

        let mut levels = Self::default();
        let mut unreached = levels.play_enclosures(scene, &stands, &starts, &exits);
        unreached.extend(unfinished_courses(scene, &stands, &starts, &exits));
        levels.unreached = unreached.into_iter().map(|exit| stands.feet(exit).up(-1)).collect();
        levels
    }

    /// Notes the mazes and crypts that can be played. Returns the exits of those that cannot.
    fn play_enclosures(&mut self, scene: &Scene, stands: &Footholds, starts: &[u32], exits: &[u32]) -> Vec<u32> {
        let (mut seen, mut has_a_start) = (FxHashSet::default(), false);
        for &start in starts {
            if seen.contains(&start) {
                continue;
            }
            let Some(Enclosure { kind, stands: inside, bounds, .. }) = Enclosure::around(scene, stands, start) else {
                continue;
            };
            has_a_start |= kind != Kind::Home;
            if matches!(kind, Kind::Maze | Kind::Crypt) && exits.iter().any(|exit| inside.contains(exit)) {
                let pockets = if kind == Kind::Maze { MAZE_POCKETS } else { CRYPT_POCKETS };
                self.sound.push(Level { kind, entrance: stands.feet(start), bounds: bounds.grown(pockets) });
            }
            seen.extend(inside);
        }
        if !has_a_start {
            return Vec::new();
        }

        let mut unreached = Vec::new();
        for &exit in exits {
            if seen.contains(&exit) {
                continue;
            }
            let Some(enclosure) = Enclosure::around(scene, stands, exit) else { continue };
            if enclosure.kind != Kind::Home && !enclosure.is_a_nook {
                unreached.push(exit);
            }
            seen.extend(enclosure.stands);
        }
        unreached
    }

    /// Where the feet are at the start of each maze or crypt that can be played to its end.
    pub(super) fn entrances(&self) -> Vec<Pos> {
        self.sound.iter().map(|level| level.entrance).collect()
    }

    pub(super) fn faults(&self) -> impl Iterator<Item = (Fault, Pos)> {
        self.unreached.iter().map(|exit| (Fault::UnreachableExit, *exit))
    }

    pub(super) fn excuses(&self, scene: &Scene, fault: Fault, at: Pos) -> bool {
        self.sound.iter().any(|level| level.bounds.contains(at) && level.excuses(scene, fault, at))
    }
}

impl Level {
    /// Both kinds may be dark. A maze's stepping stones float, and a crypt has a shaft, and doors that are locked
    /// and deep.
    fn excuses(&self, scene: &Scene, fault: Fault, at: Pos) -> bool {
        let is_under_its_roof = || (at.y + 1..=scene.bounds.max.y).any(|y| !scene.is_clear(Pos { y, ..at }));
        match (self.kind, fault) {
            (_, Fault::Dark) => true,
            (Kind::Maze, Fault::Floating) => is_under_its_roof(),
            (_, Fault::RoofHole) => Point::of(at) == Point::of(self.entrance),
            (Kind::Crypt, Fault::UnreachableDoor | Fault::Sunk | Fault::Perched) => true,
            _ => false,
        }
    }
}

/// The blocks of this name that have room for a player on them.
fn marks(scene: &Scene, name: &str) -> Vec<Pos> {
    let is_free = |pos: Pos| scene.at(pos).body.filters == 0 && !scene.at(pos).body.is_full_cube();
    scene.find_where(|block| block.state.short_name() == name, |pos| is_free(pos.up(1)) && is_free(pos.up(2)))
}

/// The exits of the courses that cannot be run to their end.
fn unfinished_courses(scene: &Scene, stands: &Footholds, starts: &[u32], exits: &[u32]) -> BTreeSet<u32> {
    let (mut seen, mut ends) = (FxHashSet::default(), BTreeSet::new());
    for &start in starts {
        let is_its_end = |exit: &u32| is_a_course(scene, stands.feet(start), stands.feet(*exit));
        let own: Vec<u32> = exits.iter().copied().filter(is_its_end).collect();
        if !own.is_empty() && seen.insert(start) {
            flood(start, |stand, reached| {
                reached.extend(stands.moves_with_leaps(stand).filter(|next| seen.insert(*next)));
            });
        }
        ends.extend(own);
    }
    ends.retain(|exit| !seen.contains(exit));
    ends
}

/// A course runs from ledge to ledge in a straight line, along a wall, and each ledge is two blocks deep.
fn is_a_course(scene: &Scene, start: Pos, exit: Pos) -> bool {
    if start.y != exit.y || (start.x != exit.x && start.z != exit.z) {
        return false;
    }
    let along = Point::of(start).towards(Point::of(exit));
    let is_its_back = |back: Direction| {
        let is_a_ledge = |feet: Pos| scene.id(feet.up(-1)) == scene.id(feet.up(-1).step(back.opposite()));
        let mut wall = Bounds::new(start.step(back), exit.step(back).up(1)).positions();
        is_a_ledge(start) && is_a_ledge(exit) && wall.all(|pos| scene.at(pos).body.is_full_cube())
    };
    is_its_back(along.turned(1)) || is_its_back(along.turned(3))
}
