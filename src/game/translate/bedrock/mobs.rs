//! A mob's age, kind, colour and equipment. Bedrock takes the first three from its component groups, which
//! `bedrock-mobs.tsv` names as Mojang's bedrock-samples do.

use std::sync::LazyLock;

use super::items::{empty_stack, stack_from_java, stack_to_java};
use crate::game::translate::{DYES, Losses, full, short, word};
use crate::voxel::{Compound, Fields, Tag, compound};

const MARKINGS: &str = "none white_details white_fields white_dots black_dots";
/// The colours that have a group. A dyed sheep has only its `Color`.
const NATURAL_WOOL: &str = "white brown black gray light_gray pink red blue light_blue cyan orange yellow";
const CLIMATE: &str = "minecraft:climate_variant";
/// Each of Bedrock's lists, with Java's slots in its order.
const EQUIPMENT: [(&str, &[&str]); 3] =
    [("Armor", &["head", "chest", "legs", "feet"]), ("Mainhand", &["mainhand"]), ("Offhand", &["offhand"])];
/// How long a young animal takes to grow up, as a negative age.
const NEWBORN: i32 = -24_000;

struct Mob {
    name: &'static str,
    adult: &'static str,
    baby: &'static str,
    /// Java's tag for its variant.
    key: &'static str,
    /// Java's value and the group for each of Bedrock's numbers.
    variants: Vec<(&'static str, &'static str)>,
}

static MOBS: LazyLock<Vec<Mob>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let [name, adult, baby, key, variants] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        Some(Mob {
            name,
            adult,
            baby,
            key,
            variants: variants.split(' ').filter_map(|it| it.split_once('=')).collect(),
        })
    };
    include_str!("../data/bedrock-mobs.tsv").lines().filter_map(row).collect()
});

pub(super) fn add_groups(bedrock: &mut Compound, groups: &str) {
    let mut definitions = bedrock.take_items("definitions").unwrap_or_default();
    let named = groups.split_whitespace().filter(|group| *group != "-");
    definitions.extend(named.map(|group| Tag::from(format!("+{group}"))));
    bedrock.put("definitions", definitions);
}

/// Moves what both editions know from `java` to `bedrock`.
pub(super) fn from_java(name: &str, java: &mut Compound, bedrock: &mut Compound, losses: &mut Losses) {
    equipment_from_java(java, bedrock, losses);
    let Some(mob) = MOBS.iter().find(|mob| mob.name == name) else { return };

    let age = java.take_int("Age").unwrap_or(0);
    add_groups(bedrock, if age < 0 { mob.baby } else { mob.adult });
    bedrock.put("IsBaby", age < 0);
    if age < 0 {
        bedrock.put("Age", age);
    }

    match name {
        "horse" => {
            // Java keeps the markings in the second byte.
            let both = java.int("Variant").unwrap_or(0);
            let markings = (both >> 8).rem_euclid(5);
            java.put("Variant", both & 0xFF);
            bedrock.put("MarkVariant", markings);
            add_groups(bedrock, &format!("minecraft:markings_{}", word(MARKINGS, markings).unwrap_or("none")));
        }
        "sheep" => wool_from_java(java, bedrock),
        "chicken" | "cow" | "pig" => {
            if let Some(climate) = java.take_text("variant") {
                bedrock.put("properties", compound! { CLIMATE => short(&climate) });
            }
        }
        _ => {}
    }
    variant_from_java(mob, java, bedrock);
}

fn variant_from_java(mob: &Mob, java: &mut Compound, bedrock: &mut Compound) {
    let value = match java.get(mob.key) {
        Some(Tag::String(name)) => short(name).to_owned(),
        Some(number) => number.as_i64().unwrap_or(0).to_string(),
        None => mob.variants.first().map_or("", |(value, _)| value).to_owned(),
    };
    // One that Bedrock lacks stays among Java's tags, and is listed with them.
    if let Some(number) = mob.variants.iter().position(|(known, _)| *known == value) {
        java.remove(mob.key);
        bedrock.put("Variant", number as i32);
        add_groups(bedrock, mob.variants[number].1);
    }
}

fn wool_from_java(java: &mut Compound, bedrock: &mut Compound) {
    let dye = java.take_int("Color").unwrap_or(0) & 15;
    bedrock.put("Color", dye as i8);
    if NATURAL_WOOL.split(' ').any(|colour| colour == DYES[dye as usize]) {
        add_groups(bedrock, &format!("minecraft:sheep_{}", DYES[dye as usize]));
    }

    let is_sheared = java.take_int("Sheared") == Some(1);
    bedrock.put("Sheared", is_sheared);
    if is_sheared {
        add_groups(bedrock, "minecraft:sheep_sheared minecraft:loot_sheared minecraft:rideable_sheared");
    } else {
        add_groups(bedrock, "minecraft:sheep_dyeable minecraft:loot_wooly minecraft:rideable_wooly");
    }
}

fn equipment_from_java(java: &mut Compound, bedrock: &mut Compound, losses: &mut Losses) {
    let Some(mut worn) = java.take_child("equipment") else { return };
    for (list, slots) in EQUIPMENT {
        let mut stack_in = |slot: &&str| stack_from_java(worn.take_child(slot)?, losses);
        bedrock.put(list, Tag::from_iter(slots.iter().map(|slot| stack_in(slot).unwrap_or_else(empty_stack))));
    }
    java.put_filled("equipment", worn);
}

/// The inverse of [`from_java`].
pub(super) fn to_java(name: &str, bedrock: &mut Compound, java: &mut Compound, losses: &mut Losses) {
    let mut worn = Compound::new();
    for (list, slots) in EQUIPMENT {
        for (slot, item) in slots.iter().zip(bedrock.take_children(list).unwrap_or_default()) {
            worn.put_some(slot, stack_to_java(item, losses));
        }
    }
    java.put_filled("equipment", worn);

    let Some(mob) = MOBS.iter().find(|mob| mob.name == name) else { return };
    let age = bedrock.take_int("Age").filter(|age| *age < 0);
    if bedrock.take_int("IsBaby") == Some(1) {
        java.put("Age", age.unwrap_or(NEWBORN));
    }

    if let Some((value, _)) = mob.variants.get(bedrock.int("Variant").unwrap_or(0) as usize) {
        bedrock.remove("Variant");
        match value.parse::<i32>() {
            Ok(number) => java.put(mob.key, number),
            Err(_) if mob.key == "variant" => java.put(mob.key, full(value)),
            Err(_) => java.put(mob.key, *value),
        }
    }

    match name {
        "horse" => {
            let markings = bedrock.take_int("MarkVariant").unwrap_or(0).rem_euclid(5);
            java.put("Variant", java.int("Variant").unwrap_or(0) | markings << 8);
        }
        "sheep" => java.extend(["Color", "Sheared"].into_iter().filter_map(|key| bedrock.remove_entry(key))),
        "chicken" | "cow" | "pig" => {
            let climate = bedrock.child_mut("properties").and_then(|properties| properties.take_text(CLIMATE));
            java.put_some("variant", climate.map(|climate| full(&climate)));
        }
        _ => {}
    }
}
