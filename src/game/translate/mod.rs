//! Blocks and all that they hold, carried from one version or edition to another.
//!
//! `states` carries a block state, and `substitute` finds a stand-in for one that the target lacks.
//! `stored` carries a block entity, an entity or an item stack in two moves. First `changes` replays
//! what the game changed between the two versions, forwards or backwards. Then `conform` walks the
//! result beside the target's `schema`: it finds whatever is nested there and carries that in turn,
//! and it lists every tag that does not fit. So a change that we do not know shows up as a loss.
//! `legacy` and `bedrock` are the bridges to numbered blocks and to the other edition. `typed` checks the ids that users write.
//! `biomes` have names of their own, and `digest` makes the `losses` readable.

pub(crate) mod bedrock;
pub(crate) mod biomes;
mod block_entities;
mod changes;
mod commands;
mod conform;
mod digest;
mod ids;
pub(crate) mod legacy;
mod losses;
mod names;
pub(crate) mod neighbours;
mod schema;
pub(crate) mod state_tags;
mod states;
mod stored;
pub(crate) mod substitute;
pub(crate) mod text;
pub(crate) mod typed;

use std::borrow::Cow;

pub(crate) use block_entities::{add_blank_block_entities, block_entity_in, block_entity_of};
pub(crate) use conform::is_default;
pub use losses::{Loss, Losses};
pub(crate) use names::is_entity;
#[cfg(any(test, feature = "server"))]
pub(crate) use names::is_item;
pub(crate) use states::{carry_state, guess_version};

use crate::base::text::pairs;
use crate::base::{Error, Result};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Volume};

/// The data versions of the releases, or of their snapshots, in which stored data changed shape.
pub(crate) mod since {
    /// 17w47a, the first snapshot without block numbers.
    pub(crate) const FIRST_FLAT_SNAPSHOT: i32 = 1451;
    /// 1.13: names and properties replace block numbers.
    pub(crate) const FLATTENING: i32 = 1519;
    /// 1.16: packed values stop spanning words, and walls have heights.
    pub(crate) const PADDED_WORDS: i32 = 2529;
    /// 1.17: entities move out of chunks, into files of their own.
    pub(crate) const ENTITY_FILES: i32 = 2724;
    /// 21w43a: chunks lose their `Level` wrapper.
    pub(crate) const BARE_CHUNKS: i32 = 2844;
    /// 1.18: worlds reach below y = 0.
    pub(crate) const TALL_WORLDS: i32 = 2860;
    /// 1.19.4: `execute if` can test the dimension, and whether a chunk is loaded.
    pub(crate) const WORLD_TESTS: i32 = 3337;
    /// 1.20: signs have two sides.
    pub(crate) const TWO_SIDED_SIGNS: i32 = 3463;
    /// 1.20.5: item stacks hold components instead of a tag.
    pub(crate) const COMPONENTS: i32 = 3818;
    /// 1.21: datapack folders have singular names.
    pub(crate) const SINGULAR_FOLDERS: i32 = 3953;
    /// 1.21.5: text is NBT, no longer JSON in a string.
    pub(crate) const NBT_TEXT: i32 = 4290;
    /// 1.21.11: game rules have new names.
    pub(crate) const NAMESPACED_RULES: i32 = 4658;
    /// 26.1: a save keeps every dimension under `dimensions/`, and its settings in files of their own.
    pub(crate) const DIMENSION_FOLDERS: i32 = 4772;
    /// 26.2: a bed has no block entity.
    pub(crate) const PLAIN_BEDS: i32 = 4903;
    /// 26.3: a block state is `{id, properties}`, or a bare name for the default state.
    pub(crate) const STATE_IDS: i32 = 5006;
}

/// The sixteen colours, in the order of their numbers.
pub(crate) const DYES: [&str; 16] = [
    "white",
    "orange",
    "magenta",
    "light_blue",
    "yellow",
    "lime",
    "pink",
    "gray",
    "light_gray",
    "cyan",
    "purple",
    "blue",
    "brown",
    "green",
    "red",
    "black",
];

/// The index of a colour in [`DYES`].
pub(crate) fn dye_number(name: &str) -> Option<i32> {
    DYES.iter().position(|dye| *dye == name).map(|index| index as i32)
}

/// The volume as a release of 1.13 or later holds it. It is borrowed if it is of that release already.
pub(crate) fn translate<'a>(volume: &'a Volume, target: Version, losses: &mut Losses) -> Cow<'a, Volume> {
    if volume.data_version == target.data_version() {
        return Cow::Borrowed(volume);
    }
    let mut translated = volume.clone();
    translate_in_place(&mut translated, target, losses);
    Cow::Owned(translated)
}

pub(crate) fn translate_in_place(volume: &mut Volume, target: Version, losses: &mut Losses) {
    let (from, to) = (volume.data_version, target.data_version());
    if from == to {
        return;
    }
    note_unknown_version(from, losses);
    let kinds: Vec<_> = volume.block_entities.keys().map(|&pos| volume.get(pos).and_then(block_entity_of)).collect();
    volume.map_counted(|state, count| carry_counted(state, count, from, target, losses));

    let mut carrier = Carrier { from, to, losses };
    for ((pos, mut entity), old_kind) in std::mem::take(&mut volume.block_entities).into_iter().zip(kinds) {
        match volume.get(pos).and_then(|state| block_entity_in(state, to)) {
            None if old_kind.is_some() => {
                if entity.data.iter().any(|(key, tag)| !is_default(key, tag)) {
                    carrier.losses.dropped(format!("data of {}", short(&entity.id)), 1);
                }
                continue;
            }
            Some(kind) if !short(&entity.id).contains(':') => entity.id = kind.to_owned(),
            _ => {}
        }
        carrier.block_entity(&mut entity);
        volume.block_entities.insert(pos, entity);
    }

    carrier.entities(&mut volume.entities);
    for tick in volume.ticks.iter_mut().filter(|tick| !tick.is_fluid) {
        if let Ok(state) = tick.target.parse() {
            tick.target = carry_state(&state, from, target).state.name().to_owned();
        }
    }
    if let Some(biomes) = &mut volume.biomes {
        biomes::carry(biomes, to, losses);
    }
    for (index, palette) in volume.palettes.iter_mut().enumerate() {
        // The first has the blocks that were listed above.
        palette
            .map_counted(|state, count| carry_counted(state, if index == 0 { 0 } else { count }, from, target, losses));
    }
    volume.data_version = to;
}

/// Carries a state that `count` cells hold, and notes what became of it.
fn carry_counted(state: &BlockState, count: u64, from: i32, target: Version, losses: &mut Losses) -> BlockState {
    let carried = carry_state(state, from, target);
    if !carried.exact {
        losses.changed(state, &carried.state, count);
    } else if state.name().starts_with("minecraft:") && Blocks(target).get(carried.state.short_name()).is_none() {
        losses.unchecked(format!("unknown block {}", state.short_name()), count);
    }
    carried.state
}

impl Volume {
    /// Translates blocks, block entities and entities to a release of 1.13 or later, and tells what was lost.
    pub fn translate(&mut self, version: Version) -> Result<Losses> {
        if version == Version::LEGACY {
            return Err(Error::impossible("a volume needs Minecraft 1.13 or later; for 1.12.2 write .schematic"));
        }
        let mut losses = Losses::default();
        translate_in_place(self, version, &mut losses);
        Ok(losses)
    }
}

/// Data from beyond our tables is read as the newest release's, which may be wrong.
fn note_unknown_version(data_version: i32, losses: &mut Losses) {
    if Version::check_known(data_version).is_err() {
        let taken_for = format!("data of {}, unchecked", Version::newest());
        losses.replaced(format!("data of the unknown, newer version {data_version}"), taken_for, 1);
    }
}

/// A name without `minecraft:`.
pub(crate) fn short(name: &str) -> &str {
    name.strip_prefix("minecraft:").unwrap_or(name)
}

/// A name with its namespace.
pub(crate) fn full(name: &str) -> String {
    if name.contains(':') { name.to_owned() } else { format!("minecraft:{name}") }
}

/// Whether a name fits a pattern that may begin or end with `*`.
fn fits(pattern: &str, name: &str) -> bool {
    match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(end), _) => name.ends_with(end),
        (_, Some(start)) => name.starts_with(start),
        _ => pattern == name,
    }
}

/// Each banner pattern's old code, with its name.
fn banner_codes() -> impl Iterator<Item = (&'static str, &'static str)> {
    pairs(include_str!("data/banner-patterns.tsv"))
}

/// The word at an index of a list with spaces between its words.
fn word(words: &'static str, index: i32) -> Option<&'static str> {
    words.split(' ').nth(index.try_into().ok()?)
}

/// The inverse of [`word`], for a name with or without `minecraft:`.
fn index_of(words: &str, word: &str) -> Option<i32> {
    words.split(' ').position(|known| known == short(word)).map(|index| index as i32)
}

/// Translates stored data from one data version to another, and notes what it cannot keep. Its methods are in
/// `stored`, `conform` and `ids`, which call one another as deeply as the data is nested.
pub(crate) struct Carrier<'a> {
    pub(crate) from: i32,
    pub(crate) to: i32,
    pub(crate) losses: &'a mut Losses,
}
