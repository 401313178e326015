//! Diverse generators: 3D neural cellular automata, evolved by CMA-ME over emptiness and diameter.

use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::automaton::{self, Automaton, WEIGHTS};
use super::draft::{self, Draft};
use super::task::{AIR, Goal};
use super::{TRAIL_HINT, Task, one_pass, polish};
use crate::base::source::Source;
use crate::base::{Error, Progress, Result, seed};
use crate::generate::archive::{CellChoice, EliteMap};
use crate::generate::limits::{check_range, check_size};
use crate::generate::model::{Stamp, model_source};
use crate::generate::trained::Trained;
use crate::generate::{Generator, Layout, Recipe, Request};
use crate::grid::distance::Distance;
use crate::grid::{Cell, Grid};
use crate::learn::Curve;
use crate::learn::cma_me::CmaMe;
use crate::learn::elites::{Archive, Elite, bin};
use crate::learn::tensors::{TensorFile, to_half_precision};

const FORMAT: &str = "voxwright-nca";
const TRAIN_SIZE: Cell = [7; 3];
const LEVELS: i64 = 10;
const WANTED_JUMPS: u32 = 5;
const EMPTINESS_BINS: usize = 10;
const DIAMETER_BINS: usize = 16;
/// The search cuts each bin into this many, as stepping stones. The file keeps the best of each whole cell.
const FINENESS: [usize; 2] = [5, 6];
/// The diameter that the last bin ends at.
const LONGEST: f64 = 96.0;
const FIRST_STEP: f32 = 0.07;
/// Near a stepping stone, only steps as short as this leave a long maze whole.
const SHORTEST_STEP: f32 = 0.0005;
/// From this bin of the diameter on, automata are stepping stones, which grow one maze from any start.
const FIRST_LONG_BIN: usize = 12;
const MOST_TILES: usize = 64 * 64 * 64;
const ATTEMPTS: i64 = 8;
const REPAIR_STEPS: u64 = 20_000;
/// As in Earle et al. (2022).
const DIVERSITY_WEIGHT: f64 = 10.0;

/// What a random stream decides.
enum Draw {
    Search = 0,
    Judging = 1,
    SteppingStones = 2,
}

fn emptiness(level: &Grid) -> f64 {
    level.cells().iter().filter(|&&tile| tile == AIR).count() as f64 / level.cells().len() as f64
}

/// The fitness of Earle et al. (2022): validity + max(0, reliability + 10 × diversity).
fn judge(mut genome: Vec<f32>, seed: u64) -> Elite<Vec<f32>> {
    for weight in &mut genome {
        *weight = to_half_precision(*weight);
    }
    let mut automaton = Automaton::new(&genome);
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
    let fitness = (reliability + DIVERSITY_WEIGHT * Distance::Hamming.among(&levels)).max(0.0) - odd_jumps;
    Elite { cell: fine_cell(empty, long), fitness, genome }
}

fn fine_cell(emptiness: f64, share_of_longest: f64) -> Vec<usize> {
    vec![bin(emptiness, EMPTINESS_BINS * FINENESS[0]), bin(share_of_longest, DIAMETER_BINS * FINENESS[1])]
}

/// The cell and fitness of an automaton that always grows this level.
fn judge_level(level: &Grid) -> (Vec<usize>, f64) {
    let metrics = draft::measure(level);
    let cell = fine_cell(emptiness(level), f64::from(metrics.length.unwrap_or(0)) / LONGEST);
    (cell, -f64::from(metrics.jumps.abs_diff(WANTED_JUMPS)))
}

fn whole_cells(fine: &Archive<Vec<f32>>) -> Archive<&[f32]> {
    let whole = |cell: &[usize]| cell.iter().zip(FINENESS).map(|(bin, parts)| bin / parts).collect();
    fine.elites()
        .iter()
        .map(|elite| Elite { cell: whole(&elite.cell), fitness: elite.fitness, genome: &elite.genome[..] })
        .collect()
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
    one_pass_evaluations: usize,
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
    let Settings { evaluations, one_pass_evaluations, .. } = recipe.settings()?;
    let evaluations = evaluations.unwrap_or(30_000);
    check_range("`evaluations`", evaluations, 1..=100_000_000).map_err(|error| recipe.error(error))?;

    let mut search = CmaMe::new(automaton::random_genome, FIRST_STEP, seed::stream(seed, &[Draw::Search as i64]));
    let judging = seed::derive(seed, &[Draw::Judging as i64]);
    if one_pass_evaluations > 0 {
        let random = seed::stream(seed, &[Draw::SteppingStones as i64]);
        let stones = one_pass::search(TRAIN_SIZE, one_pass_evaluations, judge_level, random, progress)?;
        let judged = stones.elites().par_iter().map(|stone| judge(stone.genome.clone(), judging));
        search.archive = judged.collect::<Vec<_>>().into_iter().collect();
        search.shortest_restart = Some(SHORTEST_STEP);
    }

    let mut curve = Curve::new(&["evaluations", "cells filled", "best fitness"]);
    let generations = evaluations.div_ceil(CmaMe::GENERATION);
    progress.stage("evolving", generations as u64);
    for generation in 1..=generations {
        progress.check()?;
        search.advance(|genome| judge(genome, judging));
        let filled = whole_cells(&search.archive).elites().len();
        curve.rows.push(vec![(generation * CmaMe::GENERATION) as f64, filled as f64, search.archive.best_fitness()]);
        progress.status(&format!("{filled} cells"));
        progress.advance(1);
    }

    let kept = whole_cells(&search.archive);
    let elites = kept.elites();
    let header = Header {
        stamp: Stamp::new(FORMAT, seed),
        elites: elites.iter().map(|elite| ([elite.cell[0], elite.cell[1]], elite.fitness)).collect(),
    };
    let mut file = TensorFile { header: serde_json::json!(header).to_string(), ..TensorFile::default() };
    let genomes = elites.iter().flat_map(|elite| elite.genome.iter().copied()).collect();
    file.tensors.insert("genomes".to_owned(), (vec![elites.len(), WEIGHTS], genomes));
    Ok(Trained::of_archive(file.to_bytes()?, curve, map(&kept)))
}

fn map<G>(archive: &Archive<G>) -> EliteMap {
    EliteMap::new(&[("emptiness (tenths)", EMPTINESS_BINS), ("diameter (sixes)", DIAMETER_BINS)], archive)
}

/// The `nca` generator: one automaton of an archive.
pub(crate) struct Nca {
    archive: Archive<Vec<f32>>,
    cell: Vec<usize>,
    /// The cells that the seed chooses among instead, if there are any.
    long_cells: Vec<Vec<usize>>,
    trail: bool,
}

impl Nca {
    /// Without a `cell`, it takes an automaton of long mazes, or else that of the longest.
    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let archive = read(&model_source(recipe, settings.model.as_deref())?)?;
        let longest =
            archive.elites().iter().max_by(|a, b| a.cell[1].cmp(&b.cell[1]).then(a.fitness.total_cmp(&b.fitness)));
        let elite = match &settings.cell {
            Some(choice) => choice.find(&archive).map_err(|error| recipe.error(error))?,
            None => longest.ok_or_else(|| recipe.error("the archive is empty"))?,
        };
        let cells = archive.elites().iter().map(|elite| elite.cell.clone());
        let long_cells = cells.filter(|cell| settings.cell.is_none() && cell[1] >= FIRST_LONG_BIN).collect();
        Ok(Self { cell: elite.cell.clone(), long_cells, archive, trail: settings.trail })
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

/// The same maze reflected in x, in z and, if it is square, across its diagonal, by three bits of `symmetry`.
fn reflected(level: &Grid, symmetry: u8) -> Grid {
    let [width, _, depth] = level.size();
    Grid::from_fn(level.size(), |[x, y, z]| {
        let (x, z) = if symmetry & 4 != 0 && width == depth { (z, x) } else { (x, z) };
        level[[if symmetry & 1 != 0 { width - 1 - x } else { x }, y, if symmetry & 2 != 0 { depth - 1 - z } else { z }]]
    })
}

impl Generator for Nca {
    fn generate(&self, request: &Request) -> Result<Layout> {
        check_size(request.size, MOST_TILES)?;
        let random = &mut seed::stream(request.seed, &[ATTEMPTS]);
        let (cell, symmetry) = self.long_cells.choose(random).map_or((&self.cell, 0), |cell| (cell, random.random()));
        let elite = self.archive.get(cell).ok_or_else(|| Error::invalid("the archive has no such cell"))?;
        let (mut automaton, goal) = (Automaton::new(&elite.genome), Goal { task: Task::Diameter, targets: None });
        let mut layout = Layout::new(Grid::new(request.size, AIR), goal.task.legend());

        let start = |attempt: i64| seed::derive(request.seed, &[attempt]);
        let mut is_solvable =
            |attempt: i64| goal.is_met(&draft::measure(&automaton.grow(request.size, start(attempt), |_| {})));
        let mut attempt = 0;
        while attempt < ATTEMPTS - 1 && !is_solvable(attempt) {
            request.progress.check()?;
            attempt += 1;
        }
        request.progress.check()?;

        let mut advance = |next: Grid| {
            let changed: Vec<_> =
                next.places().filter(|&cell| next[cell] != layout.grid[cell]).map(|cell| (cell, next[cell])).collect();
            layout.edits.extend(&changed);
            layout.grid = next;
            changed.len()
        };
        let grown = automaton.grow(request.size, start(attempt), |level| _ = advance(reflected(&level(), symmetry)));
        let grown = reflected(&grown, symmetry);
        let draft =
            polish::anneal(Draft::new(goal, grown, None), REPAIR_STEPS, request.seed, Draft::is_met, request.progress)?;
        if !draft.is_met() {
            return Err(Error::impossible("found no maze that can be solved; choose another `cell` or a larger size"));
        }
        let repaired_tiles = advance(draft.level.clone());

        layout.path = draft.path();
        layout.hints.insert(TRAIL_HINT.to_owned(), self.trail.into());
        layout.note("cell", cell.clone());
        layout.note("diameter", draft.survey.metrics.length);
        layout.note("jumps", draft.survey.metrics.jumps);
        layout.note("emptiness", emptiness(&draft.level));
        layout.note("resamples", attempt);
        layout.note("repaired_tiles", repaired_tiles);
        Ok(layout)
    }
}
