//! The commands that move blocks between files and worlds.
//!
//! Each file is one command, but for four: `worldgen` has the flags of such a pack, `batch`
//! converts a folder, `options` has the flags for writing, changing
//! and placing, and `inputs` keeps an output from replacing what is read. `build` uses the last two as well.

mod batch;
mod convert;
mod info;
pub(super) mod inputs;
mod many;
mod options;
mod place;
mod pull;
#[cfg(feature = "server")]
pub(super) mod serve;
mod undo;
mod worldgen;

pub(super) use options::{OutputOptions, PlaceOptions, Report, listed};

use super::Console;
use crate::base::Result;
use crate::voxel::Pos;

/// The first free block of the flat world that Evocraft and the embedded server have.
pub(super) const ON_THE_GROUND: Pos = Pos::new(0, 4, 0);

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Place(place::Arguments),
    Pull(pull::Arguments),
    Undo(undo::Arguments),
    Convert(convert::Arguments),
    Film(many::Film),
    Grid(many::Grid),
    Info(info::Arguments),
    #[cfg(feature = "server")]
    Serve(serve::Arguments),
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        match self {
            Self::Place(arguments) => arguments.run(console),
            Self::Pull(arguments) => arguments.run(console),
            Self::Undo(arguments) => arguments.run(console),
            Self::Convert(arguments) => arguments.run(console),
            Self::Film(arguments) => arguments.run(console),
            Self::Grid(arguments) => arguments.run(console),
            Self::Info(arguments) => arguments.run(console),
            #[cfg(feature = "server")]
            Self::Serve(arguments) => arguments.run(console),
        }
    }
}
