//! Tile grids, their text form, regions, paths and distances between levels.

pub(crate) mod distance;
pub(crate) mod flat_maze;
pub(crate) mod metrics;
pub(crate) mod moves;
pub(crate) mod platformer;
mod regions;
pub(crate) mod routes;
pub(crate) mod search;
mod text;
mod tiles;

pub(crate) use regions::flood;
pub(crate) use text::CharGrid;
pub use tiles::{Cell, Grid, Tile};
