//! The diameters of mazes, straight from the bytes of their arrays.
//!
//! Here alone arrays cross in numpy's own order, with z fastest, which saves turning each small one.

use std::borrow::Cow;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use rayon::prelude::*;
use voxwright::generate::maze::{self, ENEMY, SOLID};
use voxwright::grid::Cell;
use voxwright::{Error, ErrorKind, Progress, Result};

use crate::convert::{OrRaise, buffer};
use crate::work;

const MOST_CELLS: usize = 1 << 24;
/// With up to this many cells in all, the work is over before threads could be started.
const FEW_CELLS: usize = 1 << 16;

fn count_cells(size: Cell) -> Result<usize> {
    match size.into_iter().fold(1, usize::saturating_mul) {
        0 => Err(Error::new(ErrorKind::Invalid, "the maze has no cells")),
        count @ ..=MOST_CELLS => Ok(count),
        _ => Err(Error::new(ErrorKind::TooLarge, format!("a maze may have at most {MOST_CELLS} cells"))),
    }
}

/// A byte for each of `count` cells, from bytes or from numpy's usual 64-bit integers.
fn tiles_in(bytes: &[u8], count: usize) -> Result<Cow<'_, [u8]>> {
    // No tile has a higher bit than the last, so one test of all the cells' bits finds any other number.
    let (tiles, bits) = if bytes.len() == count {
        (Cow::Borrowed(bytes), bytes.iter().fold(0, |bits, tile| bits | tile).into())
    } else {
        let numbers = bytes.as_chunks().0.iter().map(|number| u64::from_ne_bytes(*number));
        (numbers.clone().map(|number| number as u8).collect(), numbers.fold(0, |bits, number| bits | number))
    };
    if tiles.len() != count || bits > ENEMY.into() {
        return Err(Error::new(ErrorKind::Invalid, "a maze holds 0 for air, 1 for solid, and perhaps 2 and 3"));
    }
    Ok(tiles)
}

fn diameter_and_jumps(tiles: &[u8], size @ [_, height, depth]: Cell) -> [u32; 2] {
    let metrics = maze::measure_with(size, |[x, y, z]| tiles[(x * height + y) * depth + z] == SOLID);
    [metrics.length.unwrap_or(0), metrics.jumps]
}

fn of_each(py: Python<'_>, tiles: &[u8], size: Cell) -> PyResult<Vec<[u32; 2]>> {
    let each = count_cells(size).or_raise()?;
    if tiles.len() <= FEW_CELLS {
        return Ok(tiles.chunks_exact(each).map(|maze| diameter_and_jumps(maze, size)).collect());
    }

    let tiles = tiles.to_vec();
    work::run(py, move |caller| {
        let unless_stopped = |maze| if caller.cancelled() { [0; 2] } else { diameter_and_jumps(maze, size) };
        Ok(tiles.par_chunks_exact(each).map(unless_stopped).collect())
    })
}

#[pyfunction]
pub(crate) fn measure(py: Python<'_>, cells: &[u8], size: (usize, usize, usize)) -> PyResult<(u32, u32)> {
    let tiles = count_cells(size.into()).and_then(|count| tiles_in(cells, count)).or_raise()?;
    Ok(of_each(py, &tiles, size.into())?[0].into())
}

/// The size begins with the number of mazes. Gives two `i32` for each.
#[pyfunction]
pub(crate) fn measure_all(py: Python<'_>, cells: &[u8], size: [usize; 4]) -> PyResult<Py<PyByteArray>> {
    let [mazes, size @ ..] = size;
    let tiles = count_cells(size).and_then(|each| tiles_in(cells, each.saturating_mul(mazes))).or_raise()?;
    let figures: Vec<u8> = of_each(py, &tiles, size)?.into_iter().flatten().flat_map(u32::to_ne_bytes).collect();
    Ok(buffer(py, &figures))
}
