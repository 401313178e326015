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

use crate::base::Progress;
use crate::generate::Request;
use crate::grid::Cell;

/// What every node of a tree needs from whoever runs it.
#[derive(Clone, Copy)]
pub(crate) struct Caller<'a> {
    /// How many tiles of the named level builder fit a box of blocks.
    pub(crate) tiles_for: fn(&str, Cell) -> Cell,
    pub(crate) progress: &'a dyn Progress,
}

impl<'a> Caller<'a> {
    fn request(self, size: Cell, seed: u64) -> Request<'a> {
        Request { progress: self.progress, ..Request::new(size, seed) }
    }
}
