//! The commands that move blocks between files and worlds.

mod info;

use super::Console;
use crate::base::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Info(info::Arguments),
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        match self {
            Self::Info(arguments) => arguments.run(console),
        }
    }
}
