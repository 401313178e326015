//! Generates Minecraft towns, cities, walled settlements and mazes, and puts them on a live
//! server, in a schematic or in a world save.

#![warn(missing_docs)]

mod base;
#[doc(hidden)]
pub mod cli;
mod construct;
#[cfg(feature = "train")]
mod experiment;
pub mod format;
mod game;
pub mod generate;
pub mod grid;
mod learn;
#[cfg(feature = "server")]
pub mod server;
pub mod voxel;
pub mod world;

pub use base::{Error, ErrorKind, Progress, Result, Silent};
pub use game::Version;
