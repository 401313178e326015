//! Item stacks of 1.12, where `Damage` also tells the kind.

use std::sync::LazyLock;

use super::entities::name_in_1_13;
use super::flip_banner_colours;
use super::numbers::{BLOCKS, Row, rows};
use crate::game::translate::{Losses, full, pairs, short, word};
use crate::voxel::{Compound, Fields, Tag};

static ITEMS: LazyLock<Vec<Row>> = LazyLock::new(|| rows(include_str!("../data/legacy-items.tsv")));

/// The mobs of spawn eggs before 1.9, from the number of the first of each run.
const EGGS: [(i32, &str); 3] = [
    (
        50,
        "creeper skeleton spider - zombie slime ghast zombie_pigman enderman cave_spider silverfish blaze magma_cube - - bat witch endermite guardian",
    ),
    (90, "pig sheep cow chicken squid wolf mooshroom - ocelot - horse rabbit"),
    (120, "villager"),
];
/// Potions before 1.9, by the lowest four bits of their damage.
const POTIONS: &str = "- regeneration swiftness fire_resistance poison healing night_vision - weakness strength slowness \
    leaping harming water_breathing invisibility -";

fn all() -> impl Iterator<Item = &'static Row> {
    ITEMS.iter().chain(BLOCKS.iter()).filter(|row| !row.values.is_empty())
}

/// Replaces each enchantment's id by `convert`'s answer. One for which it has none is lost.
fn convert_enchantments(
    tag: &mut Compound,
    key: &str,
    losses: &mut Losses,
    convert: impl Fn(&Compound, &str, &str) -> Option<Tag>,
) {
    for key in [key, "StoredEnchantments"] {
        let Some(mut entries) = tag.take_children(key) else { continue };
        entries.retain_mut(|entry| {
            let mut known = pairs(include_str!("../data/legacy-enchantments.tsv"));
            let converted = known.find_map(|(number, name)| convert(entry, number, name));
            let is_kept = converted.is_some() || entry.is_empty();
            if !is_kept {
                let name = match entry.text("id") {
                    Some(name) => short(name).to_owned(),
                    None => entry.int("id").unwrap_or(0).to_string(),
                };
                losses.dropped(format!("enchantment {name}"), 1);
            }
            entry.put_some("id", converted);
            is_kept
        });
        tag.put(key, Tag::from_iter(entries));
    }
}

fn potion_of(damage: i32) -> String {
    const STRONG: i32 = 32;
    const LONG: i32 = 64;
    match word(POTIONS, damage & 15).unwrap_or("-") {
        "-" => match damage & 127 {
            0 => "water",
            16 => "awkward",
            32 => "thick",
            _ => "mundane",
        }
        .to_owned(),
        name @ ("regeneration" | "swiftness" | "poison" | "healing" | "strength" | "leaping" | "harming")
            if damage & STRONG != 0 =>
        {
            format!("strong_{name}")
        }
        name if damage & LONG != 0 && !matches!(name, "healing" | "harming") => format!("long_{name}"),
        name => name.to_owned(),
    }
}

/// The mob of a spawn egg. Its `EntityTag` stays only if that says more.
fn mob_of_egg(tag: &mut Compound, damage: i32) -> Option<String> {
    let named = tag.child("EntityTag").and_then(|entity| entity.text("id")).map(name_in_1_13);
    if tag.child("EntityTag").is_some_and(|entity| entity.keys().all(|key| key == "id")) {
        tag.remove("EntityTag");
    }
    named.or_else(|| {
        EGGS.iter().find_map(|(first, mobs)| word(mobs, damage - first).filter(|mob| *mob != "-")).map(full)
    })
}

/// 1.12 counts the colours of a banner, and of a shield, from black.
fn flip_colours(tag: &mut Compound) {
    if let Some(banner) = tag.child_mut("BlockEntityTag") {
        flip_banner_colours(banner);
        banner.put_some("Base", banner.int("Base").map(|dye| 15 - (dye & 15)));
    }
}

/// Brings a stack's id, damage and enchantments to 1.13. Returns whether anything is left of it.
pub(crate) fn flatten_stack(stack: &mut Compound, losses: &mut Losses) -> bool {
    const SPLASH: i32 = 16384;
    let (number, name) = (stack.int("id"), stack.text("id").map(short));
    let row = all().find(|row| number == Some(row.id.into()) || name == Some(row.name));
    if row.is_none() && name.is_none() {
        losses.dropped(format!("item number {}", number.unwrap_or(0)), 1);
        return false;
    }

    let damage = stack.take_int("Damage").unwrap_or(0).clamp(i16::MIN.into(), i16::MAX.into());
    let mut tag = stack.take_child("tag").unwrap_or_default();
    if let Some(row) = row {
        let (_, state) = row.values.iter().find(|(data, _)| i32::from(*data) == damage).unwrap_or(&row.values[0]);
        stack.put("id", state.name());
    }

    match row.map(|row| (row.name, row.values.len())) {
        Some(("potion", _)) if !tag.contains_key("Potion") => {
            tag.put("Potion", full(&potion_of(damage)));
            if damage & SPLASH != 0 {
                stack.put("id", "minecraft:splash_potion");
            }
        }
        Some(("spawn_egg", _)) => {
            let Some(mob) = mob_of_egg(&mut tag, damage) else {
                losses.dropped("item spawn_egg", 1);
                return false;
            };
            stack.put("id", format!("{mob}_spawn_egg"));
        }
        Some(("filled_map", _)) => tag.put("map", damage),
        Some((_, 1)) | None if damage != 0 => tag.put("Damage", damage),
        _ => {}
    }

    flip_colours(&mut tag);
    tag.rename("ench", "Enchantments");
    convert_enchantments(&mut tag, "Enchantments", losses, |entry, number, name| {
        if entry.int("id") == number.parse().ok() { Some(full(name).into()) } else { None }
    });
    stack.put_filled("tag", tag);
    true
}

/// The inverse of [`flatten_stack`]. Returns whether 1.12 has the item.
pub(crate) fn number_stack(stack: &mut Compound, losses: &mut Losses) -> bool {
    let mut id = full(stack.text("id").unwrap_or_default());
    let mut tag = stack.take_child("tag").unwrap_or_default();

    if let Some(mob) = id.strip_suffix("_spawn_egg").filter(|mob| mob.starts_with("minecraft:")) {
        let mut entity = tag.take_child("EntityTag").unwrap_or_default();
        entity.entry("id".to_owned()).or_insert(mob.into());
        tag.put("EntityTag", entity);
        id = full("pig_spawn_egg");
    }

    let found = all().find_map(|row| Some((row.name, row.values.iter().find(|(_, state)| state.name() == id)?.0)));
    if found.is_none() && id.starts_with("minecraft:") {
        losses.dropped(format!("item {}", short(&id)), 1);
        return false;
    }
    let (name, data) = found.unwrap_or((&id, 0));
    let damage = tag.take_int("Damage").or(tag.take_int("map")).filter(|damage| *damage != 0).unwrap_or(data.into());

    flip_colours(&mut tag);
    tag.rename("Enchantments", "ench");
    convert_enchantments(&mut tag, "ench", losses, |entry, number, name| {
        let given = entry.text("id").map(|id| short(id).trim_end_matches("_edge"));
        if given == Some(name) { number.parse().ok().map(Tag::Short) } else { None }
    });
    stack.put("id", full(name));
    stack.put("Damage", damage as i16);
    stack.put_filled("tag", tag);
    true
}
