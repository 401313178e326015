//! Placing a generated build so that a later run can finish it. `pending` holds the copy in the meantime.

use serde_json::{Map, Value};

use super::World;
use super::pending::{self, Notes, Pending};
use super::place::{PlaceOptions, Placed, place};
use crate::base::{Progress, Result};
use crate::voxel::Volume;

/// One order for one world, over however many runs it takes.
pub(crate) struct Job {
    /// `None` if there is no folder for records. Then only a placement with no undo can go on, and `place` says so.
    pending: Option<Pending>,
    options: PlaceOptions,
}

/// The build that an earlier run left half placed.
pub(crate) struct Unfinished {
    build: Volume,
    notes: Notes,
}

impl Unfinished {
    pub(crate) fn report(&self) -> &Map<String, Value> {
        &self.notes.report
    }

    pub(crate) fn into_report(self) -> Map<String, Value> {
        self.notes.report
    }
}

impl Job {
    /// `name` is the same text for every run that asks for the same build.
    pub(crate) fn new(world: &World, name: &str, options: &PlaceOptions) -> Self {
        Self { pending: Pending::of(world, name, options.undo_folder.as_deref()).ok(), options: options.clone() }
    }

    /// `None` if a new build is due. With no `seed`, that of the earlier run will do.
    pub(crate) fn unfinished(
        &self,
        world: &World,
        seed: Option<u64>,
        progress: &dyn Progress,
    ) -> Result<Option<Unfinished>> {
        let Some(pending) = &self.pending else { return Ok(None) };
        let warn_of_another =
            || progress.warn(&format!("another build in {world} is unfinished; `voxwright undo` takes it out"));
        let Some((build, notes)) = pending.load()? else {
            if pending.has_others {
                warn_of_another();
            }
            return Ok(None);
        };

        if seed.is_some_and(|seed| notes.report.get("seed") != Some(&seed.into())) {
            warn_of_another();
            return Ok(None);
        }
        if !notes.fits(world, progress)? {
            progress.warn(&format!("{world} no longer has the ground of the unfinished build, so this is a new one"));
            return Ok(None);
        }
        Ok(Some(Unfinished { build, notes }))
    }

    /// Places the rest, where the earlier run began.
    pub(crate) fn finish(&self, unfinished: &Unfinished, world: &mut World, progress: &dyn Progress) -> Result<Placed> {
        let mut options = self.options.clone().known_as(Some(unfinished.notes.identity));
        options.at = unfinished.notes.at;
        let placed = place(&unfinished.build, world, &options, progress)?;

        if let Some(pending) = &self.pending
            && !options.dry_run
        {
            pending.discard();
        }
        Ok(placed)
    }

    /// Places a new build, and keeps a copy of it and of its `report` until it is all there. `whole` is the build
    /// with its ground, if it goes where that was read.
    pub(crate) fn begin(
        &self,
        build: &Volume,
        whole: Option<&Volume>,
        report: &Map<String, Value>,
        world: &mut World,
        progress: &dyn Progress,
    ) -> Result<Placed> {
        let pending = match &self.pending {
            Some(pending) if !self.options.dry_run => pending,
            _ => return place(build, world, &self.options, progress),
        };

        let notes = Notes::new(build, whole, self.options.at, report.clone());
        if let Err(error) = pending.store(build, &notes) {
            progress.warn(&format!("if this run is interrupted, it cannot be finished: {error}"));
        }

        let placed = place(build, world, &self.options.clone().known_as(Some(notes.identity)), progress);
        if !placed.as_ref().is_err_and(pending::may_have_begun) {
            pending.discard();
        }
        placed
    }
}
