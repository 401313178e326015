//! The roofed space around a gold or a diamond block, and whether it is a level's or somebody's home.

use rustc_hash::FxHashSet;

use super::scene::{Block, Scene};
use super::stands::Footholds;
use crate::grid::flood;
use crate::site::{Cover, Point};
use crate::voxel::{Bounds, Direction, Pos};

/// A level's doorway may open on a street, so one stand in this many may be beside furniture.
const FURNISHED_ONE_IN: usize = 20;
/// With more of its floor open and level than this, a space is a room and no maze.
const MOST_OPEN_SHARE: f32 = 0.8;
const LARGEST_NOOK: usize = 8;
/// What levels are fitted with, besides whole blocks and lights.
const FITTINGS: [&str; 6] = ["_door", "_trapdoor", "_pressure_plate", "ladder", "scaffolding", "chest"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It has furniture, or doors and nothing of a crypt.
    Home,
    /// Bare and doorless, with an open floor.
    Room,
    /// Bare and doorless, and cramped or floored with glass.
    Maze,
    /// Bare, with chests set into its floor.
    Crypt,
}

pub(super) struct Enclosure {
    pub(super) kind: Kind,
    pub(super) stands: FxHashSet<u32>,
    /// The box around the feet.
    pub(super) bounds: Bounds,
    /// A landing, or a corner behind chairs: too small to show whether it is part of a home.
    pub(super) is_a_nook: bool,
}

impl Enclosure {
    /// Where a player gets from `first`, short of the open sky and of stairs. `None` if that is outdoors already.
    pub(super) fn around(scene: &Scene, stands: &Footholds, first: u32) -> Option<Self> {
        let start = stands.feet(first);
        let is_down_a_shaft = scene.at(start).state.short_name() == "scaffolding";
        if stands.is_under_the_sky(first) && !is_down_a_shaft {
            return None;
        }

        let mut inside = FxHashSet::from_iter([first]);
        let mut meets_stairs = false;
        let reached = flood(first, |stand, reached| {
            for next in stands.moves_with_leaps(stand) {
                if is_by_stairs(scene, stands.feet(next)) {
                    meets_stairs = true;
                } else if !stands.is_under_the_sky(next) && inside.insert(next) {
                    reached.push(next);
                }
            }
        });

        let feet: Vec<Pos> = reached.into_iter().map(|stand| stands.feet(stand)).collect();
        let bounds = feet.iter().fold(Bounds::new(start, start), |all, pos| all.union(Bounds::new(*pos, *pos)));
        let is_a_nook = meets_stairs && feet.len() <= LARGEST_NOOK;
        Some(Self { kind: kind_of(scene, &feet), stands: inside, bounds, is_a_nook })
    }
}

/// A level has no stairs, so these are the ones that lead to it.
fn is_by_stairs(scene: &Scene, feet: Pos) -> bool {
    let point = Point::of(feet);
    let columns = point.neighbours().into_iter().chain([point]);
    let mut cells = columns.flat_map(|column| [column.at(feet.y - 1), column.at(feet.y)]);
    cells.any(|pos| scene.at(pos).state.name().ends_with("_stairs"))
}

fn kind_of(scene: &Scene, feet: &[Pos]) -> Kind {
    let is_named = |pos: Pos, ending: &str| scene.at(pos).state.name().ends_with(ending);
    let is_furnishing = scene.table(is_furnishing);
    let is_furnished = |feet: &&Pos| within_reach(**feet).any(|pos| is_furnishing[scene.id(pos)]);
    let has_a_bed = feet.iter().flat_map(|feet| within_reach(*feet)).any(|pos| is_named(pos, "_bed"));
    if has_a_bed || feet.iter().filter(is_furnished).count() * FURNISHED_ONE_IN > feet.len() {
        return Kind::Home;
    }

    let is_in_the_floor = |chest: Pos| Direction::HORIZONTAL.iter().all(|side| !scene.is_clear(chest.step(*side)));
    let is_a_sunk_chest = |pos: &Pos| is_named(*pos, "chest") && is_in_the_floor(*pos);
    let has_doors = feet.iter().any(|pos| is_named(*pos, "_door"));
    // A maze with a short way can be all but empty, and is then known only if it is made of glass.
    let is_of_glass = feet.iter().filter(|pos| is_named(pos.up(-1), "glass")).count() * 2 > feet.len();
    if !has_doors && (is_of_glass || open_share(feet) <= MOST_OPEN_SHARE) {
        Kind::Maze
    } else if feet.iter().any(is_a_sunk_chest) {
        Kind::Crypt
    } else if has_doors {
        Kind::Home
    } else {
        Kind::Room
    }
}

/// The floor, the ceiling and the walls next to a player.
fn within_reach(feet: Pos) -> impl Iterator<Item = Pos> {
    [feet, feet.up(1)].into_iter().flat_map(Pos::beside)
}

fn is_furnishing(block: &Block) -> bool {
    let is_a_fitting = FITTINGS.iter().any(|ending| block.state.name().ends_with(ending));
    block.cover == Cover::Built && !block.body.is_full_cube() && block.body.emits == 0 && !is_a_fitting
}

/// The share of the places that are part of a level floor, three blocks each way.
fn open_share(feet: &[Pos]) -> f32 {
    let floor: FxHashSet<Pos> = feet.iter().copied().collect();
    let square = |middle: Pos| Point::of(middle).around(1).points().map(move |point| point.at(middle.y));

    let mut open = FxHashSet::default();
    for &middle in feet {
        if square(middle).all(|pos| floor.contains(&pos)) {
            open.extend(square(middle));
        }
    }
    open.len() as f32 / floor.len() as f32
}
