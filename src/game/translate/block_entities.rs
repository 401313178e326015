//! Which block entity each block carries.

use std::sync::LazyLock;

use crate::voxel::BlockState;

/// A block's name, or `*` and the end of one, with its block entity. The first match counts.
static KINDS: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    let rows = include_str!("data/block-entities.tsv").lines().filter_map(|line| line.split_once('\t'));
    rows.flat_map(|(id, blocks)| blocks.split(' ').map(move |block| (block, format!("minecraft:{id}")))).collect()
});

/// The id of the block entity that a block of the game carries, such as `minecraft:sign`.
pub(crate) fn block_entity_of(state: &BlockState) -> Option<&'static str> {
    let name = state.name().strip_prefix("minecraft:").filter(|name| *name != "piston_head")?;
    let matches = |pattern: &str| pattern.strip_prefix('*').map_or(pattern == name, |end| name.ends_with(end));
    KINDS.iter().find(|(pattern, _)| matches(pattern)).map(|(_, id)| id.as_str())
}
