//! Entities of 1.12 and before. Old schematics state no version, so each form is known by its tags.

use super::snake_case;
use crate::game::translate::{full, pairs, short, word};
use crate::voxel::{Compound, Fields, Tag, compound};

/// A mob that 1.11 split up.
struct Split {
    shared_id: &'static str,
    /// What told its kinds apart.
    key: &'static str,
    /// What each value of that key became.
    kinds: &'static str,
}

const SPLITS: [Split; 5] = [
    Split { shared_id: "guardian", key: "Elder", kinds: "guardian elder_guardian" },
    Split { shared_id: "horse", key: "Type", kinds: "horse donkey mule zombie_horse skeleton_horse" },
    Split { shared_id: "minecart", key: "Type", kinds: "minecart chest_minecart furnace_minecart" },
    Split { shared_id: "skeleton", key: "SkeletonType", kinds: "skeleton wither_skeleton stray" },
    Split { shared_id: "zombie", key: "IsVillager", kinds: "zombie zombie_villager" },
];
const HUSK: i32 = 6;

struct Renamed {
    old: &'static str,
    in_1_13: &'static str,
    /// The last release that used the old name.
    last_release: &'static str,
}

fn names() -> impl Iterator<Item = Renamed> {
    pairs(include_str!("../data/legacy-ids.tsv")).filter_map(|(old, rest)| {
        let (in_1_13, last_release) = rest.split_once('\t')?;
        Some(Renamed { old, in_1_13, last_release })
    })
}

/// The id in 1.13 of an entity of any earlier release.
pub(super) fn name_in_1_13(old: &str) -> String {
    if short(old).contains(':') {
        return old.to_owned();
    }
    let name = snake_case(short(old));
    full(names().find(|row| row.old == name).map_or(&name, |row| row.in_1_13))
}

pub(in crate::game::translate) fn name_in_1_12(id: &str) -> String {
    full(names().find(|row| row.in_1_13 == short(id) && row.last_release == "1.12").map_or(id, |row| row.old))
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
    split_worn(data, "Equipment", ["HandItems", "ArmorItems"], Compound::new().into());
    split_worn(data, "DropChances", ["HandDropChances", "ArmorDropChances"], Tag::Float(0.085));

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
            if let Some(side) = data.take_int("Direction").or(oldest)
                && !data.contains_key("Facing")
            {
                data.put("Facing", side as i8 & 3);
                // Before 1.8 an item turned in quarters.
                data.put_some("ItemRotation", data.int("ItemRotation").map(|quarters| (quarters & 3) as i8 * 2));
            }
        }
        name if name != "pig" && data.take_int("Saddle").unwrap_or(0) != 0 => {
            data.entry("SaddleItem".to_owned())
                .or_insert(compound! { "id" => "minecraft:saddle", "Count" => 1i8 }.into());
        }
        _ => {}
    }
}

/// One list held a hand and four pieces of armour. `blank` stands for the second hand, and for what is missing.
fn split_worn(data: &mut Compound, old: &str, [hands, armour]: [&str; 2], blank: Tag) {
    let Some(mut worn) = data.take_items(old) else { return };
    worn.resize(5, blank.clone());
    data.put(armour, worn.split_off(1));
    worn.push(blank);
    data.put(hands, worn);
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

    let Some(Split { key, kinds, .. }) = SPLITS.iter().find(|split| split.shared_id == short(id)) else { return };
    if let Some(kind) = data.int(key).and_then(|index| word(kinds, index)) {
        data.remove(*key);
        *id = full(kind);
    }
}
