//! Editing the blocks of a save. Whatever could stop an edit is looked for before the first write.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::region::{self, Region};
use super::tree::Tree;
use super::{ChunkKey, Save, chunk, column, poi};
use crate::base::{Error, ErrorKind, Progress, Result, files};
use crate::game::Version;
use crate::game::translate::{self, Losses, since};
use crate::voxel::{Compound, Volume};

const LOCK_FILE: &str = "session.lock";

impl Save {
    /// Takes the lock that the game takes, and holds it for as long as this value lives.
    pub(super) fn lock(&mut self) -> Result<()> {
        if self.lock.is_some() {
            return Ok(());
        }
        let file = files::open_lock(&self.layout.root.join(LOCK_FILE))?;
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

    pub(super) fn check_known(&self, data_version: i32) -> Result<()> {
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
        files::check_writable(&self.layout.root.join(LOCK_FILE))?;

        let mut losses = Losses::default();
        for (key, chunks) in region::by_region(touched(volume)) {
            let region = self.region("region", key)?;
            region.check_saving(&chunks)?;
            let checked: Vec<_> = chunks.par_iter().map(|&key| self.check_chunk(&region, key, volume)).collect();
            for lost in checked {
                losses.extend(&lost?);
            }

            poi::check(&self.region("poi", key)?, &chunks)?;

            // These are read with the blocks, for the undo record.
            let entities = self.region("entities", key)?;
            for key in chunks {
                entities.chunk(key)?;
            }
        }

        self.check_entities(&volume.entities)?;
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
        let heights = chunk::heights(&chunk);
        let bounds = volume.bounds().unwrap_or(column((x, z), 0..=0));
        if !heights.contains(&bounds.min.y) || !heights.contains(&bounds.max.y) {
            return Err(refusal(&format!("only spans y = {} to {}", heights.start(), heights.end())));
        }
        chunk::read(&chunk, (x, z), column((x, z), heights)).map_err(|error| region.blame((x, z), error))?;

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
                let tags = chunk::create_between(self.heights.clone(), &blocks, key, &ground.biome);
                Ok(Some((key, region::compress(&tags)?)))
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
            let mut interests = self.region("poi", key)?;

            let edited: Result<Vec<_>> =
                chunks.par_iter().map(|&key| edit_chunk(&region, &interests, key, volume, progress)).collect();
            for (key, edited) in chunks.into_iter().zip(edited?) {
                region.put(key, edited.blocks);
                if let Some(compressed) = edited.interests {
                    interests.put(key, compressed);
                }
            }

            // In this order a failure between the two costs the game only a needless scan.
            interests.save()?;
            region.save()?;
        }
        Ok(())
    }
}

/// A chunk's new entries in two regions, compressed.
struct Edited {
    blocks: Vec<u8>,
    /// `None` if the game has noted no points of interest in the edited sections.
    interests: Option<Vec<u8>>,
}

fn edit_chunk(
    region: &Region,
    interests: &Region,
    key: ChunkKey,
    volume: &Volume,
    progress: &dyn Progress,
) -> Result<Edited> {
    let blame = |error| region.blame(key, error);
    let mut chunk = region.chunk(key)?.ok_or_else(|| blame(Error::invalid("it is missing")))?;
    // The losses were told by `check`.
    let part = part_for(&chunk, key, volume, &mut Losses::default());

    let mut stale_interests = None;
    if let Some(mut noted) = interests.chunk(key)?
        && poi::invalidate(&mut noted, &chunk, key, &part).map_err(blame)?
    {
        stale_interests = Some(region::compress(&noted)?);
    }

    chunk::edit(&mut chunk, key, &part).map_err(blame)?;
    progress.advance(part.cell_count());
    Ok(Edited { blocks: region::compress(&chunk)?, interests: stale_interests })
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
