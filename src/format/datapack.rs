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
const PLACE_COMMAND: i32 = 3105;
/// 1.15, by which `/forceload` took relative coordinates.
const RELATIVE_FORCELOAD: i32 = 2225;
/// Chunks this near a player are loaded at any usual view distance.
const ALWAYS_LOADED: i32 = 64;
const DESCRIPTION: &str = "Made by voxwright. Run /function voxwright:build";
/// The first data version of each pack format.
const PACK_FORMATS: [(i32, u32); 21] = [
    (1519, 4),
    (2225, 5),
    (2578, 6),
    (2724, 7),
    (2860, 8),
    (2975, 9),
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

/// Loads a tile with a structure block in its corner and a redstone block above. The tile overwrites
/// both, unless its own cells there are unset.
fn with_structure_block(Pos { x, y, z }: Pos, clear_corner: bool, clear_above: bool) -> String {
    let settings = format!(
        r#"{{mode:"LOAD",name:"voxwright:{x}_{y}_{z}",posX:0,posY:0,posZ:0,ignoreEntities:0b,integrity:1.0f}}"#
    );
    let steps = [
        (true, 0, format!("structure_block[mode=load]{settings}")),
        (true, 1, "redstone_block".into()),
        (clear_corner, 0, "air".into()),
        (clear_above, 1, "air".into()),
    ];
    let lines = steps
        .iter()
        .filter(|(wanted, ..)| *wanted)
        .map(|(_, up, block)| format!("setblock ~{x} ~{} ~{z} {block}", y + up));
    lines.collect::<Vec<_>>().join("\n")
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
    // The most that a structure block handles.
    let side = if version < since::PADDED_WORDS { 32 } else { 48 };
    for tile in bounds.tiles(Pos::new(side, side, side)) {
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
        let place = match version {
            PLACE_COMMAND.. => format!("place template voxwright:{x}_{y}_{z} ~{x} ~{y} ~{z}{options}"),
            _ => with_structure_block(
                tile.min - bounds.min,
                part.get(tile.min).is_none(),
                part.get(tile.min.up(1)).is_none(),
            ),
        };
        let chunks = format!("~{x} ~{z} ~{} ~{}", far.x, far.z);
        let _ = match far.x.max(far.z) < ALWAYS_LOADED || version < RELATIVE_FORCELOAD {
            true => writeln!(function, "{place}"),
            false => writeln!(function, "forceload add {chunks}\n{place}\nforceload remove {chunks}"),
        };
    }
    add(&format!("data/voxwright/function{plural}/build.mcfunction"), function.as_bytes())
}
