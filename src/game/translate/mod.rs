//! Blocks, signs, books and items, carried from one version or edition to another.

pub(crate) mod bedrock;
mod block_entities;
mod components;
pub(crate) mod legacy;
mod losses;
mod names;
pub(crate) mod neighbours;
mod states;
mod stored;
pub(crate) mod substitute;
pub(crate) mod text;

use std::borrow::Cow;

pub(crate) use block_entities::{add_blank_block_entities, block_entity_of};
pub use losses::{Loss, Losses};
pub(crate) use names::is_entity;
pub(crate) use states::{carry_state, guess_version};
pub(crate) use stored::Carrier;

use crate::game::Version;
use crate::voxel::Volume;

/// The data versions of the releases in which stored data changed shape.
pub(crate) mod since {
    /// 17w47a, the first snapshot without block numbers.
    pub(crate) const FIRST_FLAT_SNAPSHOT: i32 = 1451;
    /// 1.13: names and properties replace block numbers.
    pub(crate) const FLATTENING: i32 = 1519;
    /// 1.16: packed values stop spanning words, and walls have heights.
    pub(crate) const PADDED_WORDS: i32 = 2529;
    /// 1.17: entities move out of chunks, into files of their own.
    pub(crate) const ENTITY_FILES: i32 = 2724;
    /// 1.18: chunks lose their `Level` wrapper and reach below y = 0.
    pub(crate) const TALL_WORLDS: i32 = 2860;
    /// 1.19: paintings name their `variant`.
    pub(crate) const PAINTING_VARIANTS: i32 = 3105;
    /// 1.20: signs have two sides.
    pub(crate) const TWO_SIDED_SIGNS: i32 = 3463;
    /// 1.20.5: item stacks hold components instead of a tag.
    pub(crate) const COMPONENTS: i32 = 3837;
    /// 1.21: datapack folders have singular names.
    pub(crate) const SINGULAR_FOLDERS: i32 = 3953;
    /// 1.21.2: each wood has its own boat.
    pub(crate) const BOAT_TYPES: i32 = 4080;
    /// 1.21.5: text is NBT, no longer JSON in a string.
    pub(crate) const NBT_TEXT: i32 = 4325;
    /// 26.1: a save keeps every dimension under `dimensions/`.
    pub(crate) const DIMENSION_FOLDERS: i32 = 4786;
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
    let kinds: Vec<_> = volume.block_entities.keys().map(|&pos| volume.get(pos).and_then(block_entity_of)).collect();
    volume.map_counted(|state, count| {
        let carried = carry_state(state, from, target);
        if !carried.exact {
            losses.changed(state, &carried.state, count);
        }
        carried.state
    });
    let mut carrier = Carrier { from, to, losses };
    for ((pos, mut entity), kind) in std::mem::take(&mut volume.block_entities).into_iter().zip(kinds) {
        match volume.get(pos).and_then(block_entity_of) {
            None if kind.is_some() => {
                carrier.losses.dropped(format!("data of {}", short(&entity.id)), 1);
                continue;
            }
            Some(new) if kind != Some(new) => entity.id = new.to_owned(),
            _ => {}
        }
        carrier.block_entity(&mut entity);
        volume.block_entities.insert(pos, entity);
    }
    volume.entities.retain_mut(|entity| carrier.entity(&mut entity.id, &mut entity.data));
    volume.data_version = to;
}

/// A name without `minecraft:`.
pub(crate) fn short(name: &str) -> &str {
    name.strip_prefix("minecraft:").unwrap_or(name)
}

/// A name with its namespace.
pub(crate) fn full(name: &str) -> String {
    if name.contains(':') { name.to_owned() } else { format!("minecraft:{name}") }
}

/// The rows of a table of two columns.
fn pairs(table: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    table.lines().filter_map(|line| line.split_once('\t'))
}

/// Whether a name fits a pattern that may begin or end with `*`.
fn fits(pattern: &str, name: &str) -> bool {
    match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(end), _) => name.ends_with(end),
        (_, Some(start)) => name.starts_with(start),
        _ => pattern == name,
    }
}
