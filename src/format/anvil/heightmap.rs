//! The game's heightmaps: for each column, the first free height above some kind of block.

use std::ops::RangeInclusive;

use super::ChunkKey;
use crate::game::{Body, holds_water};
use crate::voxel::{BlockState, Pos, Section, Volume};

/// The four that a finished chunk stores.
pub(crate) const STORED: [&str; 4] = ["WORLD_SURFACE", "OCEAN_FLOOR", "MOTION_BLOCKING", "MOTION_BLOCKING_NO_LEAVES"];

/// What decides whether a heightmap counts a block.
pub(crate) struct Traits<'a> {
    name: &'a str,
    is_air: bool,
    stops: bool,
    is_fluid: bool,
}

impl<'a> Traits<'a> {
    pub(crate) fn of(state: &'a BlockState) -> Self {
        let name = state.short_name();
        let is_thin = name.ends_with("carpet") || matches!(name, "snow" | "ladder");
        let stops = !is_thin && !Body::of(state).boxes.is_empty();
        Self { name, is_air: state.is_air(), stops, is_fluid: holds_water(state) || name == "lava" }
    }

    /// `None` for a name that is no heightmap. The `NO_PLANTS` kinds are GDMC's.
    pub(crate) fn count_in(&self, kind: &str) -> Option<bool> {
        const PLANTS: [&str; 13] = [
            "_leaves",
            "_log",
            "_wood",
            "_stem",
            "_hyphae",
            "mushroom_block",
            "wart_block",
            "bee_nest",
            "mangrove_roots",
            "bamboo",
            "cactus",
            "pumpkin",
            "melon",
        ];
        let Self { name, is_air, stops, is_fluid } = *self;
        let is_plant = || PLANTS.iter().any(|end| name.ends_with(end));
        Some(match kind {
            "WORLD_SURFACE" => !is_air,
            "OCEAN_FLOOR" => stops,
            "MOTION_BLOCKING" => stops || is_fluid,
            "MOTION_BLOCKING_NO_LEAVES" => (stops || is_fluid) && !name.ends_with("_leaves"),
            "MOTION_BLOCKING_NO_PLANTS" => (stops || is_fluid) && !is_plant(),
            "OCEAN_FLOOR_NO_PLANTS" => stops && !is_plant(),
            _ => return None,
        })
    }
}

/// A chunk's columns, x fastest: one above the highest block that is `counted` (by id), or else the lowest height.
pub(crate) fn columns(volume: &Volume, (x, z): ChunkKey, heights: RangeInclusive<i32>, counted: &[bool]) -> [i32; 256] {
    let bottom = *heights.start();
    let mut tops = [None; 256];
    for section_y in (bottom >> 4..=heights.end() >> 4).rev() {
        let Some(section) = volume.section(Pos::new(x, section_y, z)) else { continue };
        if matches!(section, Section::Uniform(id) if !counted[id.index()]) {
            continue;
        }
        for (column, top) in tops.iter_mut().enumerate().filter(|(_, top)| top.is_none()) {
            let mut inside = (section_y * 16..section_y * 16 + 16).rev().filter(|y| heights.contains(y));
            *top = inside.find(|y| counted[section.get((*y as usize & 15) << 8 | column).index()]);
        }
    }
    tops.map(|top| top.map_or(bottom, |y| y + 1))
}
