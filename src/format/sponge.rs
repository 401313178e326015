//! Sponge `.schem`, WorldEdit's format: versions 1 to 3 are read, 2 and 3 written.

use super::dense::Dense;
use super::nbt::{self, Bulks, Writer, kind, missing, triple};
use super::sponge_cells::{read_cells, write_cells};
use super::{Format, Loaded, contents, limits, sponge_biomes};
use crate::base::{Error, Result};
use crate::game::translate::Losses;
use crate::voxel::positions::shifted;
use crate::voxel::{Bounds, Compound, Fields, Pos, Tag, Volume, compound};

const SIZE_KEYS: [&str; 3] = ["Width", "Height", "Length"];
pub(super) const PASTE_OFFSET_KEYS: [&str; 3] = ["WEOffsetX", "WEOffsetY", "WEOffsetZ"];
const KNOWN_KEYS: &str = "Version DataVersion Metadata Width Height Length Offset Palette PaletteMax BlockData Blocks \
    BlockEntities TileEntities Entities Biomes BiomeData BiomePalette BiomePaletteMax";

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
        let data = if nested.is_some() { "Data" } else { "BlockData" };
        read_cells(blocks, bulks, ["Palette", data], bounds, &mut volume)?;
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
    volume.biomes = sponge_biomes::read(root, bulks, bounds, &mut losses);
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

pub(super) fn write(volume: &Volume, revision: i32, losses: &mut Losses) -> Result<Vec<u8>> {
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
    if revision == 3 {
        write_cells(&dense, ["Palette", "Data"], &mut out);
        out.close();
        if let Some(biomes) = &volume.biomes {
            sponge_biomes::write_cells_of(biomes, dense.bounds, &mut out)?;
        }
        out.close();
    } else {
        write_cells(&dense, ["Palette", "BlockData"], &mut out);
        if let Some(biomes) = &volume.biomes {
            sponge_biomes::write_columns(biomes, dense.bounds, &mut out, losses)?;
        }
    }
    out.finish()
}
