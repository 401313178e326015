//! Building on a world's own ground, so that an interrupted run can be finished.

use serde_json::{Map, Value, json};

use super::Build;
use crate::base::{Error, Progress, Result};
use crate::voxel::Bounds;
use crate::world::resume::Job;
use crate::world::{PlaceOptions, Placed, World};

/// A build that is in a world.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Delivered {
    /// The figures that `build --json` prints, as in [`Built::report`](super::Built::report).
    pub report: Map<String, Value>,
    /// What was placed.
    pub placed: Placed,
}

impl Build {
    /// Surveys a box of a world, or else its build area, builds on that ground, and places the changes there.
    ///
    /// If it is interrupted, the same call finishes the same build, from a copy that is kept beside the undo records.
    /// A second survey would take the half-placed blocks for the ground, and give another build.
    ///
    /// ```no_run
    /// use voxwright::world::{self, PlaceOptions};
    /// use voxwright::{Build, Silent, generate::Recipe};
    ///
    /// let mut world = world::open("gdmc://localhost")?;
    /// let town = Build::new(Recipe::open("town")?).seed(7).run_in(&mut world, None, &PlaceOptions::default(), &Silent)?;
    /// println!("{} stands at {}", town.report["name"], town.placed.bounds);
    /// # Ok::<(), voxwright::Error>(())
    /// ```
    pub fn run_in(
        &self,
        world: &mut World,
        area: Option<Bounds>,
        options: &PlaceOptions,
        progress: &dyn Progress,
    ) -> Result<Delivered> {
        if self.ground.is_some() || self.size.is_some() || options.corner().is_some() {
            return Err(Error::invalid("the world's ground decides the site, size and place; give only a box"));
        }

        // This names the stored copy, so a later release must spell it the same way.
        let bounds = world.box_or_build_area(area)?;
        let mut name = json!([self.recipe.name(), self.recipe.keys(), self.seed, self.style, bounds]).to_string();
        if let Some(plan) = &self.plan_file {
            name += &plan.digest();
        }
        let job = Job::new(world, &name, options);
        if let Some(unfinished) = job.unfinished(world, None, progress)? {
            let placed = job.finish(&unfinished, world, progress)?;
            return Ok(Delivered { report: unfinished.into_report(), placed });
        }

        let built = self.clone().site(world.survey(area, progress)?).run_with(progress)?;
        let changes = built.changes.as_ref().unwrap_or(&built.volume);
        let placed = job.begin(changes, Some(&built.volume), &built.report, world, progress)?;
        Ok(Delivered { report: built.report, placed })
    }
}
