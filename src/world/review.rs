//! What has become of a placement since it was made, and so what undoing it has to do.

use std::collections::BTreeMap;

use super::change::Change;
use super::compare::{self, Likeness};
use super::journal::Record;
use super::{Backend, Reach, tags};
use crate::base::{Progress, Result};
use crate::voxel::{Entity, Pos, Volume, uuids_of};

/// A record that has only entities to go by takes the loss of all of at least this many as a sign of another world.
const TELLING_ENTITIES: usize = 5;
/// A build with fewer kinds of block is judged by its numbers alone.
const TELLING_KINDS: usize = 8;

pub(super) struct Review {
    /// The old blocks that are not there now.
    pub(super) cells: Volume,
    /// The added entities that are still there, as they are now. Riders are listed by themselves.
    pub(super) present: Vec<Entity>,
    /// Those that may be in chunks that could not be loaded.
    pub(super) unreached: Vec<Entity>,
    /// Those that have died, or gone far away.
    pub(super) gone: Vec<Entity>,
    /// The entities to put back.
    pub(super) replaced: Vec<Entity>,
    /// Where the undo would overwrite a later change. `None` if the record cannot tell.
    pub(super) later: Option<Vec<Pos>>,
    /// How much of the build is missing, in words, if that is most of it.
    pub(super) missing: Option<String>,
}

impl Review {
    pub(super) fn of(change: &Change, record: &Record, backend: &dyn Backend, progress: &dyn Progress) -> Result<Self> {
        let now = compare::read_under(&change.before, backend, "comparing", progress)?;
        let mut review = Self {
            cells: compare::not_identical(&change.before, &now, backend),
            present: Vec::new(),
            unreached: Vec::new(),
            gone: Vec::new(),
            replaced: Vec::new(),
            later: None,
            missing: None,
        };

        // The first release did not note when it had sent the entities, so they may be there all the same.
        if record.were_entities_sent() || change.after.is_none() {
            review.find_entities(change, backend, progress)?;
        }
        if !record.were_entities_sent() {
            review.unreached.clear();
            review.gone.clear();
        }

        if let Some(placed) = change.placed() {
            review.later = Some(review.later_changes(change, placed, &now, backend));
        }

        if !record.is_finished {
            review.missing = foreign_to_unfinished(change, &now, backend);
        } else if !record.is_leftover() {
            review.missing = review.missing_of_finished(change, &now, backend);
        }
        Ok(review)
    }

    fn find_entities(&mut self, change: &Change, backend: &dyn Backend, progress: &dyn Progress) -> Result<()> {
        let search = backend.find_entities(&change.added, Reach::AllChunks, progress)?;
        self.present = search.singles(&change.added);

        let mut accounted_for = uuids_of(&self.present);
        accounted_for.append(&mut uuids_of(&search.unreached));
        self.gone = change.added.iter().flat_map(Entity::dismounted).collect();
        self.gone.retain(|entity| !entity.is_among(&accounted_for));

        self.unreached = search.unreached;
        self.replaced = change.replaced.clone();
        Ok(())
    }

    /// The cells that are neither as they were nor as they were placed, and the entities that someone has worked on.
    fn later_changes(&self, change: &Change, placed: &Volume, now: &Volume, backend: &dyn Backend) -> Vec<Pos> {
        let altered = compare::altered(placed, now, backend);
        let mut places: Vec<Pos> = compare::within(&altered, &self.cells).cells().map(|(pos, _)| pos).collect();

        let added = change.added.iter().flat_map(Entity::dismounted);
        let added: BTreeMap<_, Entity> = added.map(|entity| (entity.uuid(), entity)).collect();
        for entity in &self.present {
            let Some(sent) = added.get(&entity.uuid()) else { continue };
            if tags::is_customised(&sent.data, &entity.data, placed.data_version) {
                places.push(entity.block());
            }
        }
        places
    }

    fn missing_of_finished(&self, change: &Change, now: &Volume, backend: &dyn Backend) -> Option<String> {
        let gone = self.gone.len() as u64;
        let entities = gone + (self.present.len() + self.unreached.len()) as u64;
        let Some(placed) = change.placed() else {
            if gone == entities && self.gone.len() >= TELLING_ENTITIES {
                return Some(format!("none of its {entities} entities is there"));
            }
            return None;
        };

        // Any world has air in most places, so the blocks are also counted without it.
        let absent = compare::unlike(placed, now, Likeness::Name, backend);
        let (lost_blocks, blocks) = (absent.block_count(), placed.block_count());
        if 2 * lost_blocks > blocks {
            return Some(format!("{lost_blocks} of its {blocks} blocks are not there"));
        }

        // A build may be mostly rock and earth, which another world has as well.
        let (kinds, lost_kinds) = count_kinds(placed, &absent);
        if kinds >= TELLING_KINDS && 4 * lost_kinds > 3 * kinds {
            return Some(format!("{lost_kinds} of its {kinds} kinds of block are mostly not there"));
        }

        let lost = absent.cell_count() + gone;
        let all = placed.cell_count() + entities;
        if 2 * lost > all {
            return Some(format!("{lost} of the {all} cells and entities that it changed are different"));
        }
        None
    }
}

/// How many kinds of block `placed` has, and how many of them are more than half `absent`.
fn count_kinds(placed: &Volume, absent: &Volume) -> (usize, usize) {
    let tally = |volume: &Volume| {
        let mut counts: BTreeMap<String, u64> = BTreeMap::new();
        for (state, count) in volume.block_counts() {
            if !state.is_air() {
                *counts.entry(state.name().to_owned()).or_default() += count;
            }
        }
        counts
    };

    let (placed, absent) = (tally(placed), tally(absent));
    let lost = placed.iter().filter(|(name, count)| absent.get(*name).is_some_and(|absent| 2 * absent > **count));
    (placed.len(), lost.count())
}

/// Says why a world is not the one in which a change was left half made, if it seems not to be. There, each cell would
/// be either as it was or as it was to become.
pub(super) fn foreign_to_unfinished(change: &Change, now: &Volume, backend: &dyn Backend) -> Option<String> {
    /// A few edits never make it another world.
    const TOLERATED_SHARE: f64 = 0.05;
    /// Beyond that share, this many do, however much rock the two worlds have in common.
    const MANY_CELLS: u64 = 500;

    let placed = change.placed()?;
    let now = compare::within(now, placed);
    let not_old = compare::unlike(&change.before, &now, Likeness::Name, backend);
    let foreign = compare::within(&compare::unlike(placed, &now, Likeness::Name, backend), &not_old);

    // Air that agrees says nothing, since any world has it.
    let agreeing = now.block_count() - compare::within(&now, &foreign).block_count();
    let (against, all) = (foreign.cell_count(), placed.cell_count());
    if against > agreeing.min(MANY_CELLS) && against as f64 > TOLERATED_SHARE * all as f64 {
        return Some(format!("{against} of its {all} cells hold neither the old block nor the new"));
    }
    None
}
