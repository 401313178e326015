//! An existing save: reading a box of its overworld, and editing it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::create::{by_chunk, entity_chunk};
use super::level::{self, Flat};
use super::region::{self, Region};
use super::{ChunkKey, HEIGHTS, chunk, chunks_of, column};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::{contents, nbt};
use crate::game::Version;
use crate::game::translate::{self, Carrier, Losses, legacy, since};
use crate::voxel::{Bounds, Compound, Entity, Fields, Pos, Tag, Volume};

/// Every height that a datapack can give a world.
const ANY_HEIGHT: RangeInclusive<i32> = -2048..=2047;

pub(crate) struct Save {
    folder: PathBuf,
    overworld: PathBuf,
    /// From `level.dat`, or else from the first chunk.
    pub(crate) data_version: i32,
    pub(crate) heights: RangeInclusive<i32>,
    #[cfg_attr(not(feature = "server"), allow(dead_code, reason = "only the server needs it"))]
    pub(crate) spawn: Option<Pos>,
    ground: Option<Flat>,
    lock: Option<File>,
}

impl Save {
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let choices = [folder.join("dimensions/minecraft/overworld"), folder.to_owned()];
        let overworld = choices.into_iter().find(|overworld| overworld.join("region").is_dir());
        let overworld = overworld.ok_or_else(|| {
            Error::io(
                folder,
                if folder.exists() { "not a save: it has no `region` folder" } else { "no such save folder" },
            )
        })?;
        let level = if folder.join("level.dat").exists() { level::read(folder)? } else { Compound::new() };
        let spawn = nbt::triple(level.child("spawn").and_then(|spawn| spawn.get("pos")))
            .or(nbt::named_triple(&level, ["SpawnX", "SpawnY", "SpawnZ"]))
            .and_then(|spawn| spawn.checked().ok());
        let mut save = Self {
            folder: folder.to_owned(),
            overworld,
            data_version: 0,
            heights: HEIGHTS,
            spawn,
            ground: Flat::of_level(&level),
            lock: None,
        };
        let first = save.first_chunk()?.map(|(_, chunk)| chunk);
        save.data_version = level.int("DataVersion").unwrap_or(0).max(first.as_ref().map_or(0, chunk::data_version));
        save.heights = match first.filter(|chunk| chunk::data_version(chunk) >= since::TALL_WORLDS) {
            Some(chunk) => chunk::heights(&chunk),
            None if (1..since::TALL_WORLDS).contains(&save.data_version) => 0..=255,
            None => HEIGHTS,
        };
        Ok(save)
    }

    /// The first finished chunk that can be read.
    pub(crate) fn first_chunk(&self) -> Result<Option<(ChunkKey, Compound)>> {
        let folder = self.overworld.join("region");
        let key = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
            Some((i32::from(x.parse::<i16>().ok()?), i32::from(z.parse::<i16>().ok()?)))
        };
        let mut keys: Vec<_> =
            fs::read_dir(&folder).map_err(|cause| Error::io(&folder, cause))?.flatten().filter_map(key).collect();
        keys.sort_by_key(|&(x, z)| (x.abs() + z.abs(), x, z));
        Ok(keys.into_iter().find_map(|(x, z)| {
            let region = Region::open(&folder, (x, z)).ok()?;
            let mut chunks = chunks_of(Bounds::sized(Pos::new(x, 0, z) * 512, Pos::new(512, 1, 512)));
            chunks.find_map(|key| Some((key, region.chunk(key).ok()?.filter(chunk::is_finished)?)))
        }))
    }

    /// The release that blocks are read in: the save's own, or the default for a save of 1.12.
    pub(crate) fn version(&self) -> Version {
        if self.data_version < since::FLATTENING { Version::DEFAULT } else { Version::of(self.data_version) }
    }

    fn region(&self, folder: &str, key: ChunkKey) -> Result<Region> {
        Region::open(&self.overworld.join(folder), key)
    }

    pub(crate) fn biome(&self, pos: Pos) -> Result<Option<String>> {
        let key = (pos.x >> 4, pos.z >> 4);
        Ok(self.region("region", region::key_of(key))?.chunk(key)?.and_then(|chunk| chunk::biome(&chunk, pos)))
    }

    /// The blocks and entities in a box. Missing and unfinished chunks stay unset, and are noted.
    pub(crate) fn read(&self, bounds: Bounds, losses: &mut Losses, progress: &dyn Progress) -> Result<Volume> {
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
        for (key, chunks) in region::by_region(chunks_of(bounds)) {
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
                let apart = entities.chunk(key)?.map(|chunk| {
                    let mut apart = Volume::new(chunk::data_version(&chunk));
                    apart.entities = entities_of(&chunk);
                    apart
                });
                Ok(Ok((part, apart)))
            };
            for outcome in chunks.par_iter().map(read).collect::<Result<Vec<_>>>()? {
                match outcome {
                    Ok((part, apart)) => std::iter::once(&part).chain(&apart).for_each(&mut keep),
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
        parts.for_each(|part| whole.paste(&part, Pos::default()));
        Ok(whole)
    }

    /// Takes the lock that the game takes, and holds it for as long as this value lives.
    fn lock(&mut self) -> Result<()> {
        if self.lock.is_some() {
            return Ok(());
        }
        let path = self.folder.join("session.lock");
        let file = File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(&path)
            .map_err(|cause| Error::io(&path, cause))?;
        #[cfg(unix)]
        let taken = rustix::fs::fcntl_lock(&file, rustix::fs::FlockOperation::NonBlockingLockExclusive).is_ok();
        #[cfg(not(unix))]
        let taken = file.try_lock().is_ok();
        if !taken {
            return Err(self.refusal("the game has this save open; leave the world first"));
        }
        self.lock = Some(file);
        Ok(())
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Refused, format!("{}: {cause}", self.folder.display()))
    }

    /// Fails unless every chunk that `volume` touches can be edited. With `generate`, it also locks
    /// the save and gives a superflat world the chunks that it lacks.
    pub(crate) fn prepare(&mut self, volume: &Volume, generate: bool) -> Result<()> {
        if self.data_version < since::TALL_WORLDS {
            return Err(self.refusal("only a save of 1.18 or later can be edited; open it in a newer game first"));
        }
        if generate {
            self.lock()?;
        }
        let mut regions = Vec::new();
        for (key, chunks) in region::by_region(touched(volume)) {
            let mut region = self.region("region", key)?;
            let check = |&(x, z): &ChunkKey| match (region.chunk((x, z))?.filter(chunk::is_finished), &self.ground) {
                (Some(chunk), _) if chunk::data_version(&chunk) >= since::TALL_WORLDS => Ok(None),
                (None, Some(ground)) => {
                    let fresh = chunk::create(&ground.chunk((x, z), self.data_version), (x, z), &ground.biome);
                    Ok(Some(((x, z), region::compress(&fresh)?)))
                }
                (chunk, _) => {
                    let fault = if chunk.is_some() { "is still from before 1.18" } else { "is missing or unfinished" };
                    Err(self.refusal(format!(
                        "chunk {x},{z} {fault}; visit x={}, z={} in the game first",
                        x * 16,
                        z * 16
                    )))
                }
            };
            let fresh: Vec<_> = chunks.par_iter().map(check).collect();
            let fresh: Vec<_> = fresh.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
            if generate && !fresh.is_empty() {
                fresh.into_iter().for_each(|(key, compressed)| region.put(key, compressed));
                regions.push(region);
            }
        }
        regions.iter().try_for_each(Region::save)
    }

    /// Writes the set cells and block entities of a volume that [`Self::prepare`] has accepted.
    pub(crate) fn write(&mut self, volume: &Volume, losses: &mut Losses, progress: &dyn Progress) -> Result<()> {
        self.lock()?;
        let Some(bounds) = volume.bounds() else { return Ok(()) };
        for (key, chunks) in region::by_region(touched(volume)) {
            progress.check()?;
            let mut region = self.region("region", key)?;
            let edit = |&key: &ChunkKey| {
                let mut chunk = region.chunk(key)?.ok_or_else(|| region.blame(key, Error::invalid("it is missing")))?;
                let (mut part, mut losses) =
                    (volume.cropped(column(key, bounds.min.y..=bounds.max.y)), Losses::default());
                translate::translate_in_place(&mut part, Version::of(chunk::data_version(&chunk)), &mut losses);
                chunk::edit(&mut chunk, key, &part).map_err(|error| region.blame(key, error))?;
                progress.advance(part.counts().iter().sum());
                Ok((key, region::compress(&chunk)?, losses))
            };
            for (key, compressed, lost) in chunks.par_iter().map(edit).collect::<Result<Vec<_>>>()? {
                region.put(key, compressed);
                losses.extend(&lost);
            }
            region.save()?;
        }
        Ok(())
    }

    /// Takes the entities with these UUIDs out of the chunks around them, and then adds them if `add`.
    pub(crate) fn replace_entities(&mut self, entities: &[Entity], add: bool, losses: &mut Losses) -> Result<()> {
        /// Mobs walk; this is how far they are looked for.
        const WANDERING: Pos = Pos::new(64, 0, 64);
        self.lock()?;
        let added = by_chunk(entities.iter().filter(|_| add));
        let ids: Vec<&Tag> = entities.iter().filter_map(|entity| entity.data.get("UUID")).collect();
        let around = |entity: &Entity| chunks_of(Bounds::new(entity.block(), entity.block()).grown(WANDERING));
        for (key, chunks) in region::by_region(entities.iter().flat_map(around).collect::<BTreeSet<_>>()) {
            let mut region = self.region("entities", key)?;
            for key in chunks {
                let mut chunk = region.chunk(key)?.unwrap_or_else(|| entity_chunk(key, self.data_version, Vec::new()));
                let mut listed = chunk.items("Entities").to_vec();
                listed.retain(|tag| tag.get("UUID").is_none_or(|id| !ids.contains(&id)));
                let mut carrier =
                    Carrier { from: self.version().data_version(), to: chunk::data_version(&chunk), losses };
                for mut entity in added.get(&key).into_iter().flatten().copied().cloned() {
                    if carrier.from == carrier.to || carrier.entity(&mut entity.id, &mut entity.data) {
                        listed.push(contents::entity_tag(&entity, Pos::default()).into());
                    }
                }
                if listed != chunk.items("Entities") {
                    chunk.put("Entities", listed);
                    region.put(key, region::compress(&chunk)?);
                }
            }
            region.save()?;
        }
        Ok(())
    }
}

fn touched(volume: &Volume) -> BTreeSet<ChunkKey> {
    volume.filled_sections().map(|(key, _)| (key.x, key.z)).collect()
}
