//! The commands that train generators and measure them.

mod archive;
#[cfg(feature = "train")]
mod experiment;
mod measure;
mod train;

use super::Console;
use crate::base::Result;
use crate::generate::Recipe;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Train(train::Arguments),
    Archive(archive::Arguments),
    Measure(measure::Arguments),
    #[cfg(feature = "train")]
    Experiment(experiment::Arguments),
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        match self {
            Self::Train(arguments) => arguments.run(console),
            Self::Archive(arguments) => arguments.run(console),
            Self::Measure(arguments) => arguments.run(console),
            #[cfg(feature = "train")]
            Self::Experiment(arguments) => arguments.run(console),
        }
    }
}

/// A recipe and changes to it.
#[derive(clap::Args)]
struct RecipeArguments {
    /// A recipe file or a built-in name
    recipe: String,
    /// Change one of the recipe's settings
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write KEY=VALUE")
}

impl RecipeArguments {
    fn open(&self) -> Result<Recipe> {
        let mut recipe = Recipe::open(&self.recipe)?;
        self.set.iter().try_for_each(|(key, value)| recipe.set(key, value))?;
        Ok(recipe)
    }
}

/// A JSON object as one `name: value` line for each entry.
fn figures(object: &serde_json::Value) -> String {
    let line = |(name, value): (&String, &serde_json::Value)| {
        let shown = match value {
            serde_json::Value::String(text) => text.clone(),
            serde_json::Value::Null => "none".to_owned(),
            number if number.is_f64() => format!("{:.3}", number.as_f64().unwrap_or_default()),
            other => other.to_string(),
        };
        format!("{}: {shown}\n", name.replace('_', " "))
    };
    object.as_object().into_iter().flatten().map(line).collect()
}
