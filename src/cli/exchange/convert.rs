//! `voxwright convert`.

use std::path::PathBuf;

use super::OutputOptions;
use crate::base::{Progress, Result};
use crate::cli::Console;
use crate::format::{self, Format};

/// Convert a build to another format or Minecraft version
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright convert house.litematic house.schem --mc 1.20.1 --rotate 90")]
pub(in crate::cli) struct Arguments {
    /// A .schem, .litematic, .nbt, .schematic, .mcstructure or .vox file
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
        let loaded = format::load(&self.input)?;
        let volume = &loaded.volume;
        let unset = volume.bounds().map_or(0, |bounds| bounds.cells()) - volume.counts().iter().sum::<u64>();
        let format = self.options.format.or(Format::of_path(&self.output).ok());
        if unset > 0
            && matches!(
                format,
                Some(Format::Schem | Format::SchemV2 | Format::SchemV3 | Format::Litematic | Format::Legacy)
            )
        {
            console.warn(&format!(
                "{unset} cells that leave the world as it is become air; .nbt and .mcstructure can keep them"
            ));
        }
        self.options.write(&self.options.change.turn(loaded.volume), &self.output, &loaded.losses)?.show(console)
    }
}
