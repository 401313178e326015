//! Each column of a box as a few runs of one block. Most of a build is rock or air, which this makes cheap.

use std::ops::Range;

use crate::site::{Field, Point, Rect};
use crate::voxel::{BlockId, Bounds, SECTION_CELLS, Section, Volume};

const COLUMNS: usize = 16 * 16;

/// A run reaches up to the next one.
#[derive(Clone, Copy, Default)]
struct Run {
    /// Above the box's lowest layer.
    bottom: u16,
    id: u16,
}

struct Chunk {
    /// Where each column's runs begin.
    starts: [u32; COLUMNS + 1],
    runs: Vec<Run>,
}

pub(super) struct Columns {
    bounds: Bounds,
    chunks: Field<Chunk>,
}

impl Columns {
    /// The box's height and the volume's palette must each fit in sixteen bits.
    pub(super) fn read(volume: &Volume, bounds: Bounds) -> Self {
        let chunks = Field::in_parallel(Rect::of(bounds.sections()), |chunk| Chunk::read(volume, bounds, chunk));
        Self { bounds, chunks }
    }

    /// The heights and the palette index of each run, from the bottom up. There are none outside the box.
    #[inline]
    pub(super) fn runs(&self, point: Point) -> impl DoubleEndedIterator<Item = (Range<i32>, usize)> + Clone {
        let mut runs: &[Run] = &[];
        if Rect::of(self.bounds).contains(point) {
            let (chunk, column) = (&self.chunks[Point::new(point.x >> 4, point.z >> 4)], Section::cell(point.at(0)));
            runs = &chunk.runs[chunk.starts[column] as usize..chunk.starts[column + 1] as usize];
        }
        let (low, end) = (self.bounds.min.y, self.bounds.max.y + 1);
        runs.iter().enumerate().map(move |(index, run)| {
            let top = runs.get(index + 1).map_or(end, |next| low + i32::from(next.bottom));
            (low + i32::from(run.bottom)..top, usize::from(run.id))
        })
    }
}

impl Chunk {
    fn read(volume: &Volume, bounds: Bounds, chunk: Point) -> Self {
        // Layers are compared as they lie in memory, and only the changes are then sorted into columns.
        let (mut below, mut changes) = ([BlockId(u32::MAX); COLUMNS], Vec::new());
        let mut layer = [BlockId::UNSET; COLUMNS];
        for level in bounds.min.y >> 4..=bounds.max.y >> 4 {
            let section = volume.section(chunk.at(level)).unwrap_or(&Section::Uniform(BlockId::UNSET));
            let heights = bounds.min.y.max(level * 16)..=bounds.max.y.min(level * 16 + 15);
            for y in heights.take(if matches!(section, Section::Uniform(_)) { 1 } else { 16 }) {
                section.read((y & 15) as usize * (SECTION_CELLS / 16), &mut layer);
                if layer == below {
                    continue;
                }
                for column in (0..COLUMNS).filter(|column| layer[*column] != below[*column]) {
                    changes.push((column, Run { bottom: (y - bounds.min.y) as u16, id: layer[column].0 as u16 }));
                }
                below = layer;
            }
        }

        // A counting sort by column.
        let mut starts = [0; COLUMNS + 1];
        for (column, _) in &changes {
            starts[column + 1] += 1;
        }
        for column in 0..COLUMNS {
            starts[column + 1] += starts[column];
        }

        let (mut runs, mut next) = (vec![Run::default(); changes.len()], starts);
        for (column, run) in changes {
            runs[next[column] as usize] = run;
            next[column] += 1;
        }
        Self { starts, runs }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::BlockState;

    #[test]
    fn runs_cross_sections_and_end_with_the_box() {
        let mut volume = Volume::default();
        volume.fill("-16,-32,0:15,20,15".parse().unwrap(), &BlockState::named("stone"));
        volume.fill("-3,-1,4:-3,2,4".parse().unwrap(), &BlockState::named("water"));
        let columns = Columns::read(&volume, "-5,-20,2:3,50,9".parse().unwrap());
        let runs = |x: i32| columns.runs(Point::new(x, 4)).collect::<Vec<_>>();
        assert_eq!(runs(-3), [(-20..-1, 1), (-1..3, 2), (3..21, 1), (21..51, 0)]);
        assert_eq!(runs(3), [(-20..21, 1), (21..51, 0)]);
        assert_eq!(runs(4), []);
    }
}
