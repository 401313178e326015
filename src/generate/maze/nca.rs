//! Diverse generators: 3D neural cellular automata, evolved by CMA-ME over emptiness and diameter.

use rand::Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::draft::{self, Draft};
use super::task::{AIR, Goal};
use super::{TRAIL_HINT, Task, polish};
use crate::base::source::Source;
use crate::base::{Error, Progress, Result, seed};
use crate::generate::archive::{self, CellChoice, EliteMap};
use crate::generate::learned::{self, Stamp, Trained, check_range, check_size};
use crate::generate::{Generator, Layout, Recipe, Request};
use crate::grid::distance::Distance;
use crate::grid::{Cell, Grid, Tile};
use crate::learn::Curve;
use crate::learn::cma_me::CmaMe;
use crate::learn::elites::{Archive, Elite, bin};
use crate::learn::tensors::{TensorFile, to_half_precision};

const FORMAT: &str = "voxwright-nca";
const CHANNELS: usize = 32;
/// A 3×3×3 convolution over two one-hot tiles, then two 1×1×1 convolutions; each with biases.
const LAYERS: [(usize, usize); 3] = [(27 * 2, CHANNELS), (CHANNELS, CHANNELS), (CHANNELS, 2)];
const WEIGHTS: usize = 55 * CHANNELS + 33 * CHANNELS + 33 * 2;
const STEPS: usize = 50;
const TRAIN_SIZE: Cell = [7; 3];
const LEVELS: i64 = 10;
const WANTED_JUMPS: u32 = 5;
const EMPTINESS_BINS: usize = 10;
const DIAMETER_BINS: usize = 16;
/// The diameter that the last bin ends at.
const LONGEST: f64 = 96.0;
const MOST_TILES: usize = 64 * 64 * 64;
const ATTEMPTS: i64 = 8;
const REPAIR_STEPS: u64 = 20_000;

type Channels = [f32; CHANNELS];

/// A genome, arranged for speed.
struct Automaton {
    /// For each of the nine rows of a neighbourhood, what each of its 27 states adds to the first
    /// layer. A cell is padding (0), air (1) or solid (2).
    rows: Vec<[Channels; 27]>,
    first_biases: Channels,
    /// The last row is the biases.
    second: Vec<Channels>,
    /// How much more each channel, and then the bias, says "solid" than "air".
    verdict: Vec<f32>,
}

#[inline(always)]
fn add_scaled(mut sums: Channels, scale: f32, values: &Channels) -> Channels {
    for channel in 0..CHANNELS {
        sums[channel] += scale * values[channel];
    }
    sums
}

impl Automaton {
    fn new(genome: &[f32]) -> Self {
        let (first, rest) = genome.split_at(55 * CHANNELS);
        let (second, third) = rest.split_at(33 * CHANNELS);
        let first: &[Channels] = first.as_chunks().0;
        let added = |row: usize, state: usize| -> Channels {
            let cells = [state % 3, state / 3 % 3, state / 9];
            let lit =
                (0..3).filter(|&place| cells[place] > 0).map(|place| &first[(3 * row + place) * 2 + cells[place] - 1]);
            lit.fold([0.0; CHANNELS], |sums, weights| add_scaled(sums, 1.0, weights))
        };
        Self {
            rows: (0..9).map(|row| std::array::from_fn(|state| added(row, state))).collect(),
            first_biases: first[54],
            second: second.as_chunks().0.to_vec(),
            verdict: third.chunks(2).map(|pair| pair[1] - pair[0]).collect(),
        }
    }

    #[inline]
    fn is_solid(&self, states: [u8; 9]) -> bool {
        let relu = |values: Channels| values.map(|value| if value > 0.0 { value } else { 0.0 });
        let mut first = self.first_biases;
        for (row, state) in self.rows.iter().zip(states) {
            first = add_scaled(first, 1.0, &row[usize::from(state)]);
        }
        let mut second = self.second[CHANNELS];
        for (value, weights) in relu(first).into_iter().zip(&self.second) {
            second = add_scaled(second, value, weights);
        }
        let mut votes = [0.0; 4];
        for (values, weights) in relu(second).as_chunks::<4>().0.iter().zip(self.verdict.as_chunks::<4>().0) {
            votes = std::array::from_fn(|lane| votes[lane] + values[lane] * weights[lane]);
        }
        votes.iter().sum::<f32>() + self.verdict[CHANNELS] > 0.0
    }

    /// Runs 50 steps from random tiles. `watch` sees the level before the first step and after each.
    fn grow(&self, size: Cell, seed: u64, mut watch: impl FnMut(&dyn Fn() -> Grid)) -> Grid {
        let mut random = seed::stream(seed, &[]);
        let mut cells = Grid::new(size.map(|side| side + 2), 0u8);
        let inside: Vec<usize> =
            Grid::new(size, ()).places().map(|cell| cells.index_of(cell.map(|at| at + 1))).collect();
        inside.iter().for_each(|&index| cells.cells_mut()[index] = 1 + Tile::from(random.random::<bool>()));
        let offsets: [usize; 9] = std::array::from_fn(|row| cells.index_of([0, row / 3, row % 3]));
        let corner = cells.index_of([1; 3]);
        let level = |cells: &Grid| Grid::from_fn(size, |cell| cells[cell.map(|at| at + 1)] - 1);
        // Most cells soon rest or blink, so each remembers its last two neighbourhoods and answers.
        let mut memory = vec![[([u8::MAX; 9], 0); 2]; inside.len()];
        let mut rows: Vec<u8> = Vec::new();
        for step in 0..STEPS {
            watch(&|| level(&cells));
            rows.clear();
            rows.extend(cells.cells().windows(3).map(|row| row[0] + 3 * row[1] + 9 * row[2]));
            let mut settled = true;
            for (&index, memory) in inside.iter().zip(&mut memory) {
                let mut states = [0; 9];
                states.iter_mut().zip(&offsets).for_each(|(state, offset)| *state = rows[index - corner + offset]);
                if memory[step % 2].0 != states {
                    memory[step % 2] = (states, 1 + Tile::from(self.is_solid(states)));
                    settled = false;
                }
                cells.cells_mut()[index] = memory[step % 2].1;
            }
            if settled && (STEPS - 1 - step).is_multiple_of(2) {
                break;
            }
        }
        watch(&|| level(&cells));
        level(&cells)
    }
}

fn emptiness(level: &Grid) -> f64 {
    level.cells().iter().filter(|&&tile| tile == AIR).count() as f64 / level.cells().len() as f64
}

/// The fitness of Earle et al. (2022): validity + max(0, reliability + 10 × diversity).
fn judge(mut genome: Vec<f32>, seed: u64) -> Elite<Vec<f32>> {
    genome.iter_mut().for_each(|weight| *weight = to_half_precision(*weight));
    let automaton = Automaton::new(&genome);
    let levels: Vec<Grid> =
        (0..LEVELS).map(|level| automaton.grow(TRAIN_SIZE, seed::derive(seed, &[level]), |_| {})).collect();
    let metrics: Vec<_> = levels.iter().map(draft::measure).collect();
    let mean_and_spread = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt())
    };
    let (empty, empty_spread) = mean_and_spread(levels.iter().map(emptiness).collect());
    let (long, long_spread) =
        mean_and_spread(metrics.iter().map(|of| f64::from(of.length.unwrap_or(0)) / LONGEST).collect());
    let (odd_jumps, _) = mean_and_spread(metrics.iter().map(|of| of.jumps.abs_diff(WANTED_JUMPS).into()).collect());
    // Spreads are counted in bins.
    let reliability = -(empty_spread * EMPTINESS_BINS as f64 + long_spread * DIAMETER_BINS as f64) / 2.0;
    let fitness = (reliability + 10.0 * Distance::Hamming.among(&levels)).max(0.0) - odd_jumps;
    Elite { cell: vec![bin(empty, EMPTINESS_BINS), bin(long, DIAMETER_BINS)], fitness, genome }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    model: Option<String>,
    cell: Option<CellChoice>,
    trail: bool,
    #[serde(rename = "train_seed")]
    _train_seed: Option<u64>,
    evaluations: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    #[serde(flatten)]
    stamp: Stamp,
    /// The cell and fitness of each row of the tensor `genomes`.
    elites: Vec<([usize; 2], f64)>,
}

/// Evolves the archive of an `nca` recipe.
pub(crate) fn train(recipe: &Recipe, seed: u64, progress: &dyn Progress) -> Result<Trained> {
    let evaluations = recipe.settings::<Settings>()?.evaluations.unwrap_or(30_000);
    check_range("`evaluations`", evaluations, 1..=100_000_000).map_err(|error| recipe.error(error))?;
    let start = |random: &mut seed::Stream| {
        let scales =
            LAYERS.iter().flat_map(|&(inputs, outputs)| vec![1.0 / (inputs as f32).sqrt(); (inputs + 1) * outputs]);
        scales.map(|scale| scale * random.sample::<f32, _>(StandardNormal)).collect()
    };
    let mut search = CmaMe::new(start, 0.04, seed::stream(seed, &[0]));
    let mut curve = Curve::new(&["evaluations", "cells filled", "best fitness"]);
    let generations = evaluations.div_ceil(CmaMe::GENERATION);
    progress.stage("evolving", generations as u64);
    for generation in 1..=generations {
        progress.check()?;
        search.advance(|genome| judge(genome, seed::derive(seed, &[1])));
        let filled = search.archive.elites().len();
        curve.rows.push(vec![(generation * CmaMe::GENERATION) as f64, filled as f64, search.archive.best_fitness()]);
        progress.status(&format!("{filled} cells"));
        progress.advance(1);
    }
    let elites = search.archive.elites();
    let header = Header {
        stamp: Stamp::new(FORMAT, seed),
        elites: elites.iter().map(|elite| ([elite.cell[0], elite.cell[1]], elite.fitness)).collect(),
    };
    let mut file = TensorFile { header: serde_json::json!(header).to_string(), ..TensorFile::default() };
    let genomes = elites.iter().flat_map(|elite| elite.genome.iter().copied()).collect();
    file.tensors.insert("genomes".to_owned(), (vec![elites.len(), WEIGHTS], genomes));
    Ok(archive::trained(file.to_bytes()?, curve, map(&search.archive)))
}

fn map(archive: &Archive<Vec<f32>>) -> EliteMap {
    EliteMap::new(&[("emptiness (tenths)", EMPTINESS_BINS), ("diameter (sixes)", DIAMETER_BINS)], archive)
}

/// The `nca` generator: one automaton of an archive.
pub(crate) struct Nca {
    archive: Archive<Vec<f32>>,
    cell: Vec<usize>,
    trail: bool,
}

impl Nca {
    /// Without a `cell`, it takes the automaton of the longest mazes.
    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let archive = read(&learned::model_source(recipe, settings.model.as_deref())?)?;
        let longest =
            archive.elites().iter().max_by(|a, b| a.cell[1].cmp(&b.cell[1]).then(a.fitness.total_cmp(&b.fitness)));
        let elite = match &settings.cell {
            Some(choice) => choice.find(&archive).map_err(|error| recipe.error(error))?,
            None => longest.ok_or_else(|| recipe.error("the archive is empty"))?,
        };
        Ok(Self { cell: elite.cell.clone(), archive, trail: settings.trail })
    }

    pub(crate) fn map(&self) -> EliteMap {
        map(&self.archive)
    }
}

fn read(source: &Source) -> Result<Archive<Vec<f32>>> {
    let bytes = source.bytes()?;
    let parse = || {
        let file = TensorFile::parse(&bytes)?;
        let header: Header = Stamp::parse(FORMAT, &file.header)?;
        let in_range = header.elites.iter().all(|(cell, _)| cell[0] < EMPTINESS_BINS && cell[1] < DIAMETER_BINS);
        let genomes =
            file.tensors.get("genomes").filter(|(shape, _)| in_range && *shape == [header.elites.len(), WEIGHTS]);
        let (_, genomes) = genomes.ok_or_else(|| Error::invalid("the genomes do not match the header"))?;
        let elite = |(&(cell, fitness), genome): (&([usize; 2], f64), &[f32])| Elite {
            cell: cell.to_vec(),
            fitness,
            genome: genome.to_vec(),
        };
        Ok(header.elites.iter().zip(genomes.chunks(WEIGHTS)).map(elite).collect())
    };
    parse().map_err(|error: Error| error.within(source))
}

impl Generator for Nca {
    fn generate(&self, request: &Request) -> Result<Layout> {
        check_size(request.size, MOST_TILES)?;
        let elite = self.archive.get(&self.cell).ok_or_else(|| Error::invalid("the archive has no such cell"))?;
        let (automaton, goal) = (Automaton::new(&elite.genome), Goal { task: Task::Diameter, targets: None });
        let mut layout = Layout::new(Grid::new(request.size, AIR), goal.task.legend());
        let start = |attempt: i64| seed::derive(request.seed, &[attempt]);
        let is_solvable =
            |&attempt: &i64| goal.is_met(&draft::measure(&automaton.grow(request.size, start(attempt), |_| {})));
        let attempt = (0..ATTEMPTS).find(is_solvable).unwrap_or(ATTEMPTS - 1);
        let mut advance = |next: Grid| {
            let changed: Vec<_> =
                next.places().filter(|&cell| next[cell] != layout.grid[cell]).map(|cell| (cell, next[cell])).collect();
            layout.edits.extend(&changed);
            layout.grid = next;
            changed.len()
        };
        let grown = automaton.grow(request.size, start(attempt), |level| _ = advance(level()));
        let draft = polish::anneal(Draft::new(goal, grown, None), REPAIR_STEPS, request.seed, Draft::is_met);
        if !draft.is_met() {
            return Err(Error::impossible("found no maze that can be solved; choose another `cell` or a larger size"));
        }
        let repaired_tiles = advance(draft.level.clone());
        layout.path = draft.path();
        layout.hints.insert(TRAIL_HINT.to_owned(), self.trail.into());
        layout.note("cell", self.cell.clone());
        layout.note("diameter", draft.survey.metrics.length);
        layout.note("jumps", draft.survey.metrics.jumps);
        layout.note("emptiness", emptiness(&draft.level));
        layout.note("resamples", attempt);
        layout.note("repaired_tiles", repaired_tiles);
        Ok(layout)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::maze::SOLID;
    use crate::learn::dense::{Dense, Layer, Scratch};

    #[test]
    fn the_tables_and_the_memory_equal_three_plain_convolutions() {
        for case in 0..4 {
            let genome: Vec<f32> = (0..WEIGHTS as i64).map(|index| seed::fraction(case, &[index]) - 0.5).collect();
            let mut rest = &genome[..];
            let mut take = |count: usize| rest.split_off(..count).unwrap().to_vec();
            let layers =
                LAYERS.map(|(inputs, outputs)| Layer { weights: take(inputs * outputs), biases: take(outputs) });
            let network = Dense { layers: layers.to_vec() };
            let mut first = None;
            let grown = Automaton::new(&genome).grow([4, 3, 5], case, |level| _ = first.get_or_insert_with(level));
            let step = |level: Grid, _| {
                Grid::from_fn(level.size(), |cell| {
                    let around =
                        Grid::new([3; 3], ()).places().map(|by| level.shifted(cell, by.map(|by| by as isize - 1)));
                    let one_hot = around.flat_map(|near| {
                        [AIR, SOLID].map(|tile| f32::from(near.map(|near| level[near]) == Some(tile)))
                    });
                    let outputs = network.run(&one_hot.collect::<Vec<_>>(), &mut Scratch::default()).to_vec();
                    Tile::from(outputs[1] > outputs[0])
                })
            };
            assert_eq!((0..STEPS).fold(first.unwrap(), step), grown);
        }
    }
}
