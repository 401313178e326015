//! Taking a placement out again.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::journal::Journal;
use super::{World, pending};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::Losses;
use crate::format::anvil::ROAMING;
use crate::game::translate;
use crate::voxel::{Bounds, Entity, Volume};

const ENTITIES_LISTED: usize = 10;

/// The entities that a world did not remove.
#[derive(Default)]
pub(super) struct Leftovers {
    /// The chunks around their place were loaded, and they were not there.
    pub(super) gone: Vec<Entity>,
    /// They may still be there.
    pub(super) unreached: Vec<Entity>,
}

fn listed(entities: &[Entity]) -> String {
    let line = |entity: &Entity| format!("\n  {} placed at {}", translate::short(&entity.id), entity.block());
    let more = entities.len().saturating_sub(ENTITIES_LISTED);
    let rest = (more > 0).then(|| format!("\n  and {more} more"));
    entities.iter().take(ENTITIES_LISTED).map(line).chain(rest).collect()
}

/// How to undo a placement.
#[derive(Clone, Debug, Default)]
pub struct UndoOptions {
    undo_folder: Option<PathBuf>,
    timeout: Option<Duration>,
    forget_entities: bool,
}

impl UndoOptions {
    /// Looks for the records here, as [`super::PlaceOptions::undo_folder`] keeps them.
    pub fn undo_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { undo_folder: Some(folder.into()), ..self }
    }

    /// The time that a server may take over one call, if [`undo`] has to open the world itself.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Gives up the entities that cannot be reached, where otherwise the record would be kept for them.
    pub fn forget_entities(self, forget_entities: bool) -> Self {
        Self { forget_entities, ..self }
    }
}

/// What [`undo`] did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Undone {
    /// The world's address.
    pub world: String,
    /// Where the build was.
    pub bounds: Option<Bounds>,
    /// How many cells were put back.
    pub cells: u64,
}

/// Puts back what the last placement in `world` overwrote, or with `None` the last placement in any
/// world. If it is interrupted or cannot reach an entity, it keeps the record and can be called again.
pub fn undo(world: Option<&mut World>, options: &UndoOptions, progress: &dyn Progress) -> Result<Undone> {
    let journal = Journal::open(options.undo_folder.as_deref())?;
    let record = journal.latest(world.as_ref().map(|world| &world.address));
    let mut record = record.ok_or_else(|| match &world {
        Some(world) => Error::impossible(format!("{world}: there is nothing to undo")),
        None => Error::impossible("there is nothing to undo"),
    })?;
    let (address, mut before) = record.read()?;
    let mut opened = None;
    let world = match world {
        Some(world) => world,
        None => opened.insert(super::open_in(&address, None, options.timeout)?),
    };
    let (added, mut refused) = (std::mem::take(&mut before.entities), Losses::default());
    translate::translate_in_place(&mut before, world.version(), &mut Losses::default());
    let cells = before.counts().iter().sum();
    world.backend.further_losses(&before)?;
    world.backend.prepare(&before)?;
    // A half-undone build is a half-placed one.
    record.mark(false)?;
    progress.stage("undoing", cells);
    let Leftovers { mut gone, mut unreached } =
        world.backend.remove_entities(&added, progress).map_err(|error| world.address.blame(error))?;
    if !record.were_entities_sent() {
        (gone, unreached) = Default::default();
    }
    if !gone.is_empty() {
        progress.warn(&format!("these entities had died, or gone more than {ROAMING} blocks away:{}", listed(&gone)));
    }
    let written = world.backend.write(&before, &mut refused, progress).map_err(|error| world.address.blame(error));
    if written.is_err() || !refused.is_empty() {
        // The next run must not miss the entities that this one removed.
        if unreached.len() < added.len() && record.were_entities_sent() {
            before.entities = unreached;
            record.rewrite(&address, &before)?;
        }
        written?;
        let message = format!("{world}: the record is kept, because the server rejected:\n{refused}");
        return Err(Error::new(ErrorKind::Refused, message.trim_end()));
    }
    pending::forget_undone(&journal, world, &record);
    if !unreached.is_empty() && !options.forget_entities {
        let message = format!(
            "{world}: the blocks are back, but the server did not remove these entities, whose chunks may not be \
             loaded:{}\nThe record is kept. Go near them and run `voxwright undo` again, or add --forget-entities.",
            listed(&unreached)
        );
        let mut left = Volume::new(before.data_version());
        left.entities = unreached;
        record.keep_for(&address, &left)?;
        return Err(Error::new(ErrorKind::Refused, message));
    }
    if !unreached.is_empty() {
        progress.warn(&format!("these entities are left in the world:{}", listed(&unreached)));
    }
    record.discard()?;
    Ok(Undone { world: world.to_string(), bounds: before.bounds(), cells })
}
