//! The ground under a map, tile by tile, for the generators that take notice of it.

use std::collections::VecDeque;

use crate::grid::{Cell, Grid};
use crate::site::Lay;

/// The ground under each tile of a map. The built-in networks sense nothing that is not here.
///
/// Beyond the edge of a town, where its generator's answer is ignored, the ground reads as level and dry.
#[derive(Clone, Debug)]
pub struct LandTiles {
    pub(crate) lay: Grid<Lay>,
    /// How far out a tile is: 0 at the settlement's centre, and 1 at its edge.
    pub(crate) reach: Grid<f32>,
    /// The tiles to the nearest one that has a road already.
    pub(crate) to_road: Grid<u8>,
    /// The ring of wall that a tile lies inside, from 1; else 0.
    pub(crate) rings: Grid<u8>,
    /// As [`LandTile::roughness`].
    pub(crate) roughness: Grid<f32>,
}

/// The ground under one tile.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LandTile {
    /// The mean y of its surface.
    pub height: f32,
    /// The rise for each block along x and along z, whichever way.
    pub rise: [f32; 2],
    /// The blocks that would be dug or filled in each column, to make it level.
    pub levelling: f32,
    /// The share of the place's tiles that need less levelling. Where all are level it is 0.
    pub roughness: f32,
    /// The share of it that is under water.
    pub water: f32,
    /// The share of it that is built on, hollow, or too low for a house.
    pub obstacles: f32,
    /// How far out it is: 0 at the settlement's centre, and 1 at the edge of its houses.
    pub reach: f32,
    /// The tiles to the nearest one that has a road already, up to 255.
    pub to_road: u8,
    /// The ring of wall that it lies inside, from 1; else 0.
    pub ring: u8,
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

        let in_town = lay.places().filter(|cell| reach[*cell] <= 1.0 && !lay[*cell].is_unfit(false));
        let mut costs: Vec<f32> = in_town.map(|cell| lay[cell].levelling).collect();
        costs.sort_by(f32::total_cmp);
        let roughness =
            lay.map(|it| costs.partition_point(|cost| *cost < it.levelling) as f32 / costs.len().max(1) as f32);
        Self { rings: Grid::new(lay.size(), 0), lay, reach, to_road, roughness }
    }

    /// Tiles along x, y and z, as in the map.
    pub fn size(&self) -> Cell {
        self.lay.size()
    }

    /// `None` outside the map.
    pub fn tile(&self, cell: Cell) -> Option<LandTile> {
        if (0..3).any(|axis| cell[axis] >= self.size()[axis]) {
            return None;
        }
        let Lay { rise, water, obstacles, height, levelling } = self.lay[cell];
        let (roughness, reach) = (self.roughness[cell], self.reach[cell]);
        let (to_road, ring) = (self.to_road[cell], self.rings[cell]);
        Some(LandTile { height, rise, levelling, roughness, water, obstacles, reach, to_road, ring })
    }

    pub(crate) fn is_road(&self, cell: Cell) -> bool {
        self.to_road[cell] == 0
    }
}
