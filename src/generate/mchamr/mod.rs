//! MCHAMR (Beukman et al., 2023): each tile of one generator's map is filled by another generator,
//! to any depth.
//!
//! `tree` reads a recipe and all that it refers to. `assemble` runs each node's generator, lets `coalesce` merge equal
//! tiles into boxes, and fills each box from the node below, down to the leaves in `pieces`. A tree that fits itself to
//! the ground is walked by the planner instead.

mod assemble;
mod coalesce;
mod pieces;
mod tree;

pub(crate) use assemble::{assemble, fill};
pub(crate) use coalesce::{cells, coalesce};
pub(crate) use pieces::{Assembly, Filling, Part, Piece};
pub(crate) use tree::{Fill, Generators, Node, Slot, blocks_of};
