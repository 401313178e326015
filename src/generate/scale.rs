//! How the tiles of a maze, crypt or course lie in blocks. The planner needs it before there are any.

use super::Layout;
use super::cppn2gan::dungeon::{LEGEND, START};
use super::maze::DOORS_HINT;
use crate::grid::platformer::Platformer;
use crate::grid::{Cell, CharGrid};
use crate::voxel::Pos;

/// From the corner of a maze's shell to its first tile.
pub(crate) const MAZE_INSET: Pos = Pos::new(1, 1, 1);
/// Headroom in a flat maze.
pub(crate) const FLAT_HEIGHT: usize = 3;
/// A bed for a crypt's water lies at y 0 and its floor at y 1.
pub(crate) const CRYPT_FEET: i32 = 2;
pub(crate) const CRYPT_HEADROOM: i32 = 3;
/// The blocks to a tile of a course, each way.
pub(crate) const COURSE_SCALE: i32 = 2;
/// A course's back wall is at z 0, and the lane in front of it is this deep.
pub(crate) const COURSE_LANE: i32 = 2;

pub(crate) fn pos(cell: Cell) -> Pos {
    cell.map(|along| along as i32).into()
}

/// How many tiles fit a box of blocks.
pub(crate) fn tiles_for(builder: &str, [width, height, depth]: Cell) -> Cell {
    let within_walls = |side: usize| side.saturating_sub(2);
    match builder {
        "maze" => [width, height, depth].map(within_walls),
        "flat-maze" => [within_walls(width), 1, within_walls(depth)],
        "course" => [within_walls(width / COURSE_SCALE as usize), 1, height / COURSE_SCALE as usize],
        _ => [width, 1, depth],
    }
}

/// The size of a level in blocks.
pub(crate) fn blocks(builder: &str, layout: &Layout) -> Pos {
    let Pos { x, y, z } = pos(layout.grid.size());
    match builder {
        "maze" => Pos::new(x + 2, y + 2, z + 2),
        "flat-maze" => Pos::new(x + 2, FLAT_HEIGHT as i32 + 2, z + 2),
        "course" => Pos::new((x + 2) * COURSE_SCALE, z * COURSE_SCALE, 1 + COURSE_LANE),
        _ => Pos::new(x, CRYPT_FEET + CRYPT_HEADROOM + 1, z),
    }
}

/// The door in a maze's shell that it is entered by, if it has doors.
pub(crate) fn maze_door(builder: &str, layout: &Layout) -> Option<Pos> {
    if builder == "flat-maze" {
        return Some(Pos::new(-1, 0, 0) + MAZE_INSET);
    }
    let [entrance, _]: [Pos; 2] = serde_json::from_value(layout.hints.get(DOORS_HINT)?.clone()).ok()?;
    Some(entrance + MAZE_INSET)
}

/// Where a player's feet are at the start of a level.
pub(crate) fn entrance(builder: &str, layout: &Layout) -> Option<Pos> {
    match builder {
        "maze" | "flat-maze" => maze_door(builder, layout).or_else(|| Some(pos(*layout.path.first()?) + MAZE_INSET)),
        "course" => {
            let level: CharGrid =
                layout.grid.map(|tile| layout.legend.get(usize::from(*tile)).map_or('?', |it| it.symbol));
            let [x, row] = Platformer(&level).start().place();
            Some(Pos::new((x + 1) * COURSE_SCALE, (level.size()[2] as i32 - 1 - row) * COURSE_SCALE, 1))
        }
        _ => {
            let start = layout.tile(LEGEND[usize::from(START)].0)?;
            let cell =
                layout.path.first().copied().or_else(|| layout.grid.places().find(|it| layout.grid[*it] == start))?;
            Some(Pos { y: CRYPT_FEET, ..pos(cell) })
        }
    }
}
