//! What the game would do to blocks as a player placed them.

use std::collections::BTreeSet;

use crate::game::translate::add_blank_block_entities;
use crate::game::{Blocks, connect, twin};
use crate::voxel::{BlockState, Volume};

/// With every state complete and joined to its neighbours, and every block entity present.
pub(super) fn finished(mut built: Volume) -> Volume {
    built.map_states(|state| match Blocks::DEFAULT.get(state.short_name()) {
        Some(block) => block.nearest(state),
        None => state.clone(),
    });
    connect(&mut built);

    built.metadata.twins = twin::stated(built.palette());
    if !built.metadata.twins.is_empty() {
        built.map_states(twin::unmasked);
    }
    add_blank_block_entities(&mut built);
    built
}

/// The mods' blocks in a finished build that are like none of the game's.
pub(crate) fn without_a_twin(built: &Volume) -> Vec<String> {
    let modded = built.palette().iter().filter(|state| twin::is_modded(state)).map(BlockState::name);
    let unknown = modded.filter(|name| twin::twin_of(name).is_none() && !built.metadata.twins.contains_key(*name));
    BTreeSet::from_iter(unknown).into_iter().map(str::to_owned).collect()
}
