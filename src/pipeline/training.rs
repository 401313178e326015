//! Training a recipe's generator. It is here because a town's network is judged by the planner.

use std::path::Path;

use super::trials::{AgainstTheGrid, OfEachPlan};
use crate::base::{Progress, Result, text};
#[cfg(feature = "train")]
use crate::generate::cppn2gan;
use crate::generate::learned::NAMES;
use crate::generate::pcgnn::Trainer;
use crate::generate::{Recipe, Trained, maze};
use crate::plan::Plan;

impl Trainer {
    /// Reads the settings and fitness functions of a `pcgnn` recipe.
    pub fn new(recipe: &Recipe) -> Result<Self> {
        let (mut trainer, plan_weights) = Self::of_levels(recipe)?;
        for weight in plan_weights {
            trainer.trials.push((weight, Box::new(AgainstTheGrid(trainer.proving.clone()))));
        }
        Ok(trainer)
    }

    /// Adds a fitness function of finished plans, from 0 to 1. Each network lays out the recipe's `plan_recipe`, or
    /// `town`, on `plan_sites` sites of its `train_on`. Where nothing can be built, it scores 0.
    #[must_use]
    pub fn with_plan_fitness(mut self, weight: f64, fitness: impl Fn(&Plan) -> f64 + Send + Sync + 'static) -> Self {
        self.trials.push((weight, Box::new(OfEachPlan(self.proving.clone(), Box::new(fitness)))));
        self
    }
}

/// Trains the generator of a recipe. A policy's training keeps its state in `checkpoint`.
#[cfg_attr(not(feature = "train"), expect(unused_variables, reason = "only policies have checkpoints"))]
pub(crate) fn train(recipe: &Recipe, seed: u64, checkpoint: Option<&Path>, progress: &dyn Progress) -> Result<Trained> {
    match recipe.generator()?.as_str() {
        "pcgnn" => {
            let model = Trainer::new(recipe)?.train(seed, progress)?;
            let report = [("fitness".to_owned(), model.fitness().into())].into();
            Ok(Trained { bytes: model.to_bytes()?, curve: model.curve, report, map: None })
        }
        "nca" => maze::nca::train(recipe, seed, progress),
        #[cfg(feature = "train")]
        "pcgrl" => maze::train(recipe, seed, checkpoint, progress),
        #[cfg(feature = "train")]
        "cppn2gan" => cppn2gan::train(recipe, seed, progress),
        #[cfg(not(feature = "train"))]
        "pcgrl" | "cppn2gan" => Err(recipe.error("this voxwright was built without the `train` feature")),
        other if !NAMES.contains(&other) && text::nearest(other, NAMES.iter().copied()).is_some() => {
            Err(text::unknown("generator", other, NAMES.iter().copied()).within(recipe.source()))
        }
        other => Err(recipe.error(format!(
            "a `{other}` generator has nothing to train; train a recipe such as `town-layout`, `maze` or `crypt`"
        ))),
    }
}
