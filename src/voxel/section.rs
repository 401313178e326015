//! A 16³ cube of palette indices.

use super::Pos;

pub(crate) const SECTION_CELLS: usize = 16 * 16 * 16;

/// An index into a volume's palette.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BlockId(pub(crate) u32);

impl BlockId {
    /// A cell that leaves the world alone.
    pub(crate) const UNSET: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Cells run x fastest, then z, then y, as in the game's own files.
#[derive(Clone, Debug)]
pub(crate) enum Section {
    Uniform(BlockId),
    Narrow(Box<[u16; SECTION_CELLS]>),
    /// Only for palettes beyond 65,535 states, which large mod packs can reach.
    Wide(Box<[BlockId; SECTION_CELLS]>),
}

impl Section {
    /// The index of a block within its section.
    pub(crate) fn cell(pos: Pos) -> usize {
        ((pos.y & 15) << 8 | (pos.z & 15) << 4 | pos.x & 15) as usize
    }

    /// The inverse of [`Self::cell`], relative to the section's lowest corner.
    pub(crate) fn offset(cell: usize) -> Pos {
        Pos::new(cell as i32 & 15, cell as i32 >> 8, cell as i32 >> 4 & 15)
    }

    /// The smallest form that holds these cells.
    pub(crate) fn from_cells(cells: &[BlockId; SECTION_CELLS]) -> Self {
        let (any, all) = cells.iter().fold((0, u32::MAX), |(any, all), id| (any | id.0, all & id.0));
        if any == all {
            Self::Uniform(cells[0])
        } else if any <= u16::MAX.into() {
            Self::Narrow(Box::new(cells.map(|id| id.0 as u16)))
        } else {
            Self::Wide(Box::new(*cells))
        }
    }

    #[inline]
    pub(crate) fn get(&self, cell: usize) -> BlockId {
        match self {
            Self::Uniform(id) => *id,
            Self::Narrow(cells) => BlockId(cells[cell].into()),
            Self::Wide(cells) => cells[cell],
        }
    }

    /// Copies the cells from `first` on into `out`.
    #[inline]
    pub(crate) fn read(&self, first: usize, out: &mut [BlockId]) {
        match self {
            Self::Uniform(id) => out.fill(*id),
            Self::Narrow(cells) => out.iter_mut().zip(&cells[first..]).for_each(|(to, &id)| *to = BlockId(id.into())),
            Self::Wide(cells) => out.copy_from_slice(&cells[first..first + out.len()]),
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
        let (any, all) = run.iter().fold((0, u32::MAX), |(any, all), id| (any | id.0, all & id.0));
        match self {
            Self::Uniform(id) if any == all && id.0 == any => {}
            Self::Narrow(cells) if any <= u16::MAX.into() => {
                cells[first..].iter_mut().zip(run).for_each(|(cell, id)| *cell = id.0 as u16);
            }
            other => run.iter().enumerate().for_each(|(step, &id)| other.set(first + step, id)),
        }
    }

    #[cold]
    fn widen_and_set(&mut self, cell: usize, id: BlockId) {
        let mut cells = self.cells();
        cells[cell] = id;
        *self = Self::from_cells(&cells);
    }
}
