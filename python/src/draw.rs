//! Pictures, pages, films and textured models.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use voxwright::view::{self, Medium, Picture, Viewpoint};
use voxwright::voxel;

use crate::convert::{OrRaise, invalid, json, parsed, pos};
use crate::volume::Volume;
use crate::work;

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Pack(pub(crate) view::Pack);

#[pymethods]
impl Pack {
    #[new]
    fn new(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Self> {
        work::detach(py, || view::Pack::open(paths)).map(Self).or_raise()
    }
}

/// A build without its blocks, for the path, the steps and the buildings that a drawing shows beside them.
#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Story(pub(crate) Arc<voxwright::Built>);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    view: String,
    stand: Option<[i32; 3]>,
    look: Option<[i32; 3]>,
    width: Option<u32>,
    cut: Option<i32>,
    night: bool,
    layers: bool,
    whole: bool,
    tint: Option<String>,
    film: Option<String>,
    frames: Option<u32>,
    fps: Option<f32>,
    ticks: Option<u32>,
}

impl Options {
    fn picture(&self) -> PyResult<Picture> {
        let mut picture = Picture::default().night(self.night).layers(self.layers).whole(self.whole);
        picture = picture.viewpoint(match self.view.as_str() {
            "se" => Viewpoint::SouthEast,
            "sw" => Viewpoint::SouthWest,
            "nw" => Viewpoint::NorthWest,
            "ne" => Viewpoint::NorthEast,
            "top" => Viewpoint::Top,
            "street" => Viewpoint::Street,
            other => return Err(invalid(format!("`{other}` is not a view; give se, sw, nw, ne, top or street"))),
        });
        if let Some(feet) = self.stand {
            picture = picture.standing_at(pos(feet)?);
        }
        if let Some(target) = self.look {
            picture = picture.looking_at(pos(target)?);
        }
        if let Some(width) = self.width {
            picture = picture.width(width);
        }
        if let Some(y) = self.cut {
            picture = picture.cut(y);
        }
        if let Some(biome) = &self.tint {
            picture = picture.biome(&view::tinted_biome(biome).or_raise()?);
        }
        Ok(picture)
    }
}

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Drawing(view::Drawing);

fn shared(volumes: &[PyRef<'_, Volume>]) -> Vec<Arc<voxel::Volume>> {
    volumes.iter().map(|volume| volume.shared()).collect()
}

#[pymethods]
impl Drawing {
    #[new]
    fn new(options: Options, pack: Option<&Pack>) -> PyResult<Self> {
        let mut picture = options.picture()?;
        if let Some(pack) = pack {
            picture = picture.pack(pack.0.clone());
        }

        let mut drawing = view::Drawing::new(picture);
        if let Some(motion) = parsed(options.film.as_deref())? {
            drawing = drawing.motion(motion);
        }
        if let Some(count) = options.frames {
            drawing = drawing.frames(count);
        }
        if let Some(rate) = options.fps {
            drawing = drawing.rate(rate);
        }
        if let Some(ticks) = options.ticks {
            drawing = drawing.ticks(ticks);
        }
        Ok(Self(drawing))
    }

    fn draw<'py>(
        &self,
        py: Python<'py>,
        volume: &Volume,
        medium: &str,
        story: Option<&Story>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let medium: Medium = medium.parse().or_raise()?;
        let (drawing, volume, story) = (self.0.clone(), volume.shared(), story.map(|story| story.0.clone()));
        let bytes = work::run(py, move |caller| {
            let Some(story) = story else { return drawing.bytes(&volume, medium, caller) };
            let mut built = (*story).clone();
            built.volume = (*volume).clone();
            built.draw(&drawing, medium, caller)
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn film<'py>(&self, py: Python<'py>, volumes: Vec<PyRef<'_, Volume>>) -> PyResult<Bound<'py, PyBytes>> {
        let (drawing, volumes) = (self.0.clone(), shared(&volumes));
        Ok(PyBytes::new(py, &work::run(py, move |caller| drawing.film(&volumes, caller))?))
    }

    fn sheet<'py>(
        &self,
        py: Python<'py>,
        labels: Vec<String>,
        volumes: Vec<PyRef<'_, Volume>>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (drawing, labelled) = (self.0.clone(), Vec::from_iter(labels.into_iter().zip(shared(&volumes))));
        Ok(PyBytes::new(py, &work::run(py, move |caller| drawing.sheet(&labelled, caller))?))
    }

    /// The blocks that the pack has no model for.
    fn lacking(&self, py: Python<'_>, volumes: Vec<PyRef<'_, Volume>>) -> PyResult<String> {
        let (drawing, volumes) = (self.0.clone(), shared(&volumes));
        json(&work::run(py, move |_| drawing.lacking(&volumes))?)
    }

    /// Replaces a file with the care that other formats take.
    #[staticmethod]
    fn write(py: Python<'_>, path: PathBuf, bytes: &[u8]) -> PyResult<()> {
        work::detach(py, || view::write(path, bytes)).or_raise()
    }

    #[staticmethod]
    fn grid(
        py: Python<'_>,
        labels: Vec<String>,
        volumes: Vec<PyRef<'_, Volume>>,
        gap: u16,
    ) -> PyResult<(Volume, String)> {
        let labelled = Vec::from_iter(labels.into_iter().zip(shared(&volumes)));
        let (grid, losses) = work::run(py, move |_| view::grid(&labelled, gap))?;
        Ok((grid.into(), json(&losses)?))
    }
}
