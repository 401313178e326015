//! `voxwright archive`

use serde_json::json;

use crate::base::Result;
use crate::cli::Console;
use crate::cli::recipe::RecipeArguments;
use crate::generate::{archive, learned};

/// List the filled cells of a recipe's archive, any of which `build --set cell=…` builds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright archive maze-nca -o archive.svg")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    recipe: RecipeArguments,
    /// Also draw a heat map, as SVG
    #[cfg(feature = "train")]
    #[arg(short, long, value_name = "FILE.svg", value_parser = svg_path)]
    output: Option<std::path::PathBuf>,
}

#[cfg(feature = "train")]
fn svg_path(text: &str) -> Result<std::path::PathBuf, &'static str> {
    if text.to_lowercase().ends_with(".svg") { Ok(text.into()) } else { Err("a heat map's name must end in .svg") }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let recipe = self.recipe.open()?;
        let map = learned::archive_map(&recipe)?;
        #[cfg(feature = "train")]
        if let Some(path) = &self.output {
            crate::base::files::replace(path, crate::experiment::plot::archive(&recipe.name(), &map)?.as_bytes())?;
        }
        let names: Vec<&str> = map.axes.iter().map(|axis| axis.0.as_str()).collect();
        let rows = map.cells.iter().map(|(cell, fitness)| format!("{:<12}{fitness:.3}\n", archive::spell(cell)));
        let text = format!(
            "{} cells, by {}\ncell        fitness\n{}",
            map.cells.len(),
            names.join(", "),
            String::from_iter(rows)
        );
        let axes: Vec<_> = map.axes.iter().map(|(name, bins)| json!({ "name": name, "bins": bins })).collect();
        let cells: Vec<_> =
            map.cells.iter().map(|(cell, fitness)| json!({ "cell": cell, "fitness": fitness })).collect();
        console.report(&json!({ "axes": axes, "cells": cells }), text);
        Ok(())
    }
}
