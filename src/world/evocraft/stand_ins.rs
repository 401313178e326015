//! A build as Evocraft can place it: recognisable, walkable, and with nothing that breaks in 1.12.

use super::types;
use crate::format::Losses;
use crate::game::translate::{self, neighbours, substitute};
use crate::game::{Blocks, Body, Version, holds_water, support};
use crate::voxel::{BlockState, Direction, Volume};

/// Types that cannot be sent whole: they need a second half, or sides to cling to.
fn breaks(state: &BlockState) -> bool {
    let name = state.short_name();
    name.ends_with("_door") || name.ends_with("_bed") || matches!(name, "sunflower" | "vine")
}

fn is_usable(state: &BlockState) -> bool {
    !breaks(state) && types::exact_type(state).is_some()
}

/// What is sent for a state, before its properties are lost.
fn stand_in(state: &BlockState) -> BlockState {
    let name = state.short_name();
    let is_raised = state.has("half", "top") || state.has("type", "top");
    let named = |name: &str| match Blocks::DEFAULT.get(name) {
        Some(definition) => definition.nearest(state),
        None => BlockState::air(),
    };
    match name {
        _ if state.is_air() || state.has("half", "upper") || name == "vine" || name.ends_with("wall_torch") => {
            BlockState::air()
        }
        _ if Blocks::DEFAULT.get(name).is_none() => named("stone"),
        // A gate opens as a door does, and needs no second half.
        _ if name.ends_with("_door") => {
            let own = named(&name.replace("_door", "_fence_gate"));
            if is_usable(&own) && !own.is_air() { own } else { named("oak_fence_gate") }
        }
        _ if name.ends_with("_bed") => named("white_carpet"),
        _ if name.ends_with("trapdoor") && (is_raised || state.has("open", "true")) => BlockState::air(),
        // Only bottom halves can be sent. A whole block keeps the surface that is walked on.
        _ if (is_raised || state.has("type", "double")) && (name.ends_with("_slab") || name.ends_with("_stairs")) => {
            substitute::nearest_cube(state, is_usable)
        }
        _ if is_usable(state) => state.clone(),
        // The other tree's grey bark is never the better match.
        _ if name.starts_with("stripped_") && !name.contains("dark_oak") && !name.contains("spruce") => {
            named("oak_planks")
        }
        _ if name.ends_with("_log") || name.ends_with("_wood") => named("oak_log"),
        _ if name.ends_with("_leaves") => named("oak_leaves"),
        _ => substitute::nearest(state, is_usable),
    }
}

/// Changes a volume into what an Evocraft server is sent.
pub(super) fn adapt(volume: &mut Volume, losses: &mut Losses) {
    losses.dropped("block entities", std::mem::take(&mut volume.block_entities).len() as u64);
    losses.dropped("entities", std::mem::take(&mut volume.entities).len() as u64);
    translate::translate_in_place(volume, Version::DEFAULT, losses);

    light_walls(volume, losses);

    volume.map_counted(|state, count| {
        let mut sent = stand_in(state);
        if sent.is_air() && holds_water(state) {
            sent = BlockState::named("water");
        }
        let held = types::exact_type(&sent).and_then(|kind| types::oriented_state(kind, types::orientation_of(&sent)));
        let held = held.unwrap_or_else(BlockState::air);

        if !state.is_air() {
            // 1.12 works out how fences join and stairs turn by itself.
            let derived = state
                .properties()
                .filter(|(key, _)| matches!(*key, "shape" | "distance" | "snowy") || Direction::named(key).is_some());
            losses.changed(state, &BlockState::from_parts(held.name(), held.properties().chain(derived)), count);
        }
        held
    });
}

/// A torch cannot be turned to its wall, so the wall gives the light instead.
fn light_walls(volume: &mut Volume, losses: &mut Losses) {
    let glowstone = BlockState::named("glowstone");
    let mut lit = Vec::new();
    for (pos, torch) in neighbours::cells_with(volume, |state| {
        state.name().ends_with("wall_torch") && !state.name().contains("redstone")
    }) {
        let Some(wall) = support(&torch).map(|side| pos.step(side)) else { continue };
        let carries_more = Direction::ALL.into_iter().any(|side| {
            let beside = volume.get(wall.step(side)).filter(|other| !other.name().ends_with("wall_torch"));
            beside.and_then(support) == Some(side.opposite())
        });
        if !carries_more && volume.get(wall).is_some_and(|state| Body::of(state).is_full_cube()) {
            lit.push(wall);
        }
    }
    losses.replaced("blocks behind wall torches", "glowstone", lit.len() as u64);
    for wall in lit {
        volume.set(wall, &glowstone);
    }
}
