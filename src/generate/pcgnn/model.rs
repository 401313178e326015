//! A trained generator and its file.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::fitness::Objective;
use super::scan::{Scan, Surroundings};
use super::settings::Settings;
use super::solvable::{self, Solvable};
use crate::base::source::Source;
use crate::base::{Error, Result, files};
use crate::format::Parcel;
use crate::generate::limits::check_size;
use crate::generate::model::{Stamp, model_source};
use crate::generate::{Generator, Layout, Recipe, Request};
use crate::learn::Curve;
use crate::learn::neat::Network;

const FORMAT: &str = "voxwright-pcgnn";
const MOST_TILES: usize = 1 << 26;

/// An evolved network with the settings that it runs under. It makes levels of any size.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    #[serde(flatten)]
    stamp: Stamp,
    fitness: f64,
    scan: Scan,
    network: Network,
    #[serde(skip)]
    pub(crate) curve: Curve,
}

impl Model {
    pub(super) fn new(seed: u64, scan: Scan, network: Network, curve: Curve) -> Self {
        Self { stamp: Stamp::new(FORMAT, seed), fitness: curve.last(1), scan, network, curve }
    }

    /// Opens a model file, or a built-in model such as `town-layout`.
    pub fn open(name: &str) -> Result<Self> {
        Self::read(&Source::find("model", name, None)?)
    }

    /// The model that a recipe names, under the recipe's passes, perturbation and start tile.
    pub(crate) fn load(recipe: &Recipe) -> Result<Box<dyn Generator>> {
        let settings: Settings = recipe.settings()?;
        let source = model_source(recipe, settings.model.as_deref())?;
        let mut model = Self::read(&source)?;
        let mut scan = settings.applied_to(model.scan.clone()).map_err(|error| recipe.error(error))?;

        // A model with more senses or fewer still fits: it is told what it was trained to be told.
        let has_all = |own: &Scan, other: &Scan| other.senses.iter().all(|sense| own.senses.contains(sense));
        if has_all(&scan, &model.scan) || has_all(&model.scan, &scan) {
            scan.senses = model.scan.senses.clone();
        }
        if !scan.fits_the_network_of(&model.scan) {
            return Err(recipe.error(format!(
                "{source} was trained with other `tiles`, `context`, `predict`, `centre`, `one_hot`, \
                 `random_inputs` or `senses`; remove those keys, or train a new model"
            )));
        }
        model.scan = scan;

        let Some(term) = settings.fitness.iter().find(|term| term.is_solvability()) else {
            return Ok(Box::new(model));
        };
        let Objective::Level(test) = term.objective(&model.scan.tiles, &[]).map_err(|error| recipe.error(error))?
        else {
            return Ok(Box::new(model));
        };
        let attempts = if settings.repair == Some(false) { 1 } else { solvable::ATTEMPTS };
        Ok(Box::new(Solvable { model: Box::new(model), test, attempts }))
    }

    pub(crate) fn read(source: &Source) -> Result<Self> {
        let bytes = source.bytes()?;
        let parse = || {
            let text = crate::base::text::decode(&bytes).map_err(|_| Error::invalid("not a PCGNN model"))?;
            let model: Self = Stamp::parse(FORMAT, &text)?;
            model.scan.check()?;
            model.network.check(model.scan.inputs(), model.scan.outputs())?;
            Ok(model)
        };
        parse().map_err(|error: Error| error.within(source))
    }

    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        serde_json::to_string(self).map(|text| (text + "\n").into_bytes()).map_err(Error::invalid)
    }

    /// Writes the model as JSON.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::replace(path.as_ref(), &self.to_bytes()?)
    }

    /// Its fitness in the last generation of training.
    pub fn fitness(&self) -> f64 {
        self.fitness
    }

    /// The generation, best fitness and mean fitness, by those names, in each generation of its training. Only a model
    /// that has just been trained has them.
    pub fn curve(&self) -> Vec<(&str, Vec<f64>)> {
        let column = |index: usize| self.curve.rows.iter().map(|row| row[index]).collect();
        self.curve.columns.iter().enumerate().map(|(index, name)| (name.as_str(), column(index))).collect()
    }
}

/// The parcel is the model's file.
impl Parcel for Model {
    fn to_parcel(&self) -> Result<Vec<u8>> {
        self.to_bytes()
    }

    fn from_parcel(bytes: &[u8]) -> Result<Self> {
        Self::read(&Source::Given("the model".into(), bytes.into()))
    }
}

impl Generator for Model {
    fn generate(&self, request: &Request) -> Result<Layout> {
        check_size(request.size, MOST_TILES)?;
        if request.blocked.as_ref().is_some_and(|blocked| blocked.size() != request.size) {
            return Err(Error::invalid("the blocked cells are not of the requested size"));
        }
        let land = request.land.as_ref().filter(|land| land.lay.size() == request.size);
        let surroundings = Surroundings { blocked: request.blocked.as_ref(), land };
        let grid = self.scan.level(&self.network, request.size, request.seed, surroundings);
        Ok(Layout::new(grid, self.scan.tiles.clone()))
    }
}
