//! A plan, with its features as the classes of `voxwright.features` take them.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use serde_json::{Value, json};
use voxwright::plan::{self, Lot};
use voxwright::site::Rect;
use voxwright::view;

use crate::convert::{OrRaise, buffer};
use crate::layout::{Tiles, tiles};
use crate::site::{Site, points};
use crate::volume::turn;
use crate::work;

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Plan(pub(crate) Arc<plan::Plan>);

#[pymethods]
impl Plan {
    fn features(&self) -> String {
        let plan = &*self.0;
        let districts = plan.districts().iter().map(
            |it| json!({ "name": it.name, "purpose": it.purpose, "outline": it.outline, "place": plan.places()[it.place].name }),
        );
        let streets = plan.streets().iter().map(
            |it| json!({ "name": it.name, "rank": it.rank, "width": it.width, "course": it.course, "stretches": it.stretches, "origin": it.origin }),
        );
        let squares = plan.squares().iter();
        let squares =
            squares.map(|it| json!({ "name": it.name, "kind": it.kind, "outline": it.outline, "middle": it.middle, "origin": it.origin }));
        let farms = plan
            .farms()
            .iter()
            .map(|it| json!({ "farming": it.farming, "outline": it.outline, "gate": it.gate, "origin": it.origin }));
        let walls = plan.walls().iter().map(|wall| {
            let towers: Vec<_> = wall.towers.iter().map(|it| layer(it.footprint, it.floor)).collect();
            let gates: Vec<_> = wall.gates.iter().map(|it| (it.at, it.is_water_gate)).collect();
            json!({ "course": wall.course, "towers": towers, "gates": gates, "origin": wall.origin, "is_open": wall.is_open })
        });

        let features = json!({
            "places": plan.places(),
            "districts": Value::from_iter(districts),
            "streets": Value::from_iter(streets),
            "squares": Value::from_iter(squares),
            "lots": Value::from_iter(plan.lots().iter().map(|lot| describe(lot, plan))),
            "farms": Value::from_iter(farms),
            "walls": Value::from_iter(walls),
            "figures": plan.figures(),
        });
        features.to_string()
    }

    /// For each column, an index into `voxwright.Plan.USES`.
    fn uses(&self, py: Python<'_>) -> Py<PyByteArray> {
        let uses: Vec<u8> =
            work::detach(py, || points(self.0.site().bounds()).map(|point| self.0.use_of(point) as u8).collect());
        buffer(py, &uses)
    }

    fn site(&self) -> Site {
        Site(self.0.site().clone())
    }

    fn layout(&self, py: Python<'_>) -> Tiles {
        tiles(py, self.0.layout())
    }

    fn geojson(&self) -> String {
        self.0.to_geojson().to_string()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).or_raise()
    }

    fn turned(&self, py: Python<'_>, quarters: u8, mirror: Option<&str>) -> PyResult<Self> {
        let turn = turn(quarters, mirror)?;
        Ok(Self(Arc::new(work::detach(py, || self.0.turned(turn)))))
    }

    fn svg(&self, py: Python<'_>) -> String {
        work::detach(py, || view::map(&self.0))
    }
}

/// A plan or a sketch that has been read.
#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct PlanFile(pub(crate) plan::PlanFile);

#[pymethods]
impl PlanFile {
    #[staticmethod]
    fn open(path: PathBuf) -> PyResult<Self> {
        plan::PlanFile::open(path).map(Self).or_raise()
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        plan::PlanFile::parse(text).map(Self).or_raise()
    }

    fn seed(&self) -> Option<u64> {
        self.0.seed()
    }
}

pub(crate) fn describe(lot: &Lot, plan: &plan::Plan) -> Value {
    json!({
        "kind": lot.kind(),
        "is_yard": lot.is_yard(),
        "footprint": layer(lot.footprint, lot.floor),
        "front": lot.front,
        "doorstep": [lot.doorstep.x, lot.floor, lot.doorstep.z],
        "footing": lot.footing,
        "storeys": lot.storeys,
        "shared": lot.shared,
        "district": plan.districts()[lot.district].name,
        "street": lot.street.map(|index| &plan.streets()[index].name),
        "size": lot.size(),
        "door": lot.door().x,
        "headroom": lot.headroom(),
        "origin": lot.origin,
    })
}

fn layer(Rect { min, max }: Rect, y: i32) -> [[i32; 3]; 2] {
    [[min.x, y, min.z], [max.x, y, max.z]]
}
