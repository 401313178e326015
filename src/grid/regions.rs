//! Connected regions of a grid.

use super::Grid;

impl<T> Grid<T> {
    /// The size of each region of cells that are `inside` and share faces.
    pub(crate) fn region_sizes(&self, inside: impl Fn(&T) -> bool) -> Vec<usize> {
        let mut open = self.map(inside);
        let (mut sizes, mut pending) = (Vec::new(), Vec::new());
        for start in self.places() {
            if !std::mem::take(&mut open[start]) {
                continue;
            }
            pending.push(start);
            let mut size = 0;
            while let Some(cell) = pending.pop() {
                size += 1;
                pending.extend(self.neighbours(cell).filter(|&next| std::mem::take(&mut open[next])));
            }
            sizes.push(size);
        }
        sizes
    }
}

#[cfg(test)]
mod tests {
    use crate::grid::CharGrid;

    #[test]
    fn corners_do_not_join_regions_but_layers_do() {
        let grid = CharGrid::parse("aab\nbba\n\nbbb\nbba").unwrap();
        assert_eq!(grid.region_sizes(|&tile| tile == 'a'), [2, 2]);
    }
}
