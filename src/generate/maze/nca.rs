//! Diverse generators: 3D neural cellular automata, evolved by CMA-ME over emptiness and the length of
//! the task's path.

use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::automaton::{self, Automaton, WEIGHTS};
use super::delivery::Delivery;
use super::door_automaton::{self, DoorAutomaton};
use super::doors::{self, Door};
use super::draft::{self, Draft};
use super::task::{AIR, Goal, Metrics};
use super::{TRAIL_HINT, Task, one_pass, polish};
use crate::base::seed::Stream;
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
/// The first version of the format with a `task`.
const VERSION_WITH_DOORS: u32 = 2;
const TRAIN_SIZE: Cell = [7; 3];
const USUAL_LEVELS: i64 = 10;
/// With doors, the automata that are kept are judged again on this many fresh ones. Each has been bred for a few pairs.
const FINAL_LEVELS: i64 = 100;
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
    FinalJudging = 3,
    Doors = 4,
    Repair = 5,
}

fn emptiness(level: &Grid) -> f64 {
    level.cells().iter().filter(|&&tile| tile == AIR).count() as f64 / level.cells().len() as f64
}

fn weights(task: Task) -> usize {
    if task == Task::Diameter { WEIGHTS } else { door_automaton::weights(task) }
}

/// What an automaton grows from `count` starts, each with its own doors if the task has any.
fn grow_levels(task: Task, genome: &[f32], count: i64, seed: u64) -> (Vec<Grid>, Vec<Metrics>) {
    let starts = (0..count).map(|level| seed::derive(seed, &[level]));
    if task == Task::Diameter {
        let mut automaton = Automaton::new(genome);
        let levels: Vec<Grid> = starts.map(|start| automaton.grow(TRAIN_SIZE, start, |_| {})).collect();
        let metrics = levels.iter().map(draft::measure).collect();
        return (levels, metrics);
    }

    let mut automaton = DoorAutomaton::new(task, genome);
    let grow = |start: u64| {
        let doors = doors::draw_joinable(TRAIN_SIZE, &mut seed::stream(start, &[Draw::Doors as i64])).ok()?;
        let level = automaton.grow(TRAIN_SIZE, doors, start, |_| {});
        let draft = Draft::new(Goal { task, targets: None }, level, Some(doors));
        Some((draft.level, draft.survey.metrics))
    };
    starts.filter_map(grow).unzip()
}

/// How far a level is from valid. With doors, that has the shaping that our policies are trained with.
fn invalidity(task: Task, metrics: &Metrics) -> f64 {
    let odd_jumps = if task == Task::Dungeon { 0 } else { metrics.jumps.abs_diff(WANTED_JUMPS) };
    f64::from(odd_jumps) + f64::from(Goal { task, targets: None }.shaping(metrics))
}

/// The fitness of Earle et al. (2022): validity + max(0, reliability + 10 × diversity).
fn judge(task: Task, mut genome: Vec<f32>, count: i64, seed: u64) -> Elite<Vec<f32>> {
    for weight in &mut genome {
        *weight = to_half_precision(*weight);
    }
    let (levels, metrics) = grow_levels(task, &genome, count, seed);
    let mean_and_spread = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt())
    };
    let (empty, empty_spread) = mean_and_spread(levels.iter().map(emptiness).collect());
    let (long, long_spread) =
        mean_and_spread(metrics.iter().map(|of| f64::from(of.length.unwrap_or(0)) / LONGEST).collect());
    let (invalid, _) = mean_and_spread(metrics.iter().map(|of| invalidity(task, of)).collect());
    // Spreads are counted in bins.
    let reliability = -(empty_spread * EMPTINESS_BINS as f64 + long_spread * DIAMETER_BINS as f64) / 2.0;
    let fitness = (reliability + DIVERSITY_WEIGHT * Distance::Hamming.among(&levels)).max(0.0) - invalid;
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
    task: Task,
    doors: Option<[Door; 2]>,
    repair: Option<bool>,
    model: Option<String>,
    cell: Option<CellChoice>,
    trail: bool,
    #[serde(rename = "train_seed")]
    _train_seed: Option<u64>,
    evaluations: Option<usize>,
    one_pass_evaluations: usize,
    levels: Option<i64>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    #[serde(flatten)]
    stamp: Stamp,
    /// Left out for the diameter task.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    task: Option<Task>,
    /// The cell and fitness of each row of the tensor `genomes`.
    elites: Vec<([usize; 2], f64)>,
}

/// Evolves the archive of an `nca` recipe.
pub(crate) fn train(recipe: &Recipe, seed: u64, progress: &dyn Progress) -> Result<Trained> {
    let Settings { task, evaluations, one_pass_evaluations, levels, .. } = recipe.settings()?;
    let evaluations = evaluations.unwrap_or(30_000);
    check_range("`evaluations`", evaluations, 1..=100_000_000).map_err(|error| recipe.error(error))?;
    let levels =
        check_range("`levels`", levels.unwrap_or(USUAL_LEVELS), 1..=1000).map_err(|error| recipe.error(error))?;
    let has_doors = task != Task::Diameter;
    if has_doors && one_pass_evaluations > 0 {
        return Err(recipe.error("`one_pass_evaluations` is only for the diameter task"));
    }

    let first_genome = |random: &mut Stream| {
        if has_doors { door_automaton::random_genome(task, random) } else { automaton::random_genome(random) }
    };
    let mut search = CmaMe::new(first_genome, FIRST_STEP, seed::stream(seed, &[Draw::Search as i64]));
    let judging = seed::derive(seed, &[Draw::Judging as i64]);
    if one_pass_evaluations > 0 {
        let random = seed::stream(seed, &[Draw::SteppingStones as i64]);
        let stones = one_pass::search(TRAIN_SIZE, one_pass_evaluations, judge_level, random, progress)?;
        let judged = stones.elites().par_iter().map(|stone| judge(task, stone.genome.clone(), levels, judging));
        search.archive = judged.collect::<Vec<_>>().into_iter().collect();
        search.shortest_restart = Some(SHORTEST_STEP);
    }

    let mut curve = Curve::new(&["evaluations", "cells filled", "best fitness"]);
    let generations = evaluations.div_ceil(CmaMe::GENERATION);
    progress.stage("evolving", generations as u64);
    for generation in 1..=generations {
        progress.check()?;
        search.advance(|genome| judge(task, genome, levels, judging));
        let filled = whole_cells(&search.archive).elites().len();
        curve.rows.push(vec![(generation * CmaMe::GENERATION) as f64, filled as f64, search.archive.best_fitness()]);
        progress.status(&format!("{filled} cells"));
        progress.advance(1);
    }

    if has_doors {
        let fresh = seed::derive(seed, &[Draw::FinalJudging as i64]);
        let finalists = whole_cells(&search.archive);
        let judged = finalists.elites().par_iter().map(|elite| judge(task, elite.genome.to_vec(), FINAL_LEVELS, fresh));
        search.archive = judged.collect::<Vec<_>>().into_iter().collect();
    }

    let kept = whole_cells(&search.archive);
    let elites = kept.elites();
    let header = Header {
        stamp: Stamp::new(FORMAT, seed).of_version(if has_doors { VERSION_WITH_DOORS } else { 1 }),
        task: if has_doors { Some(task) } else { None },
        elites: elites.iter().map(|elite| ([elite.cell[0], elite.cell[1]], elite.fitness)).collect(),
    };
    let mut file = TensorFile { header: serde_json::json!(header).to_string(), ..TensorFile::default() };
    let genomes = elites.iter().flat_map(|elite| elite.genome.iter().copied()).collect();
    file.tensors.insert("genomes".to_owned(), (vec![elites.len(), weights(task)], genomes));
    Ok(Trained::of_archive(file.to_bytes()?, curve, map(task, &kept)))
}

fn map<G>(task: Task, archive: &Archive<G>) -> EliteMap {
    let length = if task == Task::Diameter { "diameter (sixes)" } else { "path length (sixes)" };
    EliteMap::new(&[("emptiness (tenths)", EMPTINESS_BINS), (length, DIAMETER_BINS)], archive)
}

/// The `nca` generator: one automaton of an archive.
pub(crate) struct Nca {
    archive: Archive<Vec<f32>>,
    cell: Vec<usize>,
    /// The cells that the seed chooses among instead, if there are any.
    long_cells: Vec<Vec<usize>>,
    settings: Settings,
}

impl Nca {
    /// Without a `cell`, it takes an automaton of long mazes, or else that of the longest. With doors, it takes
    /// the fittest.
    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let archive = read(&model_source(recipe, settings.model.as_deref())?, settings.task)?;
        let has_doors = settings.task != Task::Diameter;
        if settings.doors.is_some() && !has_doors {
            return Err(recipe.error("the diameter task has no doors"));
        }

        let length = |elite: &Elite<_>| if has_doors { 0 } else { elite.cell[1] };
        let best =
            archive.elites().iter().max_by(|a, b| length(a).cmp(&length(b)).then(a.fitness.total_cmp(&b.fitness)));
        let elite = match &settings.cell {
            Some(choice) => choice.find(&archive).map_err(|error| recipe.error(error))?,
            None => best.ok_or_else(|| recipe.error("the archive is empty"))?,
        };
        let cells = archive.elites().iter().map(|elite| elite.cell.clone());
        let long_cells = cells.filter(|cell| settings.cell.is_none() && cell[1] >= FIRST_LONG_BIN).collect();
        Ok(Self { cell: elite.cell.clone(), long_cells, archive, settings })
    }

    pub(crate) fn map(&self) -> EliteMap {
        map(self.settings.task, &self.archive)
    }

    /// How many starts to try before a level is repaired.
    fn attempts(&self) -> i64 {
        if self.settings.repair == Some(false) { 1 } else { ATTEMPTS }
    }

    fn genome(&self, cell: &[usize]) -> Result<&[f32]> {
        Ok(&self.archive.get(cell).ok_or_else(|| Error::invalid("the archive has no such cell"))?.genome)
    }

    fn grow_between_doors(&self, request: &Request) -> Result<Layout> {
        let (size, goal) = (request.size, Goal { task: self.settings.task, targets: None });
        let doors = match self.settings.doors {
            Some(doors) => doors::check(size, doors).map(|()| doors)?,
            None => doors::draw_joinable(size, &mut seed::stream(request.seed, &[Draw::Doors as i64, 0]))?,
        };
        let mut automaton = DoorAutomaton::new(goal.task, self.genome(&self.cell)?);
        let draft_of = |level: Grid| Draft::new(goal, level, Some(doors));

        let start = |attempt: i64| seed::derive(request.seed, &[attempt]);
        let mut attempt = 0;
        while attempt + 1 < self.attempts() && !draft_of(automaton.grow(size, doors, start(attempt), |_| {})).is_met() {
            request.progress.check()?;
            attempt += 1;
        }

        // It is grown once more, to keep its edits.
        let mut delivery = Delivery::new(draft_of(Grid::new(size, AIR)), Vec::new(), attempt as u64);
        automaton.grow(size, doors, start(attempt), |level| _ = delivery.continue_to(draft_of(level())));
        if self.settings.repair != Some(false) {
            delivery.repair(seed::derive(request.seed, &[Draw::Repair as i64, 0]), request.progress)?;
        }
        delivery.tidy();

        let mut layout = delivery.into_layout(self.settings.trail);
        layout.note("cell", self.cell.clone());
        layout.note("emptiness", emptiness(&layout.grid));
        Ok(layout)
    }
}

fn read(source: &Source, task: Task) -> Result<Archive<Vec<f32>>> {
    let bytes = source.bytes()?;
    let parse = || {
        let file = TensorFile::parse(&bytes)?;
        let header: Header = Stamp::parse_up_to(FORMAT, VERSION_WITH_DOORS, &file.header)?;
        if header.task.unwrap_or_default() != task {
            let trained = serde_json::json!(header.task.unwrap_or_default());
            return Err(Error::invalid(format!("it was trained with task = {trained}, which is not this recipe's")));
        }

        let in_range = header.elites.iter().all(|(cell, _)| cell[0] < EMPTINESS_BINS && cell[1] < DIAMETER_BINS);
        let genomes =
            file.tensors.get("genomes").filter(|(shape, _)| in_range && *shape == [header.elites.len(), weights(task)]);
        let (_, genomes) = genomes.ok_or_else(|| Error::invalid("the genomes do not match the header"))?;
        let elite = |(&(cell, fitness), genome): (&([usize; 2], f64), &[f32])| Elite {
            cell: cell.to_vec(),
            fitness,
            genome: genome.to_vec(),
        };
        Ok(header.elites.iter().zip(genomes.chunks(weights(task))).map(elite).collect())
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
        if self.settings.task != Task::Diameter {
            return self.grow_between_doors(request);
        }

        let random = &mut seed::stream(request.seed, &[ATTEMPTS]);
        let (cell, symmetry) = self.long_cells.choose(random).map_or((&self.cell, 0), |cell| (cell, random.random()));
        let (mut automaton, goal) = (Automaton::new(self.genome(cell)?), Goal { task: Task::Diameter, targets: None });
        let mut layout = Layout::new(Grid::new(request.size, AIR), goal.task.legend());

        let start = |attempt: i64| seed::derive(request.seed, &[attempt]);
        let mut is_solvable =
            |attempt: i64| goal.is_met(&draft::measure(&automaton.grow(request.size, start(attempt), |_| {})));
        let mut attempt = 0;
        while attempt + 1 < self.attempts() && !is_solvable(attempt) {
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
        let mut draft = Draft::new(goal, grown, None);
        if self.settings.repair != Some(false) {
            draft = polish::anneal(draft, REPAIR_STEPS, request.seed, Draft::is_met, request.progress)?;
            if !draft.is_met() {
                return Err(Error::impossible(
                    "found no maze that can be solved; choose another `cell` or a larger size",
                ));
            }
        }
        let repaired_tiles = advance(draft.level.clone());

        layout.path = draft.path();
        layout.hints.insert(TRAIL_HINT.to_owned(), self.settings.trail.into());
        layout.note("cell", cell.clone());
        layout.note("diameter", draft.survey.metrics.length);
        layout.note("jumps", draft.survey.metrics.jumps);
        layout.note("emptiness", emptiness(&draft.level));
        layout.note("resamples", attempt);
        layout.note("repaired_tiles", repaired_tiles);
        Ok(layout)
    }
}
