//! What block entities hold: stacks in their slots, and loot tables.

use super::items::{empty_stack, stack_from_java, stack_to_java};
use super::{bedrock_name, java_name};
use crate::game::translate::{Losses, full, short};
use crate::voxel::{Compound, Fields, Tag};

/// A brewing stand's slots in Bedrock, by Java's: the ingredient comes before the bottles there.
const BREWING_SLOTS: [i32; 5] = [1, 2, 3, 0, 4];
/// Java's key and Bedrock's for a stack on its own.
const SINGLE_STACKS: [(&str, &str); 3] = [("Book", "book"), ("RecordItem", "RecordItem"), ("item", "item")];
/// How long a campfire takes over anything.
const COOKING_TICKS: i32 = 600;

/// How many places there are, where a stack's index in the list is its slot.
fn fixed_places(kind: &str) -> Option<i32> {
    match kind {
        "chiseled_bookshelf" => Some(6),
        "shelf" => Some(3),
        _ => None,
    }
}

pub(super) fn from_java(kind: &str, java: &mut Compound, bedrock: &mut Compound, losses: &mut Losses) {
    for (old, new) in SINGLE_STACKS {
        bedrock.put_some(new, java.take_child(old).and_then(|stack| stack_from_java(stack, losses)));
    }
    if let Some(table) = java.text("LootTable").map(short).filter(|table| !table.contains(':')) {
        bedrock.put("LootTable", format!("loot_tables/{}.json", bedrock_name("loot_table", table).unwrap_or(table)));
        java.remove("LootTable");
        bedrock.put_some(
            "LootTableSeed",
            java.remove("LootTableSeed").and_then(|seed| seed.as_i64()).map(|seed| seed as i32),
        );
    }

    let Some(stacks) = java.take_children("Items") else { return };
    let mut items: Vec<Compound> = stacks.into_iter().filter_map(|stack| stack_from_java(stack, losses)).collect();
    let mut take = |slot: i32| {
        let mut item = items.swap_remove(items.iter().position(|item| item.int("Slot") == Some(slot))?);
        item.remove("Slot");
        Some(item)
    };
    if kind == "campfire" {
        let times = if let Some(Tag::IntArray(times)) = java.remove("CookingTimes") { times } else { Vec::new() };
        for slot in 0..4 {
            bedrock.put_some(&format!("Item{}", slot + 1), take(slot));
            bedrock.put(&format!("ItemTime{}", slot + 1), times.get(slot as usize).copied().unwrap_or(0));
        }
    } else if let Some(places) = fixed_places(kind) {
        bedrock.put("Items", Tag::from_iter((0..places).map(|slot| take(slot).unwrap_or_else(empty_stack))));
    } else {
        if kind == "brewing_stand" {
            for item in &mut items {
                if let Some(&slot) = item.int("Slot").and_then(|slot| BREWING_SLOTS.get(slot as usize)) {
                    item.put("Slot", slot as i8);
                }
            }
        }
        bedrock.put("Items", Tag::from_iter(items));
    }
}

pub(super) fn to_java(kind: &str, bedrock: &mut Compound, java: &mut Compound, losses: &mut Losses) {
    for (new, old) in SINGLE_STACKS {
        java.put_some(new, bedrock.take_child(old).and_then(|item| stack_to_java(item, losses)));
    }
    let table = bedrock.text("LootTable").and_then(|path| path.strip_prefix("loot_tables/")?.strip_suffix(".json"));
    if let Some(table) = table {
        java.put("LootTable", full(java_name("loot_table", table)));
        bedrock.remove("LootTable");
        java.put_some("LootTableSeed", bedrock.take_int("LootTableSeed").filter(|seed| *seed != 0).map(i64::from));
    }

    let mut items = bedrock.take_children("Items");
    if kind == "campfire" {
        items = Some((1..=4).map(|place| bedrock.take_child(&format!("Item{place}")).unwrap_or_default()).collect());
        let times = (1..=4).map(|place| bedrock.take_int(&format!("ItemTime{place}")).unwrap_or(0));
        java.put("CookingTimes", Tag::IntArray(times.collect()));
        java.put("CookingTotalTimes", Tag::IntArray(vec![COOKING_TICKS; 4]));
    }

    let Some(items) = items else { return };
    let mut stacks = Vec::new();
    for (index, item) in (0..).zip(items) {
        let Some(mut stack) = stack_to_java(item, losses) else { continue };
        let mut slot = stack.int("Slot").unwrap_or(index);
        if kind == "brewing_stand"
            && let Some(in_java) = BREWING_SLOTS.iter().position(|known| *known == slot)
        {
            slot = in_java as i32;
        }
        stack.put("Slot", slot as i8);
        stacks.push(stack);
    }
    java.put("Items", Tag::from_iter(stacks));
}
