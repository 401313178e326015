//! `voxwright pull`.

use std::path::PathBuf;

use super::options::WorldOptions;
use super::{OutputOptions, inputs};
use crate::base::Result;
use crate::cli::Console;
use crate::voxel::Bounds;

/// Copy a box of a server or a save into a file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright pull --from gdmc://localhost --box -20,60,-20:20,90,20 -o spawn.schem")]
pub(in crate::cli) struct Arguments {
    /// evocraft://HOST[:5001], gdmc://HOST[:9000], rcon://HOST[:25575] or a save, which may be zipped
    #[arg(long, value_name = "WORLD")]
    from: String,
    /// Two opposite corners, both inside [default: a GDMC server's build area]
    #[arg(long = "box", value_name = "X,Y,Z:X,Y,Z", allow_hyphen_values = true)]
    bounds: Option<Bounds>,
    /// The file to write; its extension picks the format
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Copy a save's biomes too
    #[arg(long)]
    with_biomes: bool,
    #[command(flatten)]
    options: OutputOptions,
    #[command(flatten)]
    world: WorldOptions,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        self.options.check(&self.output)?;
        inputs::keep_world(&self.from, &self.output)?;
        let world = self.world.open(&self.from)?;
        let mut pulled = world.read(world.box_or_build_area(self.bounds)?, console)?;
        if self.with_biomes {
            world.read_biomes(&mut pulled)?;
        }
        self.options.change_and_write(pulled.volume, pulled.losses, &self.output, console)?.show(console)
    }
}
