//! A build, whole or in stages.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use voxwright::plan::Lot;

use crate::convert::{Corners, bounds, json, parsed};
use crate::draw::Story;
use crate::generate::{Model, Recipe, Supplied};
use crate::layout::{Tiles, tiles};
use crate::plan::{Plan, PlanFile, describe};
use crate::site::Site;
use crate::volume::Volume;
use crate::work::{self, Caller};
use crate::world::{World, place_options};

/// The volume, the changes, the site, the plan, the layout, a maze's path, the report, and what drawings tell of.
type Built = (Volume, Option<Volume>, Option<Site>, Option<Plan>, Tiles, Vec<[i32; 3]>, String, Story);

#[pyclass(frozen, module = "voxwright._native")]
#[derive(Clone)]
pub(crate) struct Build {
    build: voxwright::Build,
    /// Generators in Python, which need the caller of each run.
    functions: Vec<(String, Arc<Py<PyAny>>)>,
}

impl Build {
    fn for_caller(self, caller: &Caller) -> voxwright::Build {
        let mut build = self.build;
        for (name, function) in self.functions {
            build = build.generator(name, Supplied { function, caller: caller.clone() });
        }
        build
    }
}

#[pymethods]
impl Build {
    #[new]
    fn new(
        recipe: &Recipe,
        seed: u64,
        size: Option<&str>,
        terrain: Option<&str>,
        site: Option<&Site>,
        generators: HashMap<String, Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let mut build = voxwright::Build::new(recipe.0.clone()).seed(seed);
        if let Some(size) = parsed(size)? {
            build = build.size(size);
        }
        if let Some(terrain) = parsed(terrain)? {
            build = build.terrain(terrain);
        }
        if let Some(site) = site {
            build = build.site(site.0.clone());
        }

        let mut functions = Vec::new();
        for (name, generator) in generators {
            match generator.cast::<Model>() {
                Ok(model) => build = build.generator(name, model.get().0.clone()),
                Err(_) => functions.push((name, Arc::new(generator.unbind()))),
            }
        }
        Ok(Self { build, functions })
    }

    fn with_style(&self, style: Option<String>) -> Self {
        let mut styled = self.clone();
        if let Some(style) = style {
            styled.build = styled.build.style(style);
        }
        styled
    }

    fn with_plan(&self, plan: &PlanFile) -> Self {
        Self { build: self.build.clone().with_plan(plan.0.clone()), functions: self.functions.clone() }
    }

    fn run(&self, py: Python<'_>) -> PyResult<Built> {
        let build = self.clone();
        hand_over(py, work::run(py, move |caller| build.for_caller(caller).run_with(caller))?)
    }

    /// Gives the report, and what was placed.
    fn run_in(
        &self,
        py: Python<'_>,
        world: &World,
        area: Option<Corners>,
        switches: [bool; 4],
        undo_folder: Option<PathBuf>,
    ) -> PyResult<(String, String)> {
        let (build, world) = (self.clone(), world.clone());
        let area = area.map(bounds).transpose()?;
        let options = place_options(switches, undo_folder);

        let delivered =
            work::run(py, move |caller| build.for_caller(caller).run_in(&mut world.open()?, area, &options, caller))?;
        Ok((json(&delivered.report)?, json(&delivered.placed)?))
    }

    fn plan(&self, py: Python<'_>) -> PyResult<Plan> {
        let build = self.clone();
        work::run(py, move |caller| {
            let build = build.for_caller(caller);
            Ok(Plan(Arc::new(build.plan_with(&build.survey()?, caller)?)))
        })
    }

    /// `builder` takes a lot as JSON, and gives a volume or `None`.
    fn construct(&self, py: Python<'_>, plan: &Plan, builder: Option<Py<PyAny>>) -> PyResult<Built> {
        let (build, plan, builder) = (self.clone(), plan.0.clone(), builder.map(Arc::new));
        let built = work::run(py, move |caller| {
            let ask = |lot: &Lot| {
                let Some(builder) = builder.clone() else { return Ok(None) };
                let lot = describe(lot, &plan).to_string();
                caller.call(move |py| {
                    let given: Option<PyRef<'_, Volume>> = builder.bind(py).call1((lot,))?.extract()?;
                    Ok(given.map(|volume| (*volume.shared()).clone()))
                })
            };
            build.for_caller(caller).construct_with(&plan, ask, caller)
        })?;
        hand_over(py, built)
    }
}

fn hand_over(py: Python<'_>, mut built: voxwright::Built) -> PyResult<Built> {
    let (layout, report) = (tiles(py, &built.layout), json(&built.report)?);
    let (volume, changes) = (std::mem::take(&mut built.volume).into(), built.changes.take().map(Into::into));
    let (site, plan) = (built.site.clone().map(Site), built.plan.take().map(|it| Plan(Arc::new(it))));
    let path = built.path.iter().map(|pos| (*pos).into()).collect();
    Ok((volume, changes, site, plan, layout, path, report, Story(Arc::new(built))))
}
