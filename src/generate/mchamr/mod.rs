//! MCHAMR (Beukman et al., 2023): each tile of one generator's map is filled by another generator,
//! to any depth.

mod assemble;
mod coalesce;
mod outline;
mod roads;
mod settle;
mod tree;

pub(crate) use assemble::assemble;
pub(crate) use settle::settle;
pub(crate) use tree::{Generators, Node, read_schematic};

use crate::grid::Cell;

/// How many tiles of the named level builder fit a box of blocks.
pub(crate) type TilesFor = fn(&str, Cell) -> Cell;
