//! Finishing the build that an earlier run of the same command left half placed.

use serde_json::{Map, Value, json};

use super::Arguments;
use crate::base::{Error, Progress, Result};
use crate::cli::Console;
use crate::cli::figures::describe_build;
use crate::cli::volumes::{PlaceOptions, Report};
use crate::voxel::Volume;
use crate::world::World;
use crate::world::pending::{self, Notes, Pending};

/// A build that is ready for a world.
pub(super) struct Delivery<'a> {
    pub(super) volume: &'a Volume,
    /// With its ground, if it goes where that was read.
    pub(super) ground: Option<&'a Volume>,
    pub(super) report: &'a Map<String, Value>,
    pub(super) options: PlaceOptions,
}

impl Arguments {
    /// The options that decide what is built and where. `--timeout`, `--verify` and the like may differ.
    fn pending(&self, world: &World) -> Result<Option<Pending>> {
        let on = self.on.as_deref().map(|on| if world.is_at(on) { "" } else { on });
        let area = if self.bounds.is_some() || self.place.at.is_some() { None } else { world.build_area()? };
        let (size, turn) = (self.size.map(|it| (it.x, it.y, it.z)), self.options.change.as_turn());
        let terrain = self.terrain.map(|it| it.to_string());
        // This names the file, so a later release must spell it the same way.
        let command = json!([
            [&self.recipe.recipe, &self.recipe.set, size, &self.style, terrain, self.no_ground],
            [on, self.bounds, area, self.place.at, turn.mirror, turn.quarters],
        ]);
        // Without a folder for records only --no-undo can go on, and `place` says so.
        Ok(Pending::of(world, &command.to_string()).ok())
    }

    /// Places a build, and keeps a copy of it until it is all there.
    pub(super) fn place_resumably(&self, delivery: Delivery, world: &mut World, console: &Console) -> Result<Report> {
        let Delivery { volume, ground, report, mut options } = delivery;
        let strict = self.options.change.strict;
        let Some(pending) = self.pending(world)?.filter(|_| !options.dry_run) else {
            return options.place(volume, world, strict, console);
        };
        let notes = Notes::new(volume, ground, options.at, report.clone());
        if let Err(error) = pending.store(volume, &notes) {
            console.warn(&format!("if this run is interrupted, it cannot be finished: {error}"));
        }
        options.known_as = Some(notes.identity);
        let placed = options.place(volume, world, strict, console);
        if !placed.as_ref().is_err_and(pending::may_have_begun) {
            pending.discard();
        }
        placed
    }

    /// `None` if there is nothing to finish, so that a new build is due.
    pub(super) fn finish_pending(&self, world: Option<&mut World>, console: &Console) -> Result<Option<Report>> {
        let Some(world) = world.filter(|_| !self.animate) else { return Ok(None) };
        let Some(pending) = self.pending(world)? else { return Ok(None) };
        let loaded = pending.load()?;
        let has_others = pending.has_others || loaded.is_some();
        let is_same_seed = |notes: &Notes| self.seed.is_none_or(|seed| notes.report.get("seed") == Some(&seed.into()));
        let Some((volume, notes)) = loaded.filter(|(_, notes)| is_same_seed(notes)) else {
            if has_others {
                console.warn(&format!("another build in {world} is unfinished; `voxwright undo` takes it out"));
            }
            return Ok(None);
        };
        if !notes.fits(world, console)? {
            console.warn(&format!("{world} no longer has the ground of the unfinished build, so this is a new one"));
            return Ok(None);
        }
        let Notes { identity, at, mut report, .. } = notes;
        console.note("finishing the build that was interrupted");
        if report.get("outputs").and_then(Value::as_array).map_or(0, Vec::len) < self.output.len() {
            console.warn("no files are written now; those of the interrupted run are there");
        }
        let mut options = self.place.clone();
        (options.at, options.known_as) = (at, Some(identity));
        let placed = options.place(&volume, world, self.options.change.strict, console)?;
        if !options.dry_run {
            pending.discard();
        }
        let findings = report.get("findings").and_then(Value::as_array).map_or(0, Vec::len);
        let audited = (self.audit && findings > 0).then(|| Error::invalid("the audit has findings"));
        let text = describe_build(&report) + &placed.text;
        report.insert("placed".into(), placed.json);
        Ok(Some(Report { json: report.into(), text, failure: placed.failure.or(audited) }))
    }
}
