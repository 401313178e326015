//! Reversing the change in one record.

use super::{Failure, UndoOptions, Undone, locate};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::Losses;
use crate::format::anvil::ROAMING;
use crate::game::translate;
use crate::voxel::{Entity, Pos, Volume};
use crate::world::change::Change;
use crate::world::journal::{Journal, Record};
use crate::world::review::Review;
use crate::world::{World, pending};

/// A message names at most this many entities, or places.
const LISTED: usize = 10;

fn listed(entities: &[Entity]) -> String {
    let mut text = String::new();
    for entity in entities.iter().take(LISTED) {
        text += &format!("\n  {} placed at {}", translate::short(&entity.id), entity.block());
    }
    if entities.len() > LISTED {
        text += &format!("\n  and {} more", entities.len() - LISTED);
    }
    text
}

pub(super) fn apply(
    record: &mut Record,
    journal: &Journal,
    given: Option<&mut World>,
    options: &UndoOptions,
    progress: &dyn Progress,
) -> Result<Undone, Failure> {
    let (address, mut change) = record.read().map_err(Failure::Lasting)?;
    let mut opened = None;
    let world = match given {
        Some(world) if !locate::may_be_elsewhere(&address, &change) => world,
        _ => opened.insert(locate::open(&address, &change, options)?),
    };

    world.backend.check_readable().map_err(|error| world.address.blame(error))?;
    change.translate(world.version());
    let review = check(&change, record, world, options, progress).map_err(Failure::of_checking)?;
    warn_of_losses(&review, progress);

    world.backend.prepare(&review.cells)?;
    // A half-undone build is a half-placed one.
    record.mark(false)?;
    let cells = review.cells.cell_count();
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
