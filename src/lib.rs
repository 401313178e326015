//! Generates Minecraft towns, cities, walled settlements and mazes, and puts them on a live
//! server, in a schematic or in a world save.

#![warn(missing_docs)]

pub mod audit;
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
mod pipeline;
#[cfg(feature = "server")]
pub mod server;
mod site;
pub mod view;
pub mod voxel;
pub mod world;

pub use base::{Error, ErrorKind, Progress, Result, Silent};
pub use game::Version;
pub use pipeline::{Build, Built};
pub use site::Terrain;
