//! The changes to item components since 1.20.5 brought them. Their names have no `minecraft:` here.

use super::Edit::{Code, Rename, Within};
use super::{Change, Step, attributes, block_entities, change};
use crate::game::translate::{DYES, dye_number, full, index_of, short, word};
use crate::voxel::{Compound, Fields, Tag, compound};

/// Components that could hide themselves, and the key of what is left of each without that flag.
const HIDEABLE: [(&str, &str); 9] = [
    ("attribute_modifiers", "modifiers"),
    ("can_break", "predicates"),
    ("can_place_on", "predicates"),
    ("dyed_color", "rgb"),
    ("enchantments", "levels"),
    ("jukebox_playable", "song"),
    ("stored_enchantments", "levels"),
    ("trim", ""),
    ("unbreakable", ""),
];
/// What `hide_additional_tooltip` hid.
const ADDITIONAL: &str = "banner_patterns bees block_entity_data block_state bundle_contents charged_projectiles container \
    container_loot firework_explosion fireworks instrument map_id painting/variant pot_decorations potion_contents \
    tropical_fish/pattern written_book_content";
const AXOLOTLS: &str = "lucy wild gold cyan blue";
/// A tropical fish's patterns, for the small body and the large.
const FISH: [&str; 2] =
    ["kob sunstreak snooper dasher brinely spotty", "flopper stripey glitter blockfish betty clayfish"];

pub(in crate::game::translate) const COMPONENTS: &[Change] = &[
    change(3945, "", Code(attributes::of_item)),
    change(4059, "", Code(food)),
    change(4064, "", Code(fire_resistance)),
    change(4068, "", Code(|step| block_entities::lock(step, "lock"))),
    change(4175, "", Within("equippable", &[Rename("model", "asset_id")])),
    change(4175, "", Code(model_data)),
    change(4299, "", Code(bucket_variants)),
    change(4299, "", Code(painting_variant)),
    change(4307, "", Code(tooltips)),
    change(4649, "", Within("consumable", &[Code(trident_animation)])),
    change(5006, "", Code(|step| block_entities::pot_sides(step, "pot_decorations"))),
    change(5006, "", Rename("swing_animation", "attack_animation")),
];

/// Eating became a component of its own.
fn food(step: &mut Step) {
    if !step.up {
        return;
    }
    let Some(food) = step.data.child_mut("food") else { return };

    let mut consumable = Compound::new();
    consumable.put_some("consume_seconds", food.remove("eat_seconds"));
    let applied = |mut entry: Compound| {
        let effects = Tag::from_iter(entry.remove("effect"));
        entry.extend(compound! { "type" => "minecraft:apply_effects", "effects" => effects });
        entry
    };
    consumable.put_some(
        "on_consume_effects",
        food.take_children("effects").map(|all| Tag::from_iter(all.into_iter().map(applied))),
    );
    let remainder = food.remove("using_converts_to");
    step.data.put_some("use_remainder", remainder);
    step.data.put("consumable", consumable);
}

fn fire_resistance(step: &mut Step) {
    let against_fire = Tag::from(compound! { "types" => "#minecraft:is_fire" });
    let flag = |resistance: &Tag| if *resistance == against_fire { Some(Compound::new().into()) } else { None };
    step.convert("fire_resistant", "damage_resistant", |_| Some(against_fire.clone()), flag);
}

fn model_data(step: &mut Step) {
    let floats = |number: &Tag| Some(compound! { "floats" => Tag::from_iter([number.as_f64()? as f32]) }.into());
    let number = |data: &Tag| match data.as_compound().filter(|data| data.len() == 1)?.items("floats") {
        [only] => only.as_f64().filter(|value| value.fract() == 0.0).map(|value| Tag::Int(value as i32)),
        _ => None,
    };
    step.convert("custom_model_data", "custom_model_data", floats, number);
}

fn trident_animation(step: &mut Step) {
    let (old, new) = step.ordered("spear", "trident");
    if step.data.text("animation") == Some(old) {
        step.data.put("animation", new);
    }
}

/// The look of the animal in a bucket moved out of its entity's data.
fn bucket_variants(step: &mut Step) {
    const FISH_KEYS: [&str; 3] = ["tropical_fish/pattern", "tropical_fish/base_color", "tropical_fish/pattern_color"];
    let components = &mut *step.data;
    let mut animal = components.take_child("bucket_entity_data").unwrap_or_default();
    if step.up {
        components.put_some("axolotl/variant", animal.take_int("Variant").and_then(|index| word(AXOLOTLS, index)));
        components.put_some("salmon/size", animal.remove("type"));
        if let Some([body, pattern, base, colour]) = animal.take_int("BucketVariantTag").map(i32::to_le_bytes) {
            let pattern = word(FISH[usize::from(body & 1)], pattern.into()).unwrap_or("kob");
            let looks = [pattern, DYES[usize::from(base & 15)], DYES[usize::from(colour & 15)]];
            components.extend(FISH_KEYS.map(str::to_owned).into_iter().zip(looks.map(Tag::from)));
        }
    } else {
        animal.put_some("Variant", components.take_text("axolotl/variant").and_then(|name| index_of(AXOLOTLS, &name)));
        animal.put_some("type", components.remove("salmon/size"));
        if let Some(pattern) = components.take_text(FISH_KEYS[0]) {
            let found = (0..).zip(FISH).find_map(|(body, patterns)| Some(body | index_of(patterns, &pattern)? << 8));
            let [base, colour] = [1, 2].map(|key| {
                let name = components.take_text(FISH_KEYS[key]).unwrap_or_default();
                dye_number(&name).unwrap_or(0)
            });
            animal.put("BucketVariantTag", found.unwrap_or(0) | base << 16 | colour << 24);
        }
    }
    components.put_filled("bucket_entity_data", animal);
}

fn painting_variant(step: &mut Step) {
    let components = &mut *step.data;
    if !step.up {
        let Some(variant) = components.remove("painting/variant") else { return };
        let mut painting = components.take_child("entity_data").unwrap_or_default();
        painting.extend(compound! { "id" => "minecraft:painting", "variant" => variant });
        return components.put("entity_data", painting);
    }
    let is_painting = |entity: &&mut Compound| entity.text("id").map(short) == Some("painting");
    let Some(painting) = components.child_mut("entity_data").filter(is_painting) else { return };
    let variant = painting.remove("variant");
    let is_spent = painting.len() == 1;
    components.put_some("painting/variant", variant);
    if is_spent {
        components.remove("entity_data");
    }
}

/// A component's value without its wrapper, and whether it is hidden. The game takes either form.
pub(super) fn unwrap(mut value: Tag, key: &str) -> (Tag, bool) {
    let Tag::Compound(wrapper) = &mut value else { return (value, false) };
    let is_hidden = wrapper.take_int("show_in_tooltip") == Some(0);
    (wrapper.remove(key).unwrap_or(value), is_hidden)
}

/// The inverse of [`unwrap`]. A single test of blocks that is shown needs no wrapper.
pub(super) fn wrap(value: Tag, key: &str, is_hidden: bool) -> Compound {
    let mut wrapper = match value {
        Tag::Compound(own) if key.is_empty() || key == "predicates" && !is_hidden => own,
        Tag::Compound(only) if key == "predicates" => compound! { key => Tag::from_iter([only]) },
        value => compound! { key => value },
    };
    if is_hidden {
        wrapper.put("show_in_tooltip", false);
    }
    wrapper
}

/// What a tooltip leaves out moved into one component.
fn tooltips(step: &mut Step) {
    let components = &mut *step.data;
    if step.up {
        let mut hidden = Vec::new();
        for (name, key) in HIDEABLE {
            let Some((value, is_hidden)) = components.remove(name).map(|value| unwrap(value, key)) else { continue };
            components.put(name, value);
            if is_hidden {
                hidden.push(full(name));
            }
        }
        if components.remove("hide_additional_tooltip").is_some() {
            hidden.extend(ADDITIONAL.split_whitespace().filter(|name| components.contains_key(*name)).map(full));
        }
        let mut display = Compound::new();
        if components.remove("hide_tooltip").is_some() {
            display.put("hide_tooltip", true);
        }
        if !hidden.is_empty() {
            display.put("hidden_components", Tag::from_iter(hidden));
        }
        return components.put_filled("tooltip_display", display);
    }

    let display = components.take_child("tooltip_display").unwrap_or_default();
    let mut hidden: Vec<&str> = display.items("hidden_components").iter().filter_map(Tag::as_str).map(short).collect();
    for (name, key) in HIDEABLE {
        let is_hidden = hidden.contains(&name);
        let Some(value) = components.remove(name) else { continue };
        hidden.retain(|other| *other != name);
        components.put(name, wrap(value, key, is_hidden));
    }

    if display.int("hide_tooltip").is_some_and(|hides| hides != 0) {
        components.put("hide_tooltip", Compound::new());
    }
    for name in hidden {
        if index_of(ADDITIONAL, name).is_some() {
            components.put("hide_additional_tooltip", Compound::new());
        } else {
            step.losses.dropped(format!("the hiding of {name} from a tooltip"), 1);
        }
    }
}
