//! Bedrock has several states for some blocks, of which the table has one.

use crate::voxel::BlockState;

/// A hanging sign's `facing_direction`, and the `ground_sign_direction` that faces the same way. North comes first.
const SIGN_DIRECTIONS: [(&str, &str); 4] = [("2", "8"), ("3", "0"), ("4", "4"), ("5", "12")];

/// The state of the table that is the same block as `state`.
pub(super) fn in_table(state: &BlockState) -> BlockState {
    if !state.name().starts_with("minecraft:") {
        return state.clone();
    }

    match state.short_name() {
        "water" | "flowing_water" => liquid(state, "water", "flowing_water"),
        "lava" | "flowing_lava" => liquid(state, "lava", "flowing_lava"),
        "cauldron" | "lava_cauldron" => cauldron(state),
        "brown_mushroom_block" | "red_mushroom_block" if is_stem(state) => state.renamed("mushroom_stem"),
        // Only a leaf tilts.
        "big_dripleaf" if state.has("big_dripleaf_head", "false") => state.with("big_dripleaf_tilt", "none"),
        name if name.ends_with("_hanging_sign") => hanging_sign(state),
        name if name.ends_with("_pressure_plate") && !name.contains("weighted") => pressure_plate(state),
        _ => state.clone(),
    }
}

/// The name tells only whether it has come to rest. The depth tells whether it is a source.
fn liquid(state: &BlockState, source: &str, flowing: &str) -> BlockState {
    match state.property("liquid_depth") {
        None => state.clone(),
        Some("0") => state.renamed(source),
        Some(_) => state.renamed(flowing),
    }
}

/// A cauldron has six levels, of which Java's three are 3, 4 and 6; lava has only the last.
fn cauldron(state: &BlockState) -> BlockState {
    match state.property("fill_level") {
        None => state.clone(),
        Some("0") => state.with("cauldron_liquid", "water").renamed("cauldron"),
        Some(_) if state.has("cauldron_liquid", "lava") => state.with("fill_level", "6"),
        Some("1" | "2") => state.with("fill_level", "3"),
        Some("5") => state.with("fill_level", "4"),
        Some(_) => state.clone(),
    }
}

fn is_stem(mushroom: &BlockState) -> bool {
    matches!(mushroom.property("huge_mushroom_bits"), Some("10" | "15"))
}

/// Any signal means that it is pressed.
fn pressure_plate(state: &BlockState) -> BlockState {
    match state.property("redstone_signal") {
        None | Some("0") => state.clone(),
        Some(_) => state.with("redstone_signal", "15"),
    }
}

/// It has two directions, of which the game heeds one. The table has both in agreement.
fn hanging_sign(state: &BlockState) -> BlockState {
    let (Some(facing), Some(rotation)) = (state.property("facing_direction"), state.property("ground_sign_direction"))
    else {
        return state.clone();
    };
    let by_facing = SIGN_DIRECTIONS.into_iter().find(|(known, _)| *known == facing);
    let by_rotation = SIGN_DIRECTIONS.into_iter().find(|(_, known)| *known == rotation);
    let north = SIGN_DIRECTIONS[0];
    let turned = |(facing, rotation)| state.with("facing_direction", facing).with("ground_sign_direction", rotation);

    if state.has("hanging", "false") {
        return turned(by_facing.unwrap_or(north)).with("attached_bit", "true");
    }

    // On two chains it faces a side. Java's can slant, which is written as north with the rotation beside it.
    let is_slanted = by_facing == Some(north) && by_rotation.is_none();
    match by_facing {
        Some(directions) if state.has("attached_bit", "false") && !is_slanted => turned(directions),
        _ => turned(by_rotation.unwrap_or((north.0, rotation))),
    }
}
