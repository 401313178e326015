//! `grid`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Index, IndexMut};

use voxwright::grid::{Cell, Grid, Tile};

const _: fn(Cell) -> [usize; 3] = |it| it;

implement!(Grid: Send + Sync + Clone + Debug + PartialEq + Eq + Hash + Index<[usize; 3], Output = Tile>);
implement!(Grid: IndexMut<[usize; 3]>);
implement!(Grid<char>: Display);
const _: fn(Cell, Tile) -> Grid = Grid::new;

fn _grid_from_fn(size: Cell, value: impl FnMut(Cell) -> Tile) -> Grid {
    Grid::from_fn(size, value)
}

const _: fn(&Grid) -> Cell = Grid::size;
const _: fn(&Grid) -> &[Tile] = Grid::cells;

fn _grid_places(it: &Grid) -> impl Iterator<Item = Cell> + 'static {
    Grid::places(it)
}

fn _grid_neighbours(it: &Grid, cell: Cell) -> impl Iterator<Item = Cell> {
    Grid::neighbours(it, cell)
}

const _: fn(Tile) -> u8 = |it| it;
