//! Finishing the build that an earlier run of the same command left half placed.

use serde_json::{Value, json};

use super::Arguments;
use crate::base::{Error, Progress, Result};
use crate::cli::Console;
use crate::cli::figures::describe_build;
use crate::cli::volumes::{PlaceOptions, Report};
use crate::world::World;
use crate::world::resume::Job;

impl Arguments {
    /// It is named by the options that decide what is built and where. `--timeout`, `--verify` and the like may differ.
    pub(super) fn job(&self, world: &World, options: &PlaceOptions) -> Result<Job> {
        let on = self.on.as_deref().map(|on| if world.is_at(on) { "" } else { on });
        let area = if self.bounds.is_some() || self.place.at.is_some() { None } else { world.build_area()? };
        let size = self.size.map(|size| json!([size.x, size.y, size.z]));
        let terrain = self.terrain.map(|it| it.to_string());
        let turn = self.options.change.as_turn();

        // This names the stored copy, so a later release must spell it the same way.
        let mut name = json!([
            [&self.recipe.recipe, &self.recipe.set, size, &self.style, terrain, self.no_ground],
            [on, self.bounds, area, self.place.at, turn.mirror, turn.quarters],
        ]);
        let replacements: Vec<String> = self.options.change.replace.iter().map(ToString::to_string).collect();
        if !replacements.is_empty() {
            name = json!([name, replacements]);
        }
        if let Some(plan) = self.plan_file()? {
            name = json!([name, plan.digest()]);
        }
        Ok(Job::new(world, &name.to_string(), &options.for_the_library(self.options.change.strict)))
    }

    /// `None` if there is nothing to finish, so that a new build is due.
    pub(super) fn finish_pending(&self, world: &mut World, console: &Console) -> Result<Option<Report>> {
        let job = self.job(world, &self.place)?;
        let Some(unfinished) = job.unfinished(world, self.seed, console)? else { return Ok(None) };

        // All that is left of the earlier run is the report that it would have printed.
        let count = |key: &str| unfinished.report().get(key).and_then(Value::as_array).map_or(0, Vec::len);
        console.note("finishing the build that was interrupted");
        if count("outputs") < self.output.len() {
            console.warn("no files are written now; those of the interrupted run are there");
        }

        let placed = job.finish(&unfinished, world, console)?;
        let Report { json, text, mut failure } = self.place.describe(&placed, world);
        if failure.is_none() && self.audit && count("findings") > 0 {
            failure = Some(Error::invalid("the audit has findings"));
        }

        let mut report = unfinished.into_report();
        let text = describe_build(&report) + &text;
        report.insert("placed".into(), json);
        Ok(Some(Report { json: report.into(), text, failure }))
    }
}
