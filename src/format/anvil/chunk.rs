//! One chunk's tags: read from any release since 1.2, written for 1.18 and later.

use std::ops::RangeInclusive;

use super::{ChunkKey, HEIGHTS, column, heightmap};
use crate::base::{Error, Result};
use crate::format::legacy::Numbering;
use crate::format::nbt::{self, missing};
use crate::format::{bits, contents, dense};
use crate::game::translate::{full, short, since};
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Fields, Pos, SECTION_CELLS, Section, Tag, Volume, compound};

const LEAST_BLOCK_BITS: u32 = 4;

/// Before 1.18 everything is inside `Level`.
fn body(chunk: &Compound) -> &Compound {
    chunk.child("Level").unwrap_or(chunk)
}

pub(super) fn data_version(chunk: &Compound) -> i32 {
    chunk.int("DataVersion").unwrap_or(0)
}

/// Whether the game has generated all of it. The rest are the rim of the explored world.
pub(super) fn is_finished(chunk: &Compound) -> bool {
    body(chunk).text("Status").is_none_or(|status| matches!(short(status), "full" | "postprocessed" | "fullchunk"))
}

fn sections(chunk: &Compound) -> impl Iterator<Item = (i32, &Compound)> {
    let listed = body(chunk).children("sections").chain(body(chunk).children("Sections"));
    listed.filter_map(|section| Some((section.int("Y").filter(|y| y.unsigned_abs() < 256)?, section)))
}

/// The heights that the chunk's world spans.
pub(crate) fn heights(chunk: &Compound) -> RangeInclusive<i32> {
    if chunk.contains_key("Level") {
        return 0..=255;
    }
    let filled = sections(chunk).filter(|(_, section)| section.contains_key("block_states"));
    filled.fold(HEIGHTS, |all, (y, _)| *all.start().min(&(y * 16))..=*all.end().max(&(y * 16 + 15)))
}

/// The chunk's blocks and block entities within `bounds`, in the chunk's own version. Numbered
/// blocks come as [`crate::game::translate::legacy::upgrade`] takes them.
pub(crate) fn read(chunk: &Compound, key: ChunkKey, bounds: Bounds) -> Result<Volume> {
    if let Some((x, z)) = body(chunk).int("xPos").zip(body(chunk).int("zPos")).filter(|stated| *stated != key) {
        return Err(Error::invalid(format!("it says that it is chunk {x},{z}; the region is corrupt or was renamed")));
    }
    let mut volume = Volume::new(data_version(chunk));
    let Some(bounds) = column(key, heights(chunk)).intersection(bounds) else { return Ok(volume) };
    let mut numbering = None;
    for y in bounds.min.y >> 4..=bounds.max.y >> 4 {
        let section = match sections(chunk).find(|(own, _)| *own == y) {
            Some((_, tags)) if tags.contains_key("Blocks") => {
                read_numbered(tags, numbering.get_or_insert_with(Numbering::new), &mut volume)?
            }
            Some((_, tags)) => read_section(tags, &mut volume)?,
            None => Section::Uniform(volume.intern(&BlockState::air())),
        };
        volume.overlay(Pos::new(key.0, y, key.1), section, bounds);
    }
    let listed = body(chunk).children("block_entities").chain(body(chunk).children("TileEntities"));
    contents::add_block_entities(&mut volume, listed, Pos::default());
    Ok(volume)
}

/// The entities of a chunk before 1.17, or of an entry in `entities/` since.
pub(super) fn entities(chunk: &Compound) -> impl Iterator<Item = &Compound> {
    body(chunk).children("Entities")
}

fn read_section(tags: &Compound, volume: &mut Volume) -> Result<Section> {
    let (palette, data) = match tags.child("block_states") {
        Some(states) => (states.items("palette"), states.get("data")),
        None => (tags.items("Palette"), tags.get("BlockStates")),
    };
    let ids = palette.iter().map(|tag| Ok(volume.intern(&nbt::state_of(tag)?))).collect::<Result<Vec<_>>>()?;
    let words = match (&ids[..], data) {
        ([], _) => return Ok(Section::Uniform(volume.intern(&BlockState::air()))),
        ([only], _) => return Ok(Section::Uniform(*only)),
        (_, Some(Tag::LongArray(words))) => words,
        _ => return Err(missing("data")),
    };
    let (width, mut cells) = (bits::width(ids.len(), LEAST_BLOCK_BITS), [BlockId::UNSET; SECTION_CELLS]);
    let short = |needed: usize| (words.len() < needed).then(|| dense::too_short(Bounds::of_section(Pos::default())));
    if volume.data_version < since::PADDED_WORDS {
        short(SECTION_CELLS * width as usize / 64)
            .map_or_else(|| dense::look_up(&ids, bits::spanning(words, width, 0), &mut cells), Err)?;
    } else {
        short(SECTION_CELLS.div_ceil(64 / width as usize))
            .map_or_else(|| dense::look_up(&ids, bits::padded(words, width), &mut cells), Err)?;
    }
    Ok(Section::from_cells(&cells))
}

fn read_numbered(tags: &Compound, numbering: &mut Numbering, volume: &mut Volume) -> Result<Section> {
    let array = |key: &str, length: usize| match tags.get(key) {
        Some(Tag::ByteArray(bytes)) if bytes.len() == length => Ok(bytes),
        _ => Err(missing(key)),
    };
    let (blocks, data, added) =
        (array("Blocks", SECTION_CELLS)?, array("Data", SECTION_CELLS / 2)?, array("Add", SECTION_CELLS / 2).ok());
    Ok(Section::from_cells(&std::array::from_fn(|cell| {
        let half = |bytes: &Vec<i8>| u16::from(bytes[cell / 2] as u8 >> (cell % 2 * 4) & 15);
        numbering.id(added.map_or(0, half) << 12 | u16::from(blocks[cell] as u8) << 4 | half(data), volume)
    })))
}

/// The biome at a position, in a chunk of 1.18 or later.
pub(super) fn biome(chunk: &Compound, pos: Pos) -> Option<String> {
    let biomes = sections(chunk).find(|(y, _)| *y == pos.y >> 4)?.1.child("biomes")?;
    let palette = biomes.items("palette");
    let index = match biomes.get("data") {
        Some(Tag::LongArray(words)) => {
            let cell = (pos.y & 12) << 2 | pos.z & 12 | (pos.x & 12) >> 2;
            bits::padded(words, bits::width(palette.len(), 1)).nth(cell as usize)?
        }
        _ => 0,
    };
    palette.get(index as usize)?.as_str().map(str::to_owned)
}

/// A finished chunk that holds the blocks of `volume`, with air where that is unset.
pub(crate) fn create(volume: &Volume, key: ChunkKey, biome: &str) -> Compound {
    let section =
        |y: i32| compound! { "Y" => y as i8, "biomes" => compound! { "palette" => vec![full(biome).into()] } };
    let mut chunk = compound! {
        "DataVersion" => volume.data_version, "xPos" => key.0, "yPos" => HEIGHTS.start() >> 4, "zPos" => key.1,
        "Status" => if volume.data_version < since::TWO_SIDED_SIGNS { "full" } else { "minecraft:full" },
        "LastUpdate" => 0i64, "InhabitedTime" => 0i64, "block_ticks" => Vec::new(), "fluid_ticks" => Vec::new(),
        "structures" => compound! { "starts" => Compound::new(), "References" => Compound::new() },
        "sections" => Tag::from_iter((HEIGHTS.start() >> 4..=HEIGHTS.end() >> 4).map(section)),
    };
    store(&mut chunk, key, volume, HEIGHTS, |_| true);
    let inside = column(key, HEIGHTS);
    let block_entities = volume.block_entities.range(inside.min..=inside.max).filter(|(pos, _)| inside.contains(**pos));
    chunk.put(
        "block_entities",
        Tag::from_iter(block_entities.map(|(pos, entity)| contents::block_entity_tag(*pos, entity))),
    );
    chunk
}

/// Lays `part`, which is of the chunk's version and within it, over the chunk. Other tags stay as they are.
pub(super) fn edit(chunk: &mut Compound, key: ChunkKey, part: &Volume) -> Result<()> {
    let heights = heights(chunk);
    let mut merged = read(chunk, key, column(key, heights.clone()))?;
    merged.paste(part, Pos::default());
    let is_touched = |y: i32| part.section(Pos::new(key.0, y, key.1)).is_some();
    let mut listed: Vec<Tag> = chunk.items("sections").to_vec();
    let lacking = |y: &i32| is_touched(*y) && sections(chunk).all(|(own, _)| own != *y);
    listed.extend(
        (heights.start() >> 4..=heights.end() >> 4).filter(lacking).map(|y| compound! { "Y" => y as i8 }.into()),
    );
    chunk.put("sections", listed);
    store(chunk, key, &merged, heights, is_touched);

    let is_kept = |tag: &Compound| nbt::named_triple(tag, ["x", "y", "z"]).is_none_or(|pos| part.get(pos).is_none());
    let kept = chunk.children("block_entities").filter(|tag| is_kept(tag)).cloned();
    let added = part.block_entities().map(|(pos, entity)| contents::block_entity_tag(pos, entity));
    chunk.put("block_entities", Tag::from_iter(kept.chain(added)));
    Ok(())
}

/// Writes the touched sections and the heightmaps, and leaves the light for the game to redo.
fn store(
    chunk: &mut Compound,
    key: ChunkKey,
    volume: &Volume,
    heights: RangeInclusive<i32>,
    is_touched: impl Fn(i32) -> bool,
) {
    let mut used = vec![false; volume.palette().len()];
    for tags in chunk.children_mut("sections") {
        tags.retain(|name, _| name != "SkyLight" && name != "BlockLight");
        let Some(y) = tags.int("Y").filter(|y| heights.contains(&y.wrapping_mul(16))) else { continue };
        let (ids, indices) = local_palette(volume.section(Pos::new(key.0, y, key.1)));
        ids.iter().for_each(|id| used[id.index()] = true);
        if is_touched(y) {
            let mut states = compound! { "palette" => Tag::from_iter(ids.iter().map(|id| nbt::state_tag(&volume.palette()[id.index()]))) };
            if ids.len() > 1 {
                states
                    .put("data", Tag::LongArray(bits::pack_padded(&indices, bits::width(ids.len(), LEAST_BLOCK_BITS))));
            }
            tags.put("block_states", states);
        }
    }
    let width = bits::width((heights.end() - heights.start()) as usize + 2, 1);
    let traits: Vec<_> =
        volume.palette().iter().zip(used).map(|(state, used)| used.then(|| heightmap::Traits::of(state))).collect();
    let maps = heightmap::STORED.map(|kind| {
        let counted = traits.iter().map(|traits| traits.as_ref().and_then(|it| it.count_in(kind)) == Some(true));
        let tops = heightmap::columns(volume, key, heights.clone(), &counted.collect::<Vec<_>>());
        (kind.to_owned(), Tag::LongArray(bits::pack_padded(&tops.map(|top| (top - heights.start()) as u32), width)))
    });
    chunk.put("Heightmaps", Compound::from(maps));
    chunk.put("isLightOn", false);
}

/// The ids in a section, and each cell's index among them (none if there is one id).
fn local_palette(section: Option<&Section>) -> (Vec<BlockId>, Vec<u32>) {
    let cells = match section {
        None => return (vec![BlockId::UNSET], Vec::new()),
        Some(Section::Uniform(id)) => return (vec![*id], Vec::new()),
        Some(mixed) => mixed.cells(),
    };
    let (mut ids, mut indices) = (Vec::new(), Vec::with_capacity(SECTION_CELLS));
    for run in cells.chunk_by(|a, b| a == b) {
        let index = ids.iter().position(|id| *id == run[0]).unwrap_or_else(|| {
            ids.push(run[0]);
            ids.len() - 1
        });
        indices.resize(indices.len() + run.len(), index as u32);
    }
    (ids, indices)
}
