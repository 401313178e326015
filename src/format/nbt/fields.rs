//! The shapes of tag that many formats share: positions and block states.

use crate::base::{Error, Result};
use crate::voxel::{BlockState, Compound, Fields, Pos, Tag, compound};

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
    let values = tag?.as_list()?.iter().map(|item| item.as_f64().filter(|value| value.abs() <= f64::from(Pos::LIMIT)));
    values.collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub(crate) fn int_array(pos: Pos) -> Tag {
    Tag::IntArray(vec![pos.x, pos.y, pos.z])
}

pub(crate) fn int_list(pos: Pos) -> Tag {
    Tag::from_iter([pos.x, pos.y, pos.z])
}

pub(crate) fn xyz(pos: Pos) -> Compound {
    compound! { "x" => pos.x, "y" => pos.y, "z" => pos.z }
}

/// Reads the game's `{Name, Properties}`.
pub(crate) fn state_of(tag: &Tag) -> Result<BlockState> {
    let name = tag.get("Name").or(Some(tag)).and_then(Tag::as_str).ok_or_else(|| missing("Name"))?;
    let listed = tag.get("Properties").and_then(Tag::as_compound).into_iter().flatten();
    let listed: Vec<String> = listed
        .filter_map(|(key, value)| match value {
            Tag::String(text) => Some(format!("{key}={text}")),
            number => Some(format!("{key}={}", number.as_i64()?)),
        })
        .collect();
    if listed.is_empty() { name.parse() } else { format!("{name}[{}]", listed.join(",")).parse() }
}

pub(crate) fn state_tag(state: &BlockState) -> Compound {
    let mut tag = compound! { "Name" => state.name() };
    let properties: Compound = state.properties().map(|(key, value)| (key.to_owned(), value.into())).collect();
    if !properties.is_empty() {
        tag.put("Properties", properties);
    }
    tag
}
