//! A volume as a dense array: x fastest, then z, then y, as [`Bounds::positions`] runs.

use super::{BlockId, BlockState, Bounds, Volume};
use crate::base::{Error, Result};

const MOST_CELLS: u64 = 1 << 30;

impl Volume {
    /// Each block in use, with the number of cells that hold it.
    pub fn block_counts(&self) -> Vec<(&BlockState, u64)> {
        self.palette.iter().zip(self.counts()).filter(|(_, count)| *count > 0).collect()
    }

    /// A value for each cell within the bounds, in the order of [`Bounds::positions`]. `value` is asked once for each
    /// state, and with `None` for unset cells. Fails for more than 2³⁰ cells.
    ///
    /// ```
    /// use voxwright::voxel::Volume;
    ///
    /// let mut row = Volume::default();
    /// row.set_array("0,0,0:2,0,0".parse()?, &[None, Some("stone".parse()?)], &[1, 0, 1])?;
    /// assert_eq!(row.to_array(|block| block.is_some())?, [true, false, true]);
    /// # Ok::<(), voxwright::Error>(())
    /// ```
    pub fn to_array<T: Copy>(&self, mut value: impl FnMut(Option<&BlockState>) -> T) -> Result<Vec<T>> {
        let Some(bounds) = self.bounds else { return Ok(Vec::new()) };
        if bounds.cells() > MOST_CELLS {
            return Err(Error::too_large(format!("{bounds} is more than the {MOST_CELLS} cells of one array")));
        }
        let values: Vec<T> = (0..self.palette.len() as u32).map(|id| value(self.state(BlockId(id)))).collect();
        let mut row = vec![BlockId::UNSET; bounds.size().x as usize];
        let mut cells = Vec::with_capacity(bounds.cells() as usize);
        for start in bounds.row_starts() {
            self.read_row(start, &mut row);
            cells.extend(row.iter().map(|id| values[id.index()]));
        }
        Ok(cells)
    }

    /// Sets a box from `cells`, which index `palette` in the order of [`Bounds::positions`]. Where the palette has
    /// `None`, a cell stays as it was.
    pub fn set_array(&mut self, bounds: Bounds, palette: &[Option<BlockState>], cells: &[u32]) -> Result<()> {
        let bounds = Bounds::new(bounds.min.checked()?, bounds.max.checked()?);
        if cells.len() as u64 != bounds.cells() {
            return Err(Error::invalid(format!("{bounds} has {} cells, not {}", bounds.cells(), cells.len())));
        }
        if let Some(index) = cells.iter().max().filter(|index| **index as usize >= palette.len()) {
            return Err(Error::invalid(format!("a cell holds {index}, but the palette has {} entries", palette.len())));
        }

        let mut laid = Self::new(self.data_version);
        let mut ids = Vec::with_capacity(palette.len());
        for entry in palette {
            ids.push(match entry {
                Some(state) => laid.intern(state),
                None => BlockId::UNSET,
            });
        }
        let mut rows = cells.chunks(bounds.size().x as usize);
        laid.fill_rows(bounds, |row| {
            for (id, &index) in row.iter_mut().zip(rows.next().unwrap_or_default()) {
                *id = ids[index as usize];
            }
            Ok(())
        })?;

        self.paste(&laid, Default::default());
        self.ties.spares_the_world |= palette.contains(&None);
        Ok(())
    }
}
