//! What goes where, before any block is chosen.

use std::sync::Arc;

use serde::Deserialize;

use super::{Layout, Recipe};
use crate::site::{Point, Rect};
use crate::voxel::{Bounds, Pos, Volume};

/// Something that the settlement builder makes to fit its lot and the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    /// Any building; its kind follows from its size and its distance from the centre.
    House,
    Keep,
    Garden,
    Farm,
    Road,
    /// A paved square with a well, stalls and the settlement's chronicle.
    Market,
    Well,
    Wall,
    Tower,
    Gate,
    Moat,
    /// A stretch of moat that a street crosses.
    Bridge,
    /// Land left as it is.
    Nothing,
}

/// One box of an assembly.
#[derive(Clone)]
pub(crate) enum Piece {
    /// A tile that the style, or the recipe's `block`, turns into blocks.
    Tile {
        name: Arc<str>,
        blocks: Option<Arc<Filling>>,
    },
    Schematic(Arc<Volume>),
    /// A maze or dungeon, for the level builder of this name.
    Level {
        builder: String,
        recipe: Arc<Recipe>,
        layout: Arc<Layout>,
        seed: u64,
    },
}

/// The blocks of a tile, as users write them.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "a block, or a list of blocks from the bottom up")]
pub(crate) enum Filling {
    Solid(String),
    Layers(Vec<String>),
}

impl Filling {
    pub(crate) fn blocks(&self) -> &[String] {
        match self {
            Self::Solid(block) => std::slice::from_ref(block),
            Self::Layers(blocks) => blocks,
        }
    }
}

/// Boxes that keep their places relative to each other, whatever the ground.
#[derive(Clone, Default)]
pub(crate) struct Assembly {
    pub(crate) size: Pos,
    pub(crate) pieces: Vec<(Bounds, Piece)>,
}

pub(crate) enum Purpose {
    Part(Part),
    Assembly(Assembly),
}

pub(crate) struct Lot {
    pub(crate) rect: Rect,
    pub(crate) purpose: Purpose,
    pub(crate) seed: u64,
    /// A count was promised, so it is built even on poor ground.
    pub(crate) required: bool,
}

impl Lot {
    pub(crate) fn part(&self) -> Option<Part> {
        if let Purpose::Part(part) = self.purpose { Some(part) } else { None }
    }
}

/// A stretch of street. Its exact course follows the ground.
#[derive(Clone, Copy)]
pub(crate) struct Street {
    pub(crate) ends: [Point; 2],
    /// Columns on each side of the middle one.
    pub(crate) half_width: i32,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) centre: Point,
    pub(crate) lots: Vec<Lot>,
    pub(crate) streets: Vec<Street>,
    /// Tiles that the generators made.
    pub(crate) tiles: usize,
    /// Tiles that the repair step changed to join every house to one road network.
    pub(crate) repaired: usize,
}
