//! States that 1.12 and Bedrock work out from a block's neighbours, and that Java now stores.

use crate::game::Body;
use crate::voxel::{BlockId, BlockState, Direction, Pos, Volume};

/// The cells whose state is `wanted`.
pub(crate) fn cells_with(volume: &Volume, wanted: impl Fn(&BlockState) -> bool) -> Vec<(Pos, BlockState)> {
    let wanted: Vec<bool> = volume.palette().iter().map(wanted).collect();
    if !wanted.contains(&true) {
        return Vec::new();
    }
    let state = |id: BlockId| volume.palette()[id.index()].clone();
    volume.cells_where(|id| wanted[id.index()]).map(|(pos, id)| (pos, state(id))).collect()
}

/// Joins single chests that stand side by side and `may_pair` into double ones.
pub(crate) fn pair_chests(volume: &mut Volume, may_pair: impl Fn(&Volume, Pos) -> bool) {
    for (pos, state) in
        cells_with(volume, |state| state.has("type", "single") && state.name().starts_with("minecraft:"))
    {
        let Some(partner) = state.facing().map(|facing| pos.step(facing.turned(1))) else { continue };
        if [pos, partner].iter().all(|&pos| volume.get(pos) == Some(&state) && may_pair(volume, pos)) {
            volume.restate(pos, &state.with("type", "left"));
            volume.restate(partner, &state.with("type", "right"));
        }
    }
}

/// Points redstone dust at what it connects to.
pub(crate) fn join_wires(volume: &mut Volume) {
    const SOURCES: [&str; 11] = [
        "redstone_wire",
        "redstone_torch",
        "redstone_wall_torch",
        "redstone_block",
        "comparator",
        "lever",
        "_button",
        "_pressure_plate",
        "detector_rail",
        "daylight_detector",
        "tripwire_hook",
    ];
    for (pos, state) in cells_with(volume, |state| state.short_name() == "redstone_wire") {
        let is_wire = |pos| volume.get(pos).is_some_and(|state| state.short_name() == "redstone_wire");
        let is_solid =
            |pos| volume.get(pos).map(Body::of).is_some_and(|body| body.is_full_cube() && body.filters == 15);
        let links = Direction::HORIZONTAL.map(|side| {
            let beside = pos.step(side);
            let takes_power = volume.get(beside).is_some_and(|other| match other.short_name() {
                "repeater" => other.facing().is_some_and(|facing| facing.axis() == side.axis()),
                "observer" => other.facing() == Some(side),
                name => matches!(name, "target" | "trapped_chest") || SOURCES.iter().any(|end| name.ends_with(end)),
            });
            if is_wire(beside.up(1)) && !is_solid(pos.up(1)) {
                let can_climb = volume.get(beside).is_some_and(|other| Body::of(other).covers(side.opposite()));
                if can_climb { "up" } else { "side" }
            } else if takes_power || (!is_solid(beside) && is_wire(beside.up(-1))) {
                "side"
            } else {
                "none"
            }
        });

        // Dust with no link across it runs on to the far side of its block.
        let sides = Direction::HORIZONTAL.map(|side| {
            let crossed = [1, 3].iter().any(|&turn| links[side.turned(turn) as usize] != "none");
            (side.name(), if links[side as usize] == "none" && !crossed { "side" } else { links[side as usize] })
        });
        volume.restate(pos, &BlockState::from_parts(state.name(), state.properties().chain(sides)));
    }
}

/// Joins tripwire to more of it, and to the hooks that face it.
pub(crate) fn join_tripwires(volume: &mut Volume) {
    for (pos, state) in cells_with(volume, |state| state.short_name() == "tripwire") {
        let sides = Direction::HORIZONTAL.map(|side| {
            let joins = volume.get(pos.step(side)).is_some_and(|other| match other.short_name() {
                "tripwire_hook" => other.facing() == Some(side.opposite()),
                name => name == "tripwire",
            });
            (side.name(), if joins { "true" } else { "false" })
        });
        volume.restate(pos, &BlockState::from_parts(state.name(), state.properties().chain(sides)));
    }
}

/// Marks as extended each piston that has its head in front of it.
pub(crate) fn extend_pistons(volume: &mut Volume) {
    for (pos, state) in cells_with(volume, |state| state.has("extended", "false")) {
        let Some(facing) = state.facing() else { continue };
        let is_head = |head: &BlockState| head.short_name() == "piston_head" && head.facing() == Some(facing);
        if volume.get(pos.step(facing)).is_some_and(is_head) {
            volume.restate(pos, &state.with("extended", "true"));
        }
    }
}
