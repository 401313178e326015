//! Working on many cells of a volume at once: by rows, as dense files hold them, and by sections.

use rayon::prelude::*;

use super::{BlockId, Bounds, Pos, SECTION_CELLS, Section, Volume};
use crate::base::Result;

impl Volume {
    /// Fills `bounds` from rows that run east, asked for southwards and then upwards.
    /// An unset cell keeps what was there. Only one band of sections is unfinished at a time.
    pub(crate) fn fill_rows(
        &mut self,
        bounds: Bounds,
        mut next_row: impl FnMut(&mut [BlockId]) -> Result<()>,
    ) -> Result<()> {
        self.include(bounds);
        let keys = bounds.sections();

        let mut row = vec![BlockId::UNSET; bounds.size().x as usize];
        for band_y in keys.min.y..=keys.max.y {
            let band_keys = Bounds::new(Pos { y: band_y, ..keys.min }, Pos { y: band_y, ..keys.max });
            let mut band: Vec<Option<Section>> = vec![None; band_keys.cells() as usize];
            for y in bounds.min.y.max(band_y * 16)..=bounds.max.y.min(band_y * 16 + 15) {
                for z in bounds.min.z..=bounds.max.z {
                    next_row(&mut row)?;
                    let first = ((z >> 4) - keys.min.z) as usize * keys.size().x as usize;
                    spread(&row, Pos::new(bounds.min.x, y, z), &mut band[first..]);
                }
            }
            for (key, section) in band_keys.positions().zip(band) {
                self.overlay(key, section.unwrap_or(Section::Uniform(BlockId::UNSET)), bounds);
            }
        }
        Ok(())
    }

    /// Gives a volume whose palette is empty the ids of `other`.
    pub(crate) fn adopt_palette(&mut self, other: &Self) {
        for state in &other.palette()[1..] {
            self.intern(state);
        }
    }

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
        copy.entities = self.entities.clone();
        copy.metadata = self.metadata.clone();
        copy.biomes = self.biomes.clone();
        copy.palettes = self.palettes.clone();
        copy
    }

    /// The cells for which `keep(own id, other's id)` holds, with their block entities.
    pub(crate) fn select(&self, other: &Self, keep: impl Fn(BlockId, BlockId) -> bool + Sync) -> Self {
        let unset = Section::Uniform(BlockId::UNSET);
        let pick = |own: BlockId, theirs: BlockId| if keep(own, theirs) { own } else { BlockId::UNSET };

        let sections =
            self.sections().into_par_iter().map(|(key, own)| match (own, other.section(key).unwrap_or(&unset)) {
                (Section::Uniform(own), Section::Uniform(theirs)) => (key, Section::Uniform(pick(*own, *theirs))),
                (own, theirs) => {
                    let mut cells = own.cells();
                    for (own, theirs) in cells.iter_mut().zip(&theirs.cells()) {
                        *own = pick(*own, *theirs);
                    }
                    (key, Section::from_cells(&cells).packed())
                }
            });

        let mut selected = Self::new(self.data_version);
        selected.adopt_palette(self);
        selected.bounds = self.bounds;
        for (key, section) in sections.collect::<Vec<_>>() {
            *selected.section_mut(key) = section;
        }

        let kept = self.block_entities().filter(|(pos, _)| selected.get(*pos).is_some());
        selected.block_entities = kept.map(|(pos, entity)| (pos, entity.clone())).collect();
        selected.ticks = self.ticks.iter().filter(|tick| selected.get(tick.pos).is_some()).cloned().collect();
        selected
    }

    /// What `look` finds for each cell whose id `is_wanted`, on all cores, section by section.
    pub(crate) fn gather<T: Send>(&self, is_wanted: &[bool], look: impl Fn(Pos, &mut Vec<T>) + Sync) -> Vec<T> {
        let in_section = |(key, section): (Pos, &Section)| {
            let mut found = Vec::new();
            for (cell, _) in section.find(|id| id != BlockId::UNSET && is_wanted[id.index()]) {
                look(key * 16 + Section::offset(cell.into()), &mut found);
            }
            found
        };
        self.sections().into_par_iter().flat_map_iter(in_section).collect()
    }

    /// Copies the set cells of `part`, which lies in one section whose cells these are, moved `by`.
    pub(super) fn lay(&mut self, cells: &[BlockId; SECTION_CELLS], part: Bounds, by: Pos) {
        for key in part.moved(by).sections().positions() {
            let Some(target) = Bounds::of_section(key).intersection(part.moved(by)) else { continue };
            let section = self.section_mut(key);
            let length = target.size().x as usize;

            for start in target.row_starts() {
                let first = Section::cell(start);
                let row = &cells[Section::cell(start - by)..][..length];
                let set_cells = row.iter().filter(|id| **id != BlockId::UNSET).count();
                if set_cells == length {
                    section.write(first, row);
                } else if set_cells > 0 {
                    for (cell, &id) in (first..).zip(row) {
                        if id != BlockId::UNSET {
                            section.set(cell, id);
                        }
                    }
                }
            }
        }
    }

    /// Lays the set cells of `section` that are within `bounds` over the section at `key`.
    pub(crate) fn overlay(&mut self, key: Pos, section: Section, bounds: Bounds) {
        let whole = Bounds::of_section(key);
        let Some(part) = whole.intersection(bounds) else { return };
        self.include(part);
        match (self.section(key), &section) {
            (_, Section::Uniform(BlockId::UNSET)) => {}
            (None, _) | (_, Section::Uniform(_)) if part == whole => *self.section_mut(key) = section,
            (old, _) => {
                let mut cells = old.map_or([BlockId::UNSET; SECTION_CELLS], Section::cells);
                for cell in part.positions().map(Section::cell) {
                    let id = section.get(cell);
                    if id != BlockId::UNSET {
                        cells[cell] = id;
                    }
                }
                *self.section_mut(key) = Section::from_cells(&cells);
            }
        }
    }
}

/// Deals one row out to the sections that it crosses.
fn spread(mut row: &[BlockId], mut start: Pos, sections: &mut [Option<Section>]) {
    for section in sections {
        if row.is_empty() {
            break;
        }
        let (run, rest) = row.split_at(row.len().min(16 - (start.x & 15) as usize));
        section.get_or_insert(Section::Uniform(run[0])).write(Section::cell(start), run);
        start.x += run.len() as i32;
        row = rest;
    }
}
