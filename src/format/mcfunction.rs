//! A `.mcfunction`: the commands that place a build where it was fitted, or else where they are run.

use super::commands::{self, Dialect};
use super::{dense, limits};
use crate::base::Result;
use crate::game::translate::Losses;
use crate::voxel::{Compound, Entity, Fields, Volume, forget_uuid};

/// The game stops a function after this many commands, unless a game rule says otherwise.
const USUAL_LIMIT: usize = 65_536;

/// The file, and a line on how to use it.
pub(super) fn write(volume: &Volume, losses: &mut Losses) -> Result<(Vec<u8>, String)> {
    let corner = limits::check_box(dense::bounds_of(volume)?)?.min;
    let home = volume.ties.fitted_to();
    let origin = if home.is_some() { None } else { Some(corner) };
    let dialect = Dialect { data_version: volume.data_version, origin, longest: usize::MAX };

    let mut lines = Vec::new();
    for step in commands::steps(volume) {
        lines.extend(dialect.blocks(volume, step, losses));
    }
    for entity in &volume.entities {
        let mut entity = entity.clone();
        forget_uuids(&mut entity.data);
        if home.is_some() {
            lines.extend(dialect.entity(&entity, losses));
        } else {
            forget_places(&mut entity);
            lines.extend(dialect.entity(&entity, losses).iter().map(|line| format!("execute align xyz run {line}")));
        }
    }

    let mut directions = match home {
        Some(home) => format!("run it in {} to place the build at {corner}", home.dimension),
        None => "run it to place the build with its lowest corner where you stand".to_owned(),
    };
    directions += "; all of the site must be loaded";
    // Each part of an `execute` counts too.
    let cost = lines.len() + 2 * volume.entities.len();
    if cost > USUAL_LIMIT {
        directions += &format!(", and the game rule for the length of a command chain must be at least {cost}");
    }
    Ok((format!("# Made by voxwright: {directions}.\n{}\n", lines.join("\n")).into_bytes(), directions))
}

/// So that the function can be run twice.
fn forget_uuids(data: &mut Compound) {
    forget_uuid(data);
    data.children_mut("Passengers").for_each(forget_uuids);
}

/// Positions in tags cannot be relative. The game finds a frame's block again, and a villager its bed.
fn forget_places(entity: &mut Entity) {
    if entity.data.contains_key("block_pos") || entity.data.contains_key("TileX") {
        entity.position = <[i32; 3]>::from(entity.hanging_block()).map(|at| f64::from(at) + 0.5);
    }
    for key in ["block_pos", "TileX", "TileY", "TileZ", "Brain"] {
        entity.data.remove(key);
    }
}
