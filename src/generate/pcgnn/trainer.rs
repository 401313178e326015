//! Evolves a generator: Algorithm 1 of the PCGNN paper.

use std::sync::Arc;

use rayon::prelude::*;

use super::fitness::{Fitness, Objective};
use super::grounds::{self, Ground};
use super::model::Model;
use super::scan::{Scan, Surroundings};
use super::settings::{Rates, Settings};
use super::trial::{Proving, Trial};
use crate::base::seed::{self, Stream};
use crate::base::{Error, Progress, Result};
use crate::generate::limits::{check_range, check_size};
use crate::generate::{Generator, LandTiles, Recipe};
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
/// The generations' worth of trials that it is judged on.
const FINAL_TRIALS: usize = 16;

/// What each random stream of a training decides.
enum Draw {
    Breeding = 0,
    Archive = 1,
    Levels = 2,
    FinalLevels = 3,
    Grounds = 4,
    Trials = 5,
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
    pub(crate) proving: Proving,
    pub(crate) trials: Vec<(f64, Box<dyn Trial>)>,
}

/// The sketches of each level of one generator.
type Behaviour = Vec<Sketch>;

impl Trainer {
    /// With no trials yet. It comes with the weights of the recipe's `plan` fitnesses.
    pub(crate) fn of_levels(recipe: &Recipe) -> Result<(Self, Vec<f64>)> {
        if recipe.generator()? != "pcgnn" {
            return Err(recipe.error("not a `pcgnn` recipe"));
        }
        Self::from_settings(recipe, &recipe.settings()?).map_err(|error| error.within(recipe.source()))
    }

    fn from_settings(recipe: &Recipe, settings: &Settings) -> Result<(Self, Vec<f64>)> {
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
            proving: Proving {
                recipe: recipe.clone(),
                settlement: settings.plan_recipe.clone().unwrap_or("town".to_owned()),
                terrains: settings.train_on.clone(),
                sites: check_range("`plan_sites`", settings.plan_sites.unwrap_or(4), 1..=64)?,
                from: settings.plans_from.unwrap_or(1),
            },
            trials: Vec::new(),
        };
        trainer.check_sizes()?;

        let mut plan_weights = Vec::new();
        for (number, term) in (1..).zip(&settings.fitness) {
            let within = |error: Error| error.within(format!("fitness {number}"));
            let weight = term.weight.unwrap_or(1.0);
            let needs_ground = if term.is_of_plans() {
                term.refuse_idle_keys().map_err(within)?;
                plan_weights.push(weight);
                true
            } else {
                let objective = term.objective(&trainer.scan.tiles, &trainer.sizes).map_err(within)?;
                let needs_ground = objective.needs_ground();
                trainer.objectives.push((weight, objective));
                needs_ground
            };
            if needs_ground && trainer.terrains.is_empty() {
                return Err(within(no_ground()));
            }
        }
        Ok((trainer, plan_weights))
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

    /// As [`Self::with_fitness`], for a function that also sees the made ground of the recipe's `train_on`. Tiles that
    /// the ground has taken hold the last of the recipe's `tiles`.
    #[must_use]
    pub fn with_land_fitness(
        mut self,
        weight: f64,
        fitness: impl Fn(&Grid, &LandTiles) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.objectives.push((weight, Objective::OnLand(Box::new(fitness))));
        self
    }

    fn check_fitnesses(&self) -> Result<()> {
        let of_levels = self.objectives.iter().map(|(weight, _)| *weight);
        let weights: Vec<f64> = of_levels.chain(self.trials.iter().map(|(weight, _)| *weight)).collect();
        for weight in &weights {
            check_range("a fitness `weight`", *weight, 0.0..=1e9)?;
        }
        if weights.iter().all(|weight| *weight == 0.0) {
            return Err(Error::invalid("nothing to train for; add a [[fitness]] table with a weight above 0"));
        }

        let needs_ground = !self.trials.is_empty() || self.objectives.iter().any(|(_, it)| it.needs_ground());
        if needs_ground && self.terrains.is_empty() {
            return Err(no_ground().within("a fitness"));
        }
        Ok(())
    }

    /// The trials that count in a generation. With no other fitness, they count from the first.
    fn trials_in(&self, generation: usize) -> &[(f64, Box<dyn Trial>)] {
        let is_all_there_is = self.objectives.iter().all(|(weight, _)| *weight == 0.0);
        if generation >= self.proving.from || is_all_there_is { &self.trials } else { &[] }
    }

    /// For each network, the sum of its trials' scores by their weights.
    fn try_out(
        &self,
        networks: &[Network],
        generation: usize,
        round: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<f64>> {
        let mut totals = vec![0.0; networks.len()];
        for (weight, trial) in self.trials_in(generation) {
            let model = |network: &Network| Model::new(seed, self.scan.clone(), network.clone(), Curve::default());
            let models: Vec<Arc<dyn Generator>> = networks.iter().map(|it| Arc::new(model(it)) as _).collect();
            let scores = trial.scores(&models, seed::derive(seed, &[Draw::Trials as i64]), round, progress)?;
            for (total, score) in totals.iter_mut().zip(scores) {
                *total += weight * finite(score);
            }
        }
        Ok(totals)
    }

    /// Evolves a population and returns the best of its last generation. The result depends only
    /// on the settings and the seed.
    pub fn train(&self, seed: u64, progress: &dyn Progress) -> Result<Model> {
        self.check_fitnesses()?;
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
            let networks: Vec<Network> = population.genomes().par_iter().map(Network::compile).collect();
            let levels: Vec<Vec<Grid>> = networks.par_iter().map(|it| self.draw(it, &seeds, &grounds)).collect();

            let weights = self.objectives.iter().map(|it| it.0).chain(self.trials_in(generation).iter().map(|it| it.0));
            let all_weights: f64 = weights.sum();
            let of_levels = self.judge(&levels, &grounds, all_weights, &mut archives, &mut random);
            let of_trials = self.try_out(&networks, generation, generation, seed, progress)?;
            let fitness: Vec<f64> = of_levels.iter().zip(of_trials).map(|(a, b)| a + b / all_weights).collect();

            let best = if generation == self.generations && self.finalists > 1 {
                self.hold_final(&networks, &fitness, &stock, seed, progress)?
            } else {
                first_highest(&fitness)
            };

            curve.rows.push(vec![generation as f64, fitness[best], mean(fitness.iter().copied())]);
            progress.status(&format!("fitness {:.3}", fitness[best]));
            progress.advance(1);
            if generation == self.generations {
                return Ok(Model::new(seed, self.scan.clone(), networks[best].clone(), curve));
            }
            population.advance(&fitness);
        }
    }

    /// The finalist whose fresh levels score best, novelty aside. On a generation's few levels, a
    /// network that fails one in twenty looks as good as one that never fails.
    fn hold_final(
        &self,
        networks: &[Network],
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
        let mean_quality = |network: &Network| -> Result<f64> {
            let mut scores = Vec::new();
            for round in 0..FINAL_LEVELS {
                progress.check()?;
                let grounds = grounds::in_turn(stock, round as usize);
                let levels = self.draw(network, &[seed::derive(seed, &[Draw::FinalLevels as i64, round])], &grounds);
                scores.extend(
                    levels.iter().enumerate().map(|(index, level)| quality(level, grounds.get(index).copied())),
                );
            }
            Ok(mean(scores.into_iter()))
        };
        let networks: Vec<Network> = finalists.iter().map(|finalist| networks[*finalist].clone()).collect();
        let mut totals: Vec<f64> = networks.par_iter().map(mean_quality).collect::<Result<_>>()?;

        for round in 1..=FINAL_TRIALS {
            let scores = self.try_out(&networks, self.generations, self.generations + round, seed, progress)?;
            for (total, score) in totals.iter_mut().zip(scores) {
                *total += score / FINAL_TRIALS as f64;
            }
        }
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

    /// For each generator, the sum of its levels' scores, each by its share of `all_weights`.
    fn judge(
        &self,
        levels: &[Vec<Grid>],
        grounds: &[&Ground],
        all_weights: f64,
        archives: &mut [Vec<Behaviour>],
        random: &mut Stream,
    ) -> Vec<f64> {
        let sketch = |distance: Distance, own: &[Grid]| own.iter().map(|level| distance.sketch(level)).collect();
        let mut totals = vec![0.0; levels.len()];
        for ((weight, objective), past) in self.objectives.iter().zip(archives) {
            let scores: Vec<f64> = match *objective {
                Objective::Level(_) | Objective::Shares(_) | Objective::Land(..) | Objective::OnLand(_) => {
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

fn no_ground() -> Error {
    Error::invalid("needs ground, as in train_on = [\"hills\"]")
}

/// A user's function may divide by zero.
fn finite(score: f64) -> f64 {
    if score.is_finite() { score } else { 0.0 }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.sum::<f64>() / count as f64
}
