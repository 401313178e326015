//! Filling a volume row by row, as dense files hold it.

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
        let first = Section::cell(start);
        let (any, all) = run.iter().fold((0, u32::MAX), |(any, all), id| (any | id.0, all & id.0));
        match section.get_or_insert(Section::Uniform(run[0])) {
            Section::Uniform(id) if any == all && id.0 == any => {}
            Section::Narrow(cells) if any <= u16::MAX.into() => {
                cells[first..].iter_mut().zip(run).for_each(|(cell, id)| *cell = id.0 as u16);
            }
            other => run.iter().enumerate().for_each(|(step, &id)| other.set(first + step, id)),
        }
        start.x += run.len() as i32;
        row = rest;
    }
}
