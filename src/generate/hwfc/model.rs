//! What a recipe comes to: its tiles, patterns, elements and levels.

use super::patterns::Patterns;
use super::settings::{Mode, Side};
use crate::generate::TileKind;
use crate::grid::{Grid, Tile};
use crate::voxel::BlockState;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Tile(Tile),
    Unfilled,
    Absent,
}

impl Mark {
    pub(super) fn tile(self) -> Option<Tile> {
        if let Self::Tile(tile) = self { Some(tile) } else { None }
    }
}

pub(super) struct TileRule {
    pub(super) kind: TileKind,
    /// The tile that patterns see: itself, unless it is a marker.
    pub(super) reads_as: Tile,
    pub(super) only: Option<Side>,
    pub(super) crosses: bool,
    /// For a tile that came from a schematic, and so turns with it.
    pub(super) block: Option<BlockState>,
}

pub(super) struct Element {
    pub(super) name: String,
    /// Its place among the elements of all levels.
    pub(super) number: usize,
    /// Each distinct orientation.
    pub(super) shapes: Vec<Grid<Mark>>,
    pub(super) max: u32,
    pub(super) weight: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Within {
    Anywhere,
    Outside,
    Level(usize),
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Count { fewest: u32, most: u32 },
    Share(f32),
}

pub(super) struct Level {
    pub(super) name: String,
    pub(super) within: Within,
    pub(super) end: End,
    pub(super) in_each: bool,
    pub(super) centred: bool,
    pub(super) joined: bool,
    pub(super) is_drawn: bool,
    pub(super) elements: Vec<Element>,
}

/// The tiles that the map's boundary is seeded with.
pub(super) struct Boundary {
    /// From the bottom up; the last goes on to the top.
    pub(super) sides: Vec<Tile>,
    pub(super) bottom: Option<Tile>,
    pub(super) top: Option<Tile>,
}

pub(super) struct Model {
    pub(super) mode: Mode,
    pub(super) tiles: Vec<TileRule>,
    pub(super) patterns: Patterns,
    pub(super) levels: Vec<Level>,
    pub(super) boundary: Boundary,
    pub(super) blocked_as: Option<Tile>,
    pub(super) keep_connected: Option<Tile>,
}

impl Model {
    pub(super) fn bottom_as_seen(&self) -> Option<Tile> {
        self.boundary.bottom.map(|tile| self.tiles[usize::from(tile)].reads_as)
    }
}
