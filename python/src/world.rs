//! Worlds to read and write, and the embedded server.

use std::path::PathBuf;

use pyo3::prelude::*;
use voxwright::Result;
use voxwright::server::{self, ServerOptions};
use voxwright::world::{self, PlaceOptions, UndoOptions};

use crate::convert::{self, Corners, OrRaise, invalid, json, parsed};
use crate::draw::Pack;
use crate::site::Site;
use crate::volume::Volume;
use crate::work;

/// An address. The world is opened for each call, so that no save stays locked between them.
#[pyclass(frozen, module = "voxwright._native")]
#[derive(Clone)]
pub(crate) struct World {
    address: String,
    dimension: Option<String>,
}

impl World {
    pub(crate) fn open(&self) -> Result<world::World> {
        match &self.dimension {
            Some(dimension) => world::open_dimension(&self.address, dimension),
            None => world::open(&self.address),
        }
    }
}

pub(crate) fn place_options([verify, undo, dry_run, strict]: [bool; 4], undo_folder: Option<PathBuf>) -> PlaceOptions {
    let options = PlaceOptions::default().verify(verify).no_undo(!undo).dry_run(dry_run).strict(strict);
    match undo_folder {
        Some(folder) => options.undo_folder(folder),
        None => options,
    }
}

#[pymethods]
impl World {
    #[new]
    fn new(address: String, dimension: Option<String>) -> Self {
        Self { address, dimension }
    }

    fn pull(&self, py: Python<'_>, area: Option<Corners>) -> PyResult<(Volume, String)> {
        let (address, area) = (self.clone(), area.map(convert::bounds).transpose()?);
        let pulled = work::run(py, move |caller| {
            let world = address.open()?;
            world.read(world.box_or_build_area(area)?, caller)
        })?;
        Ok((pulled.volume.into(), json(&pulled.losses)?))
    }

    fn survey(&self, py: Python<'_>, area: Option<Corners>) -> PyResult<Site> {
        let (address, area) = (self.clone(), area.map(convert::bounds).transpose()?);
        work::run(py, move |caller| address.open()?.survey(area, caller)).map(Site)
    }

    fn place(
        &self,
        py: Python<'_>,
        volume: &Volume,
        at: Option<[i32; 3]>,
        switches: [bool; 4],
        undo_folder: Option<PathBuf>,
    ) -> PyResult<String> {
        let mut options = place_options(switches, undo_folder);
        if let Some(corner) = at {
            options = options.at(corner.into());
        }

        let (address, volume) = (self.clone(), volume.0.clone());
        json(&work::run(py, move |caller| world::place(&volume, &mut address.open()?, &options, caller))?)
    }

    fn undo(&self, py: Python<'_>, undo_folder: Option<PathBuf>, force: bool, forget: bool) -> PyResult<u64> {
        let mut options = UndoOptions::default().force(force).forget(forget);
        if let Some(folder) = undo_folder {
            options = options.undo_folder(folder);
        }

        let address = self.clone();
        Ok(work::run(py, move |caller| world::undo(Some(&mut address.open()?), &options, caller))?.cells)
    }
}

#[pyclass(module = "voxwright._native")]
pub(crate) struct Server(Option<server::Server>);

impl Server {
    fn running(&self) -> PyResult<&server::Server> {
        self.0.as_ref().ok_or_else(|| invalid("the server has been stopped"))
    }
}

#[pymethods]
impl Server {
    #[new]
    fn new(
        py: Python<'_>,
        world: (Option<String>, u64, bool, Option<PyRef<'_, Pack>>),
        volumes: Vec<PyRef<'_, Volume>>,
        build_area: Option<Corners>,
        version: Option<&str>,
        ports: [u16; 4],
        save: Option<PathBuf>,
    ) -> PyResult<Self> {
        let [game, evocraft, gdmc, web] = ports;
        let (terrain, seed, has_physics, pack) = world;
        let mut options = ServerOptions::default().ports(game, evocraft, gdmc, web).physics(has_physics).seed(seed);
        if let Some(area) = build_area {
            options = options.build_area(convert::bounds(area)?);
        }
        if let Some(version) = parsed(version)? {
            options = options.version(version);
        }
        if let Some(pack) = pack {
            options = options.pack(pack.0.clone());
        }
        if let Some(folder) = save {
            options = options.save(folder);
        }
        if let Some(terrain) = parsed(terrain.as_deref())? {
            options = options.terrain(terrain, seed);
        }
        for volume in &volumes {
            options = options.with((*volume.0).clone());
        }

        work::run(py, |_| server::Server::start(options)).map(|server| Self(Some(server)))
    }

    fn addresses(&self) -> PyResult<String> {
        json(&self.running()?.addresses())
    }

    fn losses(&self) -> PyResult<String> {
        json(self.running()?.losses())
    }

    fn block(&self, py: Python<'_>, at: [i32; 3]) -> PyResult<String> {
        let (server, at) = (self.running()?, convert::pos(at)?);
        Ok(py.detach(|| server.block(at)).to_string())
    }

    fn read(&self, py: Python<'_>, area: Corners) -> PyResult<Volume> {
        let (server, area) = (self.running()?, convert::bounds(area)?);
        py.detach(|| server.read(area)).map(Into::into).or_raise()
    }

    fn wake(&self, py: Python<'_>, area: Corners) -> PyResult<()> {
        let (server, area) = (self.running()?, convert::bounds(area)?);
        py.detach(|| server.wake(area)).or_raise()
    }

    fn set_frozen(&self, py: Python<'_>, is_frozen: bool) -> PyResult<()> {
        let server = self.running()?;
        py.detach(|| if is_frozen { server.freeze() } else { server.unfreeze() }).or_raise()
    }

    fn set_rate(&self, py: Python<'_>, rate: f64) -> PyResult<()> {
        let server = self.running()?;
        py.detach(|| server.set_rate(rate)).or_raise()
    }

    fn step(&self, py: Python<'_>, ticks: u32) -> PyResult<()> {
        /// Ctrl-C is noticed after this many ticks.
        const AT_ONCE: u32 = 100;
        let server = self.running()?;
        for done in (0..ticks.max(1)).step_by(AT_ONCE as usize) {
            py.detach(|| server.step(AT_ONCE.min(ticks - done))).or_raise()?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn take_notes(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.0.as_ref().map(server::Server::take_notes).unwrap_or_default())
    }

    fn stop(&mut self, py: Python<'_>) -> PyResult<()> {
        self.0.take().map_or(Ok(()), |server| py.detach(|| server.stop()).or_raise())
    }
}
