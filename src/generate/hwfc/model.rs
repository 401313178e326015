//! What a recipe comes to: its tiles, patterns, elements and levels.

use super::larger::Larger;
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

impl Element {
    fn cells(&self) -> usize {
        self.shapes[0].cells().iter().filter(|mark| **mark != Mark::Absent).count()
    }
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

impl Level {
    /// The fewest free cells that one of its elements takes. Up to half of one may be shared, but no marker.
    pub(super) fn least_cells(&self, model: &Model) -> usize {
        // In a drawn ring, more is lost along the slanting walls than is saved by sharing streets.
        if model.levels[0].is_drawn {
            return self.elements.iter().map(Element::cells).min().unwrap_or(1);
        }

        let tiles = &model.tiles;
        let is_shareable = |mark: &&Mark| mark.tile().is_some_and(|tile| tiles[usize::from(tile)].reads_as == tile);
        let own_cells = |element: &Element| {
            let shareable = element.shapes[0].cells().iter().filter(is_shareable).count();
            element.cells() - shareable.min(element.cells() / 2)
        };
        self.elements.iter().map(own_cells).min().unwrap_or(1)
    }

    /// The cells that its lowest count covers, with elements drawn by their weights.
    pub(super) fn cells_promised(&self) -> f32 {
        let End::Count { fewest, .. } = self.end else { return 0.0 };
        if self.elements.is_empty() {
            return 0.0;
        }
        let weights: f32 = self.elements.iter().map(|element| element.weight).sum();
        let cells: f32 = self.elements.iter().map(|element| element.weight * element.cells() as f32).sum();
        fewest as f32 * cells / weights
    }
}

/// The tiles that the map's boundary is seeded with.
pub(super) struct Boundary {
    /// From the bottom up; the last goes on to the top. `None` leaves a layer free.
    pub(super) sides: Vec<Option<Tile>>,
    pub(super) bottom: Option<Tile>,
    pub(super) top: Option<Tile>,
}

pub(super) struct Model {
    pub(super) mode: Mode,
    pub(super) tiles: Vec<TileRule>,
    /// Those of the smallest size.
    pub(super) patterns: Patterns,
    /// The largest first.
    pub(super) larger: Vec<Larger>,
    pub(super) start: Option<Grid<Mark>>,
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
