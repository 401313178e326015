//! Maps of tiles, and the land under them, as buffers.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use voxwright::generate::{LandTiles, Layout};
use voxwright::grid::{Cell, Grid};

use crate::convert;

/// A layout's size, cells and legend.
pub(crate) type Tiles = (Cell, Py<PyByteArray>, Vec<(String, char)>);

pub(crate) fn tiles(py: Python<'_>, layout: &Layout) -> Tiles {
    let legend = layout.legend.iter().map(|kind| (kind.name.clone(), kind.symbol)).collect();
    (layout.grid.size(), convert::buffer(py, layout.grid.cells()), legend)
}

/// For each tile, the fields of `voxwright.Land` in their order, as 32-bit floats.
pub(crate) fn land_bytes(land: &LandTiles) -> Vec<u8> {
    let mut bytes = Vec::new();
    for it in Grid::new(land.size(), ()).places().filter_map(|cell| land.tile(cell)) {
        let [rise_x, rise_z] = it.rise;
        let (to_road, ring) = (it.to_road.into(), it.ring.into());
        let fields =
            [it.height, rise_x, rise_z, it.levelling, it.roughness, it.water, it.obstacles, it.reach, to_road, ring];
        bytes.extend(fields.into_iter().flat_map(f32::to_ne_bytes));
    }
    bytes
}
