//! A new save: the build, standing on a superflat world.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use super::level::{self, Flat};
use super::region::{self, Region};
use super::{ChunkKey, HEIGHTS, chunk, chunks_of, column, older};
use crate::base::{Error, Result};
use crate::format::folder::AddFile;
use crate::format::{contents, dense, limits};
use crate::game::Version;
use crate::game::translate::since;
use crate::voxel::{Compound, Entity, Pos, Tag, Volume, compound};

const GROUND_DEPTH: i32 = 4;

/// Whether a folder is a save that we made and that the game has never opened.
pub(in crate::format) fn is_unplayed(folder: &Path) -> bool {
    level::read(folder).is_ok_and(|data| data.contains_key(level::UNPLAYED_KEY))
        && !folder.join("session.lock").exists()
}

/// The build keeps its coordinates, unless it has to move up or down to fit in the world.
pub(in crate::format) fn create(volume: &Volume, name: &str, add: AddFile) -> Result<()> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let version = volume.data_version;
    let (floor, ceiling) = if version < since::TALL_WORLDS { older::HEIGHTS } else { HEIGHTS }.into_inner();
    // A build at the very bottom would have no ground around it.
    let lift = (ceiling - bounds.max.y).min((floor + GROUND_DEPTH - bounds.min.y).max(0));
    if bounds.min.y + lift < floor {
        return Err(Error::too_large(format!(
            "the build is {} blocks high, and this world {}",
            bounds.size().y,
            ceiling - floor + 1
        )));
    }
    let (by, ground) = (Pos::new(0, lift, 0), Flat::between(floor, bounds.min.y + lift - 1));
    let spawn = bounds.min + by + volume.metadata.spawn.unwrap_or(Pos::new(bounds.size().x / 2, 0, -4));
    // The game moves a save to the folders of 26.1 by itself, and each chunk states its own version.
    let level_version = Version::of(version.min(since::DIMENSION_FOLDERS - 1));
    add("level.dat", &level::write(name, level_version, &ground, spawn)?)?;

    let entities = by_chunk(volume.entities.iter());
    let entities_in = |chunk: ChunkKey| -> Vec<Tag> {
        entities.get(&chunk).into_iter().flatten().map(|entity| contents::entity_tag(entity, by).into()).collect()
    };
    for (key, chunks) in region::by_region(chunks_of(bounds.grown(Pos::new(16, 0, 16)))) {
        let compress = |&chunk: &ChunkKey| {
            let mut blocks = ground.chunk(chunk, version);
            if let Some(part) = column(chunk, bounds.min.y..=bounds.max.y).intersection(bounds) {
                blocks.paste_part(volume, part, by);
            }
            let mut tags = chunk::create(&blocks, chunk, &ground.biome);
            if version < since::TALL_WORLDS {
                tags = older::chunk(tags, if version < since::ENTITY_FILES { entities_in(chunk) } else { Vec::new() });
            }
            Ok((chunk, region::compress(&tags)?))
        };
        emit("region", key, chunks.par_iter().map(compress).collect::<Result<_>>()?, add)?;
    }

    for (key, chunks) in region::by_region(entities.keys().copied().filter(|_| version >= since::ENTITY_FILES)) {
        let compress =
            |&chunk: &ChunkKey| Ok((chunk, region::compress(&entity_chunk(chunk, version, entities_in(chunk)))?));
        emit("entities", key, chunks.iter().map(compress).collect::<Result<_>>()?, add)?;
    }
    Ok(())
}

fn emit(folder: &str, key: ChunkKey, chunks: Vec<(ChunkKey, Vec<u8>)>, add: AddFile) -> Result<()> {
    let mut region = Region::empty(key);
    chunks.into_iter().for_each(|(chunk, compressed)| region.put(chunk, compressed));
    region.emit(&mut |name, bytes| add(&format!("{folder}/{name}"), bytes))
}

pub(super) fn by_chunk<'a>(entities: impl Iterator<Item = &'a Entity>) -> BTreeMap<ChunkKey, Vec<&'a Entity>> {
    let mut chunks: BTreeMap<_, Vec<_>> = BTreeMap::new();
    entities.for_each(|entity| chunks.entry((entity.block().x >> 4, entity.block().z >> 4)).or_default().push(entity));
    chunks
}

pub(super) fn entity_chunk((x, z): ChunkKey, data_version: i32, entities: Vec<Tag>) -> Compound {
    compound! { "DataVersion" => data_version, "Position" => Tag::IntArray(vec![x, z]), "Entities" => entities }
}
