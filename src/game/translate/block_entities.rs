//! Which block entity each block carries.

use std::sync::LazyLock;

use crate::voxel::{BlockEntity, BlockState, Compound, Volume};

/// A block's name, or `*` and the end of one, with its block entity. The first match counts.
static KINDS: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    let rows = super::pairs(include_str!("data/block-entities.tsv"));
    rows.flat_map(|(id, blocks)| blocks.split(' ').map(move |block| (block, format!("minecraft:{id}")))).collect()
});

/// The id of the block entity that a block of the game carries, such as `minecraft:sign`.
pub(crate) fn block_entity_of(state: &BlockState) -> Option<&'static str> {
    let name = state.name().strip_prefix("minecraft:").filter(|name| *name != "piston_head")?;
    KINDS.iter().find(|(pattern, _)| super::fits(pattern, name)).map(|(_, id)| id.as_str())
}

/// As [`block_entity_of`], in one version.
pub(crate) fn block_entity_in(state: &BlockState, data_version: i32) -> Option<&'static str> {
    block_entity_of(state).filter(|id| *id != "minecraft:bed" || data_version < super::since::PLAIN_BEDS)
}

/// Gives an empty block entity to each block that carries one and has none. Without it a chest, a bed or a
/// banner is invisible in the game.
pub(crate) fn add_blank_block_entities(volume: &mut Volume) {
    let kinds: Vec<_> = volume.palette().iter().map(|state| block_entity_in(state, volume.data_version)).collect();
    let found: Vec<_> = volume.cells_where(|id| kinds[id.index()].is_some()).collect();
    for (pos, kind) in found.into_iter().filter_map(|(pos, id)| Some((pos, kinds[id.index()]?))) {
        volume.block_entities.entry(pos).or_insert_with(|| BlockEntity::new(kind, Compound::new()));
    }
}
