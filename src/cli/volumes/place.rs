//! `voxwright place`.

use std::path::PathBuf;

use super::PlaceOptions;
use super::options::ChangeOptions;
use crate::base::{Progress, Result};
use crate::cli::Console;
use crate::format::{self, Loaded};

/// Put a schematic on a server or into a save
#[derive(clap::Args)]
#[command(after_help = "Without --at the build goes on the floor of the build area, or else at 0,4,0.\n\n\
    Example:\n  voxwright place town.schem --to evocraft://localhost --at -50,4,-50 --verify")]
pub(in crate::cli) struct Arguments {
    /// A file in any format that can be read
    file: PathBuf,
    /// evocraft://HOST[:5001], gdmc://HOST[:9000], rcon://HOST[:25575] or a save folder
    #[arg(long, value_name = "WORLD")]
    to: String,
    #[command(flatten)]
    options: PlaceOptions,
    #[command(flatten)]
    change: ChangeOptions,
}

impl Arguments {
    pub(super) fn run(mut self, console: &Console) -> Result<()> {
        let Loaded { volume, mut losses, .. } = format::load(&self.file)?;
        let mut world = self.options.world.open(&self.to)?;
        let volume = self.change.apply(volume, Some(world.version()), &mut losses, console)?;
        self.change.allow(&losses)?;
        if !losses.is_empty() {
            console.warn(format!("changed in reading {}:\n{}", self.file.display(), losses.digest()).trim_end());
        }
        if self.options.at.is_none() {
            self.options.at = Some(world.build_area()?.map_or(super::ON_THE_GROUND, |area| area.min));
        }
        self.options.place(&volume, &mut world, self.change.strict, console)?.show(console)
    }
}
