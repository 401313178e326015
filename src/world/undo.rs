//! Taking a placement out again.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::journal::Journal;
use super::{DEFAULT_TIMEOUT, World};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::Losses;
use crate::game::translate;
use crate::voxel::Bounds;

/// How to undo a placement.
#[derive(Clone, Debug, Default)]
pub struct UndoOptions {
    undo_folder: Option<PathBuf>,
    timeout: Option<Duration>,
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
/// world. If it is interrupted, it can be called again.
pub fn undo(world: Option<&mut World>, options: &UndoOptions, progress: &dyn Progress) -> Result<Undone> {
    let record = Journal::open(options.undo_folder.as_deref())?.latest(world.as_ref().map(|world| &world.address));
    let mut record = record.ok_or_else(|| match &world {
        Some(world) => Error::impossible(format!("{world}: there is nothing to undo")),
        None => Error::impossible("there is nothing to undo"),
    })?;
    let (address, mut before) = record.read()?;
    let mut opened = None;
    let world = match world {
        Some(world) => world,
        None => opened.insert(super::open_with_timeout(&address, options.timeout.unwrap_or(DEFAULT_TIMEOUT))?),
    };
    let (added, mut refused) = (std::mem::take(&mut before.entities), Losses::default());
    translate::translate_in_place(&mut before, world.version(), &mut Losses::default());
    let cells = before.counts().iter().sum();
    world.backend.prepare(&before, false)?;
    // A half-undone build is a half-placed one.
    record.mark(false)?;
    progress.stage("undoing", cells);
    let removed = world.backend.replace_entities(&added, false, &mut refused);
    removed
        .and_then(|()| world.backend.write(&before, &mut refused, progress))
        .map_err(|error| world.address.blame(error))?;
    if !refused.is_empty() {
        let message = format!("{world}: the record is kept, because the server rejected:\n{refused}");
        return Err(Error::new(ErrorKind::Refused, message.trim_end()));
    }
    record.discard()?;
    Ok(Undone { world: world.to_string(), bounds: before.bounds(), cells })
}
