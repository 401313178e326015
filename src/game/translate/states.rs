//! One block state, carried between versions of 1.13 and later.

use super::names::Registry;
use super::{since, substitute};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Direction};

pub(crate) struct Carried {
    pub(crate) state: BlockState,
    /// Whether it says all that the original said.
    pub(crate) exact: bool,
}

/// A valid and complete state of `target`. A block that no version of the game has passes untouched.
pub(crate) fn carry_state(state: &BlockState, from: i32, target: Version) -> Carried {
    let Some(newest) = to_newest(state, from) else { return Carried { state: state.clone(), exact: true } };
    if let Some(carried) = from_newest(&newest, target) {
        let exact = to_newest(&carried, target.data_version()).as_ref() == Some(&newest);
        return Carried { state: carried, exact };
    }
    let stand_in = substitute::nearest(&newest, |candidate| from_newest(candidate, target).is_some());
    Carried { state: from_newest(&stand_in, target).unwrap_or_else(BlockState::air), exact: false }
}

/// The state in the newest release, if it is a block of the game.
pub(super) fn to_newest(state: &BlockState, from: i32) -> Option<BlockState> {
    let name = Registry::BLOCK.newest(state.name().strip_prefix("minecraft:")?, from);
    // A property that the file leaves out has the default of the file's version, not today's.
    let filled = Blocks(Version::of(from)).get(state.short_name()).map(|definition| definition.default_state());
    let mut state =
        BlockState::from_parts(name, filled.iter().flat_map(BlockState::properties).chain(state.properties()));

    match name {
        "cauldron" if state.property("level").is_some_and(|level| level != "0") => {
            state = state.renamed("water_cauldron")
        }
        "jigsaw" => {
            if let Some(facing) = state.property("facing") {
                let top = match facing {
                    "up" => "north",
                    "down" => "south",
                    _ => "up",
                };
                state = state.with("orientation", &format!("{facing}_{top}"));
            }
        }
        "creaking_heart" if state.has("active", "true") || state.has("creaking", "active") => {
            state = state.with("creaking_heart_state", "awake");
        }
        "creaking_heart" if state.has("creaking", "dormant") => state = state.with("creaking_heart_state", "dormant"),
        _ if name.ends_with("_wall") => state = with_sides(&state, &[("true", "low"), ("false", "none")]),
        _ => {}
    }
    Some(Blocks(Version::newest()).get(state.short_name())?.nearest(&state))
}

/// A state of the newest release as `target` holds it, if that has the block.
pub(super) fn from_newest(state: &BlockState, target: Version) -> Option<BlockState> {
    let to = target.data_version();
    let name = match Registry::BLOCK.in_version(state.short_name(), to)? {
        "water_cauldron" if Blocks(target).get("water_cauldron").is_none() => "cauldron",
        name => name,
    };
    let definition = Blocks(target).get(name)?;
    let older = match name {
        "jigsaw" => state.with("facing", state.property("orientation")?.split('_').next()?),
        "creaking_heart" => match state.property("creaking_heart_state") {
            Some("awake") => state.with("active", "true").with("creaking", "active"),
            Some("dormant") => state.with("creaking", "dormant"),
            _ => state.with("creaking", "disabled"),
        },
        _ if name.ends_with("_wall") && to < since::PADDED_WORDS => {
            with_sides(state, &[("low", "true"), ("tall", "true"), ("none", "false")])
        }
        _ => state.clone(),
    };
    Some(definition.nearest(&older))
}

fn with_sides(state: &BlockState, changes: &[(&str, &'static str)]) -> BlockState {
    let changed = state.properties().map(|(key, value)| {
        let change = changes.iter().find(|(old, _)| *old == value && Direction::named(key).is_some() && key != "up");
        (key, change.map_or(value, |(_, new)| new))
    });
    BlockState::from_parts(state.name(), changed)
}

/// For a file that does not state its version: the oldest of the releases that know most of its states.
pub(crate) fn guess_version(palette: &[BlockState]) -> Version {
    /// 1.13.2, which WorldEdit assumes too.
    const OLDEST_GUESS: i32 = 1631;
    let unknown = |release: &&Version| {
        let known = |state: &&BlockState| {
            Blocks(**release).get(state.short_name()).is_some_and(|definition| {
                state
                    .properties()
                    .all(|(key, value)| definition.values(key).is_some_and(|values| values.contains(&value)))
            })
        };
        palette.len() - palette.iter().filter(known).count()
    };
    let releases = Version::all().iter().filter(|release| release.data_version() >= OLDEST_GUESS);
    releases.min_by_key(unknown).copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_block_of_the_newest_release_becomes_a_valid_state_of_older_ones() {
        for release in ["1.13", "1.16.5", "1.20.1"].map(|name| name.parse().unwrap()) {
            for definition in Blocks(Version::newest()).all() {
                let carried = carry_state(&definition.default_state(), i32::MAX, release).state;
                assert_eq!(Blocks(release).complete(&carried).unwrap(), carried, "{} in {release}", definition.name);
            }
        }
    }
}
