//! What an item holds, between its tag and its components: pages, other stacks, a block's data, an animal, places.

use super::item::Item;
use super::{Edit, array_to_corner, block_entities, corner_to_array};
use crate::game::translate::{DYES, dye_number, full, index_of, word};
use crate::voxel::{Compound, Fields, Tag, compound};

const BUCKET_KEYS: &str =
    "NoAI Silent NoGravity Glowing Invulnerable Health Age Variant HuntingCooldown BucketVariantTag";
/// The marks on a map, by their numbers.
const MARKS: &str = "player frame red_marker blue_marker target_x target_point player_off_map player_off_limits mansion \
    monument banner_white banner_orange banner_magenta banner_light_blue banner_yellow banner_lime banner_pink \
    banner_gray banner_light_gray banner_cyan banner_purple banner_blue banner_brown banner_green banner_red \
    banner_black red_x village_desert village_plains village_savanna village_snowy village_taiga jungle_temple swamp_hut";

pub(super) fn exchange(item: &mut Item) {
    book(item);
    item.same("ChargedProjectiles", "charged_projectiles");
    if item.step.name().ends_with("bundle") {
        item.same("Items", "bundle_contents");
    }
    if item.step.name() == "crossbow" {
        let is_charged = !item.tag.items("ChargedProjectiles").is_empty();
        item.tag.remove("Charged");
        if is_charged {
            item.tag.put("Charged", true);
        }
    }

    if item.step.up {
        if item.step.name().ends_with("_bucket") {
            let animal = BUCKET_KEYS.split(' ').filter_map(|key| item.tag.remove_entry(key)).collect();
            item.components.put_filled("bucket_entity_data", animal);
        }
        split_block(item);
    } else {
        item.tag.extend(item.components.take_child("bucket_entity_data").unwrap_or_default());
        join_block(item);
    }
    lodestone(item);
    map_marks(item);
}

fn book(item: &mut Item) {
    let is_signed = match item.step.name() {
        "written_book" => true,
        "writable_book" => false,
        _ => return,
    };
    let name = format!("{}_content", item.step.name());
    if item.step.up {
        let raw = |text: Tag| compound! { "raw" => text };
        let mut book = Compound::new();
        book.put_some("pages", item.tag.take_items("pages").map(|pages| Tag::from_iter(pages.into_iter().map(raw))));
        if is_signed && (!book.is_empty() || item.tag.contains_key("title")) {
            book.put("title", raw(item.tag.remove("title").unwrap_or("".into())));
            book.put("author", item.tag.remove("author").unwrap_or("".into()));
            book.extend(["generation", "resolved"].into_iter().filter_map(|key| item.tag.remove_entry(key)));
        }
        item.components.put_filled(&name, book);
    } else if let Some(mut book) = item.components.take_child(&name) {
        let raw = |text: &Tag| text.get("raw").unwrap_or(text).clone();
        book.put("pages", Tag::from_iter(book.items("pages").iter().map(raw)));
        book.put_some("title", book.get("title").map(raw));
        item.tag.extend(book);
    }
}

/// Makes or takes back the changes of 1.20.5 to the parts of a block's data that became components.
fn change_block(item: &mut Item, block: &mut Compound) {
    item.change(block, |step| {
        block_entities::banner(step);
        if step.up {
            step.rename("Bees", "bees");
            step.apply(&Edit::Within("bees", block_entities::BEE));
        }
    });
}

/// The components that a block's data held under another key, with the same value.
const BLOCK_PARTS: [(&str, &str); 5] = [
    ("patterns", "banner_patterns"),
    ("bees", "bees"),
    ("sherds", "pot_decorations"),
    ("Lock", "lock"),
    ("note_block_sound", "note_block_sound"),
];

fn split_block(item: &mut Item) {
    let Some(mut block) = item.tag.take_child("BlockEntityTag") else { return };
    change_block(item, &mut block);
    let components = &mut item.components;
    for (key, name) in BLOCK_PARTS {
        components.put_some(name, block.remove(key).filter(|value| value.as_str() != Some("")));
    }
    if let Some(dye) = block.take_int("Base")
        && item.step.name() == "shield"
    {
        components.put("base_color", DYES[dye as usize % 16]);
    }

    if let Some(table) = block.remove("LootTable") {
        let mut loot = compound! { "loot_table" => table };
        loot.put_some("seed", block.remove("LootTableSeed"));
        components.put("container_loot", loot);
    }

    let slotted =
        |mut stack: Compound| compound! { "slot" => stack.take_int("Slot").unwrap_or(0) & 255, "item" => stack };
    components
        .put_some("container", block.take_children("Items").map(|all| Tag::from_iter(all.into_iter().map(slotted))));
    // The item's own name is what a placed block is called.
    if block.contains_key("CustomName") && components.contains_key("custom_name") {
        block.remove("CustomName");
    }

    block.retain(|key, _| !matches!(key.as_str(), "x" | "y" | "z"));
    if block.keys().any(|key| key != "id") {
        components.put("block_entity_data", block);
    }
}

fn join_block(item: &mut Item) {
    let components = &mut item.components;
    let mut block = components.take_child("block_entity_data").unwrap_or_default();
    for (key, name) in BLOCK_PARTS {
        block.put_some(key, components.remove(name));
    }
    block.put_some("Base", components.take_text("base_color").and_then(|name| dye_number(&name)));
    if let Some(mut loot) = components.take_child("container_loot") {
        block.put_some("LootTable", loot.remove("loot_table"));
        block.put_some("LootTableSeed", loot.remove("seed"));
    }

    let unslotted = |mut slot: Compound| {
        let mut stack = slot.take_child("item").or_else(|| Some(compound! { "id" => slot.take_text("item")? }))?;
        stack.put("Slot", slot.int("slot")? as i8);
        Some(stack)
    };
    block.put_some(
        "Items",
        components.take_children("container").map(|all| Tag::from_iter(all.into_iter().filter_map(unslotted))),
    );
    change_block(item, &mut block);
    item.tag.put_filled("BlockEntityTag", block);
}

fn lodestone(item: &mut Item) {
    if item.step.up {
        let mut tracker = Compound::new();
        let pos = item.tag.remove("LodestonePos").as_ref().and_then(corner_to_array);
        let target = pos.zip(item.tag.remove("LodestoneDimension"));
        tracker.put_some("target", target.map(|(pos, dimension)| compound! { "pos" => pos, "dimension" => dimension }));
        tracker.put_some("tracked", item.tag.remove("LodestoneTracked"));
        item.components.put_filled("lodestone_tracker", tracker);
    } else if let Some(mut tracker) = item.components.take_child("lodestone_tracker") {
        let mut target = tracker.take_child("target").unwrap_or_default();
        item.tag.put_some("LodestonePos", target.get("pos").and_then(array_to_corner));
        item.tag.put_some("LodestoneDimension", target.remove("dimension"));
        item.tag.put("LodestoneTracked", tracker.remove("tracked").unwrap_or(true.into()));
    }
}

fn map_marks(item: &mut Item) {
    if item.step.up {
        let Some(marks) = item.tag.take_children("Decorations") else { return };
        let mut named = Compound::new();
        for mut mark in marks {
            let kind = mark.take_int("type").and_then(|number| word(MARKS, number)).unwrap_or("player");
            mark.put("type", full(kind));
            mark.rename("rot", "rotation");
            named.insert(mark.take_text("id").unwrap_or_default(), mark.into());
        }
        item.components.put("map_decorations", named);
    } else if let Some(named) = item.components.take_child("map_decorations") {
        let mut marks = Vec::new();
        for (id, mark) in named {
            let Tag::Compound(mut mark) = mark else { continue };
            let Some(kind) = mark.text("type").and_then(|kind| index_of(MARKS, kind)) else {
                item.step.losses.dropped("marks on maps", 1);
                continue;
            };
            mark.extend(compound! { "id" => id, "type" => kind as i8 });
            mark.rename("rotation", "rot");
            marks.push(mark);
        }
        item.tag.put("Decorations", Tag::from_iter(marks));
    }
}
