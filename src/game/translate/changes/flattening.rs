//! The changes to entities and block entities that came with the end of block numbers in 1.13.

use super::Step;
use crate::game::translate::legacy::{Number, id_of_name, numbered, state_of};
use crate::game::translate::{full, state_tags};
use crate::voxel::{Fields, Tag, compound};

/// An item frame's `Facing` since 1.13, by its number before.
const FRAME_SIDES: [i8; 4] = [3, 4, 2, 5];
/// The keys under which something holds a block.
struct BlockKeys {
    /// Its name or number, before 1.13.
    block_key: &'static str,
    data_key: &'static str,
    /// What replaced both.
    state_key: &'static str,
}

const NUMBERED_BLOCKS: [BlockKeys; 5] = [
    BlockKeys { block_key: "Block", data_key: "Data", state_key: "BlockState" },
    BlockKeys { block_key: "DisplayTile", data_key: "DisplayData", state_key: "DisplayState" },
    BlockKeys { block_key: "blockId", data_key: "blockData", state_key: "blockState" },
    BlockKeys { block_key: "carried", data_key: "carriedData", state_key: "carriedBlockState" },
    BlockKeys { block_key: "inTile", data_key: "inData", state_key: "inBlockState" },
];

/// Before 1.9 a spawner named its mob beside the mob's data.
pub(super) fn spawner(step: &mut Step) {
    if !step.up {
        return;
    }
    if let Some(id) = step.data.take_text("EntityId") {
        let mut entity = step.data.take_child("SpawnData").unwrap_or_default();
        entity.entry("id".to_owned()).or_insert(id.into());
        step.data.put("SpawnData", entity);
    }
    for choice in step.data.children_mut("SpawnPotentials") {
        let Some(id) = choice.take_text("Type") else { continue };
        let mut entity = choice.take_child("Properties").unwrap_or_default();
        entity.put("id", id);
        choice.put("Entity", entity);
    }
}

/// A jukebox once held only its record's number.
pub(super) fn record(step: &mut Step) {
    if let Some(number) = step.data.take_int("Record").filter(|number| *number > 0) {
        step.data.entry("RecordItem".to_owned()).or_insert(compound! { "id" => number, "Count" => 1i8 }.into());
    }
}

/// Blocks that fall, or that something carries, shows or is stuck in.
pub(super) fn numbered_blocks(step: &mut Step) {
    if step.name().contains(':') {
        return;
    }
    for BlockKeys { block_key, data_key, state_key } in NUMBERED_BLOCKS {
        if step.up {
            let number = step.data.int(block_key).and_then(|id| u16::try_from(id).ok());
            let Some(id) = number.or_else(|| id_of_name(step.data.text(block_key)?)) else { continue };
            step.data.remove(block_key);
            let data = step.data.take_int(data_key).unwrap_or(0) as u8 & 15;
            if id != 0 {
                step.data.put(state_key, state_tags::write(&state_of(Number { id, data }), 0));
            }
        } else if let Some(Ok(state)) = step.data.get(state_key).map(|tag| state_tags::read(tag, step.from)) {
            step.data.remove(state_key);
            let Some((name, number)) = numbered(&state, step.from, step.losses) else { continue };
            let is_number = matches!(block_key, "blockId" | "carried");
            step.data.put(block_key, if is_number { Tag::Int(number.id.into()) } else { full(name).into() });
            step.data.put(data_key, i32::from(number.data));
        }
    }
}

/// A collar's colours were counted from black, and an undyed shulker was purple.
pub(super) fn colours(step: &mut Step) {
    const PURPLE: i32 = 10;
    const UNDYED: i32 = 16;
    step.data.put_some("CollarColor", step.data.int("CollarColor").map(|dye| 15 - (dye & 15) as i8));
    let (old, new) = if step.up { (PURPLE, UNDYED) } else { (UNDYED, PURPLE) };
    if step.data.int("Color") == Some(old) {
        step.data.put("Color", new as i8);
    }
}

/// A frame could only hang on a wall.
pub(super) fn frame_facing(step: &mut Step) {
    let Some(side) = step.data.int("Facing") else { return };
    match FRAME_SIDES.iter().position(|&wall| i32::from(wall) == side) {
        _ if step.up => step.data.put("Facing", FRAME_SIDES[side as usize % 4]),
        Some(wall) => step.data.put("Facing", wall as i8),
        None => step.id.clear(),
    }
}
