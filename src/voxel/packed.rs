//! Sections that are read far more than written, such as the ground of a large site.
//!
//! They take a few bits a cell and not sixteen, and copies of a volume share them. The first write unpacks one.

use super::{BlockId, SECTION_CELLS};

#[derive(Debug)]
pub(crate) struct Packed {
    /// Each id, and how many cells hold it.
    ids: Box<[(BlockId, u16)]>,
    /// Bits for each cell, at most 8.
    width: usize,
    /// With bytes to spare, so that a whole word can be read at any cell.
    bytes: Box<[u8]>,
}

impl Packed {
    /// `None` if there are too many different ids.
    pub(super) fn new(cells: &[u16; SECTION_CELLS]) -> Option<Self> {
        let mut ids = Vec::new();
        let mut indices = Vec::with_capacity(SECTION_CELLS);
        for run in cells.chunk_by(|a, b| a == b) {
            let id = BlockId(run[0].into());
            let index = ids.iter().position(|(other, _)| *other == id).unwrap_or(ids.len());
            if index == ids.len() {
                ids.push((id, 0));
            }
            ids[index].1 += run.len() as u16;
            indices.resize(indices.len() + run.len(), u8::try_from(index).ok()?);
        }

        let width = ids.len().next_power_of_two().ilog2().max(1) as usize;
        let mut bytes = vec![0; SECTION_CELLS / 8 * width + size_of::<u64>()];
        for (group, eight) in indices.as_chunks::<8>().0.iter().enumerate() {
            let word = eight.iter().rev().fold(0u64, |word, &index| word << width | u64::from(index));
            bytes[group * width..][..8].copy_from_slice(&word.to_le_bytes());
        }
        Some(Self { ids: ids.into(), width, bytes: bytes.into() })
    }

    /// The bits of eight cells, from `cell` on.
    #[inline(always)]
    fn word(&self, cell: usize) -> u64 {
        let bit = cell * self.width;
        self.bytes[bit / 8..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes)) >> (bit % 8)
    }

    #[inline(always)]
    fn first_of(&self, word: u64) -> BlockId {
        self.ids[word as usize & ((1 << self.width) - 1)].0
    }

    #[inline(always)]
    pub(super) fn get(&self, cell: usize) -> BlockId {
        self.first_of(self.word(cell))
    }

    pub(super) fn read(&self, first: usize, out: &mut [BlockId]) {
        for (cell, eight) in (first..).step_by(8).zip(out.chunks_mut(8)) {
            let mut word = self.word(cell);
            // Eight of the first id, which is mostly rock or air.
            if word << (64 - 8 * self.width) == 0 {
                eight.fill(self.ids[0].0);
                continue;
            }
            for id in eight {
                *id = self.first_of(word);
                word >>= self.width;
            }
        }
    }

    pub(super) fn counts(&self) -> impl Iterator<Item = (BlockId, u16)> {
        self.ids.iter().copied()
    }
}
