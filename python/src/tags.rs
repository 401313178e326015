//! Tags as Python values. The types that Python lacks are numpy's, so that what is read can be written back.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyList, PyString, PyTuple};
use voxwright::voxel::{Compound, Tag};

use crate::convert::{OrRaise, invalid};

/// As in the game. It also ends a dictionary that holds itself.
const NESTING: usize = 512;

pub(crate) fn to_dict<'py>(py: Python<'py>, entries: &Compound) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (key, tag) in entries {
        dict.set_item(key, to_value(py, tag)?)?;
    }
    Ok(dict)
}

fn to_value<'py>(py: Python<'py>, tag: &Tag) -> PyResult<Bound<'py, PyAny>> {
    let numpy = || py.import("numpy");
    match tag {
        Tag::Byte(value) => numpy()?.call_method1("int8", (value,)),
        Tag::Short(value) => numpy()?.call_method1("int16", (value,)),
        Tag::Int(value) => value.into_bound_py_any(py),
        Tag::Long(value) => numpy()?.call_method1("int64", (value,)),
        Tag::Float(value) => numpy()?.call_method1("float32", (value,)),
        Tag::Double(value) => value.into_bound_py_any(py),
        Tag::String(text) => text.into_bound_py_any(py),
        Tag::ByteArray(values) => numpy()?.call_method1("array", (values, "int8")),
        Tag::IntArray(values) => numpy()?.call_method1("array", (values, "int32")),
        Tag::LongArray(values) => numpy()?.call_method1("array", (values, "int64")),
        Tag::List(items) => {
            items.iter().map(|item| to_value(py, item)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Tag::Compound(entries) => to_dict(py, entries).map(Bound::into_any),
    }
}

/// From a dictionary, or from text as commands write it.
pub(crate) fn to_compound(value: &Bound<'_, PyAny>) -> PyResult<Compound> {
    let tag = match value.cast::<PyString>() {
        Ok(text) => text.to_str()?.parse().or_raise()?,
        Err(_) => to_tag(value, 0)?,
    };
    if let Tag::Compound(entries) = tag { Ok(entries) } else { Err(invalid("tags are a dict, or SNBT text")) }
}

fn to_tag(value: &Bound<'_, PyAny>, depth: usize) -> PyResult<Tag> {
    if depth > NESTING {
        return Err(invalid(format!("tags are nested more than {NESTING} deep")));
    }
    if let Ok(dict) = value.cast::<PyDict>() {
        let entries = dict.iter().map(|(key, value)| Ok((key.extract()?, to_tag(&value, depth + 1)?)));
        entries.collect::<PyResult<_>>().map(Tag::Compound)
    } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        value.try_iter()?.map(|item| to_tag(&item?, depth + 1)).collect::<PyResult<_>>().map(Tag::List)
    } else if value.is_instance_of::<PyString>() {
        value.extract().map(Tag::String)
    } else if value.is_instance_of::<PyBool>() {
        value.extract::<bool>().map(Tag::from)
    } else if value.is_instance_of::<PyFloat>() {
        value.extract().map(Tag::Double)
    } else if value.hasattr("dtype")? {
        numpy_tag(value)
    } else if let Ok(number) = value.extract::<i64>() {
        Ok(i32::try_from(number).map_or(Tag::Long(number), Tag::Int))
    } else {
        Err(invalid(format!("{value:?} cannot be a tag")))
    }
}

fn numpy_tag(value: &Bound<'_, PyAny>) -> PyResult<Tag> {
    let (kind, plain) = (value.getattr("dtype")?.to_string(), value.call_method0("tolist")?);
    match (kind.as_str(), value.getattr("ndim")?.extract::<usize>()?) {
        ("bool", 0) => plain.extract::<bool>().map(Tag::from),
        ("int8", 0) => plain.extract().map(Tag::Byte),
        ("int16", 0) => plain.extract().map(Tag::Short),
        ("int32", 0) => plain.extract().map(Tag::Int),
        ("int64", 0) => plain.extract().map(Tag::Long),
        ("float32", 0) => plain.extract().map(Tag::Float),
        ("int8", 1) => plain.extract().map(Tag::ByteArray),
        ("int32", 1) => plain.extract().map(Tag::IntArray),
        ("int64", 1) => plain.extract().map(Tag::LongArray),
        (_, axes) => Err(invalid(format!("no tag holds numpy's {kind} in {axes} dimensions"))),
    }
}
