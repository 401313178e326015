//! Sections that are read far more than written, such as the ground of a large site.
//!
//! They take a few bits a cell and not sixteen, and copies of a volume share them. The first write unpacks one.

use std::sync::Arc;

use rayon::prelude::*;

use super::{BlockId, SECTION_CELLS, Section, Volume};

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
    fn new(cells: &[u16; SECTION_CELLS]) -> Option<Self> {
        let (mut ids, mut indices) = (Vec::new(), Vec::with_capacity(SECTION_CELLS));
        for run in cells.chunk_by(|a, b| a == b) {
            let id = BlockId(run[0].into());
            let index = ids.iter().position(|(other, _)| *other == id).unwrap_or(ids.len());
            ids.extend((index == ids.len()).then_some((id, 0)));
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

impl Section {
    fn as_packed(&self) -> Option<Self> {
        let Self::Narrow(cells) = self else { return None };
        Packed::new(cells).map(|packed| Self::Packed(Arc::new(packed)))
    }

    pub(super) fn packed(self) -> Self {
        self.as_packed().unwrap_or(self)
    }
}

impl Volume {
    /// Packs the sections. No block changes.
    pub(crate) fn pack(&mut self) {
        let packed = self.sections().into_par_iter().filter_map(|(key, section)| Some((key, section.as_packed()?)));
        for (key, section) in packed.collect::<Vec<_>>() {
            *self.section_mut(key) = section;
        }
    }

    /// A copy with packed sections.
    pub(crate) fn packed(&self) -> Self {
        let mut copy = self.select(self, |_, _| true);
        (copy.entities, copy.metadata) = (self.entities.clone(), self.metadata.clone());
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packed_section_reads_the_same_and_its_copy_is_written_alone() {
        for count in [1, 2, 3, 5, 16, 17, 33, 65, 129, 256, 257] {
            let cells: [u16; SECTION_CELLS] = std::array::from_fn(|cell| (cell * cell / 7 + cell) as u16 % count * 9);
            let narrow = Section::Narrow(Box::new(cells));
            let packed = narrow.clone().packed();
            assert_eq!(matches!(packed, Section::Packed(_)), count <= 256);
            let mut copy = packed.clone();
            copy.write(4094, &[BlockId(1), BlockId(2)]);
            assert_eq!(packed.cells(), narrow.cells());
            let mut part = [BlockId::UNSET; 21];
            packed.read(4075, &mut part);
            assert_eq!(part, narrow.cells()[4075..]);
            let mut counts = [[0; 2400]; 2];
            packed.tally(&mut counts[0]);
            narrow.tally(&mut counts[1]);
            assert_eq!(counts[0], counts[1]);
            assert_eq!([4093, 4094, 4095].map(|cell| copy.get(cell)), [narrow.get(4093), BlockId(1), BlockId(2)]);
        }
    }
}
