//! What the leaves of a tree stand for.

use std::sync::Arc;

use serde::Deserialize;

use crate::generate::{Layout, Recipe, scale};
use crate::voxel::{Bounds, Pos, Volume};

/// Something that the settlement builder makes to fit its lot and the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    /// Any building; its kind follows from its size and its distance from the centre.
    House,
    Keep,
    /// One of the kinds that stand by the square, or else a house.
    Landmark,
    /// One of the kinds that stand among the fields or at the edge, such as a mill or a barn.
    Outlying,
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

impl Assembly {
    /// Its size once it is built. A level alone has its own.
    pub(crate) fn blocks(&self) -> Pos {
        match &self.pieces[..] {
            [(_, Piece::Level { builder, layout, .. })] => scale::blocks(builder, layout),
            _ => self.size,
        }
    }

    /// Where a level alone is entered.
    pub(crate) fn entrance(&self) -> Option<Pos> {
        match &self.pieces[..] {
            [(_, Piece::Level { builder, layout, .. })] => scale::entrance(builder, layout),
            _ => None,
        }
    }
}

impl std::fmt::Debug for Assembly {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Assembly").field("size", &self.size).finish_non_exhaustive()
    }
}
