//! Mazes, dungeons and courses in blocks.

use crate::base::{Result, text};
use crate::generate::{Layout, Recipe};
use crate::grid::Cell;
use crate::voxel::{BlockState, Pos, Volume};

/// The values of `builder` that [`build`] knows.
pub(crate) const BUILDERS: &[&str] = &[];

/// A level in blocks, with its lowest corner at the origin and its spawn at the entrance.
pub(crate) struct Level {
    pub(crate) volume: Volume,
    /// Where a player's feet pass, from entrance to exit.
    pub(crate) path: Vec<Pos>,
    /// The construction, in order. Played to the end, it leaves the blocks of `volume`.
    pub(crate) steps: Vec<Vec<(Pos, BlockState)>>,
}

/// Builds a layout in the named style, or else in the recipe's.
pub(crate) fn build(builder: &str, _: &Layout, _: &Recipe, _style: Option<&str>, _seed: u64) -> Result<Level> {
    Err(text::unknown("builder", builder, BUILDERS.iter().copied()))
}

/// How many tiles fit a box of blocks.
pub(crate) fn tiles_for(_builder: &str, blocks: Cell) -> Cell {
    blocks
}
