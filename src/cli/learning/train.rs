//! `voxwright train`

use std::path::PathBuf;

use serde_json::json;

use crate::base::{Error, Result, files};
use crate::cli::Console;
use crate::cli::figures::figures;
use crate::cli::recipe::{RecipeArguments, draw_seed};
use crate::pipeline;

/// Train a recipe's generator, and write the model with its training curve beside it
///
/// The training of a maze policy keeps a checkpoint beside the model. Run the same command again
/// to resume it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright train town-layout --seed 3 --set generations=100 -o mine.json\n  \
                        voxwright build town-layout --set model=mine.json -o plan.txt")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    recipe: RecipeArguments,
    /// The same seed trains the same model [default: the recipe's `train_seed`, or else a random one]
    #[arg(long)]
    seed: Option<u64>,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let recipe = self.recipe.open()?;
        let seed = self.seed.or(recipe.get("train_seed")?).unwrap_or_else(draw_seed);
        self.check_output()?;

        let checkpoint = self.output.with_extension("checkpoint.safetensors");
        let trained = pipeline::train(&recipe, seed, Some(&checkpoint), console)?;
        files::replace(&self.output, &trained.bytes)?;

        let mut report = json!(trained.report);
        (report["seed"], report["model"]) = (seed.into(), self.output.display().to_string().into());
        let mut write = |key: &str, extension: &str, text: String| {
            let path = self.output.with_extension(extension);
            report[key] = path.display().to_string().into();
            files::replace(&path, text.as_bytes())
        };
        write("curve", "curve.csv", trained.curve.to_csv())?;
        #[cfg(feature = "train")]
        {
            use crate::experiment::plot;
            write("plot", "curve.svg", plot::curve(&recipe.name(), &trained.curve)?)?;
            if let Some(map) = &trained.map {
                write("heat_map", "archive.svg", plot::archive(&recipe.name(), map)?)?;
            }
        }

        if trained.report.contains_key("resumed_at_step") && checkpoint.exists() {
            std::fs::remove_file(&checkpoint).map_err(|cause| Error::io(&checkpoint, cause))?;
        }
        console.report(&report, figures(&report));
        Ok(())
    }

    /// Finds out now, and not after an hour's training, that the model cannot be written.
    fn check_output(&self) -> Result<()> {
        let text = self.output.to_string_lossy();
        if self.output.is_dir() || text.ends_with(std::path::is_separator) {
            return Err(Error::io(&self.output, "is a folder; name the model's file"));
        }
        files::check_writable(&self.output)?;

        let folder = self.output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
        let trial = files::create_folders(folder).and_then(|()| tempfile::tempfile_in(folder));
        trial.map(drop).map_err(|cause| Error::io(&self.output, format!("cannot write: {cause}")))
    }
}
