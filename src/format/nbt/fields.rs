//! The shapes of tag that many formats share: positions.

use crate::base::Error;
use crate::voxel::positions::point_of;
use crate::voxel::{Compound, Fields, Pos, Tag, compound};

/// The error for an entry that a format cannot do without.
pub(crate) fn missing(key: &str) -> Error {
    Error::invalid(format!("the tag `{key}` is missing or of the wrong type"))
}

/// Three integers: an array, a list, or a compound of `x`, `y` and `z`.
pub(crate) fn triple(tag: Option<&Tag>) -> Option<Pos> {
    let values: Vec<i32> = match tag? {
        Tag::IntArray(values) => values.clone(),
        Tag::List(items) => items.iter().map(|item| item.as_i64()?.try_into().ok()).collect::<Option<_>>()?,
        Tag::Compound(entries) => return named_triple(entries, ["x", "y", "z"]),
        _ => return None,
    };
    <[i32; 3]>::try_from(values).ok().map(Pos::from)
}

pub(crate) fn named_triple(entries: &Compound, [x, y, z]: [&str; 3]) -> Option<Pos> {
    Some(Pos::new(entries.int(x)?, entries.int(y)?, entries.int(z)?))
}

/// A list of three coordinates that are within the world.
pub(crate) fn position_of(tag: Option<&Tag>) -> Option<[f64; 3]> {
    point_of(tag?).filter(|point| point.iter().all(|value| value.abs() <= f64::from(Pos::LIMIT)))
}

pub(crate) fn int_list(pos: Pos) -> Tag {
    Tag::from_iter([pos.x, pos.y, pos.z])
}

pub(crate) fn xyz(pos: Pos) -> Compound {
    compound! { "x" => pos.x, "y" => pos.y, "z" => pos.z }
}
