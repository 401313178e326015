//! HWFC against plain and multiscale WFC, on our own examples of the paper's two flat domains.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::results::{Job, Records, Report, Results};
use super::summary::{Series, Summary, summarise_by};
use super::{Experiment, Options, plot, recipe, sub_patterns};
use crate::base::{ErrorKind, Progress, Result, seed};
use crate::generate::hwfc::{Action, Hwfc, Solution};
use crate::generate::{Request, Size};
use crate::grid::distance::Distance;
use crate::grid::{Cell, Grid, Tile};

/// Each seed makes the paper's 100 levels.
const SEEDS: u64 = 3;
const DOMAINS: [&str; 2] = ["maze", "rogue"];
const MODES: [&str; 3] = ["wfc", "mwfc", "hwfc"];
const VARIANCE: &str = "action variance";
const TOPS: &str = "top patterns a level";
const PARTS: &str = "parts of top patterns a level";
const INSIDE: &str = "share of middle patterns inside top ones";
/// Each measure, and what the paper found for each mode. Its counts are for the maze.
const MEASURES: [(&str, [&str; 3]); 9] = [
    ("share of levels finished", [""; 3]),
    ("diversity, Hamming", ["similar", "similar", "slightly lower"]),
    ("diversity, KL 2×2", ["similar"; 3]),
    ("diversity, KL 3×3", ["similar"; 3]),
    (VARIANCE, ["", "higher (rogue)", "lower (rogue)"]),
    ("action variance of middle patterns", ["", "higher (rogue)", "lower (rogue)"]),
    (TOPS, ["few", "many", "many"]),
    ("middle patterns a level", ["0.33 (maze)", "21.2 (maze)", "3.7 (maze)"]),
    (INSIDE, ["0 (maze)", "0.127 (maze)", "0.532 (maze)"]),
];

pub(super) struct Hierarchy(pub(super) Options);

type Element = (usize, Grid<Option<Tile>>);

/// The corner and size of every whole element of one level of the hierarchy, whether it was placed or arose by itself.
fn occurrences(level: &Grid, elements: &[Element], depth: usize) -> BTreeSet<[Cell; 2]> {
    let mut found = BTreeSet::new();
    for (_, shape) in elements.iter().filter(|element| element.0 == depth) {
        let matches = |corner: &Cell| {
            (0..3).all(|axis| corner[axis] + shape.size()[axis] <= level.size()[axis])
                && shape.places().all(|cell| {
                    shape[cell].is_none_or(|tile| level[[0, 1, 2].map(|axis| corner[axis] + cell[axis])] == tile)
                })
        };
        found.extend(level.places().filter(matches).map(|corner| [corner, shape.size()]));
    }
    found
}

fn encloses([outer, outer_size]: [Cell; 2], [inner, inner_size]: [Cell; 2]) -> bool {
    (0..3).all(|axis| outer[axis] <= inner[axis] && inner[axis] + inner_size[axis] <= outer[axis] + outer_size[axis])
}

/// The standard deviation, over the patterns that are `counted`, of the tiles that each was chosen for.
fn action_variance(solutions: &[Solution], counted: impl Fn(&Action) -> bool) -> f64 {
    let patterns = solutions.first().into_iter().flat_map(|first| first.actions.iter().enumerate());
    let tiles = |(pattern, action): (usize, &Action)| {
        solutions.iter().map(|of| f64::from(of.actions[pattern].times)).sum::<f64>() * action.tiles as f64
    };
    patterns.filter(|(_, action)| counted(action)).map(tiles).collect::<Summary>().deviation
}

fn report_parts(results: &Results, domain: &str, report: &mut Report) -> Result<()> {
    let mut lines = Vec::new();
    for mode in MODES {
        let group = format!("{domain}-{mode}");
        for (side, summary) in summarise_by(results.values(&group, PARTS)) {
            report.row(format!("{domain}: {PARTS}, {side}×{side}, {mode}"), summary, "");
        }
        lines.push(Series::along(mode, results.values(&group, PARTS).map(|(side, it)| (side, libm::log10(1.0 + it)))));
    }
    let title = format!("Parts of the top patterns, by size: {domain}");
    report.plot(format!("hwfc-parts-{domain}"), plot::lines([&title, "side", "log₁₀(1 + count a level)"], &lines)?);
    Ok(())
}

impl Experiment for Hierarchy {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(DOMAINS.iter().flat_map(|domain| MODES.map(|mode| format!("{domain}-{mode}"))), SEEDS)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let (domain, mode) = job.group.split_once('-').unwrap_or_default();
        let recipe = recipe(&format!("hwfc-{domain}"), &[("mode", &mode)])?;
        let size = recipe.get::<Size>("size")?.ok_or_else(|| recipe.error("no `size`"))?.or_height(1);
        let generator = Hwfc::load(&recipe)?;
        let count = self.0.scale(100, 3);
        let solve = |level: i64| {
            progress.check().and_then(|()| generator.solve(&Request::new(size, seed::derive(job.seed, &[level]))))
        };
        let is_kept =
            |outcome: &Result<Solution>| !outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Impossible);
        let solutions: Vec<Solution> = (0..count).into_par_iter().map(solve).filter(is_kept).collect::<Result<_>>()?;
        let levels: Vec<Grid> = solutions.iter().map(|solution| solution.layout.grid.clone()).collect();

        let elements = generator.elements();
        let mut tops = 0;
        let mut middles = 0;
        let mut inside = 0;
        for level in &levels {
            let [top, middle] = [0, 1].map(|depth| occurrences(level, &elements, depth));
            inside += middle.iter().filter(|&&inner| top.iter().any(|&outer| encloses(outer, inner))).count();
            tops += top.len();
            middles += middle.len();
        }
        let share = |part: usize, whole: usize| part as f64 / whole.max(1) as f64;
        let values = [
            share(levels.len(), count as usize),
            Distance::Hamming.among(&levels),
            Distance::Kl2.among(&levels),
            Distance::Kl3.among(&levels),
            action_variance(&solutions, |_| true),
            action_variance(&solutions, |action| action.level == Some(1)),
            share(tops, levels.len()),
            share(middles, levels.len()),
            share(inside, middles),
        ];
        let mut records = Records::default();
        for ((name, _), value) in MEASURES.iter().zip(values) {
            records.add(name, value);
        }

        let top_shapes = || elements.iter().filter(|(depth, _)| *depth == 0).map(|(_, shape)| shape);
        let widest = top_shapes().map(|shape| shape.size()[0].min(shape.size()[2])).max().unwrap_or(0);
        for side in 2..=widest {
            progress.check()?;
            let parts = sub_patterns::parts(top_shapes(), side);
            let found = levels.iter().map(|level| sub_patterns::count(level, &parts, side)).sum::<Result<u32>>()?;
            records.add_at(PARTS, side as u64, share(found as usize, levels.len()));
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        let summary = |domain: &str, mode: &str, measure: &str| results.summary(&format!("{domain}-{mode}"), measure);
        for domain in DOMAINS {
            for (measure, published) in MEASURES {
                for (mode, published) in MODES.into_iter().zip(published) {
                    report.row(format!("{domain}: {measure}, {mode}"), summary(domain, mode, measure), published);
                }
            }
            report_parts(results, domain, &mut report)?;
        }
        for (name, measure) in
            [("diversity", MEASURES[1].0), ("variance", VARIANCE), ("structure", TOPS), ("control", INSIDE)]
        {
            let bars = MODES.map(|mode| (mode, DOMAINS.map(|domain| summary(domain, mode, measure)).to_vec()));
            report.plot(
                format!("hwfc-{name}"),
                plot::bars(["HWFC against WFC and MWFC", "domain", measure], &DOMAINS, &bars)?,
            );
        }
        Ok(report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_cell_matches_any_tile() {
        let level = Grid::from_fn([6, 1, 1], |[x, _, _]| [1, 0, 1, 2, 1, 1][x]);
        let elements = [(0, Grid::from_fn([3, 1, 1], |[x, _, _]| if x == 1 { None } else { Some(1) }))];
        let found = Vec::from_iter(occurrences(&level, &elements, 0));
        assert_eq!(found, [[[0, 0, 0], [3, 1, 1]], [[2, 0, 0], [3, 1, 1]]]);
        assert!(encloses(found[0], [[1, 0, 0], [2, 1, 1]]) && !encloses(found[0], [[1, 0, 0], [3, 1, 1]]));
    }
}
