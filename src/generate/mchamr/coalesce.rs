//! Merging equal tiles into boxes that never overlap.

use crate::grid::{Cell, Grid};

/// Covers the grid with boxes of equal values, as `[first, last]` cells. Each grows from its
/// lowest corner along x, z and y in turn, so boxes come out nearly square, up to `cap`.
pub(crate) fn coalesce<T: PartialEq>(grid: &Grid<T>, cap: impl Fn(&T) -> Cell) -> Vec<[Cell; 2]> {
    let mut taken = Grid::new(grid.size(), false);
    let mut boxes = Vec::new();
    for first in grid.places() {
        if taken[first] {
            continue;
        }

        let cap = cap(&grid[first]);
        let mut last = first;
        let mut growing = [true; 3];
        while growing.contains(&true) {
            for axis in [0, 2, 1] {
                // The layer of cells just beyond the box.
                let (mut from, mut to) = (first, last);
                to[axis] += 1;
                from[axis] = to[axis];
                growing[axis] = growing[axis]
                    && to[axis] < grid.size()[axis]
                    && to[axis] - first[axis] < cap[axis]
                    && cells([from, to]).all(|cell| !taken[cell] && grid[cell] == grid[first]);
                if growing[axis] {
                    last = to;
                }
            }
        }

        for cell in cells([first, last]) {
            taken[cell] = true;
        }
        boxes.push([first, last]);
    }
    boxes
}

pub(crate) fn cells([first, last]: [Cell; 2]) -> impl Iterator<Item = Cell> {
    (first[1]..=last[1])
        .flat_map(move |y| (first[2]..=last[2]).flat_map(move |z| (first[0]..=last[0]).map(move |x| [x, y, z])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    #[test]
    fn boxes_cover_each_cell_once_and_keep_to_the_cap() {
        for case in 0..50 {
            let grid = Grid::from_fn([9, 3, 8], |cell| seed::fraction(case, &cell.map(|it| it as i64)) < 0.8);
            let mut covered = Grid::new(grid.size(), 0);
            for corners @ [first, last] in coalesce(&grid, |_| [3, 2, 4]) {
                assert!(last[0] - first[0] < 3 && last[1] - first[1] < 2 && last[2] - first[2] < 4);
                for cell in cells(corners) {
                    assert_eq!(grid[cell], grid[first]);
                    covered[cell] += 1;
                }
            }
            assert!(covered.cells().iter().all(|count| *count == 1));
        }
    }

    #[test]
    fn a_uniform_grid_is_one_box() {
        assert_eq!(coalesce(&Grid::new([4, 2, 7], 0), |_| [usize::MAX; 3]), [[[0, 0, 0], [3, 1, 6]]]);
    }
}
