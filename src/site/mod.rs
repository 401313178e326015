//! The ground to build on: heights, water, trees and biome, read from blocks or made from noise.

mod area;
mod cover;
mod forest;
mod survey;
mod terrain;
mod tree;

pub(crate) use area::{Field, Point, Rect};
pub(crate) use cover::Cover;
pub(crate) use survey::{Column, Site};
pub use terrain::Terrain;
pub(crate) use tree::{Species, plant};
