//! A volume, and its files.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict};
use voxwright::format::{self, WriteOptions};
use voxwright::voxel::{self, BlockEntity, BlockState, Bounds, Entity};
use voxwright::{Turn, Version, audit, view, world};

use crate::convert::{self, Corners, OrRaise, invalid, json, parsed};
use crate::{parcel, tags, work};

type Tags<'py> = Bound<'py, PyDict>;

/// Copies share their blocks until one of them is changed.
///
/// The lock is held only with the GIL, so no thread waits for it and no fork finds it taken. Work without the GIL is
/// done on a copy, which other threads' changes do not reach.
#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Volume(Mutex<Arc<voxel::Volume>>);

impl From<voxel::Volume> for Volume {
    fn from(volume: voxel::Volume) -> Self {
        Self(Mutex::new(Arc::new(volume)))
    }
}

impl Volume {
    /// The blocks as they are now.
    pub(crate) fn shared(&self) -> Arc<voxel::Volume> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn edit<T>(&self, change: impl FnOnce(&mut voxel::Volume) -> T) -> T {
        work::survive_a_fork();
        change(Arc::make_mut(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    fn state(&self, block: &str) -> PyResult<BlockState> {
        self.shared().version().block(block).or_raise()
    }

    /// Fails if the volume would grow beyond what any file or world can take.
    fn make_room(&self, more: Bounds) -> PyResult<()> {
        self.shared().bounds().map_or(more, |own| own.union(more)).checked().or_raise().map(drop)
    }
}

#[pymethods]
impl Volume {
    #[new]
    fn new(version: Option<&str>) -> PyResult<Self> {
        let mut volume = voxel::Volume::default();
        volume.translate(parsed(version)?.unwrap_or_default()).or_raise()?;
        Ok(volume.into())
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<(Self, String)> {
        let loaded = work::run(py, |_| format::load(path))?;
        Ok((loaded.volume.into(), json(&loaded.losses)?))
    }

    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        version: Option<&str>,
        format: Option<&str>,
        strict: bool,
        namespace: Option<&str>,
    ) -> PyResult<String> {
        let mut options = WriteOptions::default().strict(strict);
        if let Some(version) = parsed(version)? {
            options = options.version(version);
        }
        if let Some(format) = parsed(format)? {
            options = options.format(format);
        }
        if let Some(namespace) = parsed(namespace)? {
            options = options.namespace(namespace);
        }
        let volume = self.shared();
        json(&work::run(py, move |_| format::write(&volume, path, &options))?)
    }

    fn copy(&self) -> Self {
        Self(Mutex::new(self.shared()))
    }

    fn to_parcel<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        parcel::send(py, &*self.shared())
    }

    #[staticmethod]
    fn from_parcel(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        parcel::receive::<voxel::Volume>(py, bytes).map(Self::from)
    }

    fn version(&self) -> String {
        self.shared().version().to_string()
    }

    fn bounds(&self) -> Option<Corners> {
        self.shared().bounds().map(convert::corners)
    }

    fn block_count(&self) -> u64 {
        work::survive_a_fork();
        self.shared().block_count()
    }

    fn counts(&self) -> Vec<(String, u64)> {
        work::survive_a_fork();
        self.shared().block_counts().into_iter().map(|(state, count)| (state.to_string(), count)).collect()
    }

    fn labels(&self) -> [Option<String>; 3] {
        let volume = self.shared();
        let metadata = volume.metadata();
        [&metadata.name, &metadata.author, &metadata.description].map(Clone::clone)
    }

    fn set_labels(&self, labels: [Option<String>; 3]) {
        self.edit(|volume| {
            let metadata = volume.metadata_mut();
            [metadata.name, metadata.author, metadata.description] = labels;
        });
    }

    /// A `u32` for each cell: the number given for its block, or 0 if it is unset.
    fn array(&self, py: Python<'_>, numbers: HashMap<String, u32>) -> PyResult<Py<PyByteArray>> {
        let number = |state: Option<&BlockState>| state.and_then(|it| numbers.get(it.as_str())).map_or(0, |it| *it);
        let volume = self.shared();
        let cells = work::detach(py, || volume.to_array(|state| number(state).to_ne_bytes())).or_raise()?;
        Ok(convert::buffer(py, cells.as_flattened()))
    }

    fn with_array(&self, py: Python<'_>, area: Corners, palette: Vec<Option<String>>, cells: &[u8]) -> PyResult<Self> {
        let area = convert::bounds(area)?;
        let palette = palette.iter().map(|block| block.as_deref().map(|block| self.state(block)).transpose());
        let palette = palette.collect::<PyResult<Vec<_>>>()?;
        let cells: Vec<u32> = cells.as_chunks().0.iter().map(|bytes| u32::from_ne_bytes(*bytes)).collect();
        let mut volume = (*self.shared()).clone();
        work::detach(py, || volume.set_array(area, &palette, &cells)).or_raise()?;
        Ok(volume.into())
    }

    fn get(&self, at: [i32; 3]) -> Option<String> {
        self.shared().get(at.into()).map(BlockState::to_string)
    }

    fn fill(&self, area: Corners, block: Option<&str>) -> PyResult<()> {
        let area = convert::bounds(area)?;
        match block.map(|block| self.state(block)).transpose()? {
            Some(state) => self.make_room(area).map(|()| self.edit(|volume| volume.fill(area, &state)))?,
            None => self.edit(|volume| volume.unset(area)),
        }
        Ok(())
    }

    fn replace(&self, changes: HashMap<String, String>) -> PyResult<u64> {
        let changes = changes.into_iter().map(|(old, new)| Ok((old, self.state(&new)?)));
        let changes = changes.collect::<PyResult<HashMap<_, _>>>()?;
        Ok(self.edit(|volume| volume.replace(|state| changes.get(state.as_str()).cloned())))
    }

    fn without(&self, py: Python<'_>, blocks: Vec<String>) -> PyResult<Self> {
        let mut volume = self.shared();
        work::run(py, move |_| {
            Arc::make_mut(&mut volume).unset_where(|state| blocks.iter().any(|block| block == state.as_str()));
            Ok(Self(Mutex::new(volume)))
        })
    }

    fn paste(&self, other: &Self) -> PyResult<()> {
        let other = other.shared();
        other.bounds().map_or(Ok(()), |more| self.make_room(more))?;
        self.edit(|volume| volume.paste(&other, Default::default()));
        Ok(())
    }

    fn moved_to(&self, py: Python<'_>, corner: [i32; 3]) -> PyResult<Self> {
        let (corner, volume) = (convert::pos(corner)?, self.shared());
        Ok(work::detach(py, || volume.moved_to(corner)).into())
    }

    fn cropped(&self, py: Python<'_>, area: Corners) -> Self {
        let copy = self.copy();
        py.detach(|| copy.edit(|volume| volume.crop(Bounds::new(area.0.into(), area.1.into()))));
        copy
    }

    fn turned(&self, py: Python<'_>, quarters: u8, mirror: Option<&str>) -> PyResult<(Self, String)> {
        let (turn, volume) = (turn(quarters, mirror)?, self.shared());
        let (turned, doubts) = work::run(py, move |_| Ok((turn.volume(&volume), turn.doubts(&volume))))?;
        Ok((turned.into(), json(&doubts)?))
    }

    fn translated(&self, py: Python<'_>, version: &str) -> PyResult<(Self, String)> {
        let (copy, version) = (self.copy(), version.parse::<Version>().or_raise()?);
        let (losses, copy) = work::run(py, move |_| Ok((copy.edit(|volume| volume.translate(version))?, copy)))?;
        Ok((copy, json(&losses)?))
    }

    fn block_entity_positions(&self) -> Vec<[i32; 3]> {
        self.shared().block_entities().map(|(at, _)| at.into()).collect()
    }

    fn block_entity<'py>(&self, py: Python<'py>, at: [i32; 3]) -> PyResult<Option<(String, Tags<'py>)>> {
        self.shared().block_entity(at.into()).map(|it| Ok((it.id.clone(), tags::to_dict(py, &it.data)?))).transpose()
    }

    fn set_block_entity(&self, at: [i32; 3], id: String, tags: &Bound<'_, PyAny>) -> PyResult<()> {
        if self.shared().get(at.into()).is_none() {
            return Err(invalid(format!("there is no block at {at:?} to hold a block entity")));
        }
        let entity = BlockEntity::new(id, tags::to_compound(tags)?);
        self.edit(|volume| volume.set_block_entity(at.into(), entity));
        Ok(())
    }

    fn remove_block_entity(&self, at: [i32; 3]) {
        self.edit(|volume| volume.remove_block_entity(at.into()));
    }

    fn entities<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, [f64; 3], Tags<'py>)>> {
        self.shared()
            .entities()
            .iter()
            .map(|it| Ok((it.id.clone(), it.position, tags::to_dict(py, &it.data)?)))
            .collect()
    }

    fn add_entity(&self, id: String, position: [f64; 3], tags: &Bound<'_, PyAny>) -> PyResult<()> {
        convert::pos(position.map(|value| if value.is_nan() { i32::MAX } else { value as i32 }))?;
        let entity = Entity::new(id, position, tags::to_compound(tags)?);
        self.edit(|volume| volume.add_entity(entity));
        Ok(())
    }

    fn remove_entities(&self, unwanted: Vec<bool>) -> usize {
        let mut unwanted = unwanted.into_iter();
        self.edit(|volume| volume.remove_entities(|_| unwanted.next().unwrap_or(false)).len())
    }

    fn is_a_site(&self) -> bool {
        work::survive_a_fork();
        view::is_a_site(&self.shared())
    }

    /// The concrete or terracotta that is nearest to a colour.
    #[staticmethod]
    fn coloured(colour: [u8; 4]) -> String {
        view::block_of_colour(colour).to_string()
    }

    /// The block that Evocraft places for one of its names, in this volume's release.
    fn of_evocraft(&self, name: &str) -> Option<String> {
        world::evocraft_block(name, self.shared().version()).map(|state| state.to_string())
    }

    fn is_block(&self, block: &str) -> bool {
        self.shared().version().block(block).is_ok()
    }

    fn audit(&self, py: Python<'_>, ground: Option<&Self>) -> PyResult<String> {
        let (volume, ground) = (self.shared(), ground.map(|ground| ground.shared()));
        let findings = work::run(py, move |_| match ground {
            Some(ground) => audit::audit_except(&volume, &ground),
            None => audit::audit(&volume),
        })?;
        json(&findings.iter().map(|finding| (finding, finding.to_string())).collect::<Vec<_>>())
    }
}

/// A mirror, and then clockwise quarter turns.
pub(crate) fn turn(quarters: u8, mirror: Option<&str>) -> PyResult<Turn> {
    let mirror = match mirror {
        None => Turn::default(),
        Some("x") => Turn::MIRROR_X,
        Some("z") => Turn::MIRROR_Z,
        Some(other) => return Err(invalid(format!("`{other}` is not a mirror; give `x` or `z`"))),
    };
    Ok(mirror.then(Turn::quarters(quarters)))
}
