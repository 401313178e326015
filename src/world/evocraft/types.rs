//! Evocraft's block types, which are the blocks of 1.12, and the states that they stand for today.

use std::sync::LazyLock;

use super::wire::{BlockType, Orientation};
use crate::game::translate::legacy::{self, Number};
use crate::game::translate::{block_entity_of, carry_state, since, substitute};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Direction};

/// In the order of [`Orientation`].
const ORIENTATIONS: [Direction; 6] =
    [Direction::North, Direction::West, Direction::South, Direction::East, Direction::Up, Direction::Down];
/// The properties that tell two types of one block apart, such as `FURNACE` and `LIT_FURNACE`.
const TELLING: [&str; 5] = ["lit", "inverted", "powered", "type", "level"];

struct Kind {
    /// 1.12's number.
    #[cfg_attr(not(feature = "server"), allow(dead_code, reason = "only the server needs it"))]
    id: u16,
    /// In the default release.
    state: BlockState,
    /// Whether a data value or block entity may make it another block than it reads as.
    is_vague: bool,
}

/// By [`BlockType`].
static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
    let mut kinds: Vec<(BlockType, Kind)> = legacy::named_blocks()
        .filter_map(|(name, id)| {
            let kind = BlockType::from_str_name(&name.replace("light_gray", "silver").to_ascii_uppercase())?;
            let today =
                |data| carry_state(&legacy::state_of(Number { id, data }), since::FLATTENING, Version::DEFAULT).state;
            let first = today(0);
            let usual = |name: &str| Blocks::DEFAULT.get(name).map(|definition| definition.default_state());
            let state = match kind {
                BlockType::FlowingWater | BlockType::FlowingLava => first.with("level", "8"),
                BlockType::Tallgrass => usual("short_grass")?,
                BlockType::Torch | BlockType::RedstoneTorch => usual(name)?,
                BlockType::UnlitRedstoneTorch => usual("redstone_torch")?.with("lit", "false"),
                BlockType::PoweredComparator => usual("comparator")?.with("powered", "true"),
                _ => {
                    let telling = first.properties().filter(|(key, _)| TELLING.contains(key));
                    let mut state = usual(first.short_name())?;
                    for (key, value) in telling {
                        state = state.with(key, value);
                    }
                    state
                }
            };
            let is_vague = block_entity_of(&state).is_some() || (1..16).any(|data| today(data) != first);
            Some((kind, Kind { id, state, is_vague }))
        })
        .collect();
    kinds.sort_by_key(|(kind, _)| *kind);
    kinds.into_iter().map(|(_, kind)| kind).collect()
});

pub(crate) fn count() -> usize {
    KINDS.len()
}

/// What `fillCube` places and what `readCube`'s answer stands for.
pub(crate) fn default_state(kind: i32) -> Option<&'static BlockState> {
    KINDS.get(usize::try_from(kind).ok()?).map(|kind| &kind.state)
}

/// The block that Evocraft places for the name of one of its types, such as `SLIME`.
pub fn evocraft_block(name: &str, version: Version) -> Option<BlockState> {
    let state = default_state(BlockType::from_str_name(name)? as i32)?;
    Some(carry_state(state, Version::DEFAULT.data_version(), version).state)
}

/// What `spawnBlocks` places.
pub(crate) fn oriented_state(kind: i32, orientation: i32) -> Option<BlockState> {
    let state = default_state(kind)?;
    let (name, definition) = (state.short_name(), Blocks::DEFAULT.get(state.short_name())?);
    let Some(&facing) = ORIENTATIONS.get(orientation as usize) else { return Some(state.clone()) };
    let oriented = match facing {
        _ if name.ends_with("_door") => state.clone(),
        Direction::Up if state.property("face").is_some() => state.with("face", "floor"),
        Direction::Down if state.property("face").is_some() => state.with("face", "ceiling"),
        Direction::Up | Direction::Down if name == "observer" => state.with("facing", "north"),
        _ if name == "oak_sign" => state.with("rotation", ["8", "12", "0", "4", "0", "0"][facing as usize]),
        _ => state.with("facing", facing.name()),
    };
    Some(definition.nearest(&oriented))
}

/// The orientation that comes nearest to a state's.
pub(super) fn orientation_of(state: &BlockState) -> i32 {
    let sixteenths = state.property("rotation").and_then(|rotation| rotation.parse::<u8>().ok());
    let facing = match (state.property("face"), sixteenths) {
        (Some("floor"), _) => Some(Direction::Up),
        (Some("ceiling"), _) => Some(Direction::Down),
        (_, Some(sixteenths)) => Some(Direction::South.turned((sixteenths % 16 + 2) / 4)),
        _ => state.facing(),
    };
    ORIENTATIONS.iter().position(|known| Some(*known) == facing).map_or(Orientation::North as i32, |index| index as i32)
}

/// The type that places this very block, in some state.
pub(super) fn exact_type(state: &BlockState) -> Option<i32> {
    let misses = |kind: &Kind| TELLING.iter().filter(|key| kind.state.property(key) != state.property(key)).count();
    let is_flowing = |state: &BlockState| state.property("level").is_some_and(|level| level != "0");
    let same = KINDS.iter().zip(0..).filter(|(kind, _)| kind.state.name() == state.name());
    same.min_by_key(|(kind, _)| (is_flowing(&kind.state) != is_flowing(state), misses(kind))).map(|(_, number)| number)
}

/// The type that `readCube` gives for a state of a version: what 1.12 called it, or else the nearest.
#[cfg_attr(not(feature = "server"), allow(dead_code, reason = "only the server needs it"))]
pub(crate) fn type_of(state: &BlockState, data_version: i32) -> i32 {
    let today = carry_state(state, data_version, Version::DEFAULT).state;
    let numbered = || {
        let old = carry_state(&today, Version::DEFAULT.data_version(), Version::of(since::FLATTENING));
        if !old.exact {
            return None;
        }
        let id = legacy::number_of(&legacy::plain(&old.state))?.id;
        KINDS.iter().position(|kind| kind.id == id).map(|number| number as i32)
    };
    let nearest = || exact_type(&substitute::nearest(&today, |candidate| exact_type(candidate).is_some()));
    exact_type(&today).or_else(numbered).or_else(nearest).unwrap_or(BlockType::Stone as i32)
}

pub(super) fn is_vague(state: &BlockState) -> bool {
    exact_type(state).is_some_and(|kind| KINDS[kind as usize].is_vague)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_reads_back_as_itself_in_every_orientation() {
        assert_eq!(count(), 254);
        for (kind, orientation) in (0..254).flat_map(|kind| (0..6).map(move |orientation| (kind, orientation))) {
            let state = oriented_state(kind, orientation).unwrap();
            assert_eq!(type_of(&state, Version::DEFAULT.data_version()), kind, "{state}");
        }
    }

    #[test]
    fn variants_read_as_the_type_that_held_them() {
        for (name, kind) in [
            ("red_wool", BlockType::Wool),
            ("blue_bed", BlockType::Bed),
            ("dark_oak_log", BlockType::Log2),
            ("wall_torch", BlockType::Torch),
        ] {
            assert_eq!(type_of(&Blocks::DEFAULT.parse(name).unwrap(), Version::DEFAULT.data_version()), kind as i32);
        }
    }
}
