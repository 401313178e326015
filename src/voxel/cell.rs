//! What a cell holds, and how many cells make a section.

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
