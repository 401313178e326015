//! Recipes, PCGNN, and generators written in Python.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use voxwright::generate::pcgnn::{self, Trainer};
use voxwright::generate::{self, Generator, LandTiles, Layout, Request, TileKind};
use voxwright::grid::{Cell, Grid};
use voxwright::{Error, ErrorKind, Result};

use crate::convert::{self, OrRaise};
use crate::layout::{Tiles, land_bytes, tiles};
use crate::parcel;
use crate::plan::Plan;
use crate::work::{self, Caller};

fn generate(
    py: Python<'_>,
    size: Cell,
    seed: u64,
    load: impl FnOnce() -> Result<Box<dyn Generator>> + Send + 'static,
) -> PyResult<Tiles> {
    let layout = work::run(py, move |caller| {
        let mut request = Request::new(size, seed);
        request.progress = caller;
        load()?.generate(&request)
    })?;
    Ok(tiles(py, &layout))
}

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Recipe(pub(crate) generate::Recipe);

#[pymethods]
impl Recipe {
    #[staticmethod]
    fn open(name: &str) -> PyResult<Self> {
        generate::Recipe::open(name).map(Self).or_raise()
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        text.parse().map(Self).or_raise()
    }

    fn to_parcel<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        parcel::send(py, &self.0)
    }

    #[staticmethod]
    fn from_parcel(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        parcel::receive(py, bytes).map(Self)
    }

    fn name(&self) -> String {
        self.0.name()
    }

    fn with_setting(&self, key: &str, value: &str) -> PyResult<Self> {
        let mut recipe = self.0.clone();
        recipe.set(key, value).map(|()| Self(recipe)).or_raise()
    }

    fn with_file(&self, name: &str, contents: &[u8]) -> Self {
        Self(self.0.clone().with_file(name, contents))
    }

    fn generate(&self, py: Python<'_>, size: Cell, seed: u64) -> PyResult<Tiles> {
        let recipe = self.0.clone();
        generate(py, size, seed, move || recipe.to_generator())
    }

    /// The three lists hold functions of a level's size and cells, of those and its land, and of a plan.
    fn train(
        &self,
        py: Python<'_>,
        seed: u64,
        of_levels: Weighted,
        on_land: Weighted,
        of_plans: Weighted,
    ) -> PyResult<Model> {
        let mut trainer = Trainer::new(&self.0).or_raise()?;
        work::run(py, move |caller| {
            for (weight, function) in of_levels {
                let judge = Judge::new(function, caller);
                trainer = trainer.with_fitness(weight, move |level: &Grid| judge.level(level, None));
            }
            for (weight, function) in on_land {
                let judge = Judge::new(function, caller);
                trainer = trainer.with_land_fitness(weight, move |level, land| judge.level(level, Some(land)));
            }
            for (weight, function) in of_plans {
                let judge = Judge::new(function, caller);
                trainer = trainer.with_plan_fitness(weight, move |plan| judge.plan(plan));
            }
            trainer.train(seed, caller).map(Model)
        })
    }
}

type Weighted = Vec<(f64, Py<PyAny>)>;

/// A fitness function in Python. After an exception, training ends with this generation and its scores are not used.
struct Judge {
    function: Arc<Py<PyAny>>,
    caller: Caller,
}

impl Judge {
    fn new(function: Py<PyAny>, caller: &Caller) -> Self {
        Self { function: Arc::new(function), caller: caller.clone() }
    }

    fn level(&self, level: &Grid, land: Option<&LandTiles>) -> f64 {
        let (function, level, land) = (self.function.clone(), level.clone(), land.map(land_bytes));
        let score = self.caller.call(move |py| {
            let land = land.map(|bytes| convert::buffer(py, &bytes));
            function.bind(py).call1((level.size(), convert::buffer(py, level.cells()), land))?.extract()
        });
        score.unwrap_or(0.0)
    }

    fn plan(&self, plan: &voxwright::plan::Plan) -> f64 {
        let (function, plan) = (self.function.clone(), Plan(Arc::new(plan.clone())));
        self.caller.call(move |py| function.bind(py).call1((plan,))?.extract()).unwrap_or(0.0)
    }
}

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Model(pub(crate) pcgnn::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        pcgnn::Model::open(name).map(Self).or_raise()
    }

    fn to_parcel<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        parcel::send(py, &self.0)
    }

    #[staticmethod]
    fn from_parcel(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        parcel::receive(py, bytes).map(Self)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).or_raise()
    }

    fn fitness(&self) -> f64 {
        self.0.fitness()
    }

    fn curve(&self) -> Vec<(&str, Vec<f64>)> {
        self.0.curve()
    }

    fn generate(&self, py: Python<'_>, size: Cell, seed: u64) -> PyResult<Tiles> {
        let model = self.0.clone();
        generate(py, size, seed, || Ok(Box::new(model)))
    }
}

/// A function of a request's size, seed, blocked cells, settings and land, which gives [`Tiles`].
pub(crate) struct Supplied {
    pub(crate) function: Arc<Py<PyAny>>,
    pub(crate) caller: Caller,
}

impl Generator for Supplied {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let (function, size, seed) = (self.function.clone(), request.size, request.seed);
        let blocked: Option<Vec<u8>> =
            request.blocked.as_ref().map(|it| it.cells().iter().map(|&it| it.into()).collect());
        let settings = serde_json::to_string(&request.settings::<serde_json::Value>()?);
        let settings = settings.map_err(|cause| Error::new(ErrorKind::Invalid, cause))?;
        let land = request.land().map(land_bytes);
        self.caller.call(move |py| {
            let land = land.map(|bytes| convert::buffer(py, &bytes));
            let blocked = blocked.map(|cells| convert::buffer(py, &cells));
            let answer = function.bind(py).call1((size, seed, blocked, settings, land))?;
            let (size, cells, legend): (Cell, Vec<u8>, Vec<(String, char)>) = answer.extract()?;
            let legend = legend.into_iter().map(|(name, symbol)| TileKind::new(name, symbol)).collect();
            Ok(Layout::new(convert::grid(size, &cells)?, legend))
        })
    }
}
