//! The positions that entities, block entities and items store in their tags, in any release.

use super::{Compound, Fields, Pos, Tag};

/// Keys of three integers, or of a list of such.
const BLOCKS: [&str; 11] = [
    "anchor_pos",
    "beam_target",
    "block_pos",
    "bound_pos",
    "exit_portal",
    "flower_pos",
    "hive_pos",
    "home_pos",
    "leash",
    "patrol_target",
    "sleeping_pos",
];
/// Keys that hold a position in one of several forms: integers, a point, or a compound of `X`, `Y` and `Z`.
const OTHERS: [&str; 13] = [
    "BeamTarget",
    "ExitPortal",
    "FlowerPos",
    "HivePos",
    "Leash",
    "LodestonePos",
    "PatrolTarget",
    "Pos",
    "WanderTarget",
    "current_explosion_impact_pos",
    "last_explosion_impact_pos",
    "pos",
    "wander_target",
];
/// Memories whose `value` is a bare position.
const MEMORIES: [&str; 2] = ["minecraft:breeze_jump_target", "minecraft:sniffer_explored_positions"];
/// Positions that take three keys.
const SPREAD: [[&str; 3]; 9] = [
    ["APX", "APY", "APZ"],
    ["AX", "AY", "AZ"],
    ["BoundX", "BoundY", "BoundZ"],
    ["HomePosX", "HomePosY", "HomePosZ"],
    ["SleepingX", "SleepingY", "SleepingZ"],
    ["TileX", "TileY", "TileZ"],
    ["TravelPosX", "TravelPosY", "TravelPosZ"],
    ["TreasurePosX", "TreasurePosY", "TreasurePosZ"],
    ["xTile", "yTile", "zTile"],
];

/// Where a point goes. A block goes where its centre does.
pub(crate) type Motion<'a> = &'a mut dyn FnMut([f64; 3]) -> [f64; 3];

/// The block that holds a point.
pub(crate) fn block_at(point: [f64; 3]) -> Pos {
    point.map(|value| value.floor() as i32).into()
}

pub(crate) fn shifted([x, y, z]: [f64; 3], by: Pos) -> [f64; 3] {
    [x + f64::from(by.x), y + f64::from(by.y), z + f64::from(by.z)]
}

/// A list of three numbers.
pub(crate) fn point_of(tag: &Tag) -> Option<[f64; 3]> {
    let [x, y, z] = tag.as_list()? else { return None };
    Some([x.as_f64()?, y.as_f64()?, z.as_f64()?])
}

pub(crate) fn shift(data: &mut Compound, by: Pos) {
    if by != Pos::default() {
        follow(data, &mut |point| shifted(point, by));
    }
}

/// Whether a key holds what a data pack or a plugin stored, which means nothing to the game.
pub(crate) fn is_users_own(key: &str, tag: &Tag) -> bool {
    key.ends_with("custom_data") || key.ends_with("BukkitValues") || key == "data" && tag.get("entity").is_none()
}

/// Takes every stored position, at any depth, through `motion`.
pub(crate) fn follow(data: &mut Compound, motion: Motion) {
    for (key, tag) in data.iter_mut() {
        let key = key.as_str();
        match tag {
            Tag::List(_) | Tag::IntArray(_) | Tag::Compound(_) if BLOCKS.contains(&key) || OTHERS.contains(&key) => {
                follow_value(tag, motion);
            }
            Tag::Compound(memory) if MEMORIES.contains(&key) => {
                if let Some(value) = memory.get_mut("value") {
                    follow_value(value, motion);
                }
            }
            _ if is_users_own(key, tag) => {}
            _ => {
                for inner in tag.compounds_mut() {
                    follow(inner, motion);
                }
            }
        }
    }
    for keys in SPREAD {
        follow_spread(data, keys, motion);
    }
}

fn follow_block(block: [i32; 3], motion: Motion) -> [i32; 3] {
    motion(block.map(|value| f64::from(value) + 0.5)).map(|value| value.floor() as i32)
}

fn follow_spread(data: &mut Compound, keys: [&str; 3], motion: Motion) {
    let Some(x) = data.int(keys[0]) else { return };
    let Some((y, z)) = data.int(keys[1]).zip(data.int(keys[2])) else { return };
    for (key, value) in keys.into_iter().zip(follow_block([x, y, z], motion)) {
        data.put(key, value);
    }
}

fn follow_value(tag: &mut Tag, motion: Motion) {
    let point = point_of(tag);
    match (tag, point) {
        (Tag::IntArray(values), _) => {
            if let [x, y, z] = values[..] {
                *values = follow_block([x, y, z], motion).to_vec();
            }
        }
        (Tag::Compound(corner), _) => follow_spread(corner, ["X", "Y", "Z"], motion),
        (Tag::List(items), Some(point)) => {
            *items = match items[0] {
                Tag::Double(_) => motion(point).map(Tag::Double).to_vec(),
                Tag::Float(_) => motion(point).map(|value| Tag::Float(value as f32)).to_vec(),
                _ => follow_block(point.map(|value| value as i32), motion).map(Tag::Int).to_vec(),
            }
        }
        (Tag::List(items), None) => {
            for item in items {
                follow_value(item, motion);
            }
        }
        _ => {}
    }
}
