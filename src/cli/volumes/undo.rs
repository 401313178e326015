//! `voxwright undo`.

use serde_json::json;

use super::options::WorldOptions;
use crate::base::Result;
use crate::cli::Console;
use crate::world::{self, UndoOptions, Undone};

/// Put back what the last placement changed, and leave the rest alone
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright undo --to gdmc://localhost")]
#[command(mut_arg("dimension", |dimension| dimension.requires("to")))]
pub(in crate::cli) struct Arguments {
    /// The world [default: the one that was last placed in]
    #[arg(long, value_name = "WORLD")]
    to: Option<String>,
    /// Go ahead although the world no longer holds most of the build
    #[arg(long)]
    force: bool,
    /// Only delete the record of the last placement, and leave the world as it is
    #[arg(long, conflicts_with = "force")]
    forget: bool,
    /// Give up the entities that the server cannot find, and do not keep the record for them
    #[arg(long)]
    forget_entities: bool,
    #[command(flatten)]
    world: WorldOptions,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut world = self.to.map(|address| self.world.open(&address)).transpose()?;
        let mut options =
            UndoOptions::default().force(self.force).forget(self.forget).forget_entities(self.forget_entities);
        if let Some(timeout) = self.world.timeout() {
            options = options.timeout(timeout);
        }

        let undone = world::undo(world.as_mut(), &options, console)?;
        let text =
            if self.forget { format!("forgot the last placement in {}", undone.world) } else { describe(&undone) };
        console.report(&json!(undone), text);
        Ok(())
    }
}

fn describe(undone: &Undone) -> String {
    let mut text = format!("put back {} cells in {}", undone.cells, undone.world);
    if undone.entities_removed + undone.entities_restored > 0 {
        text += &format!("\nremoved {} entities and put back {}", undone.entities_removed, undone.entities_restored);
    }
    if let Some(overwritten) = undone.overwritten {
        text += &format!("\noverwrote {overwritten} later changes");
    }
    text
}
