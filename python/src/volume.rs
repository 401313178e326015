//! A volume, and its files.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};
use voxwright::format::{self, WriteOptions};
use voxwright::voxel::{self, BlockEntity, BlockState, Bounds, Entity};
use voxwright::{Turn, Version, audit, view, world};

use crate::convert::{self, Corners, OrRaise, invalid, json, parsed};
use crate::{tags, work};

type Tags<'py> = Bound<'py, PyDict>;

/// Copies share their blocks until one of them is changed.
#[pyclass(module = "voxwright._native")]
pub(crate) struct Volume(pub(crate) Arc<voxel::Volume>);

impl From<voxel::Volume> for Volume {
    fn from(volume: voxel::Volume) -> Self {
        Self(Arc::new(volume))
    }
}

impl Volume {
    fn edit(&mut self) -> &mut voxel::Volume {
        Arc::make_mut(&mut self.0)
    }

    fn state(&self, block: &str) -> PyResult<BlockState> {
        self.0.version().block(block).or_raise()
    }

    /// Fails if the volume would grow beyond what any file or world can take.
    fn make_room(&self, more: Bounds) -> PyResult<()> {
        self.0.bounds().map_or(more, |own| own.union(more)).checked().or_raise().map(drop)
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
        let volume = self.0.clone();
        json(&work::run(py, move |_| format::write(&volume, path, &options))?)
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn version(&self) -> String {
        self.0.version().to_string()
    }

    fn bounds(&self) -> Option<Corners> {
        self.0.bounds().map(convert::corners)
    }

    fn block_count(&self) -> u64 {
        self.0.block_count()
    }

    fn counts(&self) -> Vec<(&str, u64)> {
        self.0.block_counts().into_iter().map(|(state, count)| (state.as_str(), count)).collect()
    }

    fn labels(&self) -> [Option<String>; 3] {
        let metadata = self.0.metadata();
        [&metadata.name, &metadata.author, &metadata.description].map(Clone::clone)
    }

    fn set_labels(&mut self, labels: [Option<String>; 3]) {
        let metadata = self.edit().metadata_mut();
        [metadata.name, metadata.author, metadata.description] = labels;
    }

    /// A `u32` for each cell: the number given for its block, or 0 if it is unset.
    fn array(&self, py: Python<'_>, numbers: HashMap<String, u32>) -> PyResult<Py<PyByteArray>> {
        let number = |state: Option<&BlockState>| state.and_then(|it| numbers.get(it.as_str())).map_or(0, |it| *it);
        let cells = py.detach(|| self.0.to_array(|state| number(state).to_ne_bytes())).or_raise()?;
        Ok(convert::buffer(py, cells.as_flattened()))
    }

    fn set_array(&mut self, py: Python<'_>, area: Corners, palette: Vec<Option<String>>, cells: &[u8]) -> PyResult<()> {
        let area = convert::bounds(area)?;
        let palette = palette.iter().map(|block| block.as_deref().map(|block| self.state(block)).transpose());
        let palette = palette.collect::<PyResult<Vec<_>>>()?;
        let cells: Vec<u32> = cells.as_chunks().0.iter().map(|bytes| u32::from_ne_bytes(*bytes)).collect();
        py.detach(|| self.edit().set_array(area, &palette, &cells)).or_raise()
    }

    fn get(&self, at: [i32; 3]) -> Option<&str> {
        self.0.get(at.into()).map(BlockState::as_str)
    }

    fn fill(&mut self, area: Corners, block: Option<&str>) -> PyResult<()> {
        let area = convert::bounds(area)?;
        match block.map(|block| self.state(block)).transpose()? {
            Some(state) => self.make_room(area).map(|()| self.edit().fill(area, &state))?,
            None => self.edit().unset(area),
        }
        Ok(())
    }

    fn replace(&mut self, changes: HashMap<String, String>) -> PyResult<u64> {
        let changes = changes.into_iter().map(|(old, new)| Ok((old, self.state(&new)?)));
        let changes = changes.collect::<PyResult<HashMap<_, _>>>()?;
        Ok(self.edit().replace(|state| changes.get(state.as_str()).cloned()))
    }

    fn without(&self, py: Python<'_>, blocks: Vec<String>) -> PyResult<Self> {
        let mut volume = self.0.clone();
        work::run(py, move |_| {
            Arc::make_mut(&mut volume).unset_where(|state| blocks.iter().any(|block| block == state.as_str()));
            Ok(Self(volume))
        })
    }

    fn paste(&mut self, py: Python<'_>, other: &Self) -> PyResult<()> {
        other.0.bounds().map_or(Ok(()), |more| self.make_room(more))?;
        py.detach(|| self.edit().paste(&other.0, Default::default()));
        Ok(())
    }

    fn moved_to(&self, py: Python<'_>, corner: [i32; 3]) -> PyResult<Self> {
        let corner = convert::pos(corner)?;
        Ok(py.detach(|| self.0.moved_to(corner)).into())
    }

    fn cropped(&self, py: Python<'_>, area: Corners) -> Self {
        let mut copy = self.copy();
        py.detach(|| copy.edit().crop(Bounds::new(area.0.into(), area.1.into())));
        copy
    }

    fn turned(&self, py: Python<'_>, quarters: u8, mirror: Option<&str>) -> PyResult<(Self, String)> {
        let (turn, volume) = (turn(quarters, mirror)?, self.0.clone());
        let (turned, doubts) = work::run(py, move |_| Ok((turn.volume(&volume), turn.doubts(&volume))))?;
        Ok((turned.into(), json(&doubts)?))
    }

    fn translated(&self, py: Python<'_>, version: &str) -> PyResult<(Self, String)> {
        let (mut copy, version) = (self.copy(), version.parse::<Version>().or_raise()?);
        let (losses, copy) = work::run(py, move |_| Ok((copy.edit().translate(version)?, copy)))?;
        Ok((copy, json(&losses)?))
    }

    fn block_entity_positions(&self) -> Vec<[i32; 3]> {
        self.0.block_entities().map(|(at, _)| at.into()).collect()
    }

    fn block_entity<'py>(&self, py: Python<'py>, at: [i32; 3]) -> PyResult<Option<(&str, Tags<'py>)>> {
        self.0.block_entity(at.into()).map(|it| Ok((it.id.as_str(), tags::to_dict(py, &it.data)?))).transpose()
    }

    fn set_block_entity(&mut self, at: [i32; 3], id: String, tags: &Bound<'_, PyAny>) -> PyResult<()> {
        if self.0.get(at.into()).is_none() {
            return Err(invalid(format!("there is no block at {at:?} to hold a block entity")));
        }
        let entity = BlockEntity::new(id, tags::to_compound(tags)?);
        self.edit().set_block_entity(at.into(), entity);
        Ok(())
    }

    fn remove_block_entity(&mut self, at: [i32; 3]) {
        self.edit().remove_block_entity(at.into());
    }

    fn entities<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&str, [f64; 3], Tags<'py>)>> {
        self.0.entities().iter().map(|it| Ok((it.id.as_str(), it.position, tags::to_dict(py, &it.data)?))).collect()
    }

    fn add_entity(&mut self, id: String, position: [f64; 3], tags: &Bound<'_, PyAny>) -> PyResult<()> {
        convert::pos(position.map(|value| if value.is_nan() { i32::MAX } else { value as i32 }))?;
        let entity = Entity::new(id, position, tags::to_compound(tags)?);
        self.edit().add_entity(entity);
        Ok(())
    }

    fn remove_entities(&mut self, unwanted: Vec<bool>) -> usize {
        let mut unwanted = unwanted.into_iter();
        self.edit().remove_entities(|_| unwanted.next().unwrap_or(false)).len()
    }

    fn is_a_site(&self) -> bool {
        view::is_a_site(&self.0)
    }

    /// The concrete or terracotta that is nearest to a colour.
    #[staticmethod]
    fn coloured(colour: [u8; 4]) -> String {
        view::block_of_colour(colour).to_string()
    }

    /// The block that Evocraft places for one of its names, in this volume's release.
    fn of_evocraft(&self, name: &str) -> Option<String> {
        world::evocraft_block(name, self.0.version()).map(|state| state.to_string())
    }

    fn is_block(&self, block: &str) -> bool {
        self.0.version().block(block).is_ok()
    }

    fn audit(&self, py: Python<'_>, ground: Option<&Self>) -> PyResult<String> {
        let (volume, ground) = (self.0.clone(), ground.map(|ground| ground.0.clone()));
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
