//! What a block is to someone reading the land.

use crate::game::{Body, holds_water};
use crate::voxel::BlockState;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cover {
    Air,
    /// Soil, sand and rock.
    Ground,
    /// Water, and the ice and weed in it.
    Water,
    Lava,
    /// Logs, and other things that stand on the ground and are felled whole.
    Trunk,
    Leaves,
    /// Grass, flowers, snow, vines: whatever may simply be cleared.
    Plant,
    /// Made by a player or by the game's structures, and left alone.
    Built,
}

const GROUND: &str = "stone granite diorite andesite deepslate tuff calcite bedrock dirt grass_block podzol mycelium \
    coarse_dirt rooted_dirt mud clay gravel sand red_sand sandstone red_sandstone snow_block powder_snow packed_ice \
    blue_ice moss_block pale_moss_block dripstone_block netherrack soul_sand soul_soil basalt blackstone end_stone \
    magma_block obsidian mossy_cobblestone muddy_mangrove_roots infested_stone smooth_basalt suspicious_sand \
    suspicious_gravel sculk raw_iron_block raw_copper_block bone_block";
const TRUNKS: &str = "mushroom_stem cactus bamboo mangrove_roots crimson_stem warped_stem sugar_cane creaking_heart";
const PLANTS: &str = "snow pumpkin melon cocoa bee_nest azalea flowering_azalea moss_carpet pale_moss_carpet lily_pad \
    big_dripleaf pointed_dripstone turtle_egg";

impl Cover {
    pub(crate) fn of(state: &BlockState) -> Self {
        let name = state.short_name();
        let listed = |list: &str| list.split(' ').any(|known| known == name);
        let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
        match name {
            _ if state.is_air() => Self::Air,
            "lava" => Self::Lava,
            _ if listed(TRUNKS) || (name.ends_with("_log") && !name.starts_with("stripped")) => Self::Trunk,
            _ if ends(&["_leaves", "mushroom_block", "wart_block"]) => Self::Leaves,
            _ if listed(GROUND)
                || (ends(&["_ore", "terracotta", "nylium", "coral_block"]) && !name.contains("glazed")) =>
            {
                Self::Ground
            }
            _ if listed(PLANTS) => Self::Plant,
            "ice" => Self::Water,
            _ if !Body::of(state).boxes.is_empty() || ends(&["torch", "sign", "rail", "banner", "plate"]) => {
                if name == "sea_pickle" { Self::Water } else { Self::Built }
            }
            _ if holds_water(state) => Self::Water,
            _ => Self::Plant,
        }
    }
}
