//! A way into a level from its side, which leaves its puzzle as it was.

use std::collections::BTreeSet;

use super::{Level, stairwell};
use crate::game::{Body, Turn};
use crate::grid::flood;
use crate::plan::level::{Seat, Shape};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Bounds, Direction, Pos, Volume};

/// A tunnel has a lamp in its roof this often.
const LAMP_SPACING: usize = 6;

/// A level whose way in leads north to a stairwell, in the coordinates of its `shape`.
pub(crate) struct Opened {
    volume: Volume,
    path: Vec<Pos>,
    pub(crate) shape: Shape,
    /// The cells at the start of a closed maze's path that now lie behind its entrance.
    pub(crate) steps_skipped: usize,
}

/// Where a maze's path can be reached from outside.
struct WayIn {
    /// The index in the path.
    step: usize,
    outwards: Direction,
    /// The shell to dig through; nothing where there is a door already.
    line: Vec<Pos>,
}

impl WayIn {
    /// The first stand of the path that is beside the shell.
    fn first(volume: &Volume, path: &[Pos]) -> Option<Self> {
        for (step, feet) in path.iter().enumerate() {
            if !is_filled(volume, feet.up(-1)) {
                continue;
            }
            let ways = Direction::HORIZONTAL.into_iter().filter_map(|side| Some((side, tunnel(volume, *feet, side)?)));
            if let Some((outwards, line)) = ways.min_by_key(|(_, line)| line.len())
                && line.len() <= 1
            {
                return Some(Self { step, outwards, line });
            }
        }
        None
    }
}

fn is_filled(volume: &Volume, pos: Pos) -> bool {
    volume.get(pos).is_some_and(|state| !state.is_air())
}

/// The cells from beside `from` to the edge of the level, if a tunnel there breaks into no other room.
fn tunnel(volume: &Volume, from: Pos, outwards: Direction) -> Option<Vec<Pos>> {
    let bounds = volume.bounds()?;
    let is_wall = |pos: Pos| volume.get(pos).is_none_or(|state| Body::of(state).is_full_cube());
    let line = std::iter::successors(Some(from.step(outwards)), |pos| Some(pos.step(outwards)));
    let line: Vec<Pos> = line.take_while(|pos| bounds.contains(*pos)).collect();
    let across = |pos: &Pos| [*pos, pos.step(outwards.turned(1)), pos.step(outwards.turned(3))];
    let is_in_rock = line.iter().flat_map(across).all(|pos| is_wall(pos) && is_wall(pos.up(1)));
    if is_in_rock { Some(line) } else { None }
}

fn dig(volume: &mut Volume, line: &[Pos], outwards: Direction) {
    for (number, feet) in line.iter().enumerate() {
        let (left, right) = (feet.step(outwards.turned(1)), feet.step(outwards.turned(3)));
        for pos in Bounds::new(left.up(-1), right.up(2)).positions() {
            if volume.get(pos).is_none() {
                volume.set(pos, &stairwell::masonry());
            }
        }
        volume.fill(Bounds::new(*feet, feet.up(1)), &BlockState::air());
        if number % LAMP_SPACING == 1 {
            volume.set(feet.up(2), &stairwell::lamp());
        }
    }
}

impl Opened {
    /// Through the shell, at the first stand of the path that is beside it. The entrance's mark moves there.
    pub(super) fn maze(Level { mut volume, path, .. }: Level) -> Option<Self> {
        let WayIn { step: skipped, outwards, line } = WayIn::first(&volume, &path)?;
        let doorway = *line.last().unwrap_or(&path[skipped]);
        let mark = volume.get(path[0].up(-1))?.clone();
        let shell = volume.get(doorway.up(-1))?.clone();

        dig(&mut volume, &line, outwards);
        volume.set(path[0].up(-1), &shell);
        volume.set(doorway.up(-1), &mark);

        let opened = Self::facing_north(&volume, &[&line, &path[skipped..]].concat(), (doorway, outwards), false)?;
        Some(Self { steps_skipped: skipped, ..opened })
    }

    /// By the shortest tunnel from the first room. `None` if other rooms surround it.
    pub(super) fn crypt(Level { mut volume, path, .. }: Level) -> Option<Self> {
        // The shaft from the roof is not needed now.
        let start = volume.metadata().spawn?;
        let roof = volume.bounds()?.max.y;
        volume.fill(Bounds::new(start, Pos { y: roof - 1, ..start }), &BlockState::air());
        volume.set(Pos { y: roof, ..start }, &stairwell::lamp());

        let mut seen = BTreeSet::from([start]);
        let room = flood(start, |feet, room| {
            let near = Direction::HORIZONTAL.map(|side| feet.step(side)).into_iter();
            room.extend(near.filter(|it| volume.get(*it).is_some_and(BlockState::is_air) && seen.insert(*it)));
        });

        let dry = room.into_iter().filter(|feet| volume.get(feet.up(-1)).is_some_and(|it| Body::of(it).is_full_cube()));
        let ways = dry.flat_map(|feet| Direction::HORIZONTAL.map(|side| Some((side, tunnel(&volume, feet, side)?))));
        let (outwards, line) = ways.flatten().min_by_key(|(_, line)| line.len())?;
        dig(&mut volume, &line, outwards);
        Self::facing_north(&volume, &path, (*line.last()?, outwards), true)
    }

    fn facing_north(
        volume: &Volume,
        path: &[Pos],
        (doorway, outwards): (Pos, Direction),
        is_buried: bool,
    ) -> Option<Self> {
        let turn = (0..4).map(Turn::quarters).find(|turn| turn.direction(outwards) == Direction::North)?;
        let by = Pos::new(0, 0, stairwell::FOOTPRINT.max.z + 1) - turn.pos(doorway);
        let (volume, path) = moved(volume, path, turn, by);
        let shape = Shape { level: volume.bounds()?, stairwell: stairwell::FOOTPRINT, is_buried };
        Some(Self { volume, path, shape, steps_skipped: 0 })
    }

    /// The blocks with their stairwell, and the path, at a seat.
    pub(crate) fn seated(&self, seat: Seat) -> (Volume, Vec<Pos>) {
        let mut volume = self.volume.clone();
        stairwell::build(&mut volume, seat.rise);
        moved(&volume, &self.path, seat.turn, seat.doorstep.up(-seat.rise))
    }
}

/// Turned about the origin, and then moved.
fn moved(volume: &Volume, path: &[Pos], turn: Turn, by: Pos) -> (Volume, Vec<Pos>) {
    let mut moved = Volume::new(volume.data_version());
    if let Some(bounds) = volume.bounds() {
        moved.paste(&turn.volume(volume), by - turn.shift(bounds));
    }
    (moved, path.iter().map(|pos| turn.pos(*pos) + by).collect())
}

/// A ladder down to `ground` from an exit that is a door in the level's side.
pub(super) fn ladder(volume: &mut Volume, level: Rect, exit: Pos, ground: impl Fn(Point) -> i32) {
    for side in Direction::HORIZONTAL.into_iter().filter(|side| !level.contains(Point::of(exit.step(*side)))) {
        let column = Point::of(exit.step(side));
        let rung = BlockState::named("ladder").with("facing", side.name());
        for pos in (ground(column) + 1..exit.y).map(|y| column.at(y)) {
            if volume.get(pos).is_none() && is_filled(volume, pos.step(side.opposite())) {
                volume.set(pos, &rung);
            }
        }
    }
}
