//! `voxwright._native`: the library's public API, for the typed classes in `python/voxwright`.
//!
//! `site`, `plan`, `build`, `volume` and `world` each wrap the library's type of that name; `generate` has recipes and
//! models, `mazes` the environments, `measure` their metrics and `simulate` the physics.
//! `convert`, `layout`, `parcel` and `tags` carry values across.
//!
//! Arrays cross as bytes, with x fastest, then z, then y; reports cross as JSON. Long work goes through `work`.

mod build;
mod convert;
mod draw;
mod generate;
mod layout;
mod mazes;
mod measure;
mod parcel;
mod plan;
mod simulate;
mod site;
mod tags;
mod volume;
mod work;
mod world;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `voxwright` command, and gives its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    work::detach(py, || voxwright::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        build::Build, command, draw::Drawing, draw::Pack, draw::Story, generate::Model, generate::Recipe, mazes::Mazes,
        measure::measure, measure::measure_all, plan::Plan, plan::PlanFile, simulate::Simulation, site::Site,
        volume::Volume, world::Server, world::World,
    };
}
