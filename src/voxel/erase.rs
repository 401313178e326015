//! Taking one volume's cells out of another, and giving back the room.

use super::{BlockId, Section, Volume};

impl Volume {
    /// Unsets the cells that are set in `shape`.
    pub(crate) fn erase(&mut self, shape: &Self) {
        for (key, erased) in shape.filled_sections() {
            let Some(section) = self.sections.get_mut(&key) else { continue };
            let mut cells = section.cells();
            for (cell, erased) in cells.iter_mut().zip(erased.cells()) {
                if erased != BlockId::UNSET {
                    *cell = BlockId::UNSET;
                }
            }
            *section = Section::from_cells(&cells);
        }
        self.block_entities.retain(|pos, _| shape.get(*pos).is_none());
        self.ticks.retain(|tick| shape.get(tick.pos).is_none());
    }

    /// Forgets the sections that hold nothing, and draws the bounds in to the set cells.
    pub(crate) fn shrink(&mut self) {
        self.sections.retain(|_, section| !matches!(section, Section::Uniform(BlockId::UNSET)));
        self.bounds = self.bounds_where(|_| true);
    }
}
