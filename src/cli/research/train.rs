//! `voxwright train`

use std::path::PathBuf;

use serde_json::json;

use super::Console;
use crate::base::{Result, files};
use crate::generate::{Recipe, learned};

/// Train a recipe's generator, and write the model with its training curve beside it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright train paper-layout --seed 3 --set generations=50 -o mine.json")]
pub(in crate::cli) struct Arguments {
    /// A recipe file or a built-in name
    recipe: String,
    /// [default: the recipe's `train_seed`, or else a random one]
    #[arg(long)]
    seed: Option<u64>,
    /// Change one of the recipe's settings
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write KEY=VALUE")
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut recipe = Recipe::open(&self.recipe)?;
        for (key, value) in &self.set {
            recipe.set(key, value)?;
        }
        let seed = self.seed.or(recipe.get("train_seed")?).unwrap_or_else(|| rand::random::<u32>().into());
        let trained = learned::train(&recipe, seed, Some(&self.output.with_extension("checkpoint")), console)?;
        files::replace(&self.output, &trained.bytes)?;
        files::replace(&self.output.with_extension("curve.csv"), trained.curve.to_csv().as_bytes())?;
        console.report(&json!(trained.report), json!(trained.report));
        Ok(())
    }
}
