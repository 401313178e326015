//! The chunks of a new save for 1.13 to 1.17, made from the form that 1.18 has.

use super::OLD_HEIGHTS;
use crate::format::bits;
use crate::game::translate::since;
use crate::voxel::{Compound, Fields, SECTION_CELLS, Tag, compound};

/// 1.14, which works out light by itself.
const RELIGHTING: i32 = 1952;
/// 1.15, whose biomes vary with height.
const TALL_BIOMES: i32 = 2225;
const PLAINS: i32 = 1;

fn section(new: &Compound, data_version: i32) -> Option<Compound> {
    let y = new.int("Y").filter(|y| OLD_HEIGHTS.contains(&(y * 16)))?;
    let states = new.child("block_states")?;
    let width = bits::width(states.items("palette").len(), 4);
    let indices: Vec<u32> = match states.get("data") {
        Some(Tag::LongArray(words)) => bits::padded(words, width).take(SECTION_CELLS).collect(),
        _ => vec![0; SECTION_CELLS],
    };

    let words = if data_version < since::PADDED_WORDS {
        let mut bytes = Vec::new();
        bits::Packer::new(width).pack(&indices, &mut bytes);
        bytes.as_chunks().0.iter().map(|&word| i64::from_be_bytes(word)).collect()
    } else {
        bits::pack_padded(&indices, width)
    };

    let mut old = compound! { "Y" => y as i8, "Palette" => states.items("palette").to_vec(), "BlockStates" => Tag::LongArray(words) };
    if data_version < RELIGHTING {
        // 1.13 takes the light as it finds it, so it gets daylight everywhere.
        old.put("SkyLight", Tag::ByteArray(vec![-1; SECTION_CELLS / 2]));
        old.put("BlockLight", Tag::ByteArray(vec![0; SECTION_CELLS / 2]));
    }
    Some(old)
}

/// Heightmaps are left for the game to work out.
pub(super) fn chunk(mut new: Compound, entities: Vec<Tag>) -> Compound {
    let data_version = new.int("DataVersion").unwrap_or(0);
    let sections = Tag::from_iter(new.children("sections").filter_map(|new| section(new, data_version)));

    new.rename("block_entities", "TileEntities");
    new.rename("block_ticks", "TileTicks");
    new.rename("fluid_ticks", "LiquidTicks");
    new.retain(|key, _| {
        matches!(
            key.as_str(),
            "xPos"
                | "zPos"
                | "LastUpdate"
                | "InhabitedTime"
                | "isLightOn"
                | "TileEntities"
                | "TileTicks"
                | "LiquidTicks"
        )
    });

    new.append(&mut compound! {
        "Status" => if data_version < RELIGHTING { "postprocessed" } else { "full" },
        "Sections" => sections,
        "Entities" => entities,
        "Biomes" => Tag::IntArray(vec![PLAINS; if data_version < TALL_BIOMES { 256 } else { 1024 }]),
    });
    compound! { "DataVersion" => data_version, "Level" => new }
}
