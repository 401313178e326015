//! Sponge `.schem`, WorldEdit's format: versions 1 to 3 are read, 2 and 3 written.

use rayon::prelude::*;

use super::dense::{self, Dense};
use super::nbt::{self, Bulks, Writer, kind, missing, triple};
use super::{Format, Loaded, contents, limits};
use crate::base::{Error, Result};
use crate::game::translate::Losses;
use crate::voxel::positions::shifted;
use crate::voxel::{BlockId, Bounds, Compound, Fields, Pos, Tag, Volume, compound};

const SIZE_KEYS: [&str; 3] = ["Width", "Height", "Length"];
pub(super) const PASTE_OFFSET_KEYS: [&str; 3] = ["WEOffsetX", "WEOffsetY", "WEOffsetZ"];
const KNOWN_KEYS: &str = "Version DataVersion Metadata Width Height Length Offset Palette PaletteMax BlockData Blocks \
    BlockEntities TileEntities Entities Biomes BiomeData BiomePalette BiomePaletteMax";
/// Block data is encoded in strips of about this many cells, and this many strips at once.
const STRIP_CELLS: i32 = 1 << 18;
const STRIPS_AT_ONCE: usize = 32;
const LONGEST_VARINT: usize = 5;
const LARGEST_PALETTE_INDEX: i64 = 1 << 24;

/// The box of this format and of its forerunner, whose sides are unsigned shorts.
pub(super) fn read_box(root: &Compound) -> Result<Bounds> {
    let side = |key: &str| match root.get(key) {
        Some(&Tag::Short(side)) => Ok(i32::from(side as u16)),
        _ => root.int(key).ok_or_else(|| missing(key)),
    };
    let [x, y, z] = SIZE_KEYS.map(side);
    limits::checked_box(Pos::default(), Pos::new(x?, y?, z?))
}

pub(super) fn write_box(bounds: Bounds, out: &mut Writer) -> Result<()> {
    for (key, side) in SIZE_KEYS.into_iter().zip(<[i32; 3]>::from(bounds.size())) {
        let side = u16::try_from(side).map_err(|_| {
            Error::too_large(format!("a side of {side} blocks is over this format's 65,535; write .litematic"))
        })?;
        out.entry(key, &Tag::Short(side as i16));
    }
    Ok(())
}

pub(super) fn read(root: &Compound, bulks: &Bulks) -> Result<Loaded> {
    let nested = root.child("Blocks");
    let revision = root.int("Version").unwrap_or(if nested.is_some() { 3 } else { 2 });
    if !(1..=3).contains(&revision) {
        return Err(Error::invalid(format!("Sponge schematic version {revision} is unknown; 1 to 3 can be read")));
    }

    let bounds = read_box(root)?;
    let mut volume = Volume::new(root.int("DataVersion").unwrap_or(0));
    volume.include(bounds);
    let blocks = nested.unwrap_or(root);
    if nested.is_some() || revision < 3 {
        read_blocks(blocks, bulks, if nested.is_some() { "Data" } else { "BlockData" }, bounds, &mut volume)?;
    }

    let mut strays = 0;
    for entry in blocks.children("BlockEntities").chain(blocks.children("TileEntities")) {
        let mut data = flattened(entry, revision);
        match triple(data.remove("Pos").as_ref()).filter(|pos| volume.get(*pos).is_some()) {
            Some(pos) => contents::add_block_entity(&mut volume, pos, data),
            None => strays += 1,
        }
    }

    let metadata = root.child("Metadata");
    let offset = triple(root.get("Offset")).unwrap_or_default();
    let paste_offset = metadata.and_then(|metadata| nbt::named_triple(metadata, PASTE_OFFSET_KEYS));
    volume.metadata = contents::read_metadata(metadata);
    volume.metadata.offset = match paste_offset {
        Some(paste_offset) if revision < 3 => paste_offset,
        _ => offset,
    };

    let entities: Vec<_> = root.children("Entities").map(|entry| flattened(entry, revision)).collect();
    let world_corner = if revision < 3 { offset } else { Pos::default() };
    volume.entities = contents::entities_in(bounds, &entities, world_corner, paste_offset.is_some());
    let origin = triple(metadata.and_then(|metadata| metadata.child("WorldEdit")?.get("Origin")));
    if let Some(origin) = origin {
        let copied_from = origin + volume.metadata.offset;
        contents::rebase(&mut volume, copied_from);
    } else if paste_offset.is_some_and(|paste_offset| paste_offset != offset) {
        // In our own files of version 2 the two offsets are the same, and neither is a place in a world.
        contents::rebase(&mut volume, offset);
    }

    let mut losses = Losses::default();
    contents::note_strays(strays, entities.len().saturating_sub(volume.entities.len()), &mut losses);
    contents::note_unread(root, &[KNOWN_KEYS], &mut losses);
    if root.contains_key("Biomes") || root.contains_key("BiomeData") {
        losses.dropped("biomes", 1);
    }
    Ok(Loaded::new(volume, Format::Schem, Some(revision), losses))
}

/// Version 3 keeps an entity's own tags apart, under `Data`; some writers of version 2 do, under `Extra`.
fn flattened(entry: &Compound, revision: i32) -> Compound {
    if revision == 3
        && let Some(data) = entry.child("Data")
    {
        let mut flat = data.clone();
        flat.put_some("Id", entry.get("Id").cloned());
        flat.put_some("Pos", entry.get("Pos").cloned());
        return flat;
    }

    let mut flat = entry.clone();
    flat.remove("ContentVersion");
    for (key, tag) in flat.take_child("Extra").unwrap_or_default() {
        flat.entry(key).or_insert(tag);
    }
    flat
}

fn read_blocks(blocks: &Compound, bulks: &Bulks, key: &str, bounds: Bounds, volume: &mut Volume) -> Result<()> {
    let mut ids = Vec::new();
    for (state, index) in blocks.child("Palette").ok_or_else(|| missing("Palette"))? {
        let index = index.as_i64().filter(|index| (0..LARGEST_PALETTE_INDEX).contains(index));
        let index = index.ok_or_else(|| Error::invalid("the palette has an index that is out of range"))? as usize;
        ids.resize(ids.len().max(index + 1), BlockId::UNSET);
        ids[index] = volume.intern(&state.parse()?);
    }

    let data = bulks.get(blocks, key).ok_or_else(|| missing(key))?;
    if data.length() < bounds.cells() {
        return Err(dense::too_short(bounds));
    }

    let mut cursor = data.cursor();
    let mut indices = Vec::new();
    volume.fill_rows(bounds, |row| {
        let window = cursor.peek(LONGEST_VARINT * row.len());
        let mut rest = window;
        // Most rows are all air, or have only indices of one byte. The bits that occur in a row show which.
        match rest.split_off(..row.len()).map(|bytes| (bytes, bytes.iter().fold(0, |any, byte| any | byte))) {
            Some((_, 0)) => dense::all_first(&ids, row)?,
            Some((bytes, ..0x80)) => dense::look_up(&ids, bytes.iter().map(|&byte| byte.into()), row)?,
            _ => {
                rest = window;
                indices.clear();
                for _ in 0..row.len() {
                    indices.push(take_varint(&mut rest).ok_or_else(|| dense::too_short(bounds))?);
                }
                dense::look_up(&ids, indices.iter().copied(), row)?;
            }
        }
        let used = window.len() - rest.len();
        cursor.skip(used);
        Ok(())
    })
}

fn take_varint(bytes: &mut &[u8]) -> Option<u32> {
    let mut value = 0;
    for place in 0..LONGEST_VARINT {
        let &byte = bytes.split_off_first()?;
        value |= u32::from(byte & 0x7F) << (7 * place);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(u32::MAX)
}

pub(super) fn write(volume: &Volume, revision: i32) -> Result<Vec<u8>> {
    let dense = Dense::new(volume)?;
    let corner = dense.bounds.min;
    let mut out = Writer::gzipped(if revision == 3 { "" } else { "Schematic" });
    if revision == 3 {
        out.open("Schematic");
    }

    let mut metadata = contents::metadata_tag(&volume.metadata);
    let mut offset = volume.metadata.offset;
    if revision == 2 {
        for (key, value) in PASTE_OFFSET_KEYS.into_iter().zip(<[i32; 3]>::from(offset)) {
            metadata.put(key, value);
        }
        // Only with no `Offset` do WorldEdit and the specification agree on where entities are.
        if !volume.entities.is_empty() {
            offset = Pos::default();
        }
    }

    out.entry("Version", &revision.into());
    out.entry("DataVersion", &volume.data_version.into());
    write_box(dense.bounds, &mut out)?;
    out.entries(&compound! { "Offset" => offset, "Metadata" => metadata });

    let entry = |id: &str, pos: Tag, data: Compound| {
        let mut entry = if revision == 3 {
            compound! { "Data" => data }
        } else {
            data
        };
        entry.append(&mut compound! { "Id" => id, "Pos" => pos });
        entry
    };
    let entities = volume.entities.iter().map(|entity| {
        let mut data = contents::entity_tag(entity, -corner);
        data.remove("id");
        entry(&entity.id, Tag::from_iter(shifted(entity.position, -corner)), data)
    });
    out.entry("Entities", &entities.collect());

    if revision == 3 {
        out.open("Blocks");
    } else {
        out.entry("PaletteMax", &Tag::Int(dense.palette.len() as i32));
    }
    // One at a time, so that a whole city's are never copied at once.
    out.list("BlockEntities", kind::COMPOUND, volume.block_entities.len() as u64);
    for (pos, entity) in volume.block_entities() {
        out.payload(&entry(&entity.id, (pos - corner).into(), entity.moved(-corner).data).into());
    }
    write_blocks(&dense, if revision == 3 { "Data" } else { "BlockData" }, &mut out);
    if revision == 3 {
        out.close();
        out.close();
    }
    out.finish()
}

fn write_blocks(dense: &Dense, key: &str, out: &mut Writer) {
    out.open("Palette");
    for (state, index) in dense.palette.iter().zip(0..) {
        out.entry(state.as_str(), &Tag::Int(index));
    }
    out.close();

    let length = dense.counts.iter().zip(0u32..).map(|(count, index)| count * u64::from((index | 1).ilog2() / 7 + 1));
    out.array(key, kind::BYTE_ARRAY, length.sum());

    let Pos { x: width, z: depth, .. } = dense.bounds.size();
    let rows = (STRIP_CELLS / width).max(1);
    let strips: Vec<Bounds> = dense.bounds.tiles(Pos::new(width, (rows / depth).max(1), rows)).collect();
    for batch in strips.chunks(STRIPS_AT_ONCE) {
        for bytes in batch.par_iter().map(|strip| varints(dense, *strip)).collect::<Vec<_>>() {
            out.raw(&bytes);
        }
    }
}

fn varints(dense: &Dense, strip: Bounds) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(strip.cells() as usize);
    dense.rows_of(strip, |row| {
        if row.iter().fold(0, |any, index| any | index) < 0x80 {
            bytes.extend(row.iter().map(|&index| index as u8));
            return;
        }
        for &index in row {
            match index {
                ..0x80 => bytes.push(index as u8),
                _ => prost::encoding::encode_varint(index.into(), &mut bytes),
            }
        }
    });
    bytes
}
