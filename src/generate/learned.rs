//! The generators that are trained, by the names that recipes give them.

use super::{Generator, Recipe};
use crate::base::Result;

/// The values of `generator` that [`load`] knows.
pub(crate) const NAMES: &[&str] = &[];

/// Reads the settings and model of a recipe whose generator is one of [`NAMES`].
pub(crate) fn load(recipe: &Recipe) -> Result<Box<dyn Generator>> {
    Err(crate::base::text::unknown("generator", &recipe.generator()?, NAMES.iter().copied()))
}
