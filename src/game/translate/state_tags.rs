//! A block state as a tag: `{Name, Properties}`, or since 26.3 `{id, properties}` or a bare name.

use super::since;
use crate::base::{Error, Result};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Compound, Fields, Tag, compound};

/// Reads any of the forms. Since 26.3 properties are left out where they have their defaults.
pub(crate) fn read(tag: &Tag, data_version: i32) -> Result<BlockState> {
    let name = tag.get("Name").or(tag.get("id")).unwrap_or(tag).as_str();
    let name = name.ok_or_else(|| Error::invalid("a block state has neither a `Name` nor an `id`"))?;
    let listed = tag.get("Properties").or(tag.get("properties")).and_then(Tag::as_compound).into_iter().flatten();
    let listed: Vec<String> = listed
        .filter_map(|(key, value)| match value {
            Tag::String(text) => Some(format!("{key}={text}")),
            number => Some(format!("{key}={}", number.as_i64()?)),
        })
        .collect();
    let state: BlockState =
        if listed.is_empty() { name.parse() } else { format!("{name}[{}]", listed.join(",")).parse() }?;
    Ok(match default_of(&state, data_version) {
        Some(usual) => BlockState::from_parts(state.name(), usual.properties().chain(state.properties())),
        None => state,
    })
}

/// The block's default state, in a version that leaves defaults out.
fn default_of(state: &BlockState, data_version: i32) -> Option<BlockState> {
    if data_version < since::STATE_IDS {
        return None;
    }
    let blocks = Blocks(Version::following(data_version));
    Some(blocks.get(state.short_name())?.default_state())
}

/// As structures, litematics and entities hold a state.
pub(crate) fn write(state: &BlockState, data_version: i32) -> Compound {
    let (name, properties) =
        if data_version < since::STATE_IDS { ("Name", "Properties") } else { ("id", "properties") };
    let mut tag = compound! { name => state.name() };
    tag.put_filled(properties, state.properties().map(|(key, value)| (key.to_owned(), value.into())).collect());
    tag
}

/// As a chunk's palette holds a state.
pub(crate) fn write_in_chunk(state: &BlockState, data_version: i32) -> Tag {
    if default_of(state, data_version).as_ref() == Some(state) {
        state.name().into()
    } else {
        write(state, data_version).into()
    }
}
