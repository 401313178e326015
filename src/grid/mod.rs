//! Tile grids, their text form, regions, paths and distances between levels.

mod text;
mod tiles;

pub(crate) use text::CharGrid;
pub use tiles::{Cell, Grid, Tile};
