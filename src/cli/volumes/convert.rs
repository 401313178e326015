//! `voxwright convert`.

use std::path::PathBuf;

use super::{OutputOptions, batch, inputs};
use crate::base::Result;
use crate::cli::Console;
use crate::format::{self, Loaded};

/// Convert a build to another format or Minecraft version
#[derive(clap::Args)]
#[command(after_help = "Examples:
  voxwright convert house.litematic house.schem --mc 1.20.1 --rotate 90 --replace oak=cherry
  voxwright convert downloads 'out/{name}.schem'")]
pub(in crate::cli) struct Arguments {
    /// A .schem, .litematic, .nbt, .snbt, .schematic, .mcstructure or .vox file, or a folder of them
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Any of those, a .mcworld, .mcpack, .mcfunction, .csv, .glb, .png, .html or .gif, or a name that ends in / for
    /// a save. `{name}` stands for the input's. Without --mc it keeps the input's version
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    options: OutputOptions,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let is_save = ["level.dat", "region"].iter().any(|part| self.input.join(part).exists());
        if self.input.is_dir() && !is_save {
            return batch::convert(&self.input, &self.output, &self.options, console)?.show(console);
        }

        let output = match (self.output.to_str(), self.input.file_stem()) {
            (Some(pattern), Some(name)) => pattern.replace(batch::NAME, &name.to_string_lossy()).into(),
            _ => self.output,
        };
        self.options.check(&output)?;
        inputs::keep_file(&self.input, &output)?;
        let Loaded { volume, losses, .. } = format::load(&self.input)?;
        self.options.change_and_write(volume, losses, &output, console)?.show(console)
    }
}
