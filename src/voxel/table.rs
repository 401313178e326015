//! Sections found by arithmetic, for work that reads millions of cells and would otherwise hash each position.
//! A call would cost more than the look-up, so all of it is inlined.

use super::{BlockId, Bounds, Pos, SECTION_CELLS, Section, Volume};

/// One value for each section of a box.
struct Table<T> {
    bounds: Bounds,
    first: Pos,
    size: Pos,
    values: Vec<T>,
}

impl<T> Table<T> {
    fn from_fn(bounds: Bounds, value: impl FnMut(Pos) -> T) -> Self {
        let keys = bounds.sections();
        Self { bounds, first: keys.min, size: keys.size(), values: keys.positions().map(value).collect() }
    }

    /// The index of a cell's section, if the cell is in the box.
    #[inline(always)]
    fn index(&self, Pos { x, y, z }: Pos) -> Option<usize> {
        let Bounds { min, max } = self.bounds;
        let is_within = |at: i32, low: i32, high: i32| at.wrapping_sub(low) as u32 <= high.wrapping_sub(low) as u32;
        if !(is_within(x, min.x, max.x) & is_within(y, min.y, max.y) & is_within(z, min.z, max.z)) {
            return None;
        }
        let (x, y, z) = ((x >> 4) - self.first.x, (y >> 4) - self.first.y, (z >> 4) - self.first.z);
        Some((y as usize * self.size.z as usize + z as usize) * self.size.x as usize + x as usize)
    }
}

/// A box of a volume, to read. Whatever is outside the box is unset.
pub(crate) struct Window<'a>(Table<&'a Section>);

impl Window<'_> {
    #[inline(always)]
    pub(crate) fn id_at(&self, pos: Pos) -> BlockId {
        let Some(index) = self.0.index(pos) else { return BlockId::UNSET };
        self.0.values[index].get(Section::cell(pos))
    }
}

impl Volume {
    /// As [`Self::window`], on all of it.
    pub(crate) fn whole_window(&self) -> Window<'_> {
        self.window(self.bounds.unwrap_or(Bounds::of_section(Pos::default())))
    }

    /// It takes a word for each section of `bounds`, so that must not be a vast, empty box.
    pub(crate) fn window(&self, bounds: Bounds) -> Window<'_> {
        Window(Table::from_fn(bounds, |key| self.section(key).unwrap_or(&Section::Uniform(BlockId::UNSET))))
    }
}

/// A byte for each cell of a box, 0 at first. Only the sections that are written to take memory.
pub(crate) struct Marks(Table<Option<Box<[u8; SECTION_CELLS]>>>);

impl Marks {
    pub(crate) fn new(bounds: Bounds) -> Self {
        Self(Table::from_fn(bounds, |_| None))
    }

    /// `None` outside the box.
    #[inline(always)]
    pub(crate) fn get(&self, pos: Pos) -> Option<u8> {
        Some(self.0.values[self.0.index(pos)?].as_ref().map_or(0, |cells| cells[Section::cell(pos)]))
    }

    /// Raises a cell's mark to `mark`. Returns whether it is in the box, and was lower.
    #[inline(always)]
    pub(crate) fn raise(&mut self, pos: Pos, mark: u8) -> bool {
        let Some(index) = self.0.index(pos) else { return false };
        let cell = &mut self.0.values[index].get_or_insert_with(|| Box::new([0; _]))[Section::cell(pos)];
        let was_lower = *cell < mark;
        *cell = mark.max(*cell);
        was_lower
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::BlockState;

    #[test]
    fn a_window_reads_its_box_and_nothing_else() {
        let mut volume = Volume::default();
        let whole: Bounds = "-20,-3,-17:18,20,2".parse().unwrap();
        for pos in whole.positions() {
            volume.set(pos, &BlockState::named(&format!("mod:b{}", (pos.x * 7 + pos.y * 3 + pos.z).rem_euclid(11))));
        }
        let part: Bounds = "-17,0,-30:3,17,0".parse().unwrap();
        let window = volume.window(part);
        for pos in whole.grown(Pos::new(2, 2, 2)).positions() {
            assert_eq!(window.id_at(pos), if part.contains(pos) { volume.id_at(pos) } else { BlockId::UNSET });
        }
    }

    #[test]
    fn marks_only_rise() {
        let (mut marks, pos) = (Marks::new("-5,0,0:40,3,3".parse().unwrap()), Pos::new(-5, 3, 1));
        assert_eq!([4, 4, 2, 9].map(|mark| marks.raise(pos, mark)), [true, false, false, true]);
        assert!(!marks.raise(pos.up(1), 1));
        assert_eq!([pos, pos.up(-1), pos.up(1)].map(|it| marks.get(it)), [Some(9), Some(0), None]);
    }
}
