//! The PCGNN paper's comparison with DirectGA and PCGRL, on flat mazes and platform levels.

use super::clock::timed;
use super::direct_ga::{self, Variant};
use super::flat_pcgrl::{self, Cursor, Game, PLATFORM_SYMBOLS};
use super::results::{Job, Records, Report, Results};
use super::summary::{Series, Summary, summarise_by};
use super::{Experiment, Options, plot, recipe, statistics};
use crate::base::{Progress, Result, seed};
use crate::generate::pcgnn::Trainer;
use crate::generate::{Generator, Request};
use crate::grid::flat_maze::FlatMaze;
use crate::grid::metrics::Measures;
use crate::grid::platformer::Platformer;
use crate::grid::{Cell, CharGrid, Grid, Tile};

const SEEDS: u64 = 5;
const MEASURES: [&str; 5] = ["solvability", "compression distance", "A* diversity", "leniency", "A* difficulty"];
const TIME: &str = "milliseconds a level";
const TIME_BY_SIZE: &str = "milliseconds by size";
const TRAINING: &str = "seconds of training";
const BY_SIZE: &str = "solvability by size";

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// With the recipe's `finalists`, or as in the paper with none.
    Pcgnn {
        finalists: bool,
    },
    Direct(Variant),
    Pcgrl(Cursor),
}

/// Tags the seeds of the levels that are measured, to keep them apart from those of training.
const MEASURED_LEVELS: i64 = -1;

const PCGNN_MAZE: [&str; 6] = ["1.0", "0.488", "0.13", "0.70", "0.06", "2.4"];
const PCGNN_MARIO: [&str; 6] = ["0.98", "0.45", "0.38", "0.17", "0.24", "80"];

/// A group's name, game and method, and the paper's figures: [`MEASURES`], then [`TIME`].
/// Beside our narrow PCGRL are those of its wide one.
const GROUPS: [(&str, Game, Method, [&str; 6]); 13] = [
    ("maze-pcgnn", Game::Maze, Method::Pcgnn { finalists: false }, PCGNN_MAZE),
    ("maze-pcgnn-finalists", Game::Maze, Method::Pcgnn { finalists: true }, PCGNN_MAZE),
    (
        "maze-direct-ga-plus",
        Game::Maze,
        Method::Direct(Variant::Tuned),
        ["1.0", "0.493", "0.41", "0.60", "0.16", "7450"],
    ),
    (
        "maze-direct-ga-novelty",
        Game::Maze,
        Method::Direct(Variant::Novelty),
        ["0.92", "0.494", "0.40", "0.59", "0.16", "4850"],
    ),
    ("maze-pcgrl", Game::Maze, Method::Pcgrl(Cursor::Narrow), ["1.0", "0.525", "0.43", "0.64", "0.21", "1620"]),
    ("maze-pcgrl-turtle", Game::Maze, Method::Pcgrl(Cursor::Turtle), ["0.95", "0.513", "0.43", "0.71", "0.18", "6000"]),
    ("mario-pcgnn", Game::Platformer, Method::Pcgnn { finalists: false }, PCGNN_MARIO),
    ("mario-pcgnn-finalists", Game::Platformer, Method::Pcgnn { finalists: true }, PCGNN_MARIO),
    (
        "mario-direct-ga",
        Game::Platformer,
        Method::Direct(Variant::Original),
        ["1.0", "0.46", "0.10", "1.0", "0.27", "1780"],
    ),
    (
        "mario-direct-ga-plus",
        Game::Platformer,
        Method::Direct(Variant::Tuned),
        ["0.99", "0.55", "0.33", "0.31", "0.14", "560"],
    ),
    (
        "mario-direct-ga-novelty",
        Game::Platformer,
        Method::Direct(Variant::Novelty),
        ["1.0", "0.44", "0.20", "0.78", "0.24", "27040"],
    ),
    ("mario-pcgrl", Game::Platformer, Method::Pcgrl(Cursor::Narrow), ["0.74", "0.56", "0.55", "0.47", "0.29", "980"]),
    (
        "mario-pcgrl-turtle",
        Game::Platformer,
        Method::Pcgrl(Cursor::Turtle),
        ["0.70", "0.56", "0.55", "0.47", "0.28", "7350"],
    ),
];

pub(super) struct Domains(pub(super) Options);

/// Makes a level of a size from a seed.
type Maker = Box<dyn Fn(Cell, u64) -> Result<Grid>>;

pub(super) fn size_of(game: Game, side: usize) -> Cell {
    [side, 1, if game == Game::Maze { side } else { 14 }]
}

pub(super) fn symbols(level: &Grid) -> CharGrid {
    level.map(|&tile| PLATFORM_SYMBOLS[usize::from(tile)])
}

impl Domains {
    fn maker(&self, game: Game, method: Method, size: Cell, seed: u64, progress: &dyn Progress) -> Result<Maker> {
        let generations = self.0.scale(100, 5);
        Ok(match (method, game) {
            (Method::Pcgnn { finalists }, _) => {
                let mut settings: Vec<(&str, &dyn ToString)> = Vec::new();
                if self.0.quick {
                    settings.extend([("generations", &4 as &dyn ToString), ("population", &10)]);
                }
                if !finalists {
                    settings.push(("finalists", &1));
                }
                let recipe = recipe(if game == Game::Maze { "flat-maze" } else { "platformer" }, &settings)?;
                let model = Trainer::new(&recipe)?.train(seed, progress)?;
                Box::new(move |size, seed| Ok(model.generate(&Request::new(size, seed))?.grid))
            }
            (Method::Direct(variant), Game::Maze) => {
                Box::new(move |size, seed| Ok(direct_ga::maze(variant, size, generations, seed)))
            }
            (Method::Direct(variant), Game::Platformer) => Box::new(move |size, seed| {
                let tile =
                    |symbol: &char| PLATFORM_SYMBOLS.iter().position(|known| known == symbol).unwrap_or(0) as Tile;
                Ok(direct_ga::platformer(variant, size, generations, seed).map(tile))
            }),
            (Method::Pcgrl(cursor), _) => {
                let agent = flat_pcgrl::Agent::train(game, cursor, size, self.0.scale(300_000, 1), seed, progress)?;
                Box::new(move |size, seed| Ok(agent.generate(size, seed)))
            }
        })
    }
}

impl Experiment for Domains {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(GROUPS.map(|group| group.0), SEEDS)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let (_, game, method, _) = GROUPS.into_iter().find(|group| group.0 == job.group).unwrap_or(GROUPS[0]);
        let size = size_of(game, if game == Game::Maze { self.0.scale(14, 8) } else { self.0.scale(114, 20) });
        let (make, training) = timed(|| self.maker(game, method, size, job.seed, progress));
        let make = make?;
        let sample = |size: Cell, count: i64| -> Result<Vec<Grid>> {
            let level = |number: i64| {
                progress.check()?;
                make(size, seed::derive(job.seed, &[MEASURED_LEVELS, number]))
            };
            (0..count).map(level).collect()
        };
        let count = self.0.scale(100, 4);
        let (levels, seconds) = timed(|| sample(size, count));
        let measures = match game {
            Game::Maze => Measures::of_flat_mazes(&levels?),
            Game::Platformer => Measures::of_platformers(&levels?.iter().map(symbols).collect::<Vec<_>>()),
        };
        let mut records = Records::default();
        let Measures { solvability, compression_distance, astar_diversity, leniency, astar_difficulty, .. } = measures;
        let values = [Some(solvability), compression_distance, astar_diversity, leniency, astar_difficulty];
        for (name, value) in MEASURES.iter().zip(values) {
            if let Some(value) = value {
                records.add(name, value);
            }
        }
        records.add_timing(TIME, 1e3 * seconds / count as f64);
        records.add_timing(TRAINING, training);

        // A search for each large level is slow, so the baseline makes fewer.
        let tries = match method {
            Method::Pcgnn { .. } => count,
            Method::Direct(Variant::Tuned) => self.0.scale(10, 1),
            _ => return Ok(records),
        };
        let sides = if game == Game::Maze { [10, 20, 40, 70, 100] } else { [28, 56, 228, 342, 456] };
        for side in sides.into_iter().take(self.0.scale(5, 2)) {
            let is_solvable = |level: &&Grid| match game {
                Game::Maze => FlatMaze(level).solve().is_some(),
                Game::Platformer => Platformer(&symbols(level)).solve().is_some(),
            };
            let (levels, seconds) = timed(|| sample(size_of(game, side), tries));
            let solved = levels?.iter().filter(is_solvable).count();
            records.add_timing_at(TIME_BY_SIZE, side as u64, 1e3 * seconds / tries as f64);
            records.add_at(BY_SIZE, side as u64, solved as f64 / tries as f64);
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        for (group, game, method, published) in GROUPS {
            for (measure, published) in MEASURES.iter().zip(published) {
                report.row(format!("{group}: {measure}"), results.summary(group, measure), published);
            }
            report.timing(format!("{group}: {TIME}"), results.summary(group, TIME), published[5]);
            if matches!(method, Method::Pcgnn { .. }) {
                let (sizes, training) = if game == Game::Maze { ("1.0", "1100") } else { ("falls slightly", "11593") };
                report.row(format!("{group}: solvability at unseen sizes"), results.summary(group, BY_SIZE), sizes);
                report.timing(format!("{group}: seconds of training"), results.summary(group, TRAINING), training);
            } else {
                test_against_pcgnn(results, game, group, &mut report);
            }
        }
        for (game, axis) in [("maze", "side"), ("mario", "width")] {
            let series =
                [("PCGNN", "pcgnn"), ("PCGNN with finalists", "pcgnn-finalists"), ("DirectGA+", "direct-ga-plus")]
                    .map(|(name, method)| results.series(name, &format!("{game}-{method}"), BY_SIZE));
            let title = format!("Solvability at unseen sizes: {game}");
            report.plot(format!("pcgnn-{game}-sizes"), plot::lines([&title, axis, "share solvable"], &series)?);
            time_against_size(results, game, axis, &mut report)?;
        }
        Ok(report)
    }
}

/// The paper's tests, over the seeds, of its own choice of network against a baseline.
fn test_against_pcgnn(results: &Results, game: Game, baseline: &str, report: &mut Report) {
    let pcgnn = if game == Game::Maze { "maze-pcgnn" } else { "mario-pcgnn" };
    for measure in MEASURES.into_iter().chain([TIME, TRAINING]) {
        let values = |group| Vec::from_iter(results.values(group, measure).map(|(_, value)| value));
        let (ours, theirs) = (values(pcgnn), values(baseline));
        let (mut p, mut d) = (None, None);
        if !ours.is_empty() && !theirs.is_empty() {
            let test = if measure == TIME { statistics::p_of_lower } else { statistics::p_of_different };
            (p, d) = (Some(test(&ours, &theirs)), statistics::effect_size(&ours, &theirs));
        }

        let add = if MEASURES.contains(&measure) { Report::row } else { Report::timing };
        add(report, format!("{baseline}: {measure}, p against PCGNN"), Summary::from_iter(p), "");
        add(report, format!("{baseline}: {measure}, Cohen's d of PCGNN"), Summary::from_iter(d), "");
    }
}

fn time_against_size(results: &Results, game: &str, axis: &str, report: &mut Report) -> Result<()> {
    let mut lines = Vec::new();
    for (name, method) in [("PCGNN", "pcgnn"), ("DirectGA+", "direct-ga-plus")] {
        let times = || results.values(&format!("{game}-{method}"), TIME_BY_SIZE).collect::<Vec<_>>().into_iter();
        for (side, summary) in summarise_by(times()) {
            report.timing(format!("{game}-{method}: {TIME}, {axis} {side}"), summary, "");
        }
        lines.push(Series::along(name, times().map(|(side, time)| (side, libm::log10(time.max(1e-6))))));
    }

    // Its name says that it differs from run to run, as the timings do.
    let title = format!("Generation time against size: {game}");
    report.plot(format!("timings.{game}"), plot::lines([&title, axis, "log₁₀ of milliseconds a level"], &lines)?);
    Ok(())
}
