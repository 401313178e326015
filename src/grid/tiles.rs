//! A box of tiles.

use std::ops::{Index, IndexMut};

/// A tile type, as an index into a legend.
pub type Tile = u8;

/// A place in a grid, or a grid's size: `[x, y, z]`, with y up.
pub type Cell = [usize; 3];

/// A box of values, tiles by default. A flat map has a height of 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid<T = Tile> {
    size: Cell,
    cells: Vec<T>,
}

impl<T: Clone> Grid<T> {
    /// A grid with `value` in every cell.
    pub fn new(size: Cell, value: T) -> Self {
        Self { size, cells: vec![value; size.iter().product()] }
    }
}

impl<T> Grid<T> {
    /// A grid whose cells are computed from their places.
    pub fn from_fn(size: Cell, value: impl FnMut(Cell) -> T) -> Self {
        Self { size, cells: places(size).map(value).collect() }
    }

    /// The number of cells along x, y and z.
    pub fn size(&self) -> Cell {
        self.size
    }

    /// The cells: x fastest, then z, then y.
    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    pub(crate) fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }

    /// Every place, in the order of [`Self::cells`].
    pub fn places(&self) -> impl Iterator<Item = Cell> + use<T> {
        places(self.size)
    }

    /// The index of a place in [`Self::cells`].
    #[inline]
    pub(crate) fn index_of(&self, [x, y, z]: Cell) -> usize {
        debug_assert!(x < self.size[0] && y < self.size[1] && z < self.size[2]);
        (y * self.size[2] + z) * self.size[0] + x
    }

    pub(crate) fn place_of(&self, index: usize) -> Cell {
        let [width, _, depth] = self.size;
        [index % width, index / (width * depth), index / width % depth]
    }

    /// The place `by` away from `cell`, if it is inside.
    #[inline]
    pub(crate) fn shifted(&self, cell: Cell, by: [isize; 3]) -> Option<Cell> {
        let along = |axis: usize| cell[axis].checked_add_signed(by[axis]).filter(|&value| value < self.size[axis]);
        Some([along(0)?, along(1)?, along(2)?])
    }

    /// The places that share a face with `cell`.
    pub fn neighbours(&self, cell: Cell) -> impl Iterator<Item = Cell> {
        const FACES: [[isize; 3]; 6] = [[0, 0, -1], [1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 1, 0], [0, -1, 0]];
        FACES.into_iter().filter_map(move |by| self.shifted(cell, by))
    }

    pub(crate) fn map<U>(&self, change: impl FnMut(&T) -> U) -> Grid<U> {
        Grid { size: self.size, cells: self.cells.iter().map(change).collect() }
    }
}

fn places([width, height, depth]: Cell) -> impl Iterator<Item = Cell> {
    (0..height).flat_map(move |y| (0..depth).flat_map(move |z| (0..width).map(move |x| [x, y, z])))
}

impl<T> Index<Cell> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, cell: Cell) -> &T {
        &self.cells[self.index_of(cell)]
    }
}

impl<T> IndexMut<Cell> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        let index = self.index_of(cell);
        &mut self.cells[index]
    }
}
