//! Taking a placement out again.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::address::Address;
use super::change::Change;
use super::journal::{Journal, Record};
use super::review::Review;
use super::{World, pending};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::Losses;
use crate::format::anvil::ROAMING;
use crate::game::translate;
use crate::voxel::{Bounds, Entity, Pos, Volume};

/// A message names at most this many entities, or places.
const LISTED: usize = 10;

fn listed(entities: &[Entity]) -> String {
    let line = |entity: &Entity| format!("\n  {} placed at {}", translate::short(&entity.id), entity.block());
    let more = entities.len().saturating_sub(LISTED);
    let rest = (more > 0).then(|| format!("\n  and {more} more"));
    entities.iter().take(LISTED).map(line).chain(rest).collect()
}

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
        let error = match apply(&mut record, &journal, world.as_deref_mut(), options, progress) {
            Ok(undone) => return Ok(undone),
            Err(Failure::ForNow(error)) => return Err(error),
            Err(Failure::Lasting(error)) => error,
        };

        record.pass_over()?;
        if !was_passed_over || records.is_empty() {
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

fn apply(
    record: &mut Record,
    journal: &Journal,
    given: Option<&mut World>,
    options: &UndoOptions,
    progress: &dyn Progress,
) -> Result<Undone, Failure> {
    let (address, mut change) = record.read().map_err(Failure::Lasting)?;
    let mut opened = None;
    let world = match (given, misplaced_in(&address, &change)) {
        (_, Some(overworld)) => opened.insert(open(&overworld, options)?),
        (Some(world), None) => world,
        (None, None) => opened.insert(open(&address, options)?),
    };

    change.translate(world.version());
    let review = check(&change, record, world, options, progress).map_err(Failure::of_checking)?;
    warn_of_losses(&review, progress);

    world.backend.prepare(&review.cells)?;
    // A half-undone build is a half-placed one.
    record.mark(false)?;
    let cells = review.cells.counts().iter().sum();
    progress.stage("undoing", cells);

    let removal = world.backend.remove_entities(&review.present, progress);
    let mut unreached = removal.map_err(|error| world.address.blame(error))?;
    let entities_removed = review.present.len().saturating_sub(unreached.len());
    unreached.extend(review.unreached);

    if let Err(failure) = restore(&review.cells, &review.replaced, world, progress) {
        // The next run must not miss the entities that this one removed.
        if entities_removed > 0 {
            change.added = unreached;
            record.write(&address, &change)?;
        }
        return Err(failure);
    }

    pending::forget_undone(journal, world, record);
    close(record, unreached, world, options, progress)?;
    Ok(Undone {
        world: world.to_string(),
        bounds: change.before.bounds(),
        cells,
        entities_removed,
        entities_restored: review.replaced.len(),
        overwritten: review.later.map(|later| later.len() as u64),
    })
}

fn open(address: &str, options: &UndoOptions) -> Result<World, Failure> {
    super::open_in(address, None, options.timeout).map_err(|error| {
        if error.kind() != ErrorKind::Network {
            return Failure::Lasting(error);
        }
        // The server may only be starting, so another `undo` must not go on to some other world.
        let message =
            format!("{error}\n`voxwright undo --to WORLD` picks another world; --forget deletes this record.");
        Failure::ForNow(Error::new(error.kind(), message))
    })
}

/// Release 0.1 named a data pack's dimension in a way that a GDMC server takes for the overworld. This is the address
/// of that overworld, for a record of such a placement.
fn misplaced_in(address: &str, change: &Change) -> Option<String> {
    let Ok(Address::Gdmc(authority, Some(dimension))) = address.parse() else { return None };
    let is_misplaced = change.after.is_none() && dimension.parts().0 != "minecraft";
    is_misplaced.then(|| Address::Gdmc(authority, None).to_string())
}

/// Looks at the world, and fails if the change should not or cannot be reversed there. Nothing is written.
fn check(
    change: &Change,
    record: &Record,
    world: &World,
    options: &UndoOptions,
    progress: &dyn Progress,
) -> Result<Review> {
    let review = Review::of(change, record, &*world.backend, progress).map_err(|error| world.address.blame(error))?;
    if let Some(missing) = &review.missing
        && !options.force
    {
        let message = format!(
            "{world} no longer holds the build: {missing}. Is it another world? Nothing was changed; --force puts \
             back what was there all the same."
        );
        return Err(Error::new(ErrorKind::Refused, message));
    }

    let mut touched = review.cells.clone();
    touched.entities = [&review.present[..], &review.replaced[..]].concat();
    world.backend.further_losses(&touched)?;
    Ok(review)
}

fn warn_of_losses(review: &Review, progress: &dyn Progress) {
    if !review.gone.is_empty() {
        let gone = listed(&review.gone);
        progress.warn(&format!("these entities had died, or gone more than {ROAMING} blocks away:{gone}"));
    }

    match &review.later {
        None if review.cells.cells().next().is_none() => {}
        None => {
            progress.warn("this record does not say what was placed, so any later work in its cells is overwritten")
        }
        Some(later) if later.is_empty() => {}
        Some(later) => {
            let first: Vec<String> = later.iter().take(LISTED).map(Pos::to_string).collect();
            let more = if later.len() > LISTED { " and more" } else { "" };
            progress.warn(&format!("overwriting {} later changes, at {}{more}", later.len(), first.join(" ")));
        }
    }
}

/// Writes the old blocks, and then the old entities, which may hang on them.
fn restore(cells: &Volume, entities: &[Entity], world: &mut World, progress: &dyn Progress) -> Result<(), Failure> {
    let mut refused = Losses::default();
    let written = world.backend.write(cells, &mut refused, progress);
    let written = written.and_then(|()| world.backend.replace_entities(entities, &mut refused));
    written.map_err(|error| world.address.blame(error))?;

    if !refused.is_empty() {
        let message = format!("{world}: not all is back, because the server rejected:\n{refused}");
        return Err(Failure::Lasting(Error::new(ErrorKind::Refused, message.trim_end())));
    }
    Ok(())
}

/// Deletes the record of a change that has been reversed, unless it is needed for entities that are still there.
fn close(
    record: &Record,
    unreached: Vec<Entity>,
    world: &World,
    options: &UndoOptions,
    progress: &dyn Progress,
) -> Result<()> {
    if unreached.is_empty() {
        return record.discard();
    }
    if options.forget_entities {
        progress.warn(&format!("these entities are left in the world:{}", listed(&unreached)));
        return record.discard();
    }

    let message = format!(
        "{world}: the blocks are back, but the server did not remove these entities, whose chunks may not be \
         loaded:{}\nThe record is kept. Go near them and run `voxwright undo` again, or add --forget-entities.",
        listed(&unreached)
    );
    record.keep_for(&world.to_string(), &Change::of_entities(unreached, world.version()))?;
    Err(Error::new(ErrorKind::Refused, message))
}
