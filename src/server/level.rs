//! What commands set that is neither a block nor an entity. It is saved with the world.

use std::collections::{BTreeMap, BTreeSet};

use crate::format::anvil::ChunkKey;
use crate::voxel::{Compound, Fields, Tag, compound};

#[derive(Default)]
pub(super) struct Level {
    /// Game rules, the time, the weather and the like, by name.
    pub(super) settings: Compound,
    pub(super) forced_chunks: BTreeSet<ChunkKey>,
    /// `data … storage`, by id.
    pub(super) storage: BTreeMap<String, Compound>,
    /// Inventories, tags and the stand-in's position, by player's name.
    pub(super) players: BTreeMap<String, Compound>,
}

impl Level {
    pub(super) fn to_tags(&self) -> Compound {
        let nested = |all: &BTreeMap<String, Compound>| -> Compound {
            all.iter().map(|(name, tags)| (name.clone(), tags.clone().into())).collect()
        };
        compound! {
            "Settings" => self.settings.clone(), "Storage" => nested(&self.storage), "Players" => nested(&self.players),
            "ForcedChunks" => Tag::IntArray(self.forced_chunks.iter().flat_map(|&(x, z)| [x, z]).collect()),
        }
    }

    pub(super) fn from_tags(tags: &Compound) -> Self {
        let nested = |key: &str| {
            let all = tags.child(key).into_iter().flatten();
            all.filter_map(|(name, tag)| Some((name.clone(), tag.as_compound()?.clone()))).collect()
        };
        let forced = if let Some(Tag::IntArray(values)) = tags.get("ForcedChunks") { &values[..] } else { &[] };
        Self {
            settings: tags.child("Settings").cloned().unwrap_or_default(),
            forced_chunks: forced.as_chunks().0.iter().map(|&[x, z]| (x, z)).collect(),
            storage: nested("Storage"),
            players: nested("Players"),
        }
    }
}
