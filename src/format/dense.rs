//! A volume as the dense formats hold it: a palette, and one index for every cell of its box.

use super::limits;
use crate::base::{Error, Result};
use crate::game::translate::state_tags;
use crate::voxel::{BlockId, BlockState, Bounds, Pos, Tag, Volume};

pub(super) struct Dense<'a> {
    volume: &'a Volume,
    pub(super) bounds: Bounds,
    /// Air first, as Litematica needs; then the states in use, commonest first.
    pub(super) palette: Vec<BlockState>,
    /// How many cells hold each palette entry. Unset cells count as air.
    pub(super) counts: Vec<u64>,
    /// The palette index of each of the volume's ids.
    indices: Vec<u32>,
}

impl<'a> Dense<'a> {
    pub(super) fn new(volume: &'a Volume) -> Result<Self> {
        let bounds = limits::check_box(bounds_of(volume)?)?;

        let air = BlockState::air();
        let states = volume.palette();
        let mut used: Vec<_> = volume.counts().into_iter().enumerate().collect();
        used.retain(|&(id, count)| count > 0 && states[id] != air);
        used.sort_by_key(|&(id, count)| (std::cmp::Reverse(count), &states[id]));
        let mut counts = vec![bounds.cells() - used.iter().map(|(_, count)| count).sum::<u64>()];
        let mut palette = vec![air];
        let mut indices = vec![0; states.len()];
        for (id, count) in used {
            indices[id] = palette.len() as u32;
            palette.push(states[id].clone());
            counts.push(count);
        }
        Ok(Self { volume, bounds, palette, counts, indices })
    }

    /// For a grid that has no air and no unset cell.
    pub(super) fn without_air(volume: &'a Volume) -> Result<Self> {
        let mut dense = Self::new(volume)?;
        if dense.counts[0] == 0 {
            dense.palette.remove(0);
            dense.counts.remove(0);
            for index in &mut dense.indices {
                *index = index.saturating_sub(1);
            }
        }
        Ok(dense)
    }

    /// Visits each row's palette indices: x fastest, then z, then y.
    pub(super) fn rows(&self, visit: impl FnMut(&[u32])) {
        self.rows_of(self.bounds, visit);
    }

    /// As [`Self::rows`], for a part that is as wide as the whole.
    pub(super) fn rows_of(&self, part: Bounds, mut visit: impl FnMut(&[u32])) {
        let mut row = vec![0; self.bounds.size().x as usize];
        let mut ids = vec![BlockId::UNSET; row.len()];
        for start in part.row_starts() {
            self.volume.read_row(start, &mut ids);
            for (indices, ids) in row.chunks_mut(16).zip(ids.chunks(16)) {
                if ids.iter().fold(0, |differences, id| differences | id.0 ^ ids[0].0) == 0 {
                    indices.fill(self.indices[ids[0].index()]);
                    continue;
                }
                for (index, id) in indices.iter_mut().zip(ids) {
                    *index = self.indices[id.index()];
                }
            }
            visit(&row);
        }
    }
}

pub(super) fn bounds_of(volume: &Volume) -> Result<Bounds> {
    volume.bounds().ok_or_else(|| Error::impossible("there are no blocks to write"))
}

/// The ids that `volume` gives to a file's list of states.
pub(super) fn read_palette(palette: &[Tag], volume: &mut Volume) -> Result<Vec<BlockId>> {
    let mut ids = Vec::with_capacity(palette.len());
    for tag in palette {
        let state = state_tags::read(tag, volume.data_version)?;
        ids.push(volume.intern(&state));
    }
    Ok(ids)
}

/// Looks up a row of palette indices. Gaps in the palette are [`BlockId::UNSET`], and are refused too.
#[inline]
pub(super) fn look_up(ids: &[BlockId], indices: impl Iterator<Item = u32>, row: &mut [BlockId]) -> Result<()> {
    for (cell, index) in row.iter_mut().zip(indices) {
        *cell = ids.get(index as usize).copied().unwrap_or(BlockId::UNSET);
    }
    // Unlike `contains`, this has no branch, and so vectorises.
    if row.iter().fold(false, |gap, &id| gap | (id == BlockId::UNSET)) {
        return Err(not_in_palette());
    }
    Ok(())
}

/// Fills a row whose indices are all 0, which is usually air.
pub(super) fn all_first(ids: &[BlockId], row: &mut [BlockId]) -> Result<()> {
    look_up(ids, [0].into_iter(), &mut row[..1])?;
    row.fill(row[0]);
    Ok(())
}

pub(super) fn too_short(bounds: Bounds) -> Error {
    let Pos { x, y, z } = bounds.size();
    Error::invalid(format!("the block data is too short for the declared size of {x}×{y}×{z}"))
}

pub(super) fn not_in_palette() -> Error {
    Error::invalid("a block refers to an entry that is not in the palette")
}
