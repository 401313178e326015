//! A way into a level from its side, which leaves its puzzle as it was.

use super::{Level, stairwell};
use crate::game::Turn;
use crate::plan::level::{LevelSeat, WayIn};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Bounds, Direction, Pos, Volume};

/// A tunnel has a lamp in its roof this often.
const LAMP_SPACING: usize = 6;

/// A level whose way in leads north to a stairwell, in the coordinates of that way's `shape`.
pub(crate) struct Opened {
    volume: Volume,
    path: Vec<Pos>,
}

fn is_filled(volume: &Volume, pos: Pos) -> bool {
    volume.get(pos).is_some_and(|state| !state.is_air())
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
    pub(crate) fn new(Level { mut volume, mut path, .. }: Level, way: &WayIn) -> Self {
        if way.shape.is_buried {
            close_the_shaft(&mut volume);
            dig(&mut volume, &way.tunnel, way.outwards);
        } else {
            dig(&mut volume, &way.tunnel, way.outwards);
            if let Some(start) = path.first() {
                swap(&mut volume, start.up(-1), way.doorway.up(-1));
            }
            path = way.tunnel.iter().copied().chain(path.into_iter().skip(way.steps_skipped)).collect();
        }

        let (volume, path) = moved(&volume, &path, way.turn, way.shift);
        Self { volume, path }
    }

    /// The blocks with their stairwell, and the path, at a seat.
    pub(crate) fn seated(&self, seat: LevelSeat) -> (Volume, Vec<Pos>) {
        let mut volume = self.volume.clone();
        stairwell::build(&mut volume, seat.rise);
        moved(&volume, &self.path, seat.turn, seat.doorstep.up(-seat.rise))
    }
}

/// A crypt that has stairs needs no shaft from its roof.
fn close_the_shaft(volume: &mut Volume) {
    let (Some(start), Some(bounds)) = (volume.metadata().spawn, volume.bounds()) else { return };
    let roof = Pos { y: bounds.max.y, ..start };
    volume.fill(Bounds::new(start, roof.up(-1)), &BlockState::air());
    volume.set(roof, &stairwell::lamp());
}

/// Moves the mark of a maze's entrance to its new doorway.
fn swap(volume: &mut Volume, mark: Pos, threshold: Pos) {
    if let (Some(own), Some(other)) = (volume.get(mark).cloned(), volume.get(threshold).cloned()) {
        volume.set(mark, &other);
        volume.set(threshold, &own);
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
