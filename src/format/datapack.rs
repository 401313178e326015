//! A datapack whose function, `voxwright:build`, places the build where the player stands.

use std::fmt::Write;
use std::path::Path;

use serde_json::json;

use super::folder::AddFile;
use super::nbt::Writer;
use super::{dense, limits, structure};
use crate::base::Result;
use crate::game::translate::since;
use crate::voxel::{Pos, Volume};

/// 1.19, which brought `/place template`.
pub(super) const OLDEST: i32 = 3105;
/// The most that a structure block handles.
const TILE_SIDE: i32 = 48;
/// Chunks this near a player are loaded at any usual view distance.
const ALWAYS_LOADED: i32 = 64;
const DESCRIPTION: &str = "Made by voxwright. Run /function voxwright:build";
/// The first data version of each pack format.
const PACK_FORMATS: [(i32, u32); 15] = [
    (3105, 10),
    (3337, 12),
    (3463, 15),
    (3578, 18),
    (3698, 26),
    (3837, 41),
    (3953, 48),
    (4080, 57),
    (4189, 61),
    (4325, 71),
    (4435, 80),
    (4438, 81),
    (4554, 88),
    (4671, 94),
    (4786, 101),
];
/// From this format on a pack states a range.
const FIRST_RANGED_FORMAT: u32 = 82;

pub(super) fn is_ours(folder: &Path) -> bool {
    let namespaces = std::fs::read_dir(folder.join("data")).map_or(0, Iterator::count);
    namespaces == 1 && std::fs::read_to_string(folder.join("pack.mcmeta")).is_ok_and(|text| text.contains(DESCRIPTION))
}

pub(super) fn write(volume: &Volume, add: AddFile) -> Result<()> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let version = volume.data_version;
    let format = PACK_FORMATS.iter().rfind(|(first, _)| *first <= version).map_or(0, |(_, format)| *format);
    let mut pack = json!({ "description": DESCRIPTION, "pack_format": format });
    if format >= FIRST_RANGED_FORMAT {
        (pack["min_format"], pack["max_format"]) = (format.into(), format.into());
    }
    add("pack.mcmeta", format!("{:#}\n", json!({ "pack": pack })).as_bytes())?;

    let plural = if version < since::SINGULAR_FOLDERS { "s" } else { "" };
    // `strict` stops blocks at a tile's edge from reacting to neighbours that are yet to come.
    let options = if version >= since::NBT_TEXT { " none none 1.0 0 strict" } else { "" };
    let mut function = String::new();
    for tile in bounds.tiles(Pos::new(TILE_SIDE, TILE_SIDE, TILE_SIDE)) {
        let mut part = volume.cropped(tile);
        // Entities beyond the blocks go with the nearest tile.
        let strays = volume.entities.iter().filter(|entity| !bounds.contains(entity.block()));
        part.entities.extend(
            strays.filter(|entity| tile.contains(entity.block().highest(bounds.min).lowest(bounds.max))).cloned(),
        );
        if part.cells().next().is_none() && part.entities.is_empty() {
            continue;
        }
        let (Pos { x, y, z }, far) = (tile.min - bounds.min, tile.max - bounds.min);
        add(
            &format!("data/voxwright/structure{plural}/{x}_{y}_{z}.nbt"),
            &structure::write(&part, Writer::gzipped(""))?,
        )?;
        let place = format!("place template voxwright:{x}_{y}_{z} ~{x} ~{y} ~{z}{options}");
        let chunks = format!("~{x} ~{z} ~{} ~{}", far.x, far.z);
        let _ = match far.x.max(far.z) < ALWAYS_LOADED {
            true => writeln!(function, "{place}"),
            false => writeln!(function, "forceload add {chunks}\n{place}\nforceload remove {chunks}"),
        };
    }
    add(&format!("data/voxwright/function{plural}/build.mcfunction"), function.as_bytes())
}
