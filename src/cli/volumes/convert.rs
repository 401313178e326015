//! `voxwright convert`.

use std::path::PathBuf;

use super::{OutputOptions, inputs};
use crate::base::Result;
use crate::cli::Console;
use crate::format::{self, Loaded};

/// Convert a build to another format or Minecraft version
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright convert house.litematic house.schem --mc 1.20.1 --rotate 90")]
pub(in crate::cli) struct Arguments {
    /// A .schem, .litematic, .nbt, .snbt, .schematic, .mcstructure or .vox file
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Any of those, a .glb, .png or .html, or a name that ends in / for a save. Without --mc it keeps the input's version
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    options: OutputOptions,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        self.options.check(&self.output)?;
        inputs::keep_file(&self.input, &self.output)?;
        let Loaded { volume, mut losses, .. } = format::load(&self.input)?;
        let volume = self.options.change.turn(volume, &mut losses);
        self.options.write(&volume, &self.output, &losses)?.show(console)
    }
}
