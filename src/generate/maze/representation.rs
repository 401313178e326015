//! How an agent says where it edits: the three representations of PCGRL (Khalifa et al., 2020).

use serde::Deserialize;

use crate::grid::{Cell, Grid, Tile};

/// A turtle's moves, in the order of its actions.
const MOVES: [[isize; 3]; 6] = [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]];

/// What the number given to [`Environment::act`](super::Environment::act) stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Representation {
    /// A tile. The cursor moves on by itself, along x, then z, then y.
    #[default]
    Narrow,
    /// A tile to put at the cursor, or after those a move of the cursor: west, east, down, up, north or south.
    Turtle,
    /// A cell and a tile, as the index of `[x, y, z, tile]` with the tile fastest.
    Wide,
}

impl Representation {
    pub(super) fn actions(self, level: &Grid, tiles: usize) -> usize {
        match self {
            Self::Narrow => tiles,
            Self::Turtle => tiles + MOVES.len(),
            Self::Wide => tiles * level.cells().len(),
        }
    }

    /// Where a valid action takes the cursor, and the tile that it then leaves there.
    pub(super) fn edit(self, action: usize, level: &Grid, tiles: usize, cursor: Cell) -> (Cell, Tile) {
        if self == Self::Wide {
            let ([_, height, depth], cell) = (level.size(), action / tiles);
            return ([cell / depth / height, cell / depth % height, cell % depth], (action % tiles) as Tile);
        }
        if action < tiles {
            return (cursor, action as Tile);
        }

        // A wall stops the turtle.
        let next = level.shifted(cursor, MOVES[action - tiles]).unwrap_or(cursor);
        (next, level[next])
    }
}
