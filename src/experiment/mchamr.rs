//! The three quantitative experiments of the MCHAMR paper.

use super::results::{Job, Records, Report, Results};
use super::summary::{Series, Summary};
use super::{Experiment, Options, plot, recipe};
use crate::base::{Progress, Result, seed};
use crate::generate::pcgnn::{Model, Trainer};
use crate::generate::{Generator, Request};
use crate::grid::distance::Distance;
use crate::grid::{Cell, CharGrid, Grid};

const SEEDS: u64 = 10;
const PROBABILITY: &str = r#"kind = "probability", shares = { house = 0.4, road = 0.3, garden = 0.3 }"#;

/// Trains the Town generator of Table III, with these settings changed.
fn train(settings: &[(&str, &dyn ToString)], seed: u64, progress: &dyn Progress) -> Result<Model> {
    Trainer::new(&recipe("paper-layout", settings)?)?.train(seed, progress)
}

/// Levels from seeds that training never used.
fn sample(generator: &dyn Generator, size: Cell, count: u64) -> Result<Vec<Grid>> {
    (0..count).map(|seed| Ok(generator.generate(&Request::new(size, seed))?.grid)).collect()
}

/// Section V-B, with the settings of Table I.
pub(super) struct Windows(pub(super) Options);

/// Each window's side, and the fitness that the authors' result files give it.
const WINDOWS: [(&str, &str); 6] =
    [("1", "0.866"), ("2", "0.759"), ("3", "0.738"), ("4", "0.475"), ("5", "0.484"), ("10", "0.471")];

impl Experiment for Windows {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(WINDOWS.map(|window| window.0), SEEDS)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let settings: [(&str, &dyn ToString); 7] = [
            ("window", &job.group),
            ("one_hot", &true),
            ("passes", &3),
            ("start", &"garden"),
            ("generations", &self.0.scale(50, 2)),
            ("population", &self.0.scale(50, 4)),
            ("fitness", &format!(r#"[{{ {PROBABILITY} }}, {{ kind = "strict-reachability" }}]"#)),
        ];
        let model = train(&settings, job.seed, progress)?;
        let mut records = Records::default();
        records.add("final fitness", model.fitness());
        records.add_curve("fitness", &model.curve);
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        for (side, published) in WINDOWS {
            report.row(format!("Fitness, window {side}×{side}"), results.summary(side, "final fitness"), published);
        }
        let series = WINDOWS.map(|(side, _)| results.series(&format!("{side}×{side}"), side, "fitness"));
        report.plot("mchamr-window", plot::lines(["Fitness by window size", "generation", "best fitness"], &series)?);
        Ok(report)
    }
}

/// Section V-C, with the settings of Table II.
pub(super) struct Composition(pub(super) Options);

/// The side of a town in lots, and of a lot in tiles.
const SIDE: usize = 5;

/// A town in tiles, with `house` on each of its `H` lots.
fn compose(town: &CharGrid, house: &CharGrid) -> CharGrid {
    Grid::from_fn([SIDE * SIDE, 1, SIDE * SIDE], |[x, _, z]| match town[[x / SIDE, 0, z / SIDE]] {
        'H' => house[[x % SIDE, 0, z % SIDE]],
        other => other,
    })
}

impl Composition {
    fn layouts(&self) -> std::ops::RangeInclusive<u64> {
        1..=self.0.scale(20, 2)
    }

    /// Evolves a copier of `target`, which starts from the first of `symbols`.
    fn copier(&self, target: &CharGrid, symbols: &str, seed: u64, progress: &dyn Progress) -> Result<Model> {
        let names: Vec<String> = symbols.chars().map(|symbol| format!("tile {symbol}")).collect();
        let settings: [(&str, &dyn ToString); 8] = [
            ("tiles", &format!("{names:?}")),
            ("symbols", &format!("{symbols:?}")),
            ("start", &names[0]),
            ("passes", &5),
            ("train_sizes", &format!(r#"["{0}x{0}"]"#, target.size()[0])),
            ("generations", &self.0.scale(150, 3)),
            ("population", &self.0.scale(50, 6)),
            ("fitness", &format!(r#"[{{ kind = "target", layout = {:?} }}]"#, target.to_string())),
        ];
        train(&settings, seed, progress)
    }
}

impl Experiment for Composition {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(self.layouts(), SEEDS)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        const LEVELS: u64 = 5;
        let layout: u64 = job.group.parse().unwrap_or_default();
        // As in the authors' code, each lot is a house or a road with even chances.
        let lot = |cell: Cell| ['+', 'H'][(seed::derive(layout, &cell.map(|at| at as i64)) % 2) as usize];
        let town = Grid::from_fn([SIDE, 1, SIDE], lot);
        let house = Grid::from_fn(
            [SIDE, 1, SIDE],
            |[x, _, z]| if x % (SIDE - 1) == 0 || z % (SIDE - 1) == 0 { '#' } else { '_' },
        );
        let whole = compose(&town, &house);
        let seed = seed::derive(job.seed, &[layout as i64]);
        let towns = self.copier(&town, "+H", seed, progress)?;
        let houses = self.copier(&house, "_#", seed, progress)?;
        let flat = self.copier(&whole, "+_#", seed, progress)?;

        let mut matches = 0;
        for level in 0..LEVELS {
            let draw = |model: &Model| CharGrid::parse(&model.generate(&Request::new(town.size(), level))?.to_text());
            let composed = compose(&draw(&towns)?, &draw(&houses)?);
            matches += composed.cells().iter().zip(whole.cells()).filter(|(a, b)| a == b).count();
        }
        let mut records = Records::default();
        records.add("composed", matches as f64 / (LEVELS as usize * whole.cells().len()) as f64);
        for (name, model) in [("town", towns), ("house", houses), ("flat", flat)] {
            records.add(name, model.fitness());
            records.add_curve(&format!("{name} by generation"), &model.curve);
        }
        Ok(records)
    }

    /// As in the paper, the spread is over layouts, each the mean of its seeds.
    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        let over_layouts =
            |measure: &str| self.layouts().map(|layout| results.summary(&layout.to_string(), measure).mean).collect();
        report.row("Town generator alone", over_layouts("town"), "0.840");
        report.row("House generator alone", over_layouts("house"), "");
        report.row("Composed level, tile by tile", over_layouts("composed"), "");
        report.row("Flat level, tile by tile", over_layouts("flat"), "0.553");
        let series = ["town", "house", "flat"].map(|name| {
            let measure = format!("{name} by generation");
            let each: Vec<_> =
                self.layouts().map(|layout| results.series(name, &layout.to_string(), &measure).points).collect();
            let point = |index: usize| {
                let across: Summary = each.iter().filter_map(|points| Some(points.get(index)?[1])).collect();
                [index as f64 + 1.0, across.mean, across.deviation]
            };
            Series { name: name.to_owned(), points: (0..each[0].len()).map(point).collect() }
        });
        report.plot("mchamr-composed", plot::lines(["Composed against flat", "generation", "best fitness"], &series)?);
        Ok(report)
    }
}

/// Appendix E, with the Novelty column of Table III.
pub(super) struct Novelty(pub(super) Options);

/// Each distance of training, and its rank in diversity in the paper.
const OBJECTIVES: [(&str, &str); 4] =
    [("none", "lowest"), ("hamming", "highest"), ("phash", "second"), ("kl2", "third")];
const METRICS: [(&str, Distance); 4] =
    [("hamming", Distance::Hamming), ("phash", Distance::Phash), ("kl2", Distance::Kl2), ("kl3", Distance::Kl3)];

impl Experiment for Novelty {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(OBJECTIVES.map(|objective| objective.0), SEEDS)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let novelty = match job.group.as_str() {
            "none" => String::new(),
            distance => format!(
                r#", {{ kind = "novelty", distance = "{distance}" }}, {{ kind = "intra-novelty", distance = "{distance}", neighbours = 9 }}"#
            ),
        };
        let settings: [(&str, &dyn ToString); 7] = [
            ("random_inputs", &2),
            ("perturbation", &0.2),
            ("start", &"random"),
            ("levels", &10),
            ("generations", &self.0.scale(150, 3)),
            ("population", &self.0.scale(50, 6)),
            (
                "fitness",
                &format!(r#"[{{ {PROBABILITY}, weight = 4 }}, {{ kind = "reachability", weight = 4 }}{novelty}]"#),
            ),
        ];
        let levels = sample(&train(&settings, job.seed, progress)?, [10, 1, 10], self.0.scale(100, 10))?;
        let mut records = Records::default();
        for (name, metric) in METRICS {
            records.add(name, metric.among(&levels));
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        for (metric, _) in METRICS {
            for (objective, rank) in OBJECTIVES {
                report.row(
                    format!("Diversity by {metric}, novelty {objective}"),
                    results.summary(objective, metric),
                    rank,
                );
            }
        }
        let bars = OBJECTIVES
            .map(|(objective, _)| (objective, METRICS.map(|(metric, _)| results.summary(objective, metric)).to_vec()));
        let labels = ["Diversity by the novelty of training", "metric", "mean distance between levels"];
        report.plot("mchamr-novelty", plot::bars(labels, &METRICS.map(|metric| metric.0), &bars)?);
        Ok(report)
    }
}
