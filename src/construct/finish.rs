//! What the game would do to blocks as a player placed them.

use crate::game::translate::add_blank_block_entities;
use crate::game::{Blocks, connect};
use crate::voxel::Volume;

/// With every state complete and joined to its neighbours, and every block entity present.
pub(super) fn finished(mut built: Volume) -> Volume {
    built.map_states(|state| match Blocks::DEFAULT.get(state.short_name()) {
        Some(block) => block.nearest(state),
        None => state.clone(),
    });
    connect(&mut built);
    add_blank_block_entities(&mut built);
    built
}
