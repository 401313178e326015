//! A way into a level from its side, which leaves its puzzle as it was.

use std::collections::BTreeSet;

use crate::base::{Error, Result, seed};
use crate::game::Turn;
use crate::generate::Layout;
use crate::generate::cppn2gan::dungeon::{FLOOR, GOAL, KEY, LEGEND, START, VOID, WALL, WATER};
use crate::generate::scale::{self, MAZE_INSET};
use crate::grid::{Tile, flood};
use crate::site::{Point, Rect};
use crate::voxel::{Bounds, Direction, Pos};

/// The outer walls of a level's stairs. Their doorstep is at x = 0 and z = 0, and the level begins behind them.
pub(crate) const STAIRWELL: Rect = Rect { min: Point::new(-1, 1), max: Point::new(3, 5) };
/// A level that has no way in is drawn again, up to this often.
const DRAWS: i64 = 16;

/// A level behind its [`STAIRWELL`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Its heights count from the feet at its entrance.
    pub(crate) level: Bounds,
    pub(crate) is_buried: bool,
}

/// In the level's own blocks.
#[derive(Clone, Debug)]
pub(crate) struct WayIn {
    /// Where feet pass through what must be dug, from the inside outwards; nothing where there is a door.
    pub(crate) tunnel: Vec<Pos>,
    /// The last place inside the level's box.
    pub(crate) doorway: Pos,
    pub(crate) outwards: Direction,
    /// The cells at the start of a closed maze's path that lie behind this entrance.
    pub(crate) steps_skipped: usize,
    /// What brings the level into its `shape`: a turn about the origin, and then a shift.
    pub(crate) turn: Turn,
    pub(crate) shift: Pos,
    pub(crate) shape: Shape,
}

/// A level that `draw` gave, and that has a way in.
pub(crate) struct Accepted<T> {
    pub(crate) level: T,
    pub(crate) layout: Layout,
    pub(crate) way_in: WayIn,
    /// How many were drawn before it.
    pub(crate) redraws: i64,
}

/// The first level that has a way in. The first draw has the seed itself.
pub(crate) fn with_a_way_in<T>(
    builder: &str,
    seed: u64,
    mut draw: impl FnMut(u64) -> Result<(T, Layout)>,
) -> Result<Accepted<T>> {
    for redraws in 0..DRAWS {
        let (level, layout) = draw(if redraws == 0 { seed } else { seed::derive(seed, &[redraws]) })?;
        let way_in = if builder == "crypt" { into_a_crypt(&layout) } else { into_a_maze(builder, &layout) };
        if let Some(way_in) = way_in {
            return Ok(Accepted { level, layout, way_in, redraws });
        }
    }
    Err(Error::impossible("no level had a way in from its side"))
}

impl WayIn {
    fn new(level: Bounds, from: Pos, outwards: Direction, is_buried: bool) -> Self {
        let tunnel = line_out(level, from, outwards);
        let doorway = tunnel.last().copied().unwrap_or(from);
        let turn = Turn::quarters(4 - outwards as u8);
        let shift = Pos::new(0, 0, STAIRWELL.max.z + 1) - turn.pos(doorway);
        let shape = Shape { level: turn.bounds(level).moved(shift), is_buried };
        Self { tunnel, doorway, outwards, steps_skipped: 0, turn, shift, shape }
    }
}

/// The cells from beside `from` to the edge of the level.
fn line_out(level: Bounds, from: Pos, outwards: Direction) -> Vec<Pos> {
    (1..).map(|out| from + outwards.offset() * out).take_while(|pos| level.contains(*pos)).collect()
}

fn name_at(layout: &Layout, tile: Pos) -> Option<&str> {
    let cell = layout.grid.shifted([0; 3], <[i32; 3]>::from(tile).map(|along| along as isize))?;
    Some(&layout.legend.get(usize::from(layout.grid[cell]))?.name)
}

/// By its door, or else through its shell at the first stand of its path that is beside it.
fn into_a_maze(builder: &str, layout: &Layout) -> Option<WayIn> {
    let level = Bounds::sized(Pos::default(), scale::blocks(builder, layout));
    let side_within = |from: Pos, blocks: usize| {
        Direction::HORIZONTAL.into_iter().find(|it| line_out(level, from, *it).len() <= blocks)
    };
    if let Some(door) = scale::maze_door(builder, layout) {
        let is_solved = builder == "flat-maze" || !layout.path.is_empty();
        return if is_solved { Some(WayIn::new(level, door, side_within(door, 0)?, false)) } else { None };
    }

    for (step, cell) in layout.path.iter().enumerate() {
        let tile = scale::pos(*cell);
        let is_a_stand = name_at(layout, tile.up(-1)).is_none_or(|name| name == "solid");
        if is_a_stand && let Some(outwards) = side_within(tile + MAZE_INSET, 1) {
            return Some(WayIn { steps_skipped: step, ..WayIn::new(level, tile + MAZE_INSET, outwards, false) });
        }
    }
    None
}

/// By the shortest tunnel from the first room. `None` if other rooms surround it.
fn into_a_crypt(layout: &Layout) -> Option<WayIn> {
    let level = Bounds::sized(Pos::default(), scale::blocks("crypt", layout));
    let is_one_of = |feet: Pos, tiles: &[Tile]| {
        let name = name_at(layout, Pos { y: 0, ..feet }).unwrap_or(LEGEND[usize::from(VOID)].0);
        tiles.iter().any(|tile| LEGEND[usize::from(*tile)].0 == name)
    };

    let start = scale::entrance("crypt", layout)?;
    let mut seen = BTreeSet::from([start]);
    let room = flood(start, |feet, room| {
        let near = Direction::HORIZONTAL.map(|side| feet.step(side)).into_iter();
        room.extend(near.filter(|it| is_one_of(*it, &[FLOOR, WATER, KEY, START, GOAL]) && seen.insert(*it)));
    });

    // A tunnel must break into no other room.
    let mut ways = Vec::new();
    for feet in room.into_iter().filter(|feet| is_one_of(*feet, &[FLOOR, START])) {
        for side in Direction::HORIZONTAL {
            let across = |pos: &Pos| [*pos, pos.step(side.turned(1)), pos.step(side.turned(3))];
            let line = line_out(level, feet, side);
            if !line.is_empty() && line.iter().flat_map(across).all(|pos| is_one_of(pos, &[WALL, VOID])) {
                ways.push((line.len(), feet, side));
            }
        }
    }
    let (_, feet, side) = ways.into_iter().min_by_key(|(length, ..)| *length)?;
    Some(WayIn::new(level, feet, side, true))
}
