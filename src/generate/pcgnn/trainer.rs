//! Evolves a generator: Algorithm 1 of the PCGNN paper.

use rayon::prelude::*;

use super::fitness::{Fitness, Objective};
use super::grounds::{self, Ground};
use super::model::Model;
use super::scan::{Scan, Surroundings};
use super::settings::{Rates, Settings};
use crate::base::seed::{self, Stream};
use crate::base::{Error, Progress, Result};
use crate::generate::Recipe;
use crate::generate::limits::{check_range, check_size};
use crate::grid::distance::{Distance, Sketch};
use crate::grid::{Cell, Grid};
use crate::learn::neat::{Innovations, Mutation, Network, Population};
use crate::learn::{Curve, first_highest, novelty};
use crate::site::Terrain;

/// The most tiles that one generation may hold in memory.
const MOST_TILES: usize = 1 << 29;
const MOST_TILES_IN_A_LEVEL: usize = 1 << 22;
/// The levels of each size that a finalist is judged on.
const FINAL_LEVELS: i64 = 500;

/// What each random stream of a training decides.
enum Draw {
    Breeding = 0,
    Archive = 1,
    Levels = 2,
    FinalLevels = 3,
    Grounds = 4,
}

/// Evolves the generator that a recipe describes.
pub struct Trainer {
    scan: Scan,
    sizes: Vec<Cell>,
    /// The kinds of ground that levels are judged on, if any, and the blocks in one tile of it.
    terrains: Vec<Terrain>,
    tile: usize,
    generations: usize,
    population: usize,
    /// For each size.
    levels: usize,
    /// How many of the last generation's best networks are judged again.
    finalists: usize,
    /// A square of this side must be all one tile to count as that tile (MCHAMR, Section V-B).
    window: usize,
    rates: Mutation,
    objectives: Vec<(f64, Objective)>,
}

/// The sketches of each level of one generator.
type Behaviour = Vec<Sketch>;

impl Trainer {
    /// Reads the settings and fitness functions of a `pcgnn` recipe.
    pub fn new(recipe: &Recipe) -> Result<Self> {
        if recipe.generator()? != "pcgnn" {
            return Err(recipe.error("not a `pcgnn` recipe"));
        }
        Self::from_settings(&recipe.settings()?).map_err(|error| error.within(recipe.source()))
    }

    fn from_settings(settings: &Settings) -> Result<Self> {
        let sizes: Vec<Cell> = match &settings.train_sizes {
            Some(sizes) => sizes.iter().map(|size| size.or_height(1)).collect(),
            None => vec![[10, 1, 10]],
        };
        check_range("the number of `train_sizes`", sizes.len(), 1..=16)?;
        let mut trainer = Self {
            scan: settings.new_scan(sizes.iter().any(|size| size[1] > 1))?,
            sizes,
            terrains: settings.train_on.clone(),
            tile: check_range("`train_tile`", settings.train_tile.unwrap_or(10), 1..=64)?,
            generations: check_range("`generations`", settings.generations.unwrap_or(150), 1..=1_000_000)?,
            population: check_range("`population`", settings.population.unwrap_or(50), 2..=5000)?,
            levels: check_range("`levels`", settings.levels.unwrap_or(5), 1..=1000)?,
            finalists: check_range("`finalists`", settings.finalists.unwrap_or(1), 1..=5000)?,
            window: check_range("`window`", settings.window.unwrap_or(1), 1..=100)?,
            rates: match settings.mutation {
                Rates::Paper => Mutation::PCGNN,
                Rates::Gentle => Mutation::GENTLE,
            },
            objectives: Vec::new(),
        };
        trainer.check_sizes()?;

        for (number, term) in (1..).zip(&settings.fitness) {
            let objective = term.objective(&trainer.scan.tiles, &trainer.sizes);
            let objective = objective.map_err(|error| error.within(format!("fitness {number}")))?;
            if matches!(objective, Objective::Land(..)) && trainer.terrains.is_empty() {
                return Err(Error::invalid(format!("fitness {number}: needs ground, as in train_on = [\"hills\"]")));
            }
            trainer.objectives.push((term.weight.unwrap_or(1.0), objective));
        }
        Ok(trainer)
    }

    fn check_sizes(&self) -> Result<()> {
        let most = MOST_TILES / (self.population * self.levels * self.sizes.len());
        for &size in &self.sizes {
            check_size(self.drawn_size(size), most.min(MOST_TILES_IN_A_LEVEL))
                .map_err(|error| error.within("`train_sizes`"))?;
        }

        check_range("the number of terrains in `train_on`", self.terrains.len(), 0..=32)?;
        let is_map = |size: &Cell| size[1] == 1 && size[0].max(size[2]) * self.tile <= grounds::LONGEST_SIDE;
        if !self.terrains.is_empty() && (self.window > 1 || !self.sizes.iter().all(is_map)) {
            return Err(Error::invalid(format!(
                "`train_on` needs flat `train_sizes` of at most {} blocks a side, and no `window`",
                grounds::LONGEST_SIDE
            )));
        }
        Ok(())
    }

    /// Adds a fitness function to the recipe's. The total is the weighted mean of them all.
    #[must_use]
    pub fn with_fitness(mut self, weight: f64, fitness: impl Fitness + 'static) -> Self {
        self.objectives.push((weight, Objective::Level(Box::new(fitness))));
        self
    }

    /// Evolves a population and returns the best of its last generation. The result depends only
    /// on the settings and the seed.
    pub fn train(&self, seed: u64, progress: &dyn Progress) -> Result<Model> {
        for (weight, _) in &self.objectives {
            check_range("a fitness `weight`", *weight, 0.0..=1e9)?;
        }
        if self.objectives.iter().all(|(weight, _)| *weight == 0.0) {
            return Err(Error::invalid("nothing to train for; add a [[fitness]] table with a weight above 0"));
        }

        let innovations = Innovations::new(self.scan.inputs(), self.scan.outputs());
        let breeding = seed::stream(seed, &[Draw::Breeding as i64]);
        let mut population = Population::new(self.population, innovations, self.rates, breeding);
        let mut archives = vec![Vec::new(); self.objectives.len()];
        let mut random = seed::stream(seed, &[Draw::Archive as i64]);
        let mut curve = Curve::new(&["generation", "best fitness", "mean fitness"]);
        let ground_seed = seed::derive(seed, &[Draw::Grounds as i64]);
        let stock = grounds::make(&self.terrains, &self.sizes, self.tile, ground_seed, progress)?;

        progress.stage("evolving", self.generations as u64);
        loop {
            progress.check()?;
            let generation = curve.rows.len() + 1;
            let seed_of = |level: usize| seed::derive(seed, &[Draw::Levels as i64, generation as i64, level as i64]);
            let seeds: Vec<u64> = (0..self.levels).map(seed_of).collect();
            let grounds = grounds::in_turn(&stock, generation);
            let draw = |genome| self.draw(&Network::compile(genome), &seeds, &grounds);
            let levels: Vec<Vec<Grid>> = population.genomes().par_iter().map(draw).collect();

            let fitness = self.judge(&levels, &grounds, &mut archives, &mut random);
            let best = if generation == self.generations && self.finalists > 1 {
                self.hold_final(&population, &fitness, &stock, seed, progress)?
            } else {
                first_highest(&fitness)
            };

            curve.rows.push(vec![generation as f64, fitness[best], mean(fitness.iter().copied())]);
            progress.status(&format!("fitness {:.3}", fitness[best]));
            progress.advance(1);
            if generation == self.generations {
                return Ok(Model::new(seed, self.scan.clone(), Network::compile(&population.genomes()[best]), curve));
            }
            population.advance(&fitness);
        }
    }

    /// The finalist whose fresh levels score best, novelty aside. On a generation's few levels, a
    /// network that fails one in twenty looks as good as one that never fails.
    fn hold_final(
        &self,
        population: &Population,
        fitness: &[f64],
        stock: &[Ground],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<usize> {
        let mut finalists: Vec<usize> = (0..fitness.len()).collect();
        finalists.sort_by(|&a, &b| fitness[b].total_cmp(&fitness[a]));
        finalists.truncate(self.finalists);

        let quality = |level: &Grid, ground: Option<&Ground>| -> f64 {
            self.objectives.iter().map(|(weight, objective)| weight * finite(objective.score(level, ground))).sum()
        };
        let total = |&finalist: &usize| -> Result<f64> {
            let network = Network::compile(&population.genomes()[finalist]);
            let mut total = 0.0;
            for round in 0..FINAL_LEVELS {
                progress.check()?;
                let grounds = grounds::in_turn(stock, round as usize);
                let levels = self.draw(&network, &[seed::derive(seed, &[Draw::FinalLevels as i64, round])], &grounds);
                let scores =
                    levels.iter().enumerate().map(|(index, level)| quality(level, grounds.get(index).copied()));
                total += scores.sum::<f64>();
            }
            Ok(total)
        };
        let totals: Vec<f64> = finalists.par_iter().map(total).collect::<Result<_>>()?;
        Ok(finalists[first_highest(&totals)])
    }

    fn drawn_size(&self, [x, y, z]: Cell) -> Cell {
        [x * self.window, y, z * self.window]
    }

    /// A level for each seed: on each ground if there are any, else at each size.
    fn draw(&self, network: &Network, seeds: &[u64], grounds: &[&Ground]) -> Vec<Grid> {
        if !grounds.is_empty() {
            return grounds.iter().flat_map(|ground| ground.levels(&self.scan, network, seeds)).collect();
        }
        let at_size = |&size: &Cell| self.scan.levels(network, self.drawn_size(size), seeds, Surroundings::default());
        let drawn = self.sizes.iter().flat_map(at_size);
        drawn.map(|level| if self.window == 1 { level } else { self.collapse(&level) }).collect()
    }

    /// One tile for each window: its tile if it is uniform, else the start tile.
    fn collapse(&self, level: &Grid) -> Grid {
        let ([width, height, depth], side) = (level.size(), self.window);
        Grid::from_fn([width / side, height, depth / side], |[x, y, z]| {
            let first = level[[x * side, y, z * side]];
            let uniform =
                (0..side * side).all(|step| level[[x * side + step % side, y, z * side + step / side]] == first);
            if uniform { first } else { self.scan.start.unwrap_or_default() }
        })
    }

    /// The fitness of each generator, given its levels.
    fn judge(
        &self,
        levels: &[Vec<Grid>],
        grounds: &[&Ground],
        archives: &mut [Vec<Behaviour>],
        random: &mut Stream,
    ) -> Vec<f64> {
        let all_weights: f64 = self.objectives.iter().map(|(weight, _)| weight).sum();
        let sketch = |distance: Distance, own: &[Grid]| own.iter().map(|level| distance.sketch(level)).collect();
        let mut totals = vec![0.0; levels.len()];
        for ((weight, objective), past) in self.objectives.iter().zip(archives) {
            let scores: Vec<f64> = match *objective {
                Objective::Level(_) | Objective::Shares(_) | Objective::Land(..) => {
                    let score = |(index, level): (usize, &Grid)| {
                        objective.score(level, grounds.get(index / self.levels).copied())
                    };
                    levels.par_iter().map(|own| mean(own.iter().enumerate().map(score))).collect()
                }
                Objective::IntraNovelty { distance, neighbours } => {
                    let of_one_size = |own: &[Grid]| {
                        let sketches: Behaviour = sketch(distance, own);
                        mean(novelty::scores(&sketches, &[], neighbours, Sketch::distance).into_iter())
                    };
                    levels.par_iter().map(|own| mean(own.chunks(self.levels).map(of_one_size))).collect()
                }
                Objective::Novelty { distance, neighbours, archive } => {
                    let behaviours: Vec<Behaviour> = levels.par_iter().map(|own| sketch(distance, own)).collect();
                    let apart = |a: &Behaviour, b: &Behaviour| mean(a.iter().zip(b).map(|(a, b)| a.distance(b)));
                    let scores = novelty::scores(&behaviours, past, neighbours, apart);
                    novelty::remember(past, &behaviours, archive, random);
                    scores
                }
            };
            for (total, score) in totals.iter_mut().zip(scores) {
                *total += weight / all_weights * finite(score);
            }
        }
        totals
    }
}

/// A user's function may divide by zero.
fn finite(score: f64) -> f64 {
    if score.is_finite() { score } else { 0.0 }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.sum::<f64>() / count as f64
}
