//! `voxwright undo`.

use serde_json::json;

use super::options::WorldOptions;
use crate::base::Result;
use crate::cli::Console;
use crate::world::{self, UndoOptions};

/// Put back what the last placement overwrote
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright undo --to gdmc://localhost")]
#[command(mut_arg("dimension", |dimension| dimension.requires("to")))]
pub(in crate::cli) struct Arguments {
    /// The world [default: the one that was last placed in]
    #[arg(long, value_name = "WORLD")]
    to: Option<String>,
    /// Give up the entities that the server cannot find, and do not keep the record for them
    #[arg(long)]
    forget_entities: bool,
    #[command(flatten)]
    world: WorldOptions,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut world = self.to.map(|address| self.world.open(&address)).transpose()?;
        let options = UndoOptions::default().forget_entities(self.forget_entities);
        let options = self.world.timeout().into_iter().fold(options, UndoOptions::timeout);
        let undone = world::undo(world.as_mut(), &options, console)?;
        console.report(&json!(undone), format_args!("put back {} cells in {}", undone.cells, undone.world));
        Ok(())
    }
}
