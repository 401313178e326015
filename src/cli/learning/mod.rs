//! The commands that train generators and measure them.
//!
//! Each file is one command: its arguments, a call into `generate`, `grid` or `experiment`, and its report.

mod archive;
#[cfg(feature = "train")]
mod experiment;
mod measure;
mod train;

use super::Console;
use crate::base::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Train(train::Arguments),
    Archive(archive::Arguments),
    Measure(measure::Arguments),
    #[cfg(feature = "train")]
    Experiment(experiment::Arguments),
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        match self {
            Self::Train(arguments) => arguments.run(console),
            Self::Archive(arguments) => arguments.run(console),
            Self::Measure(arguments) => arguments.run(console),
            #[cfg(feature = "train")]
            Self::Experiment(arguments) => arguments.run(console),
        }
    }
}
