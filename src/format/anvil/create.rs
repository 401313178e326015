//! A new save: the build, standing on a superflat world.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rayon::prelude::*;

use super::footing::Footing;
use super::level;
use super::region::{self, Region};
use super::{ChunkKey, HEIGHTS, OLD_HEIGHTS, biomes, chunk, chunks_of, column, older};
use crate::base::Result;
use crate::format::contents;
use crate::format::folder::{AddFile, Purpose};
use crate::game::translate::since;
use crate::voxel::{Compound, Entity, Pos, Tag, Volume, compound, forget_uuid, uuid_in};

pub(in crate::format) const NEW_SAVE: Purpose = Purpose {
    name: "save",
    conflicts_with: is_part_of_a_world,
    advice: "Choose a new name, or add to a save with `place --to`.",
};

/// Whether a file shows that a save has been played or edited. It would not fit the new world.
fn is_part_of_a_world(file: &Path) -> bool {
    let extension = file.extension().and_then(|extension| extension.to_str());
    matches!(extension, Some("lock" | "dat" | "dat_old" | "mca" | "mcc"))
}

pub(in crate::format) fn create(volume: &Volume, name: &str, add: AddFile) -> Result<()> {
    let version = volume.data_version;
    let heights = if version < since::TALL_WORLDS { OLD_HEIGHTS } else { HEIGHTS };
    let (floor, ceiling) = heights.clone().into_inner();
    let Footing { bounds, by, ground, spawn } = Footing::of(volume, heights)?;
    let bounds = bounds.moved(-by);
    level::write(name, version, &ground, spawn, add)?;
    let dimension = if version < since::DIMENSION_FOLDERS { "" } else { "dimensions/minecraft/overworld/" };

    let mut unique = volume.entities.clone();
    forget_repeated_uuids(&mut unique);
    let entities = by_chunk(unique.iter());
    let entities_in = |chunk: ChunkKey| -> Vec<Tag> {
        entities.get(&chunk).into_iter().flatten().map(|entity| contents::entity_tag(entity, by).into()).collect()
    };

    for (key, chunks) in region::by_region(chunks_of(bounds.grown(Pos::new(16, 0, 16)))) {
        let compress = |&chunk: &ChunkKey| {
            let mut blocks = ground.chunk(chunk, floor..=ceiling, version);
            if let Some(part) = column(chunk, bounds.min.y..=bounds.max.y).intersection(bounds) {
                blocks.paste_part(volume, part, by);
            }
            let mut tags = chunk::create(&blocks, chunk, &ground.biome);
            if let Some(own) = &volume.biomes {
                biomes::paint(&mut tags, chunk, own, by, &ground.biome);
            }
            if version < since::TALL_WORLDS {
                tags = older::chunk(tags, if version < since::ENTITY_FILES { entities_in(chunk) } else { Vec::new() });
            }
            Ok((chunk, region::compress(&tags)?))
        };
        emit(&format!("{dimension}region"), key, chunks.par_iter().map(compress).collect::<Result<_>>()?, add)?;
    }

    // Until entities had files of their own, they went into the chunks above.
    if version < since::ENTITY_FILES {
        return Ok(());
    }
    for (key, chunks) in region::by_region(entities.keys().copied()) {
        let compress =
            |&chunk: &ChunkKey| Ok((chunk, region::compress(&entity_chunk(chunk, version, entities_in(chunk)))?));
        emit(&format!("{dimension}entities"), key, chunks.iter().map(compress).collect::<Result<_>>()?, add)?;
    }
    Ok(())
}

/// The game drops an entity whose UUID it has met, and gives a new one to an entity that has none.
fn forget_repeated_uuids(entities: &mut [Entity]) {
    let mut seen = BTreeSet::new();
    let mut waiting: Vec<&mut Compound> = entities.iter_mut().map(|entity| &mut entity.data).collect();
    while let Some(data) = waiting.pop() {
        if uuid_in(data).is_some_and(|uuid| !seen.insert(uuid)) {
            forget_uuid(data);
        }
        waiting.extend(data.get_mut("Passengers").into_iter().flat_map(Tag::compounds_mut));
    }
}

fn emit(folder: &str, key: ChunkKey, chunks: Vec<(ChunkKey, Vec<u8>)>, add: AddFile) -> Result<()> {
    let mut region = Region::empty(key);
    for (chunk, compressed) in chunks {
        region.put(chunk, compressed);
    }
    region.emit(&mut |name, bytes| add(&format!("{folder}/{name}"), bytes))
}

pub(super) fn by_chunk<'a>(entities: impl Iterator<Item = &'a Entity>) -> BTreeMap<ChunkKey, Vec<&'a Entity>> {
    let mut chunks: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for entity in entities {
        chunks.entry((entity.block().x >> 4, entity.block().z >> 4)).or_default().push(entity);
    }
    chunks
}

pub(super) fn entity_chunk((x, z): ChunkKey, data_version: i32, entities: Vec<Tag>) -> Compound {
    compound! { "DataVersion" => data_version, "Position" => Tag::IntArray(vec![x, z]), "Entities" => entities }
}
