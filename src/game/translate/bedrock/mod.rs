//! Bedrock Edition's blocks, block entities, items and entities, to and from the default Java release.
//!
//! Each translation takes the tags that it knows out of the source, and lists whatever is left over.
//! What is written is what Bedrock 1.21.130 has, which is the peer of that release.
//!
//! `states` maps blocks by table, after `alike` has found a state that is in it, and `block_entities` adds what Bedrock
//! keeps beside them. What those and `entities` hold goes through `containers`, `items` and `banners`.
//! `mobs` and `villagers` carry what sets one entity apart from another of its kind.

mod alike;
mod banners;
mod block_entities;
mod containers;
mod entities;
mod items;
mod mobs;
mod states;
mod villagers;

pub(crate) use block_entities::{block_entity_from_java, block_entity_to_java};
pub(crate) use entities::{entity_from_java, entity_to_java, frame_from_java, frame_to_java};
pub(crate) use states::{from_java, read_state, state_tag, to_java};

use super::{Losses, is_default, pairs, short, text};
use crate::game::Version;
use crate::voxel::{Compound, Tag};

const JAVA: i32 = Version::DEFAULT.data_version();
/// The release of Bedrock that is written for.
pub(crate) const RELEASE: [i32; 3] = [1, 21, 130];
/// The six sides, by their numbers in both editions.
const SIDES: &str = "down up north south west east";

/// The Java and Bedrock names in a registry that differ. `-` stands for what Bedrock lacks.
fn renames(registry: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = pairs(include_str!("../data/bedrock-ids.tsv")).filter(move |(own, _)| *own == registry);
    rows.filter_map(|(_, names)| names.split_once('\t'))
}

fn bedrock_name<'a>(registry: &str, java: &'a str) -> Option<&'a str> {
    match renames(registry).find(|(known, _)| *known == java) {
        Some((_, "-")) => None,
        Some((_, name)) => Some(name),
        None => Some(java),
    }
}

fn java_name<'a>(registry: &str, bedrock: &'a str) -> &'a str {
    renames(registry).find(|(_, known)| *known == bedrock).map_or(bedrock, |(name, _)| name)
}

/// Lists the tags that no translation took, except those that are `spent`: the game works them out again.
fn note_rest(rest: &Compound, spent: &str, owner: &str, losses: &mut Losses) {
    for (key, tag) in rest {
        if !is_default(key, tag) && !spent.split(' ').any(|known| known == key) {
            losses.dropped(format!("`{}` of {owner}", short(key)), 1);
        }
    }
}

fn text_from_java(tag: &Tag, losses: &mut Losses) -> String {
    text::flatten(tag, JAVA, losses)
}
