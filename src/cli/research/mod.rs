//! The commands that train generators and measure them.

mod train;

use super::Console;
use crate::base::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Train(train::Arguments),
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        match self {
            Self::Train(arguments) => arguments.run(console),
        }
    }
}
