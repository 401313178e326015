//! Errors, positions and reports, on their way between the two languages.

use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use voxwright::grid::{Cell, Grid};
use voxwright::voxel::{Bounds, Pos};
use voxwright::{Error, ErrorKind, Result};

pub(crate) type Corners = ([i32; 3], [i32; 3]);

/// Turns the library's error into the class of `voxwright.errors` for its kind.
pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(exception)
    }
}

fn exception(error: Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Invalid => "InvalidError",
        ErrorKind::TooLarge => "TooLargeError",
        ErrorKind::Impossible => "ImpossibleError",
        ErrorKind::Io => "FileError",
        ErrorKind::Network => "NetworkError",
        ErrorKind::Refused => "RefusedError",
        _ => "Error",
    };
    Python::attach(|py| {
        let made = py.import("voxwright.errors").and_then(|errors| errors.call_method1(class, (error.to_string(),)));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub(crate) fn invalid(message: impl std::fmt::Display) -> PyErr {
    exception(Error::new(ErrorKind::Invalid, message))
}

pub(crate) fn parsed<T: FromStr<Err = Error>>(text: Option<&str>) -> PyResult<Option<T>> {
    text.map(str::parse).transpose().or_raise()
}

pub(crate) fn pos(coordinates: [i32; 3]) -> PyResult<Pos> {
    Pos::from(coordinates).checked().or_raise()
}

pub(crate) fn bounds((first, last): Corners) -> PyResult<Bounds> {
    Bounds::new(first.into(), last.into()).checked().or_raise()
}

pub(crate) fn corners(bounds: Bounds) -> Corners {
    (bounds.min.into(), bounds.max.into())
}

pub(crate) fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(invalid)
}

/// Bytes that numpy may write to, where `bytes` would give a read-only array.
pub(crate) fn buffer(py: Python<'_>, bytes: &[u8]) -> Py<PyByteArray> {
    PyByteArray::new(py, bytes).unbind()
}

pub(crate) fn grid(size: Cell, cells: &[u8]) -> PyResult<Grid> {
    if size.iter().try_fold(1usize, |count, side| count.checked_mul(*side)) != Some(cells.len()) {
        return Err(invalid(format!("{} cells do not fill {size:?}", cells.len())));
    }
    Ok(Grid::from_fn(size, |[x, y, z]| cells[(y * size[2] + z) * size[0] + x]))
}
