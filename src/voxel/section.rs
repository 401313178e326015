//! A 16³ cube of palette indices.

use std::sync::Arc;

use super::packed::Packed;
use super::{BlockId, Pos, SECTION_CELLS};

/// Cells run x fastest, then z, then y, as in the game's own files.
#[derive(Clone, Debug)]
pub(crate) enum Section {
    Uniform(BlockId),
    Narrow(Box<[u16; SECTION_CELLS]>),
    /// Only for palettes beyond 65,535 states, which large mod packs can reach.
    Wide(Box<[BlockId; SECTION_CELLS]>),
    Packed(Arc<Packed>),
}

impl Section {
    /// The index of a block within its section.
    #[inline]
    pub(crate) fn cell(pos: Pos) -> usize {
        ((pos.y & 15) << 8 | (pos.z & 15) << 4 | pos.x & 15) as usize
    }

    /// The inverse of [`Self::cell`], relative to the section's lowest corner.
    pub(crate) fn offset(cell: usize) -> Pos {
        Pos::new(cell as i32 & 15, cell as i32 >> 8, cell as i32 >> 4 & 15)
    }

    /// The smallest form that holds these cells.
    pub(crate) fn from_cells(cells: &[BlockId; SECTION_CELLS]) -> Self {
        let (any, all) = bits_of(cells);
        if any == all {
            Self::Uniform(cells[0])
        } else if any <= u16::MAX.into() {
            let mut narrow = Box::new([0; SECTION_CELLS]);
            for (to, id) in narrow.iter_mut().zip(cells) {
                *to = id.0 as u16;
            }
            Self::Narrow(narrow)
        } else {
            Self::Wide(Box::new(*cells))
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, cell: usize) -> BlockId {
        match self {
            Self::Uniform(id) => *id,
            Self::Narrow(cells) => BlockId(cells[cell].into()),
            Self::Wide(cells) => cells[cell],
            Self::Packed(packed) => packed.get(cell),
        }
    }

    /// Copies the cells from `first` on into `out`.
    #[inline]
    pub(crate) fn read(&self, first: usize, out: &mut [BlockId]) {
        match self {
            Self::Uniform(id) => out.fill(*id),
            Self::Narrow(cells) => {
                for (to, &id) in out.iter_mut().zip(&cells[first..]) {
                    *to = BlockId(id.into());
                }
            }
            Self::Wide(cells) => out.copy_from_slice(&cells[first..first + out.len()]),
            Self::Packed(packed) => packed.read(first, out),
        }
    }

    /// The cells with each id replaced.
    pub(super) fn mapped(&self, mut change: impl FnMut(BlockId) -> BlockId) -> [BlockId; SECTION_CELLS] {
        let mut cells = self.cells();
        for row in cells.as_chunks_mut::<16>().0 {
            if is_uniform(row) {
                *row = [change(row[0]); 16];
                continue;
            }
            for id in row {
                *id = change(*id);
            }
        }
        cells
    }

    /// The cells whose id is `wanted`.
    pub(super) fn find(&self, wanted: impl Fn(BlockId) -> bool) -> Vec<(u16, BlockId)> {
        let may_have_any = match self {
            Self::Uniform(id) => wanted(*id),
            Self::Packed(packed) => packed.counts().any(|(id, _)| wanted(id)),
            _ => true,
        };
        let mut found = Vec::new();
        if !may_have_any {
            return found;
        }

        for (first, row) in (0..).step_by(16).zip(self.cells().as_chunks::<16>().0) {
            if !wanted(row[0]) && is_uniform(row) {
                continue;
            }
            for (cell, &id) in (first..first + 16).zip(row) {
                if wanted(id) {
                    found.push((cell, id));
                }
            }
        }
        found
    }

    /// Adds its cells to the count of each id.
    pub(super) fn tally(&self, counts: &mut [u64]) {
        match self {
            Self::Uniform(id) => counts[id.index()] += SECTION_CELLS as u64,
            Self::Packed(packed) => {
                for (id, count) in packed.counts() {
                    counts[id.index()] += u64::from(count);
                }
            }
            _ => {
                // Whole rows are often one block, and adding to one counter cell by cell is slow.
                for row in self.cells().as_chunks::<16>().0 {
                    if is_uniform(row) {
                        counts[row[0].index()] += 16;
                        continue;
                    }
                    for id in row {
                        counts[id.index()] += 1;
                    }
                }
            }
        }
    }

    /// Whether the two are known to hold the same ids, without a look at their cells.
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Uniform(own), Self::Uniform(theirs)) => own == theirs,
            (Self::Packed(own), Self::Packed(theirs)) => Arc::ptr_eq(own, theirs),
            _ => false,
        }
    }

    pub(crate) fn cells(&self) -> [BlockId; SECTION_CELLS] {
        let mut cells = [BlockId::UNSET; SECTION_CELLS];
        self.read(0, &mut cells);
        cells
    }

    #[inline]
    pub(crate) fn set(&mut self, cell: usize, id: BlockId) {
        match (&mut *self, u16::try_from(id.0)) {
            (Self::Narrow(cells), Ok(narrow)) => cells[cell] = narrow,
            (Self::Wide(cells), _) => cells[cell] = id,
            (Self::Uniform(old), _) if *old == id => {}
            _ => self.widen_and_set(cell, id),
        }
    }

    /// Copies `run` into the cells from `first` on.
    #[inline]
    pub(crate) fn write(&mut self, first: usize, run: &[BlockId]) {
        let (any, all) = bits_of(run);
        match self {
            Self::Uniform(id) if any == all && id.0 == any => {}
            Self::Narrow(cells) if any <= u16::MAX.into() => {
                for (cell, id) in cells[first..].iter_mut().zip(run) {
                    *cell = id.0 as u16;
                }
            }
            other => {
                for (cell, &id) in (first..).zip(run) {
                    other.set(cell, id);
                }
            }
        }
    }

    pub(super) fn as_packed(&self) -> Option<Self> {
        let Self::Narrow(cells) = self else { return None };
        Packed::new(cells).map(|packed| Self::Packed(Arc::new(packed)))
    }

    pub(super) fn packed(self) -> Self {
        self.as_packed().unwrap_or(self)
    }

    #[cold]
    fn widen_and_set(&mut self, cell: usize, id: BlockId) {
        if let (Self::Uniform(BlockId::UNSET), Ok(narrow)) = (&*self, u16::try_from(id.0)) {
            let mut cells = Box::new([0; SECTION_CELLS]);
            cells[cell] = narrow;
            *self = Self::Narrow(cells);
            return;
        }
        let mut cells = self.cells();
        cells[cell] = id;
        *self = Self::from_cells(&cells);
    }
}

/// The bits that any id has, and those that all have. They are equal if all ids are. Having no branch, it vectorises.
#[inline]
fn bits_of(ids: &[BlockId]) -> (u32, u32) {
    ids.iter().fold((0, u32::MAX), |(any, all), id| (any | id.0, all & id.0))
}

#[inline]
fn is_uniform(row: &[BlockId; 16]) -> bool {
    row.iter().fold(0, |differences, id| differences | id.0 ^ row[0].0) == 0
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
