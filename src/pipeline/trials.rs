//! Judging networks by the plans that they give, on made ground that is new in each generation.

use std::sync::Arc;

use rayon::prelude::*;

use super::Build;
use super::stages::Planning;
use crate::base::{ErrorKind, Progress, Result, Silent, seed};
use crate::generate::mchamr::Node;
use crate::generate::pcgnn::{Proving, Trial};
use crate::generate::{Generator, Recipe, StreetGrid};
use crate::plan::Plan;
use crate::site::Site;

/// The name that the generator on trial has in the settlement's recipe.
const CANDIDATE: &str = "candidate";

/// One site, with all that planning on it needs.
struct Bench {
    build: Build,
    site: Site,
    planning: Planning,
}

impl Bench {
    /// The sites of one round. The terrains take turns.
    fn all(proving: &Proving, seed: u64, round: usize) -> Result<Vec<Self>> {
        let mut recipe = Recipe::read(proving.recipe.find("recipe", &proving.settlement)?)?;
        recipe.set("generator", CANDIDATE)?;

        let bench = |number: usize| {
            let terrain = proving.terrains[number % proving.terrains.len()];
            let build = Build::new(recipe.clone()).seed(seed::derive(seed, &[number as i64])).terrain(terrain);
            // One culture on every terrain, so that a model does not depend on the others' files.
            let build = build.generator(CANDIDATE, StreetGrid).style("timber");
            let site = build.survey()?;
            Ok(Self { planning: build.planning(&build.settlement()?, &site)?, build, site })
        };
        (round * proving.sites..(round + 1) * proving.sites).into_par_iter().map(bench).collect()
    }

    /// `None` where nothing can be built.
    fn plan(&self, generator: &Arc<dyn Generator>) -> Result<Option<Plan>> {
        let root = Node::load(&self.build.recipe, &[(CANDIDATE.to_owned(), generator.clone())].into())?;
        match self.build.plan_by(&self.planning, &root, &self.site, &Silent) {
            Ok(plan) => Ok(Some(plan)),
            Err(error) if error.kind() == ErrorKind::Impossible => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// A user's function, as a mean over the sites.
pub(super) struct OfEachPlan(pub(super) Proving, pub(super) Box<dyn Fn(&Plan) -> f64 + Send + Sync>);

impl Trial for OfEachPlan {
    fn scores(
        &self,
        generators: &[Arc<dyn Generator>],
        seed: u64,
        round: usize,
        progress: &dyn Progress,
    ) -> Result<Vec<f64>> {
        let Self(proving, fitness) = self;
        let benches = Bench::all(proving, seed, round)?;
        let score = |generator: &Arc<dyn Generator>| {
            let mut sum = 0.0;
            for bench in &benches {
                progress.check()?;
                sum += bench.plan(generator)?.map_or(0.0, |plan| fitness(&plan));
            }
            Ok(sum / benches.len() as f64)
        };
        generators.par_iter().map(score).collect()
    }
}

/// The `plan` fitness: a network's plans against those of a fixed grid on the same sites, which score about a half.
pub(super) struct AgainstTheGrid(pub(super) Proving);

/// The blocks that are added to each building's earthworks, so that on level ground no plan is better than another.
const LEAST_EARTHWORKS: f64 = 10.0;
/// With less of the grid's buildings, or more of its walk, the score falls steeply.
const ENOUGH_BUILDINGS: f64 = 0.96;
const LONGEST_WALK: f64 = 0.98;
const STEEPLY: f64 = 2.5;
/// What is taken off if every tile of the map had to be repaired.
const REPAIR_COST: f64 = 1.0;

/// What some plans cost, added up.
#[derive(Clone, Copy, Default)]
struct Costs {
    buildings: f64,
    /// For each building.
    earthworks: f64,
    walk: f64,
    /// The mean share of the tiles that were repaired.
    repair: f64,
}

impl Costs {
    fn of(generator: &Arc<dyn Generator>, benches: &[Bench], progress: &dyn Progress) -> Result<Self> {
        let mut costs = Self::default();
        for bench in benches {
            progress.check()?;
            let Some(plan) = bench.plan(generator)? else { continue };
            let figures = plan.figures();
            // Only what the map placed is to its credit.
            let buildings = figures.origins.buildings;
            costs.buildings += (buildings.total() - buildings.repair) as f64;
            costs.earthworks += figures.earthworks as f64 / buildings.total().max(1) as f64 + LEAST_EARTHWORKS;
            costs.walk += f64::from(figures.walking_distance);
            costs.repair +=
                figures.repairs.tiles_repaired as f64 / (figures.repairs.tiles.max(1) * benches.len()) as f64;
        }
        Ok(costs)
    }

    fn against(self, grid: Self) -> f64 {
        let buildings = self.buildings / grid.buildings.max(1.0);
        let saving = 1.0 - self.earthworks / grid.earthworks.max(1.0);
        let walk = self.walk / grid.walk.max(1.0);

        let shortfall = (ENOUGH_BUILDINGS - buildings).max(0.0) + (walk - LONGEST_WALK).max(0.0);
        (0.5 + saving - STEEPLY * shortfall - REPAIR_COST * (self.repair - grid.repair)).clamp(0.0, 1.0)
    }
}

impl Trial for AgainstTheGrid {
    fn scores(
        &self,
        generators: &[Arc<dyn Generator>],
        seed: u64,
        round: usize,
        progress: &dyn Progress,
    ) -> Result<Vec<f64>> {
        let benches = Bench::all(&self.0, seed, round)?;
        let grid = Costs::of(&(Arc::new(StreetGrid) as _), &benches, progress)?;
        generators.par_iter().map(|it| Ok(Costs::of(it, &benches, progress)?.against(grid))).collect()
    }
}
