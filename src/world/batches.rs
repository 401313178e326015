//! A volume cut into calls, in an order in which nothing drops, falls or floods.

use rayon::prelude::*;

use super::retry::Caller;
use crate::base::{Progress, Result};
use crate::game::{falls, support};
use crate::voxel::{BlockId, BlockState, Bounds, Direction, Pos, Volume};

/// Boxes are looked for within tiles of this size, which is the most that the game's `fill` takes.
const TILE: Pos = Pos::new(32, 32, 32);
/// A smaller box is not worth a call of its own.
const SMALLEST_BOX: u64 = 512;

#[derive(Debug)]
pub(super) enum Batch<'a> {
    Fill(Bounds, BlockId),
    Cells(&'a [(Pos, BlockId)]),
}

impl Batch<'_> {
    pub(super) fn cells(&self) -> u64 {
        match self {
            Self::Fill(bounds, _) => bounds.cells(),
            Self::Cells(cells) => cells.len() as u64,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Needs no other block, so calls may overtake one another.
    Free,
    Falling,
    Attached,
    Fluid,
    /// Lily pads and the like, whose support is water.
    Afloat,
}

impl Stage {
    fn of(state: &BlockState) -> Self {
        match state.short_name() {
            "water" | "lava" | "bubble_column" => Self::Fluid,
            "lily_pad" | "sugar_cane" | "frogspawn" => Self::Afloat,
            "vine" | "fire" | "tripwire" | "flower_pot" | "nether_portal" => Self::Attached,
            _ if falls(state) => Self::Falling,
            _ if support(state).is_some() => Self::Attached,
            _ => Self::Free,
        }
    }
}

/// Sends every set cell, at most `batch_cells` in a list. States that `can_fill` may go as boxes.
pub(super) fn send<T: Send>(
    volume: &Volume,
    batch_cells: usize,
    can_fill: impl Fn(&BlockState) -> bool,
    caller: Caller,
    progress: &dyn Progress,
    call: impl Fn(&Batch) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let stages: Vec<Stage> = volume.palette().iter().map(Stage::of).collect();
    let hangs: Vec<bool> = volume.palette().iter().map(|state| support(state) == Some(Direction::Up)).collect();
    let fills: Vec<bool> =
        volume.palette().iter().zip(&stages).map(|(state, stage)| *stage == Stage::Free && can_fill(state)).collect();

    let pieces: Vec<_> = tiles(volume, TILE).into_par_iter().map(|tile| split(volume, tile, &fills)).collect();

    let mut free = Vec::new();
    let mut loose = Vec::new();
    let mut later = Vec::new();
    for (boxes, cells) in pieces {
        free.extend(boxes);
        for (pos, id) in cells {
            if stages[id.index()] == Stage::Free {
                loose.push((pos, id));
            } else {
                later.push((pos, id));
            }
        }
    }

    // What stands is built upwards, and then what hangs downwards.
    later.sort_by_key(|(pos, id)| {
        (stages[id.index()], hangs[id.index()], if hangs[id.index()] { -pos.y } else { pos.y })
    });
    free.extend(loose.chunks(batch_cells).map(Batch::Cells));

    let mut replies = caller.each(&free, progress, &call)?;
    let later: Vec<Batch> = later.chunks(batch_cells).map(Batch::Cells).collect();
    replies.extend(caller.in_order().each(&later, progress, &call)?);
    Ok(replies)
}

/// The cells of a grid of `size` (in whole sections) that hold something, cut to the volume's box.
fn tiles(volume: &Volume, size: Pos) -> Vec<Bounds> {
    let corner = |pos: Pos| {
        Pos::new(pos.x - pos.x.rem_euclid(size.x), pos.y - pos.y.rem_euclid(size.y), pos.z - pos.z.rem_euclid(size.z))
    };
    let corners: std::collections::BTreeSet<Pos> = volume.filled_sections().map(|(key, _)| corner(key * 16)).collect();
    corners.into_iter().filter_map(|corner| Bounds::sized(corner, size).intersection(volume.bounds()?)).collect()
}

/// Grows a box from each cell in turn: east, then south, then up.
fn split(volume: &Volume, tile: Bounds, fills: &[bool]) -> (Vec<Batch<'static>>, Vec<(Pos, BlockId)>) {
    let [width, height, depth] = <[i32; 3]>::from(tile.size()).map(|side| side as usize);
    let mut grid = vec![BlockId::UNSET; width * height * depth];
    for (start, row) in tile.row_starts().zip(grid.chunks_mut(width)) {
        volume.read_row(start, row);
    }

    let mut boxes = Vec::new();
    let mut cells = Vec::new();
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
        if fills[id.index()] && found.cells() >= SMALLEST_BOX {
            boxes.push(Batch::Fill(found, id));
        } else {
            cells.extend(found.positions().map(|pos| (pos, id)));
        }
    }
    (boxes, cells)
}

/// Reads some boxes, and joins them.
pub(super) fn gather(
    tiles: impl Iterator<Item = Bounds>,
    data_version: i32,
    caller: Caller,
    progress: &dyn Progress,
    read: impl Fn(Bounds) -> Result<Volume> + Sync,
) -> Result<Volume> {
    /// Replies are joined this often, so that they do not all wait in memory.
    const TILES_AT_ONCE: usize = 256;
    let mut whole = Volume::new(data_version);
    for tiles in tiles.collect::<Vec<_>>().chunks(TILES_AT_ONCE) {
        let parts = caller.each(tiles, progress, |tile| read(*tile).inspect(|_| progress.advance(tile.cells())))?;
        for part in &parts {
            whole.paste(part, Pos::default());
        }
    }
    Ok(whole)
}
