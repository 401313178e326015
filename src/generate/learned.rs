//! The generators that are trained, by the names that recipes give them.

use std::path::Path;

use super::archive::EliteMap;
use super::trained::Trained;
use super::{Generator, Recipe, cppn2gan, maze, pcgnn};
use crate::base::{Progress, Result, text};

/// The values of `generator` that [`load`] knows.
pub(crate) const NAMES: &[&str] = &["pcgnn", "pcgrl", "labyrinth", "nca", "cppn2gan"];

/// Reads the settings and model of a recipe whose generator is one of [`NAMES`].
pub(crate) fn load(recipe: &Recipe) -> Result<Box<dyn Generator>> {
    match recipe.generator()?.as_str() {
        "pcgnn" => pcgnn::Model::load(recipe),
        "pcgrl" => Ok(Box::new(maze::Pcgrl::load(recipe)?)),
        "labyrinth" => Ok(Box::new(maze::Labyrinth::load(recipe)?)),
        "nca" => Ok(Box::new(maze::nca::Nca::load(recipe)?)),
        "cppn2gan" => Ok(Box::new(cppn2gan::Cppn2Gan::load(recipe)?)),
        other => Err(text::unknown("generator", other, NAMES.iter().copied())),
    }
}

/// The cells of the archive that a recipe's model holds.
pub(crate) fn archive_map(recipe: &Recipe) -> Result<EliteMap> {
    match recipe.generator()?.as_str() {
        "nca" => Ok(maze::nca::Nca::load(recipe)?.map()),
        "cppn2gan" => Ok(cppn2gan::Cppn2Gan::load(recipe)?.map()),
        other => {
            Err(recipe.error(format!("a `{other}` generator has no archive; `maze-nca`, `crypt` and `course` do")))
        }
    }
}

/// Trains the generator of a recipe. A policy's training keeps its state in `checkpoint`.
#[cfg_attr(not(feature = "train"), expect(unused_variables, reason = "only policies have checkpoints"))]
pub(crate) fn train(recipe: &Recipe, seed: u64, checkpoint: Option<&Path>, progress: &dyn Progress) -> Result<Trained> {
    match recipe.generator()?.as_str() {
        "pcgnn" => {
            let model = pcgnn::Trainer::new(recipe)?.train(seed, progress)?;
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
