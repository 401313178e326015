//! The bytes of pickles.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use voxwright::format::Parcel;

use crate::convert::{OrRaise, invalid};
use crate::work;

pub(crate) fn send<'py>(py: Python<'py>, value: &(impl Parcel + Sync)) -> PyResult<Bound<'py, PyBytes>> {
    Ok(PyBytes::new(py, &work::detach(py, || value.to_parcel()).or_raise()?))
}

pub(crate) fn receive<T: Parcel + Send>(py: Python<'_>, bytes: &[u8]) -> PyResult<T> {
    work::detach(py, || T::from_parcel(bytes)).map_err(|cause| invalid(format!("cannot unpickle: {cause}")))
}
