//! The PCGNN paper's study of its metrics: how they depend on a level's size and spelling, and on each other.

use super::flat_pcgrl::Game;
use super::pcgnn::{size_of, symbols};
use super::results::{Job, Records, Report, Results};
use super::summary::{Summary, summarise_by};
use super::{Experiment, Options, plot, statistics};
use crate::base::source::Source;
use crate::base::{Progress, Result, seed};
use crate::generate::pcgnn::Model;
use crate::generate::{Generator, Request};
use crate::grid::distance::{compression_distances, pairs};
use crate::grid::flat_maze::FlatMaze;
use crate::grid::metrics::Solved;
use crate::grid::{Cell, Grid};

const SEEDS: u64 = 5;
/// A game's name and shipped model, and its sizes. The model was trained at the second.
const GAMES: [(&str, Game, &str, [usize; 4]); 2] = [
    ("maze", Game::Maze, "flat-maze", [10, 14, 20, 30]),
    ("mario", Game::Platformer, "platformer", [56, 114, 171, 228]),
];
const COMPRESSION: &str = "compression distance";
const FLAT_COMPRESSION: &str = "compression distance of the flat text";
const DIVERSITY: &str = "A* diversity";
const DIFFICULTY: &str = "leniency and A* difficulty";
const POSITIONS: &str = "A* diversity by actions and by positions";
/// Each correlation, with its game and the paper's r.
const CORRELATIONS: [(&str, &str, &str); 6] = [
    ("maze", DIFFICULTY, "-0.17"),
    ("maze", POSITIONS, "above 0.7"),
    ("mario", DIFFICULTY, "not significant"),
    ("mario", "normal and concatenated text", "0.839"),
    ("mario", "normal and flat text", "0.129"),
    ("mario", "concatenated and flat text", "0.330"),
];

pub(super) struct Study(pub(super) Options);

/// The changes of the ground's height in all columns, and then their enemies and blocks.
fn concatenated(features: &[u8]) -> Vec<u8> {
    let part = |of_bits: fn(u8) -> u8| features.iter().map(move |feature| b'A' + of_bits(feature - b'A'));
    part(|bits| bits >> 2).chain(part(|bits| bits & 0b11)).collect()
}

/// The mean Manhattan distance between two runs, step by step. The shorter waits at its goal.
fn distance_apart(first: &[Cell], second: &[Cell]) -> f64 {
    let steps = first.len().max(second.len());
    let apart = |step: usize| -> usize {
        let [a, b] = [first, second].map(|run| run[step.min(run.len() - 1)]);
        (0..3).map(|axis| a[axis].abs_diff(b[axis])).sum()
    };
    (0..steps).map(apart).sum::<usize>() as f64 / steps as f64
}

fn add_distribution(records: &mut Records, metric: &str, side: usize, values: &[f64]) {
    if !values.is_empty() {
        let Summary { mean, deviation, .. } = values.iter().copied().collect();
        records.add_at(metric, side as u64, mean);
        records.add_at(&format!("deviation of {metric}"), side as u64, deviation);
    }
}

fn add_correlation(records: &mut Records, name: &str, first: &[f64], second: &[f64]) {
    if let Some((r, p)) = statistics::correlation(first, second) {
        records.add(&format!("r of {name}"), r);
        records.add(&format!("p of {name}"), p);
    }
}

fn study(game: Game, levels: Vec<Grid>, is_usual_size: bool, records: &mut Records) {
    let side = levels.first().map_or(0, |level| level.size()[0]);
    let solve = |level: Grid| {
        let solved = if game == Game::Maze { Solved::flat_maze(&level) } else { Solved::platformer(&symbols(&level)) };
        Some((level, solved?))
    };
    let (levels, solved): (Vec<Grid>, Vec<Solved>) = levels.into_iter().filter_map(solve).unzip();

    let normal = compression_distances(&Vec::from_iter(solved.iter().map(|it| it.text.clone())));
    let diversities = Vec::from_iter(pairs(&solved).map(|(a, b)| a.diversity(b)));
    add_distribution(records, COMPRESSION, side, &normal);
    add_distribution(records, DIVERSITY, side, &diversities);
    let mut flat = Vec::new();
    if game == Game::Platformer {
        flat = compression_distances(&Vec::from_iter(levels.iter().map(|level| level.cells().to_vec())));
        add_distribution(records, FLAT_COMPRESSION, side, &flat);
    }
    if !is_usual_size {
        return;
    }

    let (leniencies, difficulties): (Vec<f64>, Vec<f64>) = solved.iter().map(|it| (it.leniency, it.difficulty)).unzip();
    add_correlation(records, DIFFICULTY, &leniencies, &difficulties);
    if game == Game::Maze {
        let runs = Vec::from_iter(levels.iter().filter_map(|level| Some(FlatMaze(level).solve()?.states)));
        let apart = Vec::from_iter(pairs(&runs).map(|(a, b)| distance_apart(a, b)));
        add_correlation(records, POSITIONS, &diversities, &apart);
    } else {
        let joined = compression_distances(&Vec::from_iter(solved.iter().map(|it| concatenated(&it.text))));
        add_correlation(records, CORRELATIONS[3].1, &normal, &joined);
        add_correlation(records, CORRELATIONS[4].1, &normal, &flat);
        add_correlation(records, CORRELATIONS[5].1, &joined, &flat);
    }
}

impl Experiment for Study {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(GAMES.map(|game| game.0), SEEDS)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let (_, game, model, sides) = GAMES.into_iter().find(|game| game.0 == job.group).unwrap_or(GAMES[0]);
        let model = Model::read(&Source::built_in("model", model)?)?;

        let mut records = Records::default();
        for side in sides.into_iter().take(self.0.scale(4, 2)) {
            progress.check()?;
            let is_usual_size = side == sides[1];
            let count = self.0.scale(if is_usual_size { 100 } else { 30 }, 6);
            let level = |number| model.generate(&Request::new(size_of(game, side), seed::derive(job.seed, &[number])));
            let levels = (0..count).map(|number| Ok(level(number)?.grid)).collect::<Result<_>>()?;
            study(game, levels, is_usual_size, &mut records);
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        for (game, name, published) in CORRELATIONS {
            report.row(format!("{game}: r of {name}"), results.summary(game, &format!("r of {name}")), published);
            let p_values = format!("p of {name}");
            let are_significant = results.values(game, &p_values).map(|(_, p)| f64::from(p < 0.05));
            report.row(format!("{game}: share of seeds with p < 0.05 for {name}"), are_significant.collect(), "");
        }

        for (game, ..) in GAMES {
            let mut lines = Vec::new();
            for metric in [COMPRESSION, FLAT_COMPRESSION, DIVERSITY] {
                for measure in [metric.to_owned(), format!("deviation of {metric}")] {
                    for (side, summary) in summarise_by(results.values(game, &measure)) {
                        report.row(format!("{game}: {measure}, size {side}"), summary, "");
                    }
                }
                lines.push(results.series(metric, game, metric));
            }
            lines.retain(|line| !line.points.is_empty());
            let title = format!("Diversity metrics against size: {game}");
            report.plot(format!("pcgnn-metrics-{game}"), plot::lines([&title, "size", "mean over pairs"], &lines)?);
        }
        Ok(report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn features_are_parted_and_the_shorter_run_waits() {
        assert_eq!(concatenated(&[b'A' + 0b10010, b'A' + 0b00001]), b"EACB");
        assert_eq!(distance_apart(&[[0, 0, 0], [1, 0, 0]], &[[0, 0, 0], [0, 0, 1], [1, 0, 1]]), 1.0);
    }
}
