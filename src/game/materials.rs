//! The items that a player needs to put up a build by hand.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::stacks::stack_size;
use super::translate::short;
use crate::base::text::pairs;
use crate::voxel::{BlockState, Direction, Entity, Fields, Volume};

const STACKS_IN_A_SHULKER_BOX: u64 = 27;
/// Properties that say how many items one block holds.
const AMOUNTS: [&str; 6] = ["candles", "eggs", "flower_amount", "layers", "pickles", "segment_amount"];

/// The blocks that are not placed with the item of their own name. `-` stands for none.
static PLACED_WITH: LazyLock<FxHashMap<&str, &str>> =
    LazyLock::new(|| pairs(include_str!("data/placed-with.tsv")).collect());

/// One line of a material list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Material {
    /// Without `minecraft:`.
    pub item: String,
    /// How many are needed.
    pub count: u64,
    /// How many stacks they take, the last of which may not be full.
    pub stacks: u64,
    /// How many shulker boxes those take.
    pub shulker_boxes: u64,
}

/// The items for one block, with how many of each.
pub(crate) fn items_for(state: &BlockState) -> Vec<(String, u64)> {
    let name = state.short_name();
    let is_flowing = matches!(name, "water" | "lava") && state.property("level").is_some_and(|level| level != "0");
    let is_second_half = state.has("half", "upper") || state.has("part", "head");
    if state.is_air() || is_flowing || is_second_half {
        return Vec::new();
    }

    let mut items = item_names(name);
    if state.has("eye", "true") {
        items.push("ender_eye".to_owned());
    }
    items.into_iter().map(|item| (item, amount(state))).collect()
}

fn item_names(block: &str) -> Vec<String> {
    if block.contains(':') {
        return vec![block.to_owned()];
    }
    if let Some(listed) = PLACED_WITH.get(block) {
        return listed.split(' ').filter(|item| *item != "-").map(str::to_owned).collect();
    }
    if let Some(plant) = block.strip_prefix("potted_") {
        return vec!["flower_pot".to_owned(), plant.replace("azalea_bush", "azalea")];
    }
    if let Some(colour) = block.strip_suffix("candle_cake") {
        return vec!["cake".to_owned(), format!("{colour}candle")];
    }
    // A torch, sign, banner, head or fan on a wall is the item that also stands.
    vec![block.replace("wall_", "")]
}

fn amount(state: &BlockState) -> u64 {
    if state.has("type", "double") {
        return 2;
    }
    if matches!(state.short_name(), "vine" | "glow_lichen" | "sculk_vein" | "resin_clump") {
        let faces = Direction::ALL.into_iter().filter(|side| state.has(side.name(), "true"));
        return faces.count().max(1) as u64;
    }
    AMOUNTS.iter().find_map(|key| state.property(key)?.parse().ok()).unwrap_or(1)
}

/// The item for an entity that is put up like a block, and what it displays.
fn items_for_entity(entity: &Entity) -> Vec<String> {
    let name = short(&entity.id);
    let is_furniture = matches!(name, "armor_stand" | "end_crystal" | "glow_item_frame" | "item_frame" | "painting");
    let is_vehicle = ["_boat", "_raft", "minecart"].iter().any(|end| name.ends_with(end));
    if !is_furniture && !is_vehicle {
        return Vec::new();
    }

    let mut items = vec![name.to_owned()];
    if let Some(shown) = entity.data.child("Item").and_then(|stack| stack.text("id")) {
        items.push(short(shown).to_owned());
    }
    items
}

impl Volume {
    /// The items that its blocks, frames, stands and vehicles are placed with, commonest first. What containers hold
    /// is not counted.
    pub fn materials(&self) -> Vec<Material> {
        let mut counts: BTreeMap<String, u64> = BTreeMap::new();
        for (state, cells) in self.block_counts() {
            for (item, each) in items_for(state) {
                *counts.entry(item).or_default() += each * cells;
            }
        }
        for item in self.entities.iter().flat_map(items_for_entity) {
            *counts.entry(item).or_default() += 1;
        }

        let mut materials = Vec::new();
        for (item, count) in counts {
            let stacks = count.div_ceil(stack_size(&item) as u64);
            materials.push(Material { item, count, stacks, shulker_boxes: stacks.div_ceil(STACKS_IN_A_SHULKER_BOX) });
        }
        materials.sort_by_key(|material| std::cmp::Reverse(material.count));
        materials
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::translate::is_item;
    use crate::game::{Blocks, Version};

    #[test]
    fn every_block_is_placed_with_items_that_exist() {
        let mut unknown = Vec::new();
        for definition in Blocks(Version::newest()).all() {
            unknown.extend(items_for(&definition.default_state()).into_iter().filter(|(item, _)| !is_item(item)));
        }
        assert_eq!(unknown, []);
    }
}
