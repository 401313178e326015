//! What a world keeps outside its chunks for the things in them. A volume has no place for it, so it is listed.

use std::collections::BTreeSet;

use uuid::Uuid;

use super::{Save, level};
use crate::game::translate::{Losses, full, short};
use crate::voxel::{Compound, Fields, Tag, Volume, uuids_of};

/// Before 26.1, and since.
const SCOREBOARD_FILES: [&str; 2] = ["data/scoreboard.dat", "data/minecraft/scoreboard.dat"];
/// The keys that name something of a registry which a data pack can add to.
const REFERENCES: [&str; 8] =
    ["DeathLootTable", "LootTable", "loot_table", "normal_config", "ominous_config", "pattern", "pool", "variant"];

/// Counts the compounds of a volume's block entities and entities, at any depth, for which `is_counted` holds.
fn count(volume: &Volume, is_counted: impl Fn(&Compound) -> bool) -> u64 {
    let mut waiting: Vec<&Compound> = volume.block_entities.values().map(|entity| &entity.data).collect();
    waiting.extend(volume.entities.iter().map(|entity| &entity.data));

    let mut counted = 0;
    while let Some(data) = waiting.pop() {
        if is_counted(data) {
            counted += 1;
        }
        for tag in data.values() {
            match tag {
                Tag::Compound(inner) => waiting.push(inner),
                Tag::List(items) => waiting.extend(items.iter().filter_map(Tag::as_compound)),
                _ => {}
            }
        }
    }
    counted
}

/// How many stacks of filled maps a volume holds. Each has only a number, under which its world keeps the picture.
pub(crate) fn count_maps(volume: &Volume) -> u64 {
    count(volume, |data| data.text("id").map(short) == Some("filled_map"))
}

/// Lists the maps of a volume that is going into a world, which may not be the one that has their pictures.
pub(crate) fn note_maps(volume: &Volume, losses: &mut Losses) {
    losses.replaced("the picture of a map", "whatever the world has under its number", count_maps(volume));
}

impl Save {
    /// Lists what this save keeps for a volume that was read from it, apart from the pictures of maps.
    pub(crate) fn note_left_behind(&self, volume: &Volume, losses: &mut Losses) {
        let scored = uuids_of(&volume.entities).intersection(&self.scored_entities()).count();
        losses.dropped("the scores and teams of entities", scored as u64);

        let names = volume.block_entities.values().filter(|entity| short(&entity.id) == "structure_block");
        let saved = names.filter_map(|block| block.data.text("name")).filter(|name| self.has_structure(name));
        losses.dropped("the structures that structure blocks have saved", saved.count() as u64);

        if !self.tree.list(&self.layout.root.join("datapacks")).is_empty() {
            let is_foreign = |id: &str| short(id).contains(':');
            let named = count(volume, |data| REFERENCES.iter().any(|key| data.text(key).is_some_and(is_foreign)));
            losses.dropped("loot tables and the like, which the world's data packs or mods define", named);
        }
    }

    /// The entities that have a score or a team. A scoreboard that cannot be read has none, as in the game.
    fn scored_entities(&self) -> BTreeSet<Uuid> {
        let mut uuids = BTreeSet::new();
        for name in SCOREBOARD_FILES {
            let Ok(Some(board)) = level::read_file(&self.tree, &self.layout.root.join(name), "data") else { continue };
            let holders = board.children("PlayerScores").filter_map(|score| score.text("Name"));
            let members = board.children("Teams").flat_map(|team| team.items("Players")).filter_map(Tag::as_str);
            uuids.extend(holders.chain(members).filter_map(|name| name.parse::<Uuid>().ok()));
        }
        uuids
    }

    fn has_structure(&self, name: &str) -> bool {
        let id = full(name);
        let Some((namespace, path)) = id.split_once(':') else { return false };
        let file = |folder| self.layout.root.join(format!("generated/{namespace}/{folder}/{path}.nbt"));
        self.tree.is_file(&file("structures")) || self.tree.is_file(&file("structure"))
    }
}
