//! A volume cut into calls, in an order in which nothing drops, falls or floods.

use rayon::prelude::*;

use super::retry::Caller;
use crate::base::{Progress, Result};
use crate::game::placing::{self, Precedence, Stage};
use crate::voxel::{BlockId, BlockState, Bounds, Pos, Volume};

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

/// Sends every set cell, at most `batch_cells` in a list. States that `can_fill` may go as boxes.
pub(super) fn send<T: Send>(
    volume: &Volume,
    batch_cells: usize,
    can_fill: impl Fn(&BlockState) -> bool,
    caller: Caller,
    progress: &dyn Progress,
    call: impl Fn(&Batch) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let turns: Vec<Precedence> = volume.palette().iter().map(Precedence::of).collect();
    let fills: Vec<bool> =
        volume.palette().iter().zip(&turns).map(|(state, turn)| turn.stage == Stage::Free && can_fill(state)).collect();

    let pieces: Vec<_> = placing::tiles(volume).into_par_iter().map(|tile| split(volume, tile, &fills)).collect();

    let mut free = Vec::new();
    let mut loose = Vec::new();
    let mut later = Vec::new();
    for (boxes, cells) in pieces {
        free.extend(boxes);
        for (pos, id) in cells {
            if turns[id.index()].stage == Stage::Free {
                loose.push((pos, id));
            } else {
                later.push((pos, id));
            }
        }
    }

    later.sort_by_key(|(pos, id)| turns[id.index()].at(pos.y));
    free.extend(loose.chunks(batch_cells).map(Batch::Cells));

    let mut replies = caller.each(&free, progress, &call)?;
    let later: Vec<Batch> = later.chunks(batch_cells).map(Batch::Cells).collect();
    replies.extend(caller.in_order().each(&later, progress, &call)?);
    Ok(replies)
}

/// A tile's boxes that are worth a call, and its other cells.
fn split(volume: &Volume, tile: Bounds, fills: &[bool]) -> (Vec<Batch<'static>>, Vec<(Pos, BlockId)>) {
    let mut boxes = Vec::new();
    let mut cells = Vec::new();
    for (found, id) in placing::boxes(volume, tile) {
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
