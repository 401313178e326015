//! `generate`.

use std::fmt::{Debug, Display};
use std::path::Path;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use voxwright::generate::maze::{Door, Environment, Metrics, Step, Targets, Task};
use voxwright::generate::pcgnn::{Fitness, Model, Trainer};
use voxwright::generate::{Generator, Layout, Recipe, Request, Size, TileKind};
use voxwright::grid::{Cell, Grid, Tile};
use voxwright::{Error, Progress, Result};

const _: fn(Door) -> [isize; 3] = |it| it;
const _: fn(&Grid) -> Metrics = voxwright::generate::maze::measure;

implement!(Environment: Send + Sync + Clone + Debug);
const _: fn(Task, Cell) -> Result<Environment> = Environment::new;
const _: fn(Environment, Targets) -> Result<Environment> = Environment::with_targets;
const _: fn(Environment, usize) -> Result<Environment> = Environment::with_sweeps;
const _: fn(&mut Environment, u64) = Environment::reset;
const _: fn(&mut Environment, [Door; 2]) -> Result<()> = Environment::reset_with_doors;
const _: fn(&mut Environment, Tile) -> Result<Step> = Environment::step;
const _: fn(&Environment) -> Cell = Environment::cursor;
const _: fn(&Environment) -> &Grid = Environment::level;
const _: fn(&Environment) -> Option<[Door; 2]> = Environment::doors;
const _: fn(&Environment) -> Metrics = Environment::metrics;
const _: fn(&Environment) -> Vec<Cell> = Environment::path;
const _: fn(&Environment) -> bool = Environment::is_valid;

implement!(Step: Send + Sync + Clone + Copy + Debug + PartialEq);
const _: fn(Step) -> f32 = |it| it.reward;
const _: fn(Step) -> bool = |it| it.done;
const _: Tile = voxwright::generate::maze::AIR;
const _: Tile = voxwright::generate::maze::CHEST;
const _: Tile = voxwright::generate::maze::ENEMY;

implement!(Metrics: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
const _: fn(Metrics) -> Option<u32> = |it| it.length;
const _: fn(Metrics) -> u32 = |it| it.jumps;
const _: fn(Metrics) -> u32 = |it| it.reach;
const _: fn(Metrics) -> u32 = |it| it.chests;
const _: fn(Metrics) -> u32 = |it| it.enemies;
const _: fn(Metrics) -> u32 = |it| it.nearest_enemy;
const _: Tile = voxwright::generate::maze::SOLID;

implement!(Targets: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
const _: fn(Targets) -> u32 = |it| it.length;
const _: fn(Targets) -> Option<u32> = |it| it.jumps;
const _: fn(u32, Option<u32>) -> Targets = Targets::new;

implement!(Task: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned);
const _: [Task; 3] = [Task::Diameter, Task::Doors, Task::Dungeon];

implement!(dyn Fitness: Send + Sync);
const _: fn(&(dyn Fitness + 'static), &Grid) -> f64 = <dyn Fitness>::score;

implement!(Model: Send + Sync + Clone + Debug + Serialize + DeserializeOwned + Generator);
const _: fn(&str) -> Result<Model> = Model::open;

fn _model_save(it: &Model, path: impl AsRef<Path>) -> Result<()> {
    Model::save(it, path)
}

const _: fn(&Model) -> f64 = Model::fitness;

implement!(Trainer: Send + Sync);
const _: fn(&Recipe) -> Result<Trainer> = Trainer::new;

fn _trainer_with_fitness(it: Trainer, weight: f64, fitness: impl Fitness + 'static) -> Trainer {
    Trainer::with_fitness(it, weight, fitness)
}

const _: fn(&Trainer, u64, &dyn Progress) -> Result<Model> = Trainer::train;

implement!(dyn Generator: Send + Sync);
const _: fn(&(dyn Generator + 'static), &Request<'_>) -> Result<Layout> = <dyn Generator>::generate;

implement!(Layout: Send + Sync + Clone + Debug);
const _: fn(Layout) -> Grid = |it| it.grid;
const _: fn(Layout) -> Vec<TileKind> = |it| it.legend;
const _: fn(Layout) -> Vec<Cell> = |it| it.path;
const _: fn(Grid, Vec<TileKind>) -> Layout = Layout::new;
const _: fn(&Layout) -> String = Layout::to_text;

implement!(Request<'static>: Send + Sync + Clone + Debug);
const _: fn(Request<'static>) -> Cell = |it| it.size;
const _: fn(Request<'static>) -> u64 = |it| it.seed;
const _: fn(Request<'static>) -> Option<Grid<bool>> = |it| it.blocked;
const _: fn(Request<'static>) -> &'static dyn Progress = |it| it.progress;
const _: fn(Cell, u64) -> Request<'static> = Request::new;

fn _request_settings<T: DeserializeOwned>(it: &Request<'static>) -> Result<T> {
    Request::settings(it)
}

implement!(TileKind: Send + Sync + Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
const _: fn(TileKind) -> String = |it| it.name;
const _: fn(TileKind) -> char = |it| it.symbol;

fn _tile_kind_new(name: impl Into<String>, symbol: char) -> TileKind {
    TileKind::new(name, symbol)
}

implement!(Recipe: Send + Sync + Clone + Debug + FromStr<Err = Error>);
const _: fn(&str) -> Result<Recipe> = Recipe::open;
const _: fn(&mut Recipe, &str, &str) -> Result<()> = Recipe::set;
const _: fn(Recipe, &str, &[u8]) -> Recipe = Recipe::with_file;
const _: fn(&Recipe) -> String = Recipe::name;
const _: fn(&Recipe) -> Result<Box<dyn Generator>> = Recipe::to_generator;

implement!(Size: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + DeserializeOwned + FromStr<Err = Error>);
implement!(Size: TryFrom<String, Error = Error> + Display);
