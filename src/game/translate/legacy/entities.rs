//! Entities of 1.12 and before. Old schematics state no version, so each form is known by its tags.

use super::snake_case;
use crate::game::translate::{full, pairs, short, word};
use crate::voxel::{Compound, Fields, Tag, compound};

/// Mobs that 1.11 split up: the shared id, the key that told them apart, and what its values became.
const KINDS: [(&str, &str, &str); 5] = [
    ("guardian", "Elder", "guardian elder_guardian"),
    ("horse", "Type", "horse donkey mule zombie_horse skeleton_horse"),
    ("minecart", "Type", "minecart chest_minecart furnace_minecart"),
    ("skeleton", "SkeletonType", "skeleton wither_skeleton stray"),
    ("zombie", "IsVillager", "zombie zombie_villager"),
];
const HUSK: i32 = 6;

/// An entity's old name, its name in 1.13, and the last release that used the old one.
fn names() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let rows = pairs(include_str!("../data/legacy-ids.tsv"));
    rows.filter_map(|(old, rest)| rest.split_once('\t').map(|(new, last)| (old, new, last)))
}

/// The id in 1.13 of an entity of any earlier release.
pub(super) fn name_in_1_13(old: &str) -> String {
    if short(old).contains(':') {
        return old.to_owned();
    }
    let name = snake_case(short(old));
    full(names().find(|(old, ..)| *old == name).map_or(&name, |(_, new, _)| new))
}

pub(in crate::game::translate) fn name_in_1_12(id: &str) -> String {
    full(names().find(|(_, new, last)| *new == short(id) && *last == "1.12").map_or(id, |(old, ..)| old))
}

/// Brings an entity of any release before 1.13 to the tags of 1.12, and to its id in 1.13.
pub(in crate::game::translate) fn modernise(id: &mut String, data: &mut Compound) {
    // Before 1.9 a rider held its vehicle.
    while let Some(mut vehicle) = data.take_child("Riding") {
        let Some(vehicle_id) = vehicle.take_text("id") else { break };
        vehicle.remove("Pos");
        vehicle.put_some("Pos", data.get("Pos").cloned());
        data.put("id", std::mem::replace(id, vehicle_id));
        vehicle.put("Passengers", Tag::from_iter([std::mem::take(data)]));
        *data = vehicle;
    }
    *id = name_in_1_13(id);
    split_kinds(id, data);
    for (old, hands, armour) in
        [("Equipment", "HandItems", "ArmorItems"), ("DropChances", "HandDropChances", "ArmorDropChances")]
    {
        let Some(mut worn) = data.take_items(old) else { continue };
        let blank = if old == "Equipment" { Tag::Compound(Compound::new()) } else { Tag::Float(0.085) };
        worn.resize(5, blank.clone());
        data.put(armour, worn.split_off(1));
        worn.push(blank);
        data.put(hands, worn);
    }
    data.rename("HealF", "Health");
    data.retain(|key, _| key != "AttackTime");
    match short(id) {
        "falling_block" => {
            let number = data.take_int("TileID").or(data.take_int("Tile").map(|tile| tile & 255));
            data.remove("Tile");
            data.put_some("Block", number);
        }
        "item_frame" | "painting" => {
            let oldest = data.take_int("Dir").map(|side| [2, 1, 0, 3][side as usize % 4]);
            let old = data.take_int("Direction").or(oldest).filter(|_| !data.contains_key("Facing"));
            data.put_some("Facing", old.map(|side| side as i8 & 3));
            // Before 1.8 an item turned in quarters.
            data.put_some("ItemRotation", old.and(data.int("ItemRotation")).map(|quarters| (quarters & 3) as i8 * 2));
        }
        name if name != "pig" && data.take_int("Saddle").unwrap_or(0) != 0 => {
            data.entry("SaddleItem".to_owned())
                .or_insert(compound! { "id" => "minecraft:saddle", "Count" => 1i8 }.into());
        }
        _ => {}
    }
}

fn split_kinds(id: &mut String, data: &mut Compound) {
    if short(id) == "zombie" {
        match data.take_int("ZombieType") {
            Some(HUSK) => *id = full("husk"),
            Some(kind @ 1..HUSK) => data.extend(compound! { "IsVillager" => true, "VillagerProfession" => kind - 1 }),
            _ => {}
        }
        data.rename("VillagerProfession", "Profession");
    }
    let Some((_, key, kinds)) = KINDS.iter().find(|(shared, ..)| *shared == short(id)) else { return };
    if let Some(kind) = data.int(key).and_then(|index| word(kinds, index)) {
        data.remove(*key);
        *id = full(kind);
    }
}
