//! Taking one volume's cells out of another, and giving back the room.

use super::{BlockId, BlockState, Bounds, Section, Volume};

impl Volume {
    /// Only which cells are set: they all hold air.
    pub(crate) fn shape(&self) -> Self {
        let mut shape = Self::new(self.data_version);
        let air = shape.intern(&BlockState::air());
        for (key, section) in self.filled_sections() {
            let cells = section.mapped(|id| if id == BlockId::UNSET { id } else { air });
            shape.sections.insert(key, Section::from_cells(&cells).packed());
        }
        shape.bounds = self.bounds;
        shape
    }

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

    /// The box around the blocks that are wanted.
    pub(crate) fn bounds_where(&self, is_wanted: impl Fn(&BlockState) -> bool) -> Option<Bounds> {
        let wanted: Vec<bool> = self.palette.iter().map(is_wanted).collect();
        let mut found: Option<Bounds> = None;
        for (key, section) in self.filled_sections() {
            let whole = Bounds::of_section(key);
            if found.is_some_and(|found| found.union(whole) == found) {
                continue;
            }
            for (cell, _) in section.find(|id| id != BlockId::UNSET && wanted[id.index()]) {
                let pos = whole.min + Section::offset(cell.into());
                let own = Bounds::new(pos, pos);
                found = Some(found.map_or(own, |found| found.union(own)));
            }
        }
        found
    }
}
