//! An item's own qualities, between its tag and its components: name, enchantments, modifiers, potions, fireworks.

use super::components::{unwrap, wrap};
use super::item::Item;
use super::{Edit, attributes, block_entities};
use crate::game::translate::{full, short};
use crate::voxel::{BlockState, Compound, Fields, Tag, compound};

/// Tags that became a component with the same value.
const SAME: [(&str, &str); 10] = [
    ("BlockStateTag", "block_state"),
    ("CustomModelData", "custom_model_data"),
    ("Damage", "damage"),
    ("DebugProperty", "debug_stick_state"),
    ("Recipes", "recipes"),
    ("RepairCost", "repair_cost"),
    ("Trim", "trim"),
    ("EntityTag", "entity_data"),
    ("instrument", "instrument"),
    ("map", "map_id"),
];
const DISPLAY: [(&str, &str); 4] =
    [("Name", "custom_name"), ("Lore", "lore"), ("color", "dyed_color"), ("MapColor", "map_color")];
/// A bit of `HideFlags`.
struct HideFlag {
    bit: i32,
    /// The component that it hides.
    name: &'static str,
    /// The key that wraps that component's value.
    key: &'static str,
}

const HIDE_FLAGS: [HideFlag; 8] = [
    HideFlag { bit: 1, name: "enchantments", key: "levels" },
    HideFlag { bit: 2, name: "attribute_modifiers", key: "modifiers" },
    HideFlag { bit: 4, name: "unbreakable", key: "" },
    HideFlag { bit: 8, name: "can_break", key: "predicates" },
    HideFlag { bit: 16, name: "can_place_on", key: "predicates" },
    HideFlag { bit: HIDE_ADDITIONAL, name: "stored_enchantments", key: "levels" },
    HideFlag { bit: 64, name: "dyed_color", key: "rgb" },
    HideFlag { bit: 128, name: "trim", key: "" },
];
const HIDE_ADDITIONAL: i32 = 32;
const MODIFIER: &[Edit] = &[
    Edit::Rename("AttributeName", "type"),
    Edit::Rename("Name", "name"),
    Edit::Rename("UUID", "uuid"),
    Edit::Rename("Amount", "amount"),
    Edit::Rename("Slot", "slot"),
    Edit::Word("Operation", "operation", attributes::OPERATIONS),
];
const EXPLOSION: &[Edit] = &[
    Edit::Word("Type", "shape", "small_ball large_ball star creeper burst"),
    Edit::Rename("Colors", "colors"),
    Edit::Rename("FadeColors", "fade_colors"),
    Edit::Rename("Trail", "has_trail"),
    Edit::Rename("Flicker", "has_twinkle"),
    Edit::Code(|step| {
        if step.up && !step.data.contains_key("shape") {
            step.data.put("shape", "small_ball");
        }
    }),
];
const FIREWORKS: &[Edit] = &[
    Edit::Rename("Flight", "flight_duration"),
    Edit::Rename("Explosions", "explosions"),
    Edit::Within("explosions", EXPLOSION),
];

pub(super) fn exchange(item: &mut Item) {
    if item.step.up {
        item.tag.retain(|key, value| !(matches!(key.as_str(), "Damage" | "RepairCost") && value.is_blank()));
    } else {
        unwrap_hidden(item);
    }
    for (old, new) in SAME {
        item.same(old, new);
    }
    if item.step.up
        && let Some(properties) = item.components.child_mut("block_state")
    {
        for value in properties.values_mut() {
            if let Some(number) = value.as_i64() {
                *value = number.to_string().into();
            }
        }
    }

    display(item);
    enchantments(item, "Enchantments", "enchantments");
    enchantments(item, "StoredEnchantments", "stored_enchantments");
    block_tests(item, "CanDestroy", "can_break");
    block_tests(item, "CanPlaceOn", "can_place_on");
    modifiers(item);
    potion(item);
    edited(item, "Explosion", "firework_explosion", &Edit::Within("value", EXPLOSION));
    edited(item, "Fireworks", "fireworks", &Edit::Within("value", FIREWORKS));
    if item.step.name() == "suspicious_stew" {
        item.same("effects", "suspicious_stew_effects");
    }
    profile(item);

    if item.step.up {
        if item.tag.take_int("Unbreakable").unwrap_or(0) != 0 {
            item.components.put("unbreakable", Compound::new());
        }
        wrap_hidden(item);
    } else if item.components.remove("unbreakable").is_some() {
        item.tag.put("Unbreakable", true);
    }
}

/// Moves an entry, and edits it on the way as the entry `value` of a compound.
fn edited(item: &mut Item, old: &str, new: &str, edit: &Edit) {
    item.same(old, new);
    let (target, key) = if item.step.up { (&mut item.components, new) } else { (&mut item.tag, old) };
    let Some(value) = target.remove(key) else { return };
    let mut holder = compound! { "value" => value };
    item.change(&mut holder, |step| step.apply(edit));
    let target = if item.step.up { &mut item.components } else { &mut item.tag };
    target.put_some(key, holder.remove("value"));
}

fn wrap_hidden(item: &mut Item) {
    let flags = item.tag.take_int("HideFlags").unwrap_or(0);
    for HideFlag { bit, name, key } in HIDE_FLAGS {
        let wrapped = item.components.remove(name).map(|value| wrap(value, key, flags & bit != 0));
        item.components.put_some(name, wrapped);
    }
    if flags & HIDE_ADDITIONAL != 0 {
        item.components.put("hide_additional_tooltip", Compound::new());
    }
}

fn unwrap_hidden(item: &mut Item) {
    let mut flags = 0;
    if item.components.remove("hide_additional_tooltip").is_some() {
        flags |= HIDE_ADDITIONAL;
    }
    for HideFlag { bit, name, key } in HIDE_FLAGS {
        let Some((value, is_hidden)) = item.components.remove(name).map(|value| unwrap(value, key)) else { continue };
        item.components.put(name, value);
        if is_hidden {
            flags |= bit;
        }
    }
    if flags != 0 {
        item.tag.put("HideFlags", flags);
    }
}

fn display(item: &mut Item) {
    let mut display = item.tag.take_child("display").unwrap_or_default();
    for (old, new) in DISPLAY {
        if item.step.up {
            item.components.put_some(new, display.remove(old));
        } else {
            display.put_some(old, item.components.remove(new));
        }
    }
    if !item.step.up && !display.contains_key("Name") {
        display.put_some("Name", item.components.remove("item_name"));
    }
    item.tag.put_filled("display", display);
}

fn enchantments(item: &mut Item, old: &str, new: &str) {
    if item.step.up {
        let Some(listed) = item.tag.take_children(old) else { return };
        let level = |entry: &Compound| Some((full(entry.text("id")?), entry.int("lvl")?.clamp(1, 255).into()));
        let levels: Compound = listed.iter().filter_map(level).collect();
        // A list of one empty entry was the way to make an item shine.
        if levels.is_empty() && !listed.is_empty() {
            item.components.put("enchantment_glint_override", true);
        }
        item.components.put_filled(new, levels);
    } else if let Some(levels) = item.components.take_child(new) {
        let entry =
            |(name, level): (String, Tag)| compound! { "id" => name, "lvl" => level.as_i64().unwrap_or(1) as i16 };
        item.tag.put(old, Tag::from_iter(levels.into_iter().map(entry)));
    }
}

/// The blocks that adventure mode lets an item break or be placed on.
fn block_tests(item: &mut Item, old: &str, new: &str) {
    if item.step.up {
        let Some(tests) = item.tag.take_items(old).filter(|tests| !tests.is_empty()) else { return };
        let texts: Vec<&str> = tests.iter().filter_map(Tag::as_str).collect();
        if texts.iter().any(|text| text.contains(['#', '[', '{'])) {
            item.components.put(new, Tag::from_iter(texts.into_iter().map(test_of_text)));
        } else {
            item.components.put(new, compound! { "blocks" => tests });
        }
    } else if let Some(mut tests) = item.components.remove(new) {
        let mut texts = Vec::new();
        for test in tests.compounds_mut() {
            match texts_of_test(test) {
                Some(own) => texts.extend(own),
                None => item.step.losses.dropped(format!("item component {new}"), 1),
            }
        }
        item.tag.put(old, Tag::from_iter(texts));
    }
}

fn test_of_text(text: &str) -> Compound {
    let (head, data) = text.split_at(text.find('{').unwrap_or(text.len()));
    let (name, listed) = head.split_at(head.find('[').unwrap_or(head.len()));
    let mut test = compound! { "blocks" => name };
    if let Ok(state) = format!("any{listed}").parse::<BlockState>() {
        test.put_filled("state", state.properties().map(|(key, value)| (key.to_owned(), value.into())).collect());
    }
    if !data.is_empty() {
        test.put("nbt", data);
    }
    test
}

fn texts_of_test(test: &mut Compound) -> Option<Vec<String>> {
    let blocks = test.remove("blocks")?;
    let properties = test.take_child("state").unwrap_or_default();
    let listed: Vec<String> =
        properties.iter().map(|(key, value)| Some(format!("{key}={}", value.as_str()?))).collect::<Option<_>>()?;
    let listed = if listed.is_empty() { String::new() } else { format!("[{}]", listed.join(",")) };
    let data = test.take_text("nbt").unwrap_or_default();
    let names = blocks.as_list().unwrap_or(std::slice::from_ref(&blocks)).iter().filter_map(Tag::as_str);
    // Whatever else it tests has no form as text.
    if !test.is_empty() {
        return None;
    }
    Some(names.map(|name| format!("{name}{listed}{data}")).collect())
}

fn modifiers(item: &mut Item) {
    for modifier in item.tag.children_mut("AttributeModifiers") {
        let name = modifier.text("Name").unwrap_or_default().to_owned();
        let usual = compound! { "UUID" => Tag::of_uuid(attributes::uuid_for(&name)), "Name" => name, "Amount" => 0f64, "Operation" => 0 };
        for (key, value) in usual {
            modifier.entry(key).or_insert(value);
        }
    }
    edited(item, "AttributeModifiers", "attribute_modifiers", &Edit::Within("value", MODIFIER));
    for modifier in item.tag.children_mut("AttributeModifiers") {
        modifier.retain(|key, slot| key != "Slot" || slot.as_str() != Some("any"));
    }
}

fn potion(item: &mut Item) {
    const KEYS: [(&str, &str); 3] =
        [("Potion", "potion"), ("CustomPotionColor", "custom_color"), ("custom_potion_effects", "custom_effects")];
    let named = item.components.take_text("potion_contents").map(|name| compound! { "potion" => name });
    let mut contents = named.or(item.components.take_child("potion_contents")).unwrap_or_default();
    for (old, new) in KEYS {
        if item.step.up {
            contents.put_some(new, item.tag.remove(old).filter(|value| value.as_str().map(short) != Some("empty")));
        } else {
            item.tag.put_some(old, contents.remove(new));
        }
    }
    item.components.put_filled("potion_contents", contents);
}

fn profile(item: &mut Item) {
    let mut head = Compound::new();
    head.put_some("SkullOwner", item.tag.remove("SkullOwner"));
    head.put_some("profile", item.components.remove("profile"));
    item.change(&mut head, block_entities::skull);
    item.components.put_some("profile", head.remove("profile"));
    item.tag.extend(head);
}
