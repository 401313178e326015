//! The arguments that name a recipe and change it.

use crate::base::{Error, Result};
use crate::generate::Recipe;

#[derive(clap::Args)]
pub(super) struct RecipeArguments {
    /// A recipe file, or a built-in recipe (see `voxwright list`)
    pub(super) recipe: String,
    /// Change a setting of the recipe
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub(super) set: Vec<(String, String)>,
}

fn setting(text: &str) -> Result<(String, String)> {
    let (key, value) = text.split_once('=').ok_or_else(|| Error::invalid("write KEY=VALUE, as in count.houses=30"))?;
    Ok((key.to_owned(), value.to_owned()))
}

impl RecipeArguments {
    pub(super) fn open(&self) -> Result<Recipe> {
        let mut recipe = Recipe::open(&self.recipe)?;
        self.set.iter().try_for_each(|(key, value)| recipe.set(key, value))?;
        Ok(recipe)
    }
}

/// A seed that is short enough to type again.
pub(super) fn draw_seed() -> u64 {
    rand::random_range(0..1_000_000)
}
