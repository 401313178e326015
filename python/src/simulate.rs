//! Running volumes with no server.

use pyo3::prelude::*;
use voxwright::tick;

use crate::convert::OrRaise;
use crate::volume::Volume;
use crate::work;

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Simulation(tick::Simulation);

#[pymethods]
impl Simulation {
    #[new]
    fn new(ticks: u32, seed: u64, start: &str, floor: Option<i32>, closed: Option<bool>) -> PyResult<Self> {
        let mut simulation = tick::Simulation::new(ticks).seed(seed).start(start.parse().or_raise()?);
        if let Some(y) = floor {
            simulation = simulation.floor(y);
        }
        if let Some(is_closed) = closed {
            simulation = simulation.closed(is_closed);
        }
        Ok(Self(simulation))
    }

    fn run(&self, py: Python<'_>, volumes: Vec<PyRef<'_, Volume>>) -> PyResult<Vec<Volume>> {
        let simulation = self.0.clone();
        let volumes: Vec<_> = volumes.iter().map(|volume| volume.shared()).collect();
        let after = work::run(py, move |caller| simulation.run_all(&volumes, caller))?;
        Ok(after.into_iter().map(Volume::from).collect())
    }

    fn frames(&self, py: Python<'_>, volume: &Volume, every: u32) -> PyResult<Vec<Volume>> {
        let (simulation, volume) = (self.0.clone(), volume.shared());
        let frames = work::run(py, move |caller| simulation.frames(&volume, every, caller))?;
        Ok(frames.into_iter().map(Volume::from).collect())
    }
}
