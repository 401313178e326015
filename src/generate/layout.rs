//! What a generator is asked for, and the map of tiles that it answers with.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{LandTiles, Recipe};
use crate::base::{Error, Progress, Result, Silent};
use crate::game::Turn;
use crate::grid::{Cell, CharGrid, Grid, Tile};
use crate::voxel::{Bounds, Pos};

/// Makes maps of tiles. Any generator can be a node of a MCHAMR tree.
pub trait Generator: Send + Sync {
    /// A map of exactly `request.size` tiles that depends only on the request.
    fn generate(&self, request: &Request) -> Result<Layout>;
}

/// One map to make.
#[derive(Clone)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Tiles along x, y and z.
    pub size: Cell,
    /// The source of all randomness.
    pub seed: u64,
    /// Cells that the site has already taken (water, cliffs, land left wild). A generator plans
    /// around them as it does around the map's edge; what it puts in them is ignored.
    pub blocked: Option<Grid<bool>>,
    /// The recipe that named the generator.
    pub(crate) recipe: Option<&'a Recipe>,
    /// A slow generator asks it now and then whether to stop.
    pub progress: &'a dyn Progress,
    /// The ground under the map, when it is for a site.
    pub(crate) land: Option<LandTiles>,
}

impl<'a> Request<'a> {
    /// A request with no blocked cells, which is never cancelled.
    pub fn new(size: Cell, seed: u64) -> Self {
        Self { size, seed, blocked: None, recipe: None, progress: &Silent, land: None }
    }

    pub(crate) fn with_progress(size: Cell, seed: u64, progress: &'a dyn Progress) -> Self {
        Self { progress, ..Self::new(size, seed) }
    }

    /// The ground under the map, when it is for a site.
    pub fn land(&self) -> Option<&LandTiles> {
        self.land.as_ref()
    }

    /// The keys of the recipe that named this generator, apart from those that every recipe may have. With
    /// `#[serde(deny_unknown_fields)]` on `T`, a misspelt key is an error that suggests the right one.
    pub fn settings<T: DeserializeOwned>(&self) -> Result<T> {
        match self.recipe {
            Some(recipe) => recipe.settings(),
            None => toml::Table::new().try_into().map_err(Error::invalid),
        }
    }
}

impl fmt::Debug for Request<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Request");
        fields.field("size", &self.size).field("seed", &self.seed).field("blocked", &self.blocked);
        fields.finish_non_exhaustive()
    }
}

/// One type of tile.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TileKind {
    /// What recipes and styles call it, such as `road`.
    pub name: String,
    /// Its character in a text grid.
    pub symbol: char,
}

impl TileKind {
    /// A tile type with this name and character.
    pub fn new(name: impl Into<String>, symbol: char) -> Self {
        Self { name: name.into(), symbol }
    }
}

/// A map of named tiles. It knows no block names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// Indices into the legend.
    pub grid: Grid,
    /// The tile types.
    pub legend: Vec<TileKind>,
    /// The way through a maze, from entrance to exit: the cells that a player's feet pass.
    pub path: Vec<Cell>,
    /// The changes that made the map, in order, starting from a map full of tile 0.
    pub(crate) edits: Vec<(Cell, Tile)>,
    /// Figures for the user, such as the diameter or the number of tiles repaired.
    pub(crate) report: BTreeMap<String, Value>,
    /// What the builder of this kind of map needs besides the tiles.
    pub(crate) hints: BTreeMap<String, Value>,
    /// Tiles that were placed together as one thing share a number other than 0.
    pub(crate) owners: Option<Grid<u32>>,
    /// For WFC: how many choices had been made when each tile was decided.
    pub(crate) order: Option<Grid<u32>>,
}

impl Layout {
    /// Adds a figure to the report.
    pub(super) fn note(&mut self, name: &str, value: impl Into<serde_json::Value>) {
        self.report.insert(name.to_owned(), value.into());
    }

    /// A map whose tiles index `legend`.
    pub fn new(grid: Grid, legend: Vec<TileKind>) -> Self {
        Self {
            grid,
            legend,
            path: Vec::new(),
            edits: Vec::new(),
            report: BTreeMap::new(),
            hints: BTreeMap::new(),
            owners: None,
            order: None,
        }
    }

    /// The tile with this name.
    pub(crate) fn tile(&self, name: &str) -> Option<Tile> {
        self.legend.iter().position(|kind| kind.name == name).map(|index| index as Tile)
    }

    /// With its tiles and its path turned as blocks are.
    pub(crate) fn turned(&self, turn: Turn) -> Self {
        let pos_of = |cell: Cell| Pos::from(cell.map(|along| along as i32));
        let bounds = Bounds::sized(Pos::default(), pos_of(self.grid.size()));
        let cell_of = |pos: Pos| <[i32; 3]>::from(pos).map(|along| along as usize);
        let moved = |cell: Cell| cell_of(turn.pos(pos_of(cell)) + turn.shift(bounds));

        let mut grid = Grid::new(cell_of(turn.bounds(bounds).size()), 0);
        for cell in self.grid.places() {
            grid[moved(cell)] = self.grid[cell];
        }
        let path = self.path.iter().copied().map(moved).collect();
        Self { path, report: self.report.clone(), ..Self::new(grid, self.legend.clone()) }
    }

    /// The map as a text grid.
    pub fn to_text(&self) -> String {
        let symbols: CharGrid =
            self.grid.map(|&tile| self.legend.get(usize::from(tile)).map_or('?', |kind| kind.symbol));
        symbols.to_string()
    }
}
