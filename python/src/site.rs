//! A surveyed site.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use voxwright::site::{self, Column, Obstacle, Point, Water};
use voxwright::voxel::Bounds;

use crate::convert::{self, Corners, OrRaise};
use crate::volume::Volume;
use crate::{parcel, work};

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Site(pub(crate) site::Site);

#[pymethods]
impl Site {
    #[new]
    fn new(py: Python<'_>, ground: &Volume, biome: Option<String>) -> PyResult<Self> {
        let blocks = ground.shared();
        work::run(py, move |_| site::Site::survey(blocks, biome.as_deref())).map(Self)
    }

    #[staticmethod]
    fn terrain(py: Python<'_>, kind: &str, size: [usize; 2], seed: u64) -> PyResult<Self> {
        let terrain = kind.parse().or_raise()?;
        work::run(py, move |_| site::Site::terrain(terrain, size, seed)).map(Self)
    }

    fn to_parcel<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        parcel::send(py, &self.0)
    }

    #[staticmethod]
    fn from_parcel(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        parcel::receive(py, bytes).map(Self)
    }

    fn bounds(&self) -> Corners {
        convert::corners(self.0.bounds())
    }

    fn biome(&self) -> &str {
        self.0.biome()
    }

    fn volume(&self, py: Python<'_>) -> Volume {
        py.detach(|| self.0.blocks().clone()).into()
    }

    /// A record of `voxwright.site.COLUMN` for each column.
    fn columns<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let records = py.detach(|| {
            let mut records = Vec::new();
            for column in points(self.0.bounds()).filter_map(|point| self.0.column(point)) {
                write_record(&column, &mut records);
            }
            records
        });
        PyBytes::new(py, &records)
    }
}

/// The columns of a box, with x fastest.
pub(crate) fn points(Bounds { min, max, .. }: Bounds) -> impl Iterator<Item = Point> {
    (min.z..=max.z).flat_map(move |z| (min.x..=max.x).map(move |x| Point::new(x, z)))
}

fn write_record(column: &Column, out: &mut Vec<u8>) {
    let water = match column.water {
        None => 0,
        Some(Water::Pond) => 1,
        Some(Water::River) => 2,
        Some(_) => 3,
    };
    let obstacle = match column.obstacle {
        None => 0,
        Some(Obstacle::Building) => 1,
        Some(Obstacle::Lava) => 2,
        Some(Obstacle::Hollow) => 3,
        Some(Obstacle::KeptOut) => 5,
        Some(_) => 4,
    };
    out.extend([column.ground.to_ne_bytes(), column.surface.to_ne_bytes(), column.slope.to_ne_bytes()].as_flattened());
    out.extend([water, column.shore, obstacle, column.is_wooded.into(), column.is_snowy.into()]);
}
