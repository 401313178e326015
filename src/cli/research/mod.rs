//! The commands that train generators and measure them.

use super::Console;
use crate::base::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub(super) fn run(self, _console: &Console) -> Result<()> {
        match self {}
    }
}
