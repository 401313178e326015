//! The page's list of buildings: each one's door, its name and kind, and a place from which the door can be seen.

use serde_json::{Value, json};

use super::notes;
use crate::game::Look;
use crate::view::vectors::{Vector, between, middle, plus, vector};
use crate::voxel::positions::block_at;
use crate::voxel::{Bounds, Direction, Pos, Volume};

/// A sign this near to a door names its building.
const SIGN_REACH: Pos = Pos::new(2, 3, 2);
/// Places to look from are tried in this order: blocks in front of the door, to its side, and above its middle.
const STANDPOINTS: [Vector; 11] = [
    [9.0, 3.0, 3.0],
    [9.0, -3.0, 3.0],
    [7.0, 0.0, 2.0],
    [5.0, 3.0, 1.5],
    [5.0, -3.0, 1.5],
    [5.0, 0.0, 0.8],
    [3.5, 2.5, 0.8],
    [3.5, -2.5, 0.8],
    [3.0, 0.0, 0.6],
    [2.2, 0.0, 0.6],
    [1.4, 0.0, 0.6],
];

/// A building, as whoever built it knows it.
#[derive(Clone, Debug)]
pub(crate) struct Entrance {
    /// Where a player's feet are, just outside.
    pub(crate) outside: Pos,
    /// The middle of its ground floor.
    pub(crate) inside: Pos,
    pub(crate) title: String,
    pub(crate) kind: String,
}

impl Entrance {
    #[cfg(feature = "server")]
    pub(crate) fn moved(&self, by: Pos) -> Self {
        Self { outside: self.outside + by, inside: self.inside + by, ..self.clone() }
    }
}

fn is_door(volume: &Volume, pos: Pos) -> bool {
    volume.get(pos).is_some_and(|it| it.name().ends_with("_door") && it.has("half", "lower"))
}

/// Those that a volume tells of by itself: a door with a sign beside it. Their kind is not known.
fn by_their_signs(volume: &Volume) -> Vec<Entrance> {
    let by_door = |(sign, title): (Pos, String)| {
        let doors = Bounds::new(sign, sign).grown(SIGN_REACH).positions().filter(|pos| is_door(volume, *pos));
        let door = doors.min_by_key(|door| door.x.abs_diff(sign.x) + door.z.abs_diff(sign.z))?;
        let facing = volume.get(door)?.facing()?;
        let ahead = facing.offset();
        let out =
            if (sign.x - door.x) * ahead.x + (sign.z - door.z) * ahead.z > 0 { facing } else { facing.opposite() };
        Some(Entrance { outside: door.step(out), inside: door, title, kind: String::new() })
    };
    notes::signs(volume).filter_map(by_door).collect()
}

/// The buildings that are `known`, and any others that have a sign.
pub(super) fn listed(volume: &Volume, known: &[Entrance]) -> Vec<Value> {
    let is_known = |found: &Entrance| {
        let near = Bounds::new(found.outside, found.outside).grown(SIGN_REACH);
        known.iter().any(|entrance| near.contains(entrance.outside))
    };
    let others: Vec<Entrance> = by_their_signs(volume).into_iter().filter(|found| !is_known(found)).collect();

    let is_seen: Vec<bool> = volume.palette().iter().map(|state| !Look::of(state).parts.is_empty()).collect();
    let describe = |entrance: &Entrance| {
        let door = entrance.outside.step(inwards(volume, entrance));
        let eye = standpoint(door, entrance.outside, |pos| is_seen[volume.id_at(pos).index()]);
        json!({ "outside": entrance.outside, "door": door, "eye": eye, "title": entrance.title, "kind": entrance.kind })
    };
    known.iter().chain(&others).map(describe).collect()
}

/// Towards the door, or for an open doorway towards the building.
fn inwards(volume: &Volume, entrance: &Entrance) -> Direction {
    let way = entrance.inside - entrance.outside;
    let merit = |side: &Direction| {
        let step = side.offset();
        (is_door(volume, entrance.outside.step(*side)), step.x * way.x + step.z * way.z)
    };
    Direction::HORIZONTAL.into_iter().max_by_key(merit).unwrap_or(Direction::North)
}

fn standpoint(door: Pos, outside: Pos, is_in_the_way: impl Fn(Pos) -> bool) -> Vector {
    let out = vector(outside - door);
    let target = plus(middle(door), [0.0, 0.5, 0.0]);
    let eyes = STANDPOINTS.map(|[ahead, aside, above]| {
        plus(target, [out[0] * ahead - out[2] * aside, above, out[2] * ahead + out[0] * aside])
    });

    let is_clear = |eye: &Vector| {
        const STEPS: u8 = 64;
        let start = plus(target, out.map(|along| along * 0.55));
        let way = between(start, *eye);
        // A little beyond the eye too, where the camera's lens is.
        let points =
            (0..STEPS + 4).map(|step| plus(start, way.map(|along| along * f32::from(step) / f32::from(STEPS))));
        !points.map(|point| block_at(point.map(f64::from))).any(&is_in_the_way)
    };
    eyes.into_iter().find(is_clear).unwrap_or(eyes[eyes.len() - 1])
}
