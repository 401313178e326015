//! The longer changes to mobs: their kinds, trades and what they wear.

use super::{Edit, Step};
use crate::game::translate::{full, index_of, short, word};
use crate::voxel::{Compound, Fields, Tag, compound};

const CATS: &str = "tabby black red siamese british_shorthair calico persian ragdoll white jellie all_black";
/// Each profession's careers, before 1.14 made them professions.
const CAREERS: [&str; 6] = [
    "farmer fisherman shepherd fletcher",
    "librarian cartographer",
    "cleric",
    "armorer weaponsmith toolsmith",
    "butcher leatherworker",
    "nitwit",
];
/// A villager with no experience drops its trade, so one that comes from 1.13 gets the least for its level.
const EXPERIENCE: [i32; 5] = [1, 10, 70, 150, 250];
/// A list of what is worn, before 1.21.5.
struct Worn {
    items: &'static str,
    drop_chances: &'static str,
    /// Each slot's name since.
    slots: &'static [&'static str],
}

const SLOTS: [Worn; 2] = [
    Worn { items: "HandItems", drop_chances: "HandDropChances", slots: &["mainhand", "offhand"] },
    Worn { items: "ArmorItems", drop_chances: "ArmorDropChances", slots: &["feet", "legs", "chest", "head"] },
];
const USUAL_DROP_CHANCE: f32 = 0.085;

/// Tame ocelots became cats.
pub(super) fn cats(step: &mut Step) {
    let is_tame_kind = step.data.int("CatType").is_some_and(|kind| (1..=3).contains(&kind));
    if step.up && is_tame_kind {
        *step.id = full("cat");
    } else if !step.up && step.name() == "cat" {
        if !is_tame_kind {
            step.lose("the breed");
            step.data.put("CatType", 1);
        }
        if step.data.take_int("CollarColor").is_some_and(|colour| colour != 14) {
            step.lose("the collar");
        }
        *step.id = full("ocelot");
    }
}

pub(super) fn cat_variants(step: &mut Step) {
    let named = |index: &Tag| word(CATS, index.as_i64()? as i32).map(|name| full(name).into());
    step.convert("CatType", "variant", named, |name| index_of(CATS, name.as_str()?).map(Tag::Int));
}

pub(super) fn professions(step: &mut Step) {
    let data = &mut *step.data;
    if step.up {
        let Some(careers) = data.int("Profession").and_then(|number| CAREERS.get(usize::try_from(number).ok()?)) else {
            return;
        };
        data.remove("Profession");
        let career =
            data.take_int("Career").and_then(|career| word(careers, career.checked_sub(1)?)).or(word(careers, 0));
        let level = data.take_int("CareerLevel").unwrap_or(1).clamp(1, 5);
        let profession = full(career.unwrap_or("none"));
        data.put(
            "VillagerData",
            compound! { "type" => "minecraft:plains", "profession" => profession, "level" => level },
        );
        data.put("Xp", EXPERIENCE[level as usize - 1]);
        return;
    }

    let Some(villager) = data.take_child("VillagerData") else { return };
    let profession = short(villager.text("profession").unwrap_or("none"));
    let found = (0..).zip(CAREERS).find_map(|(number, careers)| Some((number, index_of(careers, profession)?)));
    if let Some((number, career)) = found {
        step.data.put("Profession", number);
        if step.name() == "villager" {
            step.data.extend(compound! { "Career" => career + 1, "CareerLevel" => villager.int("level").unwrap_or(1) });
        }
    } else {
        step.lose(&format!("the profession {profession}"));
    }
    if villager.text("type").is_some_and(|biome| short(biome) != "plains") {
        step.lose("the biome's clothes");
    }
}

/// Each memory moved under `value`, to make room for its lifetime.
pub(super) fn memories(step: &mut Step) {
    if !step.up {
        return;
    }
    let Some(memories) = step.data.child_mut("memories") else { return };
    for memory in memories.values_mut().filter(|memory| memory.get("value").is_none()) {
        *memory = compound! { "value" => memory.clone() }.into();
    }
}

pub(super) fn horns(step: &mut Step) {
    if step.up {
        step.data.extend(compound! { "HasLeftHorn" => true, "HasRightHorn" => true });
    }
}

/// The edits to one effect of a suspicious stew.
pub(super) const STEW_EFFECT: &[Edit] = &[Edit::Effect("EffectId", "id"), Edit::Rename("EffectDuration", "duration")];

/// A brown mooshroom held one effect, and now holds a list.
pub(super) fn stew(step: &mut Step) {
    const KEYS: [&str; 2] = ["EffectId", "EffectDuration"];
    if step.up {
        let effect: Compound = KEYS.into_iter().filter_map(|key| step.data.remove_entry(key)).collect();
        if !effect.is_empty() {
            step.data.put("stew_effects", Tag::from_iter([effect]));
        }
    }
    step.apply(&Edit::Within("stew_effects", STEW_EFFECT));
    if !step.up && step.data.items("stew_effects").len() == 1 {
        let effects = step.data.take_children("stew_effects");
        step.data.extend(effects.into_iter().flatten().flatten());
    }
}

/// A horse's armour was also in its chest slot.
pub(super) fn horse_armour(step: &mut Step) {
    step.rename("ArmorItem", "body_armor_item");
    if step.up
        && step.data.contains_key("body_armor_item")
        && let Some(chest) = step.data.children_mut("ArmorItems").nth(2)
    {
        chest.clear();
    }
    if !step.up {
        step.data.remove("body_armor_drop_chance");
    }
}

/// A pack's slots were counted after the saddle's and the armour's.
pub(super) fn pack_slot(step: &mut Step) {
    if let Some(slot) = step.data.int("Slot") {
        step.data.put("Slot", slot.saturating_add(if step.up { -2 } else { 2 }) as i8);
    }
}

pub(super) fn drop_chances(step: &mut Step) {
    let data = &mut *step.data;
    if step.up {
        let mut chances = Compound::new();
        for Worn { drop_chances: key, slots, .. } in SLOTS {
            chances.extend(slots.iter().map(|slot| slot.to_string()).zip(data.take_items(key).unwrap_or_default()));
        }
        chances.put_some("body", data.remove("body_armor_drop_chance"));
        chances.retain(|_, chance| *chance != Tag::Float(USUAL_DROP_CHANCE));
        data.put_filled("drop_chances", chances);
    } else if let Some(mut chances) = data.take_child("drop_chances") {
        for Worn { drop_chances: key, slots, .. } in SLOTS {
            data.put(
                key,
                Tag::from_iter(slots.iter().map(|slot| chances.remove(*slot).unwrap_or(USUAL_DROP_CHANCE.into()))),
            );
        }
        data.put_some("body_armor_drop_chance", chances.remove("body"));
    }
}

pub(super) fn equipment(step: &mut Step) {
    let has_saddle_flag = matches!(step.name(), "pig" | "strider");
    let data = &mut *step.data;
    if step.up {
        let mut worn = data.take_child("equipment").unwrap_or_default();
        for Worn { items: key, slots, .. } in SLOTS {
            worn.extend(slots.iter().map(|slot| slot.to_string()).zip(data.take_items(key).unwrap_or_default()));
        }
        worn.put_some("body", data.remove("body_armor_item"));
        worn.put_some("saddle", data.remove("SaddleItem"));
        if has_saddle_flag && data.take_int("Saddle").unwrap_or(0) != 0 {
            worn.put("saddle", compound! { "id" => "minecraft:saddle" });
        }
        worn.retain(|_, stack| stack.get("id").is_some());
        if worn.contains_key("saddle") {
            // A saddle always dropped.
            let mut chances = data.take_child("drop_chances").unwrap_or_default();
            chances.put("saddle", 2f32);
            data.put("drop_chances", chances);
        }
        return data.put_filled("equipment", worn);
    }

    let Some(mut worn) = data.take_child("equipment") else { return };
    for Worn { items: key, slots, .. } in SLOTS {
        data.put(key, Tag::from_iter(slots.iter().map(|slot| worn.remove(*slot).unwrap_or(Compound::new().into()))));
    }
    data.put_some("body_armor_item", worn.remove("body"));
    match worn.remove("saddle") {
        Some(_) if has_saddle_flag => data.put("Saddle", true),
        saddle => data.put_some("SaddleItem", saddle),
    }
    data.put_filled("equipment", worn);
}
