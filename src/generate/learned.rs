//! The generators that are trained, by the names that recipes give them.

use super::archive::EliteMap;
use super::{Generator, Recipe, cppn2gan, maze, pcgnn};
use crate::base::{Result, text};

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
