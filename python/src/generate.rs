//! Recipes, PCGNN, and generators written in Python.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use voxwright::generate::pcgnn::{self, Trainer};
use voxwright::generate::{self, Generator, Layout, Request, TileKind};
use voxwright::grid::{Cell, Grid};
use voxwright::{Error, ErrorKind, Result};

use crate::convert::{self, OrRaise};
use crate::work::{self, Caller};

/// A layout's size, cells and legend.
pub(crate) type Tiles = (Cell, Py<PyByteArray>, Vec<(String, char)>);

pub(crate) fn tiles(py: Python<'_>, layout: &Layout) -> Tiles {
    let legend = layout.legend.iter().map(|kind| (kind.name.clone(), kind.symbol)).collect();
    (layout.grid.size(), convert::buffer(py, layout.grid.cells()), legend)
}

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

    /// Each fitness is a weight, and a function of a level's size and cells.
    fn train(&self, py: Python<'_>, seed: u64, fitness: Vec<(f64, Py<PyAny>)>) -> PyResult<Model> {
        let mut trainer = Trainer::new(&self.0).or_raise()?;
        work::run(py, move |caller| {
            for (weight, function) in fitness {
                let (caller, function) = (caller.clone(), Arc::new(function));
                trainer = trainer.with_fitness(weight, move |level: &Grid| {
                    let (level, function) = (level.clone(), function.clone());
                    let score = caller.call(move |py| {
                        function.bind(py).call1((level.size(), convert::buffer(py, level.cells())))?.extract()
                    });
                    // After an exception, training ends with this generation and its scores are not used.
                    score.unwrap_or(0.0)
                });
            }
            trainer.train(seed, caller).map(Model)
        })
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

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).or_raise()
    }

    fn fitness(&self) -> f64 {
        self.0.fitness()
    }

    fn generate(&self, py: Python<'_>, size: Cell, seed: u64) -> PyResult<Tiles> {
        let model = self.0.clone();
        generate(py, size, seed, || Ok(Box::new(model)))
    }
}

/// A function of a request's size, seed, blocked cells and settings, which gives [`Tiles`].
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
        self.caller.call(move |py| {
            let blocked = blocked.map(|cells| convert::buffer(py, &cells));
            let answer = function.bind(py).call1((size, seed, blocked, settings))?;
            let (size, cells, legend): (Cell, Vec<u8>, Vec<(String, char)>) = answer.extract()?;
            let legend = legend.into_iter().map(|(name, symbol)| TileKind::new(name, symbol)).collect();
            Ok(Layout::new(convert::grid(size, &cells)?, legend))
        })
    }
}
