//! The generators that are trained, by the names that recipes give them, and what their models share.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::archive::EliteMap;
use super::{Generator, Layout, Recipe, cppn2gan, maze, pcgnn};
use crate::base::source::Source;
use crate::base::{Error, Progress, Result, text};
use crate::grid::Cell;
use crate::learn::Curve;

/// The values of `generator` that [`load`] knows.
pub(crate) const NAMES: &[&str] = &["pcgnn", "pcgrl", "labyrinth", "nca", "cppn2gan"];

const FORMAT_VERSION: u32 = 1;

/// Reads the settings and model of a recipe whose generator is one of [`NAMES`].
pub(crate) fn load(recipe: &Recipe) -> Result<Box<dyn Generator>> {
    match recipe.generator()?.as_str() {
        "pcgnn" => pcgnn::Model::load(recipe),
        "pcgrl" => Ok(Box::new(maze::Pcgrl::load(recipe)?)),
        "labyrinth" => Ok(Box::new(maze::Labyrinth::load(recipe)?)),
        "nca" => Ok(Box::new(maze::nca::Nca::load(recipe)?)),
        "cppn2gan" => Ok(Box::new(cppn2gan::Cppn2Gan::load(recipe)?)),
        other => Err(text::unknown("generator", other, NAMES.iter().copied())),
    }
}

/// What training leaves behind.
pub(crate) struct Trained {
    /// The model file.
    pub(crate) bytes: Vec<u8>,
    pub(crate) curve: Curve,
    /// Figures for the user, `fitness` among them.
    pub(crate) report: BTreeMap<String, Value>,
    /// For a model that is an archive.
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only plots read it"))]
    pub(crate) map: Option<EliteMap>,
}

/// The cells of the archive that a recipe's model holds.
pub(crate) fn archive_map(recipe: &Recipe) -> Result<EliteMap> {
    match recipe.generator()?.as_str() {
        "nca" => Ok(maze::nca::Nca::load(recipe)?.map()),
        "cppn2gan" => Ok(cppn2gan::Cppn2Gan::load(recipe)?.map()),
        other => {
            Err(recipe.error(format!("a `{other}` generator has no archive; `maze-nca`, `crypt` and `course` do")))
        }
    }
}

/// Trains the generator of a recipe. A policy's training keeps its state in `checkpoint`.
#[cfg_attr(not(feature = "train"), expect(unused_variables, reason = "only policies have checkpoints"))]
pub(crate) fn train(recipe: &Recipe, seed: u64, checkpoint: Option<&Path>, progress: &dyn Progress) -> Result<Trained> {
    match recipe.generator()?.as_str() {
        "pcgnn" => {
            let model = pcgnn::Trainer::new(recipe)?.train(seed, progress)?;
            let report = [("fitness".to_owned(), model.fitness().into())].into();
            Ok(Trained { bytes: model.to_bytes()?, curve: model.curve, report, map: None })
        }
        "nca" => maze::nca::train(recipe, seed, progress),
        #[cfg(feature = "train")]
        "pcgrl" => maze::train(recipe, seed, checkpoint, progress),
        #[cfg(feature = "train")]
        "cppn2gan" => cppn2gan::train(recipe, seed, progress),
        #[cfg(not(feature = "train"))]
        "pcgrl" | "cppn2gan" => Err(recipe.error("this voxwright was built without the `train` feature")),
        other if !NAMES.contains(&other) && text::nearest(other, NAMES.iter().copied()).is_some() => {
            Err(text::unknown("generator", other, NAMES.iter().copied()).within(recipe.source()))
        }
        other => Err(recipe.error(format!(
            "a `{other}` generator has nothing to train; train a recipe such as `town-layout`, `maze` or `crypt`"
        ))),
    }
}

/// The first thing in every model file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stamp {
    format: String,
    version: u32,
    /// With the recipe, it retrains the model.
    seed: u64,
}

impl Stamp {
    pub(super) fn new(format: &str, seed: u64) -> Self {
        Self { format: format.to_owned(), version: FORMAT_VERSION, seed }
    }

    /// Reads JSON whose stamp names this format, in a version that we know.
    pub(super) fn parse<T: DeserializeOwned>(format: &str, json: &str) -> Result<T> {
        let stamp: Self =
            serde_json::from_str(json).map_err(|cause| Error::invalid(format!("not a model: {cause}")))?;
        if stamp.format != format {
            return Err(Error::invalid(format!("a `{}` file, where a `{format}` is needed", stamp.format)));
        }
        text::check_version("model", Some(stamp.version), FORMAT_VERSION)?;
        serde_json::from_str(json).map_err(|cause| Error::invalid(format!("the model is damaged: {cause}")))
    }
}

/// The file that a recipe's `model` key names.
pub(super) fn model_source(recipe: &Recipe, model: Option<&str>) -> Result<Source> {
    let missing = "no `model` key; make one with `voxwright train RECIPE -o MODEL`, then add `--set model=MODEL`";
    recipe.find("model", model.ok_or_else(|| recipe.error(missing))?)
}

pub(super) fn check_range<T: PartialOrd + Display>(name: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::invalid(format!("{name} is {value}, but must be from {} to {}", range.start(), range.end())))
}

/// Fails for a size with no tiles or with more than `most`.
pub(super) fn check_size(size @ [x, y, z]: Cell, most: usize) -> Result<()> {
    match size.iter().try_fold(1usize, |tiles, &side| tiles.checked_mul(side)) {
        Some(0) => Err(Error::invalid(format!("a level of {x}x{y}x{z} has no tiles"))),
        Some(tiles) if tiles <= most => Ok(()),
        _ => Err(Error::too_large(format!("a level of {x}x{y}x{z} has more than the {most} tiles allowed here"))),
    }
}

/// Checks a recipe's `hidden`, the widths of a network's inner layers.
#[cfg(feature = "train")]
pub(super) fn check_widths(widths: Vec<usize>) -> Result<Vec<usize>> {
    check_range("the number of `hidden` layers", widths.len(), 1..=8)?;
    widths.into_iter().map(|width| check_range("a `hidden` layer's width", width, 1..=2048)).collect()
}

impl Layout {
    /// Adds a figure to the report.
    pub(super) fn note(&mut self, name: &str, value: impl Into<Value>) {
        self.report.insert(name.to_owned(), value.into());
    }
}
