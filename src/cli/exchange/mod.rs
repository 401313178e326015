//! The commands that move blocks between files and worlds.

use super::Console;
use crate::base::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub(super) fn run(self, _console: &Console) -> Result<()> {
        match self {}
    }
}
