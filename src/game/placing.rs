//! What a running game needs of whoever sends it blocks: an order in which nothing drops, and few boxes.

use std::collections::BTreeSet;

use super::support::{falls, support};
use crate::voxel::{BlockId, BlockState, Bounds, Direction, Pos, Volume};

/// Boxes are looked for within tiles of this size, which is the most that the game's `fill` takes.
const TILE: Pos = Pos::new(32, 32, 32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Needs no other block, so calls may overtake one another.
    Free,
    Falling,
    Attached,
    Fluid,
    /// Lily pads and the like, whose support is water.
    Afloat,
}

/// When a block's turn comes.
#[derive(Clone, Copy)]
pub(crate) struct Precedence {
    pub(crate) stage: Stage,
    hangs: bool,
}

impl Precedence {
    pub(crate) fn of(state: &BlockState) -> Self {
        let stage = match state.short_name() {
            "water" | "lava" | "bubble_column" => Stage::Fluid,
            "lily_pad" | "sugar_cane" | "frogspawn" => Stage::Afloat,
            "vine" | "fire" | "tripwire" | "flower_pot" | "nether_portal" => Stage::Attached,
            _ if falls(state) => Stage::Falling,
            _ if support(state).is_some() => Stage::Attached,
            _ => Stage::Free,
        };
        Self { stage, hangs: support(state) == Some(Direction::Up) }
    }

    /// What stands is built upwards, and then what hangs downwards.
    pub(crate) fn at(self, y: i32) -> impl Ord + use<> {
        (self.stage, self.hangs, if self.hangs { -y } else { y })
    }
}

/// The cells of a grid of tiles that hold something, cut to the volume's box.
pub(crate) fn tiles(volume: &Volume) -> Vec<Bounds> {
    let corner = |pos: Pos| {
        Pos::new(pos.x - pos.x.rem_euclid(TILE.x), pos.y - pos.y.rem_euclid(TILE.y), pos.z - pos.z.rem_euclid(TILE.z))
    };
    let corners: BTreeSet<Pos> = volume.filled_sections().map(|(key, _)| corner(key * 16)).collect();
    corners.into_iter().filter_map(|corner| Bounds::sized(corner, TILE).intersection(volume.bounds()?)).collect()
}

/// The set cells of a tile, as boxes of one block. Each is grown from its first cell: east, then south, then up.
pub(crate) fn boxes(volume: &Volume, tile: Bounds) -> Vec<(Bounds, BlockId)> {
    let [width, height, depth] = <[i32; 3]>::from(tile.size()).map(|side| side as usize);
    let mut grid = vec![BlockId::UNSET; width * height * depth];
    for (start, row) in tile.row_starts().zip(grid.chunks_mut(width)) {
        volume.read_row(start, row);
    }

    let mut boxes = Vec::new();
    let mut first = 0;
    while let Some(skipped) = grid[first..].iter().position(|id| *id != BlockId::UNSET) {
        first += skipped;
        let id = grid[first];
        let (x, y, z) = (first % width, first / width / depth, first / width % depth);

        let row = |dy: usize, dz: usize| first + (dy * depth + dz) * width;
        let dx = grid[first..first + width - x].iter().take_while(|other| **other == id).count();
        let is_same = |start: usize| grid[start..start + dx].iter().fold(true, |same, other| same & (*other == id));
        let dz = (0..depth - z).take_while(|&dz| is_same(row(0, dz))).count();
        let dy = (0..height - y).take_while(|&dy| (0..dz).all(|dz| is_same(row(dy, dz)))).count();

        for index in 0..dy * dz {
            grid[row(index / dz, index % dz)..][..dx].fill(BlockId::UNSET);
        }
        let found =
            Bounds::sized(tile.min + [x, y, z].map(|at| at as i32).into(), [dx, dy, dz].map(|side| side as i32).into());
        boxes.push((found, id));
    }
    boxes
}
