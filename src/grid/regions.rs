//! Connected regions, of a grid or of anything else.

use super::{Cell, Grid};

/// `start` and all that is reached from it, nearest first. `onward` adds to the list the neighbours of
/// one node that have not been reached before.
pub(crate) fn flood<N: Copy>(start: N, mut onward: impl FnMut(N, &mut Vec<N>)) -> Vec<N> {
    let mut reached = vec![start];
    let mut next = 0;
    while let Some(&node) = reached.get(next) {
        onward(node, &mut reached);
        next += 1;
    }
    reached
}

impl<T> Grid<T> {
    /// The size of each region of cells that are `inside` and share faces.
    pub(crate) fn region_sizes(&self, inside: impl Fn(&T) -> bool) -> Vec<usize> {
        let mut open = self.map(inside);
        self.places().map(|start| open.take_region(start)).filter(|size| *size > 0).collect()
    }
}

impl Grid<bool> {
    /// Clears the region of set cells around `start`, and returns its size.
    pub(crate) fn take_region(&mut self, start: Cell) -> usize {
        if !std::mem::take(&mut self[start]) {
            return 0;
        }
        let shape = Grid::new(self.size(), ());
        let region = flood(start, |cell, reached| {
            for next in shape.neighbours(cell) {
                if self[next] {
                    self[next] = false;
                    reached.push(next);
                }
            }
        });
        region.len()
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
