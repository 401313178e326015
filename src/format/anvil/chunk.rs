//! One chunk's tags: read from any release since 1.2, written for 1.18 and later.

use std::ops::RangeInclusive;

use super::{ChunkKey, HEIGHTS, column, heightmap};
use crate::base::{Error, Result};
use crate::format::legacy::Numbering;
use crate::format::nbt::{self, missing};
use crate::format::{bits, contents, dense};
use crate::game::translate::{full, short, since, state_tags};
use crate::voxel::{
    BlockEntity, BlockId, BlockState, Bounds, Compound, Fields, Pos, SECTION_CELLS, Section, Tag, Tick, Volume,
    compound,
};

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
    let has_blocks =
        |section: &Compound| ["block_states", "Palette", "Blocks"].iter().any(|key| section.contains_key(*key));
    let mut filled: Vec<_> = sections(chunk).filter(|(_, section)| has_blocks(section)).collect();
    filled.sort_by_key(|(y, _)| *y);
    let is_old = chunk.contains_key("Level") && filled.iter().all(|(_, section)| !section.contains_key("block_states"));
    let (low, high) = match body(chunk).int("yPos").filter(|y| y.unsigned_abs() < 256) {
        _ if is_old => (0, 15),
        None | Some(-4) => (HEIGHTS.start() >> 4, HEIGHTS.end() >> 4),
        Some(0) => (0, 15),
        Some(y) => (y, y),
    };

    let (Some(&(first, _)), Some(&(last, top))) = (filled.first(), filled.last()) else {
        return low * 16..=high * 16 + 15;
    };
    // The game writes every section and its biomes. Other programs stop after the last one with blocks.
    let is_air = |tag: &Tag| state_tags::read(tag, 0).is_ok_and(|state| state.is_air());
    let is_complete = first == low
        && filled.len() as i32 == last - first + 1
        && chunk.contains_key("PostProcessing")
        && top.child("block_states").is_some_and(|states| states.items("palette").iter().all(is_air));
    let highest = if is_complete { last } else { last.max(high) };
    first.min(low) * 16..=highest * 16 + 15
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

/// The ticks that machines wait for. Those of leaves and fluids are the land settling, which starts again by itself.
pub(super) fn ticks(chunk: &Compound) -> impl Iterator<Item = Tick> {
    let listed = body(chunk).children("block_ticks").chain(body(chunk).children("TileTicks"));
    listed.zip(0..).filter_map(|(tag, order)| {
        let target = tag.text("i").filter(|name| !["leaves", "water", "lava"].iter().any(|end| name.ends_with(end)))?;
        let pos = nbt::named_triple(tag, ["x", "y", "z"])?;
        let delay = tag.int("t")?;
        let priority = tag.int("p").unwrap_or(0);
        Some(Tick { pos, target: target.to_owned(), is_fluid: false, delay, priority, order })
    })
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

    let ids = dense::read_palette(palette, volume)?;
    let words = match (&ids[..], data) {
        ([], _) => return Ok(Section::Uniform(volume.intern(&BlockState::air()))),
        ([only], _) => return Ok(Section::Uniform(*only)),
        (_, Some(Tag::LongArray(words))) => words,
        _ => return Err(missing("data")),
    };

    let width = bits::width(ids.len(), LEAST_BLOCK_BITS);
    let mut cells = [BlockId::UNSET; SECTION_CELLS];
    let is_padded = volume.data_version >= since::PADDED_WORDS;
    let needed =
        if is_padded { SECTION_CELLS.div_ceil(64 / width as usize) } else { SECTION_CELLS * width as usize / 64 };
    if words.len() < needed {
        return Err(dense::too_short(Bounds::of_section(Pos::default())));
    }
    if is_padded {
        dense::look_up(&ids, bits::padded(words, width), &mut cells)?;
    } else {
        dense::look_up(&ids, bits::spanning(words, width, 0), &mut cells)?;
    }
    Ok(Section::from_cells(&cells))
}

fn read_numbered(tags: &Compound, numbering: &mut Numbering, volume: &mut Volume) -> Result<Section> {
    let array = |key: &str, length: usize| match tags.get(key) {
        Some(Tag::ByteArray(bytes)) if bytes.len() == length => Ok(bytes),
        _ => Err(missing(key)),
    };
    let blocks = array("Blocks", SECTION_CELLS)?;
    let data = array("Data", SECTION_CELLS / 2)?;
    let added = array("Add", SECTION_CELLS / 2).ok();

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
            bits::padded(words, bits::width(palette.len(), 1)).nth(super::biome_cell(pos))?
        }
        _ => 0,
    };
    palette.get(index as usize)?.as_str().map(str::to_owned)
}

/// A finished chunk of the overworld that holds the blocks of `volume`, with air where that is unset.
pub(crate) fn create(volume: &Volume, key: ChunkKey, biome: &str) -> Compound {
    create_between(HEIGHTS, volume, key, biome)
}

pub(super) fn create_between(heights: RangeInclusive<i32>, volume: &Volume, key: ChunkKey, biome: &str) -> Compound {
    let section =
        |y: i32| compound! { "Y" => y as i8, "biomes" => compound! { "palette" => vec![full(biome).into()] } };
    let mut chunk = compound! {
        "DataVersion" => volume.data_version, "xPos" => key.0, "yPos" => heights.start() >> 4, "zPos" => key.1,
        "Status" => if volume.data_version < since::TWO_SIDED_SIGNS { "full" } else { "minecraft:full" },
        "LastUpdate" => 0i64, "InhabitedTime" => 0i64, "block_ticks" => Vec::new(), "fluid_ticks" => Vec::new(),
        "structures" => compound! { "starts" => Compound::new(), "References" => Compound::new() },
        "sections" => Tag::from_iter((heights.start() >> 4..=heights.end() >> 4).map(section)),
    };

    store(&mut chunk, key, volume, heights.clone(), |_| true);
    add_ticks(&mut chunk, volume);
    let inside = column(key, heights);
    let block_entities = volume.block_entities.range(inside.min..=inside.max).filter(|(pos, _)| inside.contains(**pos));
    chunk.put("block_entities", Tag::from_iter(block_entities.map(|(pos, entity)| block_entity_tag(*pos, entity))));
    chunk
}

fn block_entity_tag(pos: Pos, entity: &BlockEntity) -> Compound {
    let mut tag = contents::block_entity_tag(pos, entity);
    // The game writes this for each block entity of a chunk, and GDPC 6 fails without it.
    tag.put("keepPacked", false);
    tag
}

/// Lays `part`, which is of the chunk's version and within it, over the chunk. Other tags stay as they are.
pub(super) fn edit(chunk: &mut Compound, key: ChunkKey, part: &Volume) -> Result<()> {
    let heights = heights(chunk);
    let mut merged = read(chunk, key, column(key, heights.clone()))?;
    merged.paste(part, Pos::default());
    let is_touched = |y: i32| part.section(Pos::new(key.0, y, key.1)).is_some();

    let mut listed: Vec<Tag> = chunk.items("sections").to_vec();
    for y in heights.start() >> 4..=heights.end() >> 4 {
        if is_touched(y) && sections(chunk).all(|(own, _)| own != y) {
            listed.push(compound! { "Y" => y as i8 }.into());
        }
    }
    chunk.put("sections", listed);
    store(chunk, key, &merged, heights, is_touched);

    let is_kept = |tag: &Compound| nbt::named_triple(tag, ["x", "y", "z"]).is_none_or(|pos| part.get(pos).is_none());
    let kept = chunk.children("block_entities").filter(|tag| is_kept(tag)).cloned();
    let added = part.block_entities().map(|(pos, entity)| block_entity_tag(pos, entity));
    chunk.put("block_entities", Tag::from_iter(kept.chain(added)));
    drop_stale_ticks(chunk, part);
    add_ticks(chunk, part);
    Ok(())
}

/// Takes out the ticks of the blocks that `part` replaces by others.
fn drop_stale_ticks(chunk: &mut Compound, part: &Volume) {
    let Some(mut ticks) = chunk.take_children("block_ticks") else { return };
    ticks.retain(|tick| {
        let new = nbt::named_triple(tick, ["x", "y", "z"]).and_then(|pos| part.get(pos));
        new.is_none_or(|state| tick.text("i") == Some(state.name()))
    });
    chunk.put("block_ticks", Tag::from_iter(ticks));
}

/// Adds the ticks of `part`, in place of any in their cells. The game runs those of one delay and priority in the order listed.
fn add_ticks(chunk: &mut Compound, part: &Volume) {
    let mut ticks: Vec<&Tick> = part.ticks.iter().collect();
    ticks.sort_by_key(|tick| tick.order);
    for (key, is_fluid) in [("block_ticks", false), ("fluid_ticks", true)] {
        let is_kept = |tag: &&Compound| {
            nbt::named_triple(tag, ["x", "y", "z"]).is_none_or(|pos| part.ticks.iter().all(|tick| tick.pos != pos))
        };
        let mut listed: Vec<Compound> = chunk.children(key).filter(is_kept).cloned().collect();
        for tick in ticks.iter().filter(|tick| tick.is_fluid == is_fluid) {
            let mut tag = nbt::xyz(tick.pos);
            tag.extend(compound! { "i" => tick.target.as_str(), "t" => tick.delay, "p" => tick.priority });
            listed.push(tag);
        }
        chunk.put(key, Tag::from_iter(listed));
    }
}

/// Writes the touched sections and the heightmaps, and leaves the light for the game to redo.
fn store(
    chunk: &mut Compound,
    key: ChunkKey,
    volume: &Volume,
    heights: RangeInclusive<i32>,
    is_touched: impl Fn(i32) -> bool,
) {
    forget_light(chunk);

    let mut used = vec![false; volume.palette().len()];
    for tags in chunk.children_mut("sections") {
        let Some(y) = tags.int("Y").filter(|y| heights.contains(&y.wrapping_mul(16))) else { continue };
        let (ids, indices) = local_palette(volume.section(Pos::new(key.0, y, key.1)));
        for id in &ids {
            used[id.index()] = true;
        }
        if is_touched(y) {
            let palette =
                ids.iter().map(|id| state_tags::write_in_chunk(&volume.palette()[id.index()], volume.data_version));
            let mut states = compound! { "palette" => Tag::from_iter(palette) };
            if ids.len() > 1 {
                states
                    .put("data", Tag::LongArray(bits::pack_padded(&indices, bits::width(ids.len(), LEAST_BLOCK_BITS))));
            }
            tags.put("block_states", states);
        }
    }
    chunk.put("Heightmaps", heightmaps(volume, key, heights, &used));
}

/// `used` tells which of the volume's ids occur in the chunk. No time is spent on the others.
fn heightmaps(volume: &Volume, key: ChunkKey, heights: RangeInclusive<i32>, used: &[bool]) -> Compound {
    let mut traits = Vec::new();
    for (id, state) in volume.palette().iter().enumerate() {
        if used[id] {
            traits.push((id, heightmap::Traits::of(state)));
        }
    }

    let width = bits::width((heights.end() - heights.start()) as usize + 2, 1);
    let mut maps = Compound::new();
    for kind in heightmap::STORED {
        let mut counted = vec![false; used.len()];
        for (id, traits) in &traits {
            counted[*id] = traits.count_in(kind) == Some(true);
        }
        let tops = heightmap::columns(volume, key, heights.clone(), &counted);
        let above_bottom = tops.map(|top| (top - heights.start()) as u32);
        maps.put(kind, Tag::LongArray(bits::pack_padded(&above_bottom, width)));
    }
    maps
}

/// The game goes by `isLightOn`. Paper goes by tags of its own, and fails on them once the light is gone.
fn forget_light(chunk: &mut Compound) {
    let is_light = |name: &str| name == "SkyLight" || name == "BlockLight" || name.starts_with("starlight.");
    chunk.retain(|name, _| !is_light(name));
    for section in chunk.children_mut("sections") {
        section.retain(|name, _| !is_light(name));
    }
    chunk.put("isLightOn", false);
}

/// The ids in a section, and each cell's index among them (none if there is one id).
fn local_palette(section: Option<&Section>) -> (Vec<BlockId>, Vec<u32>) {
    let cells = match section {
        None => return (vec![BlockId::UNSET], Vec::new()),
        Some(Section::Uniform(id)) => return (vec![*id], Vec::new()),
        Some(mixed) => mixed.cells(),
    };

    let mut ids = Vec::new();
    let mut indices = Vec::with_capacity(SECTION_CELLS);
    for run in cells.chunk_by(|a, b| a == b) {
        let index = ids.iter().position(|id| *id == run[0]).unwrap_or(ids.len());
        if index == ids.len() {
            ids.push(run[0]);
        }
        indices.resize(indices.len() + run.len(), index as u32);
    }
    (ids, indices)
}
