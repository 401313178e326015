//! The keys of a PCGNN recipe.

use serde::Deserialize;

use super::fitness::Term;
use super::scan::{Scan, tile_named};
use super::senses::Sense;
use crate::base::{Error, Result};
use crate::generate::{Size, TileKind};
use crate::site::Terrain;

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Rates {
    #[default]
    Paper,
    Gentle,
}

/// The keys of the scan are optional, since a trained model brings its own.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    pub(super) model: Option<String>,
    tiles: Option<Vec<String>>,
    symbols: Option<String>,
    context: Option<usize>,
    predict: Option<usize>,
    passes: Option<usize>,
    centre: Option<bool>,
    one_hot: Option<bool>,
    random_inputs: Option<usize>,
    perturbation: Option<f32>,
    start: Option<String>,
    senses: Option<Vec<Sense>>,
    /// `false` delivers the first level, even if a `solvable-…` fitness would give it 0.
    pub(super) repair: Option<bool>,

    /// Read by `train`, as the seed to use when none is given.
    #[serde(rename = "train_seed")]
    _train_seed: Option<u64>,
    pub(super) train_sizes: Option<Vec<Size>>,
    /// Made ground to train on, and the blocks in one tile of it.
    pub(super) train_on: Vec<Terrain>,
    pub(super) train_tile: Option<usize>,
    /// For fitnesses of finished plans: the settlement that is planned, the sites of each generation, and the first
    /// generation that is judged so.
    pub(super) plan_recipe: Option<String>,
    pub(super) plan_sites: Option<usize>,
    pub(super) plans_from: Option<usize>,
    pub(super) generations: Option<usize>,
    pub(super) population: Option<usize>,
    pub(super) levels: Option<usize>,
    pub(super) finalists: Option<usize>,
    pub(super) window: Option<usize>,
    pub(super) mutation: Rates,
    pub(super) fitness: Vec<Term>,
}

impl Settings {
    /// The scan of a new network. What the recipe leaves out is as in the PCGNN paper.
    pub(super) fn new_scan(&self, volumetric: bool) -> Result<Scan> {
        if self.tiles.is_none() {
            return Err(Error::invalid("training needs `tiles`, as in tiles = [\"house\", \"road\", \"garden\"]"));
        }
        self.applied_to(Scan {
            tiles: Vec::new(),
            volumetric,
            context: 1,
            predict: 1,
            passes: 1,
            centre: false,
            one_hot: false,
            random_inputs: 4,
            perturbation: 0.0,
            start: None,
            senses: Vec::new(),
        })
    }

    /// `base` with the keys that the recipe sets.
    pub(super) fn applied_to(&self, base: Scan) -> Result<Scan> {
        let tiles = self.legend(base.tiles)?;
        let start = match self.start.as_deref() {
            None => base.start,
            Some("random") => None,
            Some(name) => Some(tile_named(&tiles, name).map_err(|error| error.within("`start`"))?),
        };
        let scan = Scan {
            tiles,
            start,
            senses: self.senses.clone().unwrap_or(base.senses),
            volumetric: base.volumetric,
            context: self.context.unwrap_or(base.context),
            predict: self.predict.unwrap_or(base.predict),
            passes: self.passes.unwrap_or(base.passes),
            centre: self.centre.unwrap_or(base.centre),
            one_hot: self.one_hot.unwrap_or(base.one_hot),
            random_inputs: self.random_inputs.unwrap_or(base.random_inputs),
            perturbation: self.perturbation.unwrap_or(base.perturbation),
        };
        scan.check()?;
        Ok(scan)
    }

    /// A tile with no symbol takes the first letter of its name that is still free.
    fn legend(&self, mut tiles: Vec<TileKind>) -> Result<Vec<TileKind>> {
        if let Some(names) = &self.tiles
            && !names.iter().eq(tiles.iter().map(|tile| &tile.name))
        {
            tiles.clear();
            for name in names {
                if tiles.iter().any(|tile| tile.name == *name) {
                    return Err(Error::invalid(format!("`tiles` names `{name}` twice")));
                }
                let mut choices = name.chars().filter(char::is_ascii_graphic).chain('!'..='~');
                let symbol = choices.find(|&symbol| tiles.iter().all(|tile| tile.symbol != symbol));
                tiles.push(TileKind::new(name, symbol.unwrap_or('?')));
            }
        }

        if let Some(symbols) = &self.symbols {
            let is_usable =
                |symbol: char| !symbol.is_whitespace() && !symbol.is_control() && symbols.matches(symbol).count() == 1;
            if symbols.chars().count() != tiles.len() || !symbols.chars().all(is_usable) {
                let count = tiles.len();
                return Err(Error::invalid(format!("`symbols` must be {count} different visible characters")));
            }
            for (tile, symbol) in tiles.iter_mut().zip(symbols.chars()) {
                tile.symbol = symbol;
            }
        }
        Ok(tiles)
    }
}
