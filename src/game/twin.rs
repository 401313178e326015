//! The game's own block that a mod's is like. Its shape, light, support and joints are taken from that twin.

use std::collections::BTreeMap;

use super::Blocks;
use crate::voxel::BlockState;

/// The twins that a style states: the game's short name for each of a mod's full names.
pub(crate) type Twins = BTreeMap<String, String>;

/// A disguised name is the mod's, this mark, and the twin's, so that whatever goes by the end of a name sees the twin.
/// No id of the game's or a mod's can hold a `+`.
const MARK: &str = "+_";

/// Endings that name a family, and no one block. The longer come first.
const FAMILIES: [(&str, &str); 26] = [
    ("wall_hanging_sign", "oak_wall_hanging_sign"),
    ("hanging_sign", "oak_hanging_sign"),
    ("wall_sign", "oak_wall_sign"),
    ("wall_banner", "white_wall_banner"),
    ("fence_gate", "oak_fence_gate"),
    ("pressure_plate", "oak_pressure_plate"),
    ("planks", "oak_planks"),
    ("log", "oak_log"),
    ("wood", "oak_wood"),
    ("pillar", "quartz_pillar"),
    ("leaves", "oak_leaves"),
    ("sapling", "oak_sapling"),
    ("stairs", "oak_stairs"),
    ("slab", "oak_slab"),
    ("wall", "cobblestone_wall"),
    ("fence", "oak_fence"),
    ("door", "oak_door"),
    ("trapdoor", "oak_trapdoor"),
    ("button", "oak_button"),
    ("sign", "oak_sign"),
    ("pane", "glass_pane"),
    ("bars", "iron_bars"),
    ("bed", "white_bed"),
    ("carpet", "white_carpet"),
    ("wool", "white_wool"),
    ("tiles", "deepslate_tiles"),
];

/// A mod's `ceiling_light` or `holy_water` is nothing like these.
const NO_TWINS: [&str; 8] = ["air", "light", "barrier", "water", "lava", "fire", "snow", "wheat"];

pub(crate) fn is_modded(state: &BlockState) -> bool {
    !state.name().starts_with("minecraft:")
}

/// The twin that a mod's name ends in: the longest that is one of the game's blocks, or else its family's.
pub(crate) fn twin_of(name: &str) -> Option<&'static str> {
    if let Some((_, stated)) = name.split_once(MARK) {
        return Blocks::DEFAULT.get(stated).map(|block| block.name);
    }
    let path = name.rsplit([':', '/']).next()?;
    if path.starts_with("potted_") {
        return Some("potted_poppy");
    }

    let word_starts = path.match_indices('_').map(|(index, _)| index + 1);
    for ending in [0].into_iter().chain(word_starts).map(|start| &path[start..]) {
        if let Some(block) = Blocks::DEFAULT.get(ending)
            && !NO_TWINS.contains(&ending)
        {
            return Some(block.name);
        }
        if let Some((_, twin)) = FAMILIES.iter().find(|(family, _)| *family == ending) {
            return Some(twin);
        }
    }
    None
}

pub(crate) fn is_disguised(state: &BlockState) -> bool {
    state.name().contains(MARK)
}

/// Under a name that ends in its stated twin's, if it has one.
pub(crate) fn disguised(state: &BlockState, twins: &Twins) -> BlockState {
    match twins.get(state.name()) {
        Some(twin) => state.renamed(&format!("{}{MARK}{twin}", state.name())),
        None => state.clone(),
    }
}

/// The twins that the disguises among these states tell of.
pub(crate) fn stated(states: &[BlockState]) -> Twins {
    let pairs = states.iter().filter_map(|state| state.name().split_once(MARK));
    pairs.map(|(own, twin)| (own.to_owned(), twin.to_owned())).collect()
}

pub(crate) fn unmasked(state: &BlockState) -> BlockState {
    match state.name().split_once(MARK) {
        Some((own, _)) => state.renamed(own),
        None => state.clone(),
    }
}

/// A mod's block as a builder needs it: disguised, and with its twin's defaults for what it leaves out.
pub(crate) fn adopted(state: &BlockState, twins: &Twins) -> BlockState {
    if !is_modded(state) {
        return state.clone();
    }
    let state = disguised(state, twins);
    let Some(twin) = twin_of(state.name()).and_then(|twin| Blocks::DEFAULT.get(twin)) else { return state };
    BlockState::from_parts(state.name(), twin.default_state().properties().chain(state.properties()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_of_a_name_decides() {
        for (name, twin) in [
            ("mod:fir_log", Some("oak_log")),
            ("mod:framed_glass_pane", Some("glass_pane")),
            ("mod:fir_wall_sign", Some("oak_wall_sign")),
            ("mod:blocks/brass_lantern", Some("lantern")),
            ("mod:ceiling_light", None),
            ("mod:marble", None),
        ] {
            assert_eq!(twin_of(name), twin, "{name}");
        }
    }

    #[test]
    fn a_stated_twin_wins_and_leaves_no_trace() {
        let twins = Twins::from([("mod:beam_wall".to_owned(), "spruce_log".to_owned())]);
        let beam = adopted(&"mod:beam_wall[wet=true]".parse().unwrap(), &twins);
        assert_eq!(twin_of(beam.name()), Some("spruce_log"));
        assert_eq!(unmasked(&beam).as_str(), "mod:beam_wall[axis=y,wet=true]");
    }
}
