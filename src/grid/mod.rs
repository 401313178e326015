//! Tile grids, their text form, regions, paths and distances between levels.
//!
//! `tiles` is the [`Grid`] itself, `text` its written form, and `regions` its connected parts. The rest judge levels.
//! `flat_maze` and `platformer` are games that `search` solves and `metrics` sums up. A 3D maze has its own `moves`,
//! over which `routes` finds paths and the diameter. `distance` tells how different two levels are.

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
