//! What villagers work at and live on.

use super::body::current_name;
use crate::voxel::BlockState;

/// Each profession with the block at which it works.
pub(crate) const JOB_SITES: [(&str, &str); 13] = [
    ("armorer", "blast_furnace"),
    ("butcher", "smoker"),
    ("cartographer", "cartography_table"),
    ("cleric", "brewing_stand"),
    ("farmer", "composter"),
    ("fisherman", "barrel"),
    ("fletcher", "fletching_table"),
    ("leatherworker", "cauldron"),
    ("librarian", "lectern"),
    ("mason", "stonecutter"),
    ("shepherd", "loom"),
    ("toolsmith", "smithing_table"),
    ("weaponsmith", "grindstone"),
];

/// The profession whose workstation this is.
pub(crate) fn profession_at(state: &BlockState) -> Option<&'static str> {
    let name = if state.short_name().ends_with("_cauldron") { "cauldron" } else { state.short_name() };
    JOB_SITES.iter().find(|(_, site)| *site == name).map(|(profession, _)| *profession)
}

/// Whether it is a workstation that is more often furniture.
pub(crate) fn is_also_furniture(profession: &str) -> bool {
    matches!(profession, "fisherman" | "leatherworker")
}

/// Whether it is food that grows.
pub(crate) fn is_a_crop(state: &BlockState) -> bool {
    let name = current_name(state);
    matches!(name, "wheat" | "carrots" | "potatoes" | "beetroots" | "sweet_berry_bush" | "cocoa")
        || name.ends_with("melon_stem")
        || name.ends_with("pumpkin_stem")
}
