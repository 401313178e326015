//! The ground under a map, tile by tile, for the generators that take notice of it.

use std::collections::VecDeque;

use crate::grid::{Cell, Grid};
use crate::site::Lay;

#[derive(Clone, Debug)]
pub(crate) struct LandTiles {
    pub(crate) lay: Grid<Lay>,
    /// How far out a tile is: 0 at the settlement's centre, and 1 at its edge.
    pub(crate) reach: Grid<f32>,
    /// The tiles to the nearest one that has a road already.
    pub(crate) to_road: Grid<u8>,
    /// The ring of wall that a tile lies inside, from 1; else 0.
    pub(crate) rings: Grid<u8>,
}

impl LandTiles {
    pub(crate) fn new(lay: Grid<Lay>, reach: Grid<f32>, roads: &Grid<bool>) -> Self {
        let mut to_road = roads.map(|is_road| if *is_road { 0 } else { u8::MAX });
        let mut open: VecDeque<Cell> = roads.places().filter(|cell| roads[*cell]).collect();
        while let Some(cell) = open.pop_front() {
            let onward = to_road[cell].saturating_add(1);
            for next in roads.neighbours(cell) {
                if onward < to_road[next] {
                    to_road[next] = onward;
                    open.push_back(next);
                }
            }
        }
        Self { rings: Grid::new(lay.size(), 0), lay, reach, to_road }
    }

    pub(crate) fn is_road(&self, cell: Cell) -> bool {
        self.to_road[cell] == 0
    }
}
