//! An existing save: opening one of its dimensions, and reading a box of it.

use std::collections::BTreeMap;
use std::fs::File;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::flat::Flat;
use super::layout::{Dimension, Layout};
use super::region::{self, Region};
use super::tree::Tree;
use super::{ChunkKey, HEIGHTS, chunk, chunks_of, column, level};
use crate::base::{Progress, Result};
use crate::format::contents;
use crate::game::Version;
use crate::game::translate::{self, Losses, legacy, since};
use crate::voxel::{Bounds, Compound, Pos, Volume};

/// Every height that a datapack can give a world.
const ANY_HEIGHT: RangeInclusive<i32> = -2048..=2047;

pub(crate) struct Save {
    pub(super) tree: Tree,
    pub(super) layout: Layout,
    /// From `level.dat`, or else from the first chunk.
    pub(crate) data_version: i32,
    pub(crate) heights: RangeInclusive<i32>,
    #[cfg_attr(not(feature = "server"), allow(dead_code, reason = "only the server needs it"))]
    pub(crate) spawn: Option<Pos>,
    pub(super) ground: Option<Flat>,
    pub(super) lock: Option<File>,
}

impl Save {
    /// Opens a save's folder or zip archive, or one of its dimensions' folders.
    pub(crate) fn open_in(path: &Path, dimension: Option<&Dimension>) -> Result<Self> {
        let (tree, folder) = Tree::open(path)?;
        let layout = Layout::find(&tree, &folder, dimension)?;
        let level = level::read(&tree, &layout.root)?;
        let ground = level::ground(&tree, &layout, &level)?;
        let spawn = if layout.dimension.is_overworld() { level.spawn } else { None };

        let mut save = Self { tree, layout, data_version: 0, heights: HEIGHTS, spawn, ground, lock: None };
        let first = save.first_chunk()?.map(|(_, chunk)| chunk);
        save.data_version = level.data_version.max(first.as_ref().map_or(0, chunk::data_version));
        let is_old = (1..since::BARE_CHUNKS).contains(&save.data_version);
        save.heights = match first.filter(|chunk| is_old || chunk::data_version(chunk) >= since::BARE_CHUNKS) {
            Some(chunk) => chunk::heights(&chunk),
            None if is_old || save.layout.dimension.is_nether_or_end() => 0..=255,
            None => HEIGHTS,
        };
        Ok(save)
    }

    /// The one path that names this dimension of this save, however it was opened.
    pub(crate) fn path(&self) -> PathBuf {
        match &self.tree {
            Tree::Zip(archive) => archive.path.clone(),
            Tree::Disk if self.layout.dimension.is_overworld() => self.layout.root.clone(),
            Tree::Disk => self.layout.folder.clone(),
        }
    }

    pub(crate) fn dimension(&self) -> &Dimension {
        &self.layout.dimension
    }

    /// The first finished chunk that can be read.
    pub(crate) fn first_chunk(&self) -> Result<Option<(ChunkKey, Compound)>> {
        let key = |name: &String| {
            let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
            let (x, z) = (x.parse::<i32>().ok()?, z.parse::<i32>().ok()?);
            let is_in_a_world = x.unsigned_abs().max(z.unsigned_abs()) <= Pos::LIMIT as u32 / 512 + 1;
            if is_in_a_world { Some((x, z)) } else { None }
        };
        let mut keys: Vec<_> = self.tree.list(&self.layout.folder.join("region")).iter().filter_map(key).collect();
        keys.sort_by_key(|&(x, z)| (x.abs() + z.abs(), x, z));

        Ok(keys.into_iter().find_map(|(x, z)| {
            let region = self.region("region", (x, z)).ok()?;
            let mut chunks = chunks_of(Bounds::sized(Pos::new(x, 0, z) * 512, Pos::new(512, 1, 512)));
            chunks.find_map(|key| Some((key, region.chunk(key).ok()?.filter(chunk::is_finished)?)))
        }))
    }

    /// The release that blocks are read in: the save's own, the one that its snapshot leads to, or the
    /// default for a save of 1.12.
    pub(crate) fn version(&self) -> Version {
        if self.data_version < since::FLATTENING { Version::DEFAULT } else { Version::following(self.data_version) }
    }

    pub(super) fn region(&self, folder: &str, key: ChunkKey) -> Result<Region<'_>> {
        Region::open(&self.tree, &self.layout.folder.join(folder), key)
    }

    pub(crate) fn biome(&self, pos: Pos) -> Result<Option<String>> {
        let key = (pos.x >> 4, pos.z >> 4);
        Ok(self.region("region", region::key_of(key))?.chunk(key)?.and_then(|chunk| chunk::biome(&chunk, pos)))
    }

    /// Shows the tags of each finished chunk that a box touches.
    pub(crate) fn visit_chunks(&self, bounds: Bounds, mut visit: impl FnMut(ChunkKey, &Compound)) -> Result<()> {
        for (key, chunks) in region::by_region(chunks_of(bounds)) {
            let region = self.region("region", key)?;
            for key in chunks {
                if let Some(chunk) = region.chunk(key)?.filter(chunk::is_finished) {
                    visit(key, &chunk);
                }
            }
        }
        Ok(())
    }

    /// The blocks and entities in the `wanted` chunks of a box. Missing and unfinished chunks stay unset, and are noted.
    pub(crate) fn read(
        &self,
        wanted: impl Iterator<Item = ChunkKey>,
        bounds: Bounds,
        losses: &mut Losses,
        progress: &dyn Progress,
    ) -> Result<Volume> {
        // A save that the game has upgraded holds chunks of several versions.
        let mut versions: BTreeMap<i32, Volume> = BTreeMap::new();
        let mut keep = |part: &Volume| {
            versions
                .entry(part.data_version)
                .or_insert_with(|| Volume::new(part.data_version))
                .paste(part, Pos::default())
        };
        let entities_of = |chunk: &Compound| {
            let all = chunk::entities(chunk).filter_map(|tag| contents::entity_of(tag.clone(), Pos::default()));
            all.filter(|entity| bounds.contains(entity.block())).collect()
        };

        for (key, chunks) in region::by_region(wanted) {
            progress.check()?;
            let (blocks, entities) = (self.region("region", key)?, self.region("entities", key)?);
            let read = |&key: &ChunkKey| {
                progress.advance(column(key, ANY_HEIGHT).intersection(bounds).map_or(0, Bounds::cells));
                let chunk = match blocks.chunk(key)? {
                    None => return Ok(Err("chunks that the save does not have")),
                    Some(chunk) if !chunk::is_finished(&chunk) => {
                        return Ok(Err("chunks that the game has not finished"));
                    }
                    Some(chunk) => chunk,
                };
                let mut part = chunk::read(&chunk, key, bounds).map_err(|error| blocks.blame(key, error))?;
                part.entities = entities_of(&chunk);
                part.ticks = chunk::ticks(&chunk).filter(|tick| bounds.contains(tick.pos)).collect();
                let apart = entities.chunk(key)?.map(|chunk| {
                    let mut apart = Volume::new(chunk::data_version(&chunk));
                    apart.entities = entities_of(&chunk);
                    apart
                });
                Ok(Ok((part, apart)))
            };
            for outcome in chunks.par_iter().map(read).collect::<Result<Vec<_>>>()? {
                match outcome {
                    Ok((part, apart)) => {
                        keep(&part);
                        if let Some(apart) = &apart {
                            keep(apart);
                        }
                    }
                    Err(absent) => losses.dropped(absent, 1),
                }
            }
        }

        let mut parts = versions.into_values().map(|mut part| {
            if part.data_version < since::FIRST_FLAT_SNAPSHOT {
                legacy::upgrade(&mut part, losses);
            }
            translate::translate_in_place(&mut part, self.version(), losses);
            part
        });
        let mut whole = parts.next().unwrap_or_else(|| Volume::new(self.version().data_version()));
        for part in parts {
            whole.paste(&part, Pos::default());
        }
        contents::remove_doubles(&mut whole.entities);
        Ok(whole)
    }
}
