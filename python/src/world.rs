//! Worlds to read and write, and the embedded server.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use pyo3::prelude::*;
use voxwright::server::{self, ServerOptions};
use voxwright::world::{self, PlaceOptions, UndoOptions};
use voxwright::{Error, ErrorKind, Result};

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

        let (address, volume) = (self.clone(), volume.shared());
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

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Server {
    /// Locked only without the GIL.
    running: RwLock<Option<server::Server>>,
    /// A fork copies the server, but none of its threads.
    process: u32,
}

impl Server {
    fn of(server: server::Server) -> Self {
        Self { running: RwLock::new(Some(server)), process: std::process::id() }
    }

    fn check_process(&self) -> PyResult<()> {
        if self.process == std::process::id() {
            return Ok(());
        }
        Err(invalid(format!("the server belongs to process {}; from another, use its addresses", self.process)))
    }

    fn ask<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&server::Server) -> Result<T> + Send) -> PyResult<T> {
        self.check_process()?;
        let answer = work::detach(py, || match &*self.running.read().unwrap_or_else(PoisonError::into_inner) {
            Some(server) => work(server),
            None => Err(Error::new(ErrorKind::Invalid, "the server has been stopped")),
        });
        answer.or_raise()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // A forked copy would wait for threads that it has not got.
        if self.process != std::process::id() {
            std::mem::forget(std::mem::take(&mut self.running));
        }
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
            options = options.with((*volume.shared()).clone());
        }

        work::run(py, |_| server::Server::start(options)).map(Self::of)
    }

    fn addresses(&self, py: Python<'_>) -> PyResult<String> {
        json(&self.ask(py, |server| Ok(server.addresses()))?)
    }

    fn losses(&self, py: Python<'_>) -> PyResult<String> {
        json(&self.ask(py, |server| Ok(server.losses().clone()))?)
    }

    fn block(&self, py: Python<'_>, at: [i32; 3]) -> PyResult<String> {
        let at = convert::pos(at)?;
        self.ask(py, |server| Ok(server.block(at).to_string()))
    }

    fn read(&self, py: Python<'_>, area: Corners) -> PyResult<Volume> {
        let area = convert::bounds(area)?;
        self.ask(py, |server| server.read(area)).map(Into::into)
    }

    fn wake(&self, py: Python<'_>, area: Corners) -> PyResult<()> {
        let area = convert::bounds(area)?;
        self.ask(py, |server| server.wake(area))
    }

    fn set_frozen(&self, py: Python<'_>, is_frozen: bool) -> PyResult<()> {
        self.ask(py, |server| if is_frozen { server.freeze() } else { server.unfreeze() })
    }

    fn set_rate(&self, py: Python<'_>, rate: f64) -> PyResult<()> {
        self.ask(py, |server| server.set_rate(rate))
    }

    fn step(&self, py: Python<'_>, ticks: u32) -> PyResult<()> {
        /// Ctrl-C is noticed after this many ticks.
        const AT_ONCE: u32 = 100;
        for done in (0..ticks.max(1)).step_by(AT_ONCE as usize) {
            self.ask(py, |server| server.step(AT_ONCE.min(ticks - done)))?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn take_notes(&self, py: Python<'_>) -> Vec<String> {
        self.ask(py, |server| Ok(server.take_notes())).unwrap_or_default()
    }

    fn stop(&self, py: Python<'_>) -> PyResult<()> {
        self.check_process()?;
        let stopped = work::detach(py, || {
            let mut running = self.running.write().unwrap_or_else(PoisonError::into_inner);
            running.take().map_or(Ok(()), server::Server::stop)
        });
        stopped.or_raise()
    }
}
