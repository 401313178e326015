//! Taking a placement out again.
//!
//! This file picks the record. `locate` opens its world, and `reverse` does the work.

mod locate;
mod reverse;

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::World;
use super::journal::{Journal, Record};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::voxel::Bounds;

/// How to undo a placement.
#[derive(Clone, Debug, Default)]
pub struct UndoOptions {
    undo_folder: Option<PathBuf>,
    timeout: Option<Duration>,
    forget_entities: bool,
    force: bool,
    forget: bool,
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

    /// Goes ahead although the world no longer holds most of the build.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Only deletes the record, and leaves the world as it is.
    pub fn forget(self, forget: bool) -> Self {
        Self { forget, ..self }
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
    /// How many entities were taken out.
    pub entities_removed: usize,
    /// How many entities that the placement had replaced were put back.
    pub entities_restored: usize,
    /// How many of those cells and entities had been changed since the placement. `None` if the record cannot tell.
    pub overwritten: Option<u64>,
}

/// Why a record was not applied.
enum Failure {
    /// Another try may work, so the record keeps its turn.
    ForNow(Error),
    /// It cannot be applied as things are, and must not hold up the records before it.
    Lasting(Error),
}

impl Failure {
    /// For an error that was met before anything was written.
    fn of_checking(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Network | ErrorKind::Cancelled => Self::ForNow(error),
            _ => Self::Lasting(error),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::ForNow(error)
    }
}

/// Puts back what the last placement in `world` changed, or with `None` the last placement in any world. Other cells
/// are left alone. It refuses if the world no longer holds most of the build.
///
/// If it is interrupted or cannot reach an entity, it keeps the record and can be called again. A record that cannot be
/// applied is an error the first time; later calls try it again, and then go on to the one before it.
pub fn undo(mut world: Option<&mut World>, options: &UndoOptions, progress: &dyn Progress) -> Result<Undone> {
    let journal = Journal::open(options.undo_folder.as_deref())?;
    let mut records = journal.records(world.as_ref().map(|world| &world.address));

    while let Some(mut record) = records.pop() {
        if options.forget {
            return forget(&record);
        }

        let was_passed_over = record.is_passed_over();
        let error = match reverse::apply(&mut record, &journal, world.as_deref_mut(), options, progress) {
            Ok(undone) => return Ok(undone),
            Err(Failure::ForNow(error)) => return Err(error),
            Err(Failure::Lasting(error)) => error,
        };

        record.pass_over()?;

        // Force is meant for a record that the user has been told of, and must not fall on another.
        let may_go_on = records.last().is_some_and(|older| !options.force || older.is_passed_over());
        if !was_passed_over || !may_go_on {
            let next =
                if records.is_empty() { "" } else { " Another `undo` goes on to the placement before this one." };
            let message = format!("{error}\nThe record is kept; `voxwright undo --forget` deletes it.{next}");
            return Err(Error::new(error.kind(), message));
        }
        progress.warn(&format!("passing over a placement that cannot be undone: {error}"));
    }

    match world {
        Some(world) => Err(Error::impossible(format!("{world}: there is nothing to undo"))),
        None => Err(Error::impossible("there is nothing to undo")),
    }
}

fn forget(record: &Record) -> Result<Undone> {
    let (world, bounds) = match record.read() {
        Ok((address, change)) => (address, change.before.bounds()),
        Err(_) => ("a world that its damaged record does not name".to_owned(), None),
    };
    record.discard()?;
    Ok(Undone { world, bounds, cells: 0, entities_removed: 0, entities_restored: 0, overwritten: Some(0) })
}
