//! Item stacks. Bedrock tells some kinds apart by `Damage`, and keeps the rest in a `tag` as Java once did.

use super::states::{from_java, read_state};
use super::{JAVA, banners, bedrock_name, java_name, note_rest, text_from_java};
use crate::game::Blocks;
use crate::game::translate::names::Registry;
use crate::game::translate::{DYES, Losses, dye_number, full, index_of, short, word};
use crate::voxel::{BlockState, Compound, Fields, Tag, compound};

/// By Bedrock's numbers; `-` where Java has none.
const POTIONS: &str = "water mundane - thick awkward night_vision long_night_vision invisibility long_invisibility leaping \
    long_leaping strong_leaping fire_resistance long_fire_resistance swiftness long_swiftness strong_swiftness slowness \
    long_slowness water_breathing long_water_breathing healing strong_healing harming strong_harming poison long_poison \
    strong_poison regeneration long_regeneration strong_regeneration strength long_strength strong_strength weakness \
    long_weakness - turtle_master long_turtle_master strong_turtle_master slow_falling long_slow_falling \
    strong_slowness wind_charged weaving oozing infested";
const ENCHANTMENTS: &str = "protection fire_protection feather_falling blast_protection projectile_protection thorns \
    respiration depth_strider aqua_affinity sharpness smite bane_of_arthropods knockback fire_aspect looting efficiency \
    silk_touch unbreaking fortune power punch flame infinity luck_of_the_sea lure frost_walker mending binding_curse \
    vanishing_curse impaling riptide loyalty channeling multishot piercing quick_charge soul_speed swift_sneak \
    wind_burst density breach lunge";
/// A component, and its key in Bedrock's tag.
const NUMBERS: [(&str, &str); 2] = [("damage", "Damage"), ("repair_cost", "RepairCost")];
/// A component, and its key on Bedrock's item itself.
const BLOCK_LISTS: [(&str, &str); 2] = [("can_place_on", "CanPlaceOn"), ("can_break", "CanDestroy")];
const OPAQUE: i32 = 0xFF00_0000_u32 as i32;

pub(super) fn empty_stack() -> Compound {
    compound! { "Name" => "", "Count" => 0i8, "Damage" => 0i16, "WasPickedUp" => false }
}

/// `None` for a stack that is empty, or that Bedrock lacks.
pub(super) fn stack_from_java(mut stack: Compound, losses: &mut Losses) -> Option<Compound> {
    let id = stack.take_text("id").filter(|id| short(id) != "air")?;
    let carried = Registry::ITEM.carry(&id, JAVA, JAVA).filter(|id| !Registry::ITEM.is_unheard_of(id));
    let Some(name) = carried.as_deref().and_then(|id| bedrock_name("item", short(id))) else {
        losses.dropped(format!("item {}", short(&id)), 1);
        return None;
    };

    let given = stack.take_child("components").unwrap_or_default();
    let mut components: Compound = given.into_iter().map(|(key, tag)| (short(&key).to_owned(), tag)).collect();
    let (name, damage) = kind_from_java(name, &mut components);
    let count = stack.take_int("count").unwrap_or(1).clamp(0, 127) as i8;
    let mut item =
        compound! { "Name" => full(name), "Count" => count, "Damage" => damage as i16, "WasPickedUp" => false };
    item.put_some("Slot", stack.remove("Slot"));

    for (component, key) in BLOCK_LISTS {
        let Some(names) = components.get(component).and_then(blocks_from_java) else { continue };
        components.remove(component);
        item.put(key, names);
    }
    item.put_filled("tag", tag_from_java(&mut components, losses));

    for name in components.keys() {
        losses.dropped(format!("item component {name}"), 1);
    }
    note_rest(&stack, "", &format!("item {}", short(&id)), losses);
    Some(item)
}

fn kind_from_java<'a>(name: &'a str, components: &mut Compound) -> (&'a str, i32) {
    let dyed = |end: &str| dye_number(name.strip_suffix(end)?);
    if let Some(dye) = dyed("_bed") {
        return ("bed", dye);
    } else if let Some(dye) = dyed("_banner") {
        return ("banner", 15 - dye);
    } else if !name.ends_with("potion") && name != "tipped_arrow" {
        return (name, 0);
    }

    let named = components.take_text("potion_contents").map(|potion| compound! { "potion" => potion });
    let mut contents = named.or(components.take_child("potion_contents")).unwrap_or_default();
    let number = contents.text("potion").and_then(|potion| index_of(POTIONS, potion));
    if number.is_some() {
        contents.remove("potion");
    }
    components.put_filled("potion_contents", contents);
    if name == "tipped_arrow" { ("arrow", number.map_or(0, |number| number + 1)) } else { (name, number.unwrap_or(0)) }
}

/// Bedrock's names for the blocks of tests that say no more than which blocks.
fn blocks_from_java(tests: &Tag) -> Option<Tag> {
    let mut names = Vec::new();
    for test in tests.as_list().unwrap_or(std::slice::from_ref(tests)) {
        let blocks = test.as_compound().filter(|test| test.len() == 1)?.get("blocks")?;
        for name in blocks.as_list().unwrap_or(std::slice::from_ref(blocks)) {
            let block = Blocks::DEFAULT.get(short(name.as_str()?))?.default_state();
            names.push(from_java(&block).name().to_owned());
        }
    }
    Some(Tag::from_iter(names))
}

fn tag_from_java(components: &mut Compound, losses: &mut Losses) -> Compound {
    let mut tag = Compound::new();
    let mut display = Compound::new();
    for (component, key) in NUMBERS {
        tag.put_some(key, components.take_int(component));
    }

    let name = components.remove("custom_name").or_else(|| components.remove("item_name"));
    display.put_some("Name", name.map(|name| text_from_java(&name, losses)));
    let lore = components.take_items("lore");
    display.put_some("Lore", lore.map(|lines| Tag::from_iter(lines.iter().map(|line| text_from_java(line, losses)))));
    tag.put_filled("display", display);
    if components.remove("unbreakable").is_some() {
        tag.put("Unbreakable", true);
    }
    tag.put_some("customColor", components.take_int("dyed_color").map(|rgb| rgb | OPAQUE));

    let mut enchantments = Vec::new();
    for (name, level) in
        ["enchantments", "stored_enchantments"].into_iter().filter_map(|key| components.take_child(key)).flatten()
    {
        match index_of(ENCHANTMENTS, &name) {
            Some(number) => {
                enchantments.push(compound! { "id" => number as i16, "lvl" => level.as_i64().unwrap_or(1) as i16 })
            }
            None => losses.dropped(format!("enchantment {}", short(&name)), 1),
        }
    }
    if !enchantments.is_empty() {
        tag.put("ench", Tag::from_iter(enchantments));
    }

    for mut book in
        ["written_book_content", "writable_book_content"].into_iter().filter_map(|key| components.take_child(key))
    {
        let mut raw = |text: &Tag| text_from_java(text.get("raw").unwrap_or(text), losses);
        let pages = book.items("pages").iter().map(|page| compound! { "text" => raw(page), "photoname" => "" });
        tag.put("pages", Tag::from_iter(pages));
        tag.put_some("title", book.get("title").map(raw));
        tag.extend(["author", "generation"].into_iter().filter_map(|key| book.remove_entry(key)));
    }

    if let Some(slots) = components.take_children("container") {
        let stacks = slots.into_iter().filter_map(|mut slot| {
            let mut stack = slot.take_child("item")?;
            stack.put("Slot", slot.int("slot")? as i8);
            stack_from_java(stack, losses)
        });
        tag.put("Items", Tag::from_iter(stacks));
    }

    let patterns = components.take_children("banner_patterns");
    tag.put_some("Patterns", patterns.map(|layers| banners::patterns_from_java(&layers, losses)));
    tag
}

/// `None` for a stack that is empty, or that Java lacks.
pub(super) fn stack_to_java(mut item: Compound, losses: &mut Losses) -> Option<Compound> {
    let given = item.take_text("Name").filter(|name| !matches!(short(name), "" | "air"))?;
    let count = item.take_int("Count").unwrap_or(1);
    if count <= 0 {
        return None;
    }

    let mut damage = item.take_int("Damage").unwrap_or(0);
    let mut components = Compound::new();
    // Older releases tell the kinds of a block's item apart only by its state.
    let block = item.take_child("Block").and_then(|block| read_state(&block, 0, losses).ok());
    let name = match block.as_ref().map(BlockState::short_name).filter(|name| !Registry::ITEM.is_unheard_of(name)) {
        Some(name) if name != "air" => {
            damage = 0;
            name.to_owned()
        }
        _ => kind_to_java(short(&given), &mut damage, &mut components),
    };
    let Some(id) = Registry::ITEM.carry(&name, JAVA, JAVA).filter(|id| !Registry::ITEM.is_unheard_of(id)) else {
        losses.dropped(format!("item {}", short(&given)), 1);
        return None;
    };

    let owner = format!("item {}", short(&id));
    if damage != 0 {
        losses.dropped(format!("`Damage` of {owner}"), 1);
    }
    for (component, key) in BLOCK_LISTS {
        let Some(names) = item.take_items(key).filter(|names| !names.is_empty()) else { continue };
        let java = |name: &Tag| {
            read_state(&compound! { "name" => name.as_str()? }, 1, losses).ok().filter(|block| !block.is_air())
        };
        let names = Tag::from_iter(names.iter().filter_map(java).map(|block| block.name().to_owned()));
        components.put(component, compound! { "blocks" => names });
    }

    let mut tag = item.take_child("tag").unwrap_or_default();
    tag_to_java(short(&id), &mut tag, &mut components, losses);
    note_rest(&tag, "xuid id", &owner, losses);

    let mut stack = compound! { "id" => id, "count" => count };
    stack.put_some("Slot", item.remove("Slot"));
    stack.put_filled("components", components.into_iter().map(|(name, tag)| (full(&name), tag)).collect());
    note_rest(&item, "WasPickedUp", &owner, losses);
    Some(stack)
}

/// Java's name. `damage` becomes 0 if it was part of the kind.
fn kind_to_java(name: &str, damage: &mut i32, components: &mut Compound) -> String {
    let (java, potion) = match name {
        "bed" => return format!("{}_bed", DYES[std::mem::take(damage) as usize % 16]),
        "banner" => return format!("{}_banner", DYES[15 - std::mem::take(damage) as usize % 16]),
        "arrow" if *damage > 0 => ("tipped_arrow", *damage - 1),
        "potion" | "splash_potion" | "lingering_potion" => (name, *damage),
        _ => return java_name("item", name).to_owned(),
    };
    if let Some(potion) = word(POTIONS, potion).filter(|potion| *potion != "-") {
        components.put("potion_contents", compound! { "potion" => full(potion) });
        *damage = 0;
    }
    java.to_owned()
}

fn tag_to_java(name: &str, tag: &mut Compound, components: &mut Compound, losses: &mut Losses) {
    for (component, key) in NUMBERS {
        components.put_some(component, tag.take_int(key).filter(|number| *number > 0));
    }

    let mut display = tag.take_child("display").unwrap_or_default();
    components.put_some("custom_name", display.take_text("Name"));
    components.put_some("lore", display.take_items("Lore"));
    tag.put_filled("display", display);
    if tag.take_int("Unbreakable").is_some_and(|flag| flag != 0) {
        components.put("unbreakable", Compound::new());
    }
    components.put_some("dyed_color", tag.take_int("customColor").map(|colour| colour & !OPAQUE));

    let mut levels = Compound::new();
    for entry in tag.take_children("ench").unwrap_or_default() {
        let number = entry.int("id").unwrap_or(-1);
        match word(ENCHANTMENTS, number) {
            Some(enchantment) => levels.put(&full(enchantment), entry.int("lvl").unwrap_or(1).clamp(1, 255)),
            None => losses.dropped(format!("enchantment {number}"), 1),
        }
    }
    components.put_filled(if name == "enchanted_book" { "stored_enchantments" } else { "enchantments" }, levels);

    if matches!(name, "written_book" | "writable_book")
        && let Some(pages) = tag.take_children("pages")
    {
        let raw = |text: Option<&str>| compound! { "raw" => text.unwrap_or_default() };
        let mut book = compound! { "pages" => Tag::from_iter(pages.iter().map(|page| raw(page.text("text")))) };
        if name == "written_book" {
            book.put("title", raw(tag.take_text("title").as_deref()));
            book.put("author", tag.take_text("author").unwrap_or_default());
            book.put_some("generation", tag.take_int("generation").filter(|copy| *copy != 0));
        }
        components.put(&format!("{name}_content"), book);
    }

    if name.ends_with("shulker_box")
        && let Some(items) = tag.take_children("Items")
    {
        let stacks = items.into_iter().filter_map(|item| stack_to_java(item, losses));
        let slots =
            stacks.map(|mut stack| compound! { "slot" => stack.take_int("Slot").unwrap_or(0), "item" => stack });
        components.put("container", Tag::from_iter(slots));
    }

    let patterns = tag.take_children("Patterns");
    components.put_some("banner_patterns", patterns.map(|layers| banners::patterns_to_java(&layers, losses)));
}
