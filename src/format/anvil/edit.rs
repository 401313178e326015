//! Editing a save: its lock, its chunks and its entities.

use std::collections::BTreeSet;
use std::fs::File;

use rayon::prelude::*;

use super::create::{by_chunk, entity_chunk};
use super::region::{self, Region};
use super::tree::Tree;
use super::{ChunkKey, Save, chunk, chunks_of, column};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::contents;
use crate::game::Version;
use crate::game::translate::{self, Carrier, Losses, since};
use crate::voxel::{Compound, Entity, Fields, Pos, Tag, Volume, uuid_in};

impl Save {
    /// Takes the lock that the game takes, and holds it for as long as this value lives.
    fn lock(&mut self) -> Result<()> {
        if self.lock.is_some() {
            return Ok(());
        }
        let path = self.layout.root.join("session.lock");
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
        Error::new(ErrorKind::Refused, format!("{}: {cause}", self.path().display()))
    }

    fn check_known(&self, data_version: i32) -> Result<()> {
        Version::check_known(data_version)
            .map_err(|cause| self.refusal(format!("{cause}; editing the save could corrupt it, so it was left alone")))
    }

    /// Fails unless every chunk that `volume` touches can be edited, and tells what would be lost in
    /// chunks that the game has not yet brought up to the save's version.
    pub(crate) fn check(&self, volume: &Volume) -> Result<Losses> {
        if let Tree::Zip(_) = self.tree {
            return Err(self.refusal("a zipped save can only be read; unpack it first"));
        } else if self.data_version < since::BARE_CHUNKS {
            return Err(self.refusal("only a save of 1.18 or later can be edited; open it in a newer game first"));
        }
        self.check_known(self.data_version)?;
        let mut losses = Losses::default();
        for (key, chunks) in region::by_region(touched(volume)) {
            let region = self.region("region", key)?;
            let checked: Vec<_> = chunks.par_iter().map(|&key| self.check_chunk(&region, key, volume)).collect();
            for lost in checked {
                losses.extend(&lost?);
            }
        }
        for (key, chunks) in region::by_region(by_chunk(volume.entities.iter()).into_keys()) {
            let region = self.region("entities", key)?;
            for key in chunks {
                self.check_known(region.chunk(key)?.as_ref().map_or(0, chunk::data_version))?;
            }
        }
        Ok(losses)
    }

    fn check_chunk(&self, region: &Region, (x, z): ChunkKey, volume: &Volume) -> Result<Losses> {
        let refusal = |fault: &str| {
            self.refusal(format!("chunk {x},{z} {fault}; visit x={}, z={} in the game first", x * 16, z * 16))
        };
        let mut losses = Losses::default();
        let chunk = match region.chunk((x, z))?.filter(chunk::is_finished) {
            None if self.ground.is_some() => return Ok(losses),
            None => return Err(refusal("is missing or unfinished")),
            Some(chunk) if chunk::data_version(&chunk) < since::BARE_CHUNKS => {
                return Err(refusal("is still from before 1.18"));
            }
            Some(chunk) => chunk,
        };
        self.check_known(chunk::data_version(&chunk))?;
        let (heights, bounds) = (chunk::heights(&chunk), volume.bounds().unwrap_or(column((x, z), 0..=0)));
        if !heights.contains(&bounds.min.y) || !heights.contains(&bounds.max.y) {
            return Err(refusal(&format!("only spans y = {} to {}", heights.start(), heights.end())));
        }
        if Version::following(chunk::data_version(&chunk)).data_version() != volume.data_version {
            part_for(&chunk, (x, z), volume, &mut losses);
        }
        Ok(losses)
    }

    /// Locks a save that [`Self::check`] has accepted, and gives a superflat world the chunks that `volume` needs.
    pub(crate) fn generate(&mut self, volume: &Volume) -> Result<()> {
        self.lock()?;
        let Some(ground) = &self.ground else { return Ok(()) };
        for (key, chunks) in region::by_region(touched(volume)) {
            let mut region = self.region("region", key)?;
            let fresh = |&key: &ChunkKey| {
                if region.chunk(key)?.is_some_and(|chunk| chunk::is_finished(&chunk)) {
                    return Ok(None);
                }
                let blocks = ground.chunk(key, self.heights.clone(), self.data_version);
                Ok(Some((
                    key,
                    region::compress(&chunk::create_between(self.heights.clone(), &blocks, key, &ground.biome))?,
                )))
            };
            for (key, compressed) in chunks.par_iter().map(fresh).collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                region.put(key, compressed);
            }
            region.save()?;
        }
        Ok(())
    }

    /// Writes the set cells and block entities of a volume, into chunks that are there.
    pub(crate) fn write(&mut self, volume: &Volume, progress: &dyn Progress) -> Result<()> {
        self.lock()?;
        for (key, chunks) in region::by_region(touched(volume)) {
            progress.check()?;
            let mut region = self.region("region", key)?;
            let edit = |&key: &ChunkKey| {
                let mut chunk = region.chunk(key)?.ok_or_else(|| region.blame(key, Error::invalid("it is missing")))?;
                // The losses were told by `check`.
                let part = part_for(&chunk, key, volume, &mut Losses::default());
                chunk::edit(&mut chunk, key, &part).map_err(|error| region.blame(key, error))?;
                progress.advance(part.counts().iter().sum());
                Ok((key, region::compress(&chunk)?))
            };
            for (key, compressed) in chunks.par_iter().map(edit).collect::<Result<Vec<_>>>()? {
                region.put(key, compressed);
            }
            region.save()?;
        }
        Ok(())
    }

    /// Takes these entities and their riders out of the chunks around them, by UUID, and then adds them if `add`.
    pub(crate) fn replace_entities(&mut self, entities: &[Entity], add: bool, losses: &mut Losses) -> Result<()> {
        self.lock()?;
        let added = by_chunk(entities.iter().filter(|_| add));
        let ids: BTreeSet<_> =
            entities.iter().flat_map(|entity| entity.uuid().into_iter().chain(entity.rider_uuids())).collect();
        let around = |entity: &Entity| chunks_of(super::roaming_area(entity));
        for (key, chunks) in region::by_region(entities.iter().flat_map(around).collect::<BTreeSet<_>>()) {
            let mut region = self.region("entities", key)?;
            for key in chunks {
                let mut chunk = region.chunk(key)?.unwrap_or_else(|| entity_chunk(key, self.data_version, Vec::new()));
                let mut listed = without(chunk.children("Entities").cloned().collect(), &ids);
                let mut new: Vec<Entity> = added.get(&key).into_iter().flatten().copied().cloned().collect();
                let to = Version::following(chunk::data_version(&chunk)).data_version();
                Carrier { from: self.version().data_version(), to, losses }.entities(&mut new);
                listed.extend(new.iter().map(|entity| contents::entity_tag(entity, Pos::default())));
                if !listed.iter().eq(chunk.children("Entities")) {
                    chunk.put("Entities", Tag::from_iter(listed));
                    region.put(key, region::compress(&chunk)?);
                }
            }
            region.save()?;
        }
        Ok(())
    }
}

/// The entities that do not have one of these UUIDs. Whoever rode one that goes is left standing.
fn without(entities: Vec<Compound>, ids: &BTreeSet<uuid::Uuid>) -> Vec<Compound> {
    let mut kept = Vec::new();
    for mut entity in entities {
        let riders = entity.take_children("Passengers").map(|riders| without(riders, ids));
        if uuid_in(&entity).is_some_and(|id| ids.contains(&id)) {
            kept.extend(riders.into_iter().flatten());
        } else {
            entity.put_some("Passengers", riders.map(Tag::from_iter));
            kept.push(entity);
        }
    }
    kept
}

/// The blocks of `volume` that lie in a chunk, in that chunk's own version.
fn part_for(chunk: &Compound, key: ChunkKey, volume: &Volume, losses: &mut Losses) -> Volume {
    let heights = volume.bounds().map_or(0..=0, |bounds| bounds.min.y..=bounds.max.y);
    let mut part = volume.cropped(column(key, heights));
    part.entities.clear();
    let version = Version::following(chunk::data_version(chunk));
    if version.data_version() != part.data_version {
        translate::translate_in_place(&mut part, version, losses);
        translate::add_blank_block_entities(&mut part);
    }
    part
}

fn touched(volume: &Volume) -> BTreeSet<ChunkKey> {
    volume.filled_sections().map(|(key, _)| (key.x, key.z)).collect()
}
