//! The shipped 3D PCGRL policies, with no resampling or repair, beside a greedy and a random agent.

use rayon::prelude::*;

use super::results::{Job, Record, Records, Report, Results};
use super::summary::{Summary, summarise_by};
use super::{Experiment, Options, plot, recipe};
use crate::base::source::Source;
use crate::base::{Progress, Result, Silent, seed};
use crate::generate::maze::{self, Agent, Door, Environment, Policy, Targets, Task};
use crate::generate::{Request, learned};
use crate::grid::distance::Distance;
use crate::grid::{Cell, Grid};

const SIZE: Cell = [7; 3];
const AGENTS: [&str; 3] = ["policy", "greedy", "random"];
/// Each is also the name of its model.
const TASKS: [&str; 4] = ["maze", "maze-control", "maze-doors", "dungeon"];
const OTHER_GROUPS: [&str; 3] = ["polish", "maze-convolutional.policy", "maze-nca"];
/// The length that goes with each target of jumps.
const JUMPING_LENGTH: u32 = 50;
/// All pairs of doors are played in this many jobs.
const PARTS: u64 = 16;

/// A task, the name of a figure, how it is found for a group, and what the paper says of it.
type Figure<'a> = (&'a str, &'a str, &'a dyn Fn(&str) -> Summary, &'a str);

pub(super) struct Policies(pub(super) Options);

fn agent(kind: &str, model: &str) -> Result<Agent> {
    Ok(match kind {
        "greedy" => Agent::Greedy,
        "random" => Agent::Random,
        _ => Agent::Policy(Policy::read(&Source::built_in("model", model)?)?),
    })
}

fn length(environment: &Environment) -> f64 {
    environment.metrics().length.map_or(-1.0, f64::from)
}

/// Where a door is along the walls, counted around them from one corner.
fn around([x, _, z]: Door) -> usize {
    let side = SIZE[0] as isize;
    (match (x, z) {
        (_, -1) => x,
        (-1, _) => 4 * side - 1 - z,
        _ if x == side => side + z,
        _ => 3 * side - 1 - x,
    }) as usize
}

impl Policies {
    fn levels(&self) -> u64 {
        self.0.seeds.unwrap_or(self.0.scale(100, 3))
    }

    fn pairs(&self) -> Vec<[Door; 2]> {
        Environment::door_pairs(SIZE).into_iter().step_by(self.0.scale(1, 997)).collect()
    }

    fn one_level(&self, task: &str, agent: &Agent, seed: u64) -> Result<Records> {
        let mut records = Records::default();
        let play = |task: Task, targets: Option<Targets>| -> Result<Environment> {
            let mut environment =
                targets.into_iter().try_fold(Environment::new(task, SIZE)?, Environment::with_targets)?;
            environment.reset(seed);
            agent.play(
                &mut environment,
                seed::derive(seed, &[targets.map_or(0, |targets| targets.length.into())]),
                &Silent,
            )?;
            Ok(environment)
        };
        match task {
            "maze" | "maze-convolutional" => {
                let played = play(Task::Diameter, None)?;
                records.add("diameter", length(&played).max(0.0));
                records.add("jumps", played.metrics().jumps.into());
            }
            "maze-control" => {
                // Seeds take the targets in turn, so 100 of them cover each 10 times or more.
                for target in [15 + 5 * (seed % 10), [5, 10, 65, 70, 75, 80, 90, 100][seed as usize % 8]] {
                    records.add_at(
                        "diameter",
                        target,
                        length(&play(Task::Diameter, Some(Targets::new(target as u32, None)))?).max(0.0),
                    );
                }
                let played = play(Task::Diameter, Some(Targets::new(JUMPING_LENGTH, Some(seed as u32 % 6))))?;
                records.add_at("jumps", seed % 6, played.metrics().jumps.into());
            }
            _ => {
                let played = play(if task == "dungeon" { Task::Dungeon } else { Task::Doors }, None)?;
                records.add("valid", played.is_valid().into());
                if played.is_valid() {
                    records.add("length", length(&played));
                }
            }
        }
        Ok(records)
    }

    fn door_pairs(&self, part: u64) -> Result<Records> {
        let agent = agent("policy", "maze-doors")?;
        let play = |(index, pair): (usize, [Door; 2])| {
            let mut environment = Environment::new(Task::Doors, SIZE)?;
            environment.reset_with_doors(pair)?;
            agent.play(&mut environment, index as u64, &Silent)?;
            Ok(Record { measure: "length".to_owned(), x: index as u64, value: length(&environment) })
        };
        let own = self.pairs().into_par_iter().enumerate().skip(part as usize - 1).step_by(PARTS as usize);
        Ok(Records { figures: own.map(play).collect::<Result<_>>()?, timings: Vec::new() })
    }

    /// Mazes as `build maze` delivers them.
    fn delivered(&self, polish: u64, seeds: impl Iterator<Item = u64>) -> Result<Vec<Grid>> {
        let generator = learned::load(&recipe("maze", &[("polish", &polish)])?)?;
        seeds.map(|seed| Ok(generator.generate(&Request::new(SIZE, seed))?.grid)).collect()
    }

    fn report_doors(&self, results: &Results, report: &mut Report) -> Result<()> {
        let pairs = self.pairs();
        let played = || {
            results
                .values("door-pairs", "length")
                .filter_map(|(index, length)| Some((*pairs.get(index as usize)?, length)))
        };
        let connected = || played().filter(|pair| pair.1 > 0.0);
        report.row(
            "All door pairs: share connected, policy",
            played().map(|pair| f64::from(pair.1 > 0.0)).collect(),
            "",
        );
        report.row("All door pairs: path length if connected, policy", connected().map(|pair| pair.1).collect(), "");
        let mut draw = |name: &str, labels: plot::Labels, cells: &mut dyn Iterator<Item = ([usize; 2], f64)>| {
            let means: Vec<_> = summarise_by(cells).map(|(cell, summary)| (cell, summary.mean)).collect();
            plot::heat_map(labels, &means).map(|svg| report.plot(name, svg))
        };
        let apart = |[a, b]: [Door; 2]| [a[0].abs_diff(b[0]) + a[2].abs_diff(b[2]), a[1].abs_diff(b[1])];
        let axes = |title| [title, "entrance, around the walls", "exit, around the walls"];
        let labels = ["Path length by the doors' distance", "distance along x and z", "difference in height"];
        draw("pcgrl-doors-distance", labels, &mut connected().map(|(pair, length)| (apart(pair), length)))?;
        draw(
            "pcgrl-doors-length",
            axes("Path length"),
            &mut connected().map(|(pair, length)| (pair.map(around), length)),
        )?;
        draw(
            "pcgrl-doors-failures",
            axes("Share not connected"),
            &mut played().map(|(pair, length)| (pair.map(around), f64::from(length < 0.0))),
        )
    }
}

impl Experiment for Policies {
    fn jobs(&self) -> Vec<Job> {
        let groups = TASKS
            .iter()
            .flat_map(|task| AGENTS.map(|agent| format!("{task}.{agent}")))
            .chain(OTHER_GROUPS.map(String::from));
        let job = |group: &str, seed: u64| Job { group: group.to_owned(), seed };
        let mut jobs: Vec<Job> =
            groups.flat_map(|group| (1..=self.levels()).map(move |seed| job(&group, seed))).collect();
        jobs.extend((1..=PARTS).map(|part| job("door-pairs", part)));
        jobs.push(job("variety", self.0.scale(100, 3)));
        jobs
    }

    fn run(&self, job: &Job, _: &dyn Progress) -> Result<Records> {
        let mut records = Records::default();
        match job.group.split_once('.') {
            Some((task, kind)) => return self.one_level(task, &agent(kind, task)?, job.seed),
            None if job.group == "door-pairs" => return self.door_pairs(job.seed),
            None if job.group == "polish" => {
                let level = &self.delivered(self.0.scale(100_000, 1000), std::iter::once(job.seed))?[0];
                records.add("diameter", maze::measure(level).length.unwrap_or(0).into());
            }
            None if job.group == "maze-nca" => {
                let layout = learned::load(&recipe("maze-nca", &[])?)?.generate(&Request::new(SIZE, job.seed))?;
                records.add("diameter", maze::measure(&layout.grid).length.unwrap_or(0).into());
                let is_helped = ["resamples", "repaired_tiles"].iter().any(|key| layout.report[*key] != 0);
                records.add("helped", is_helped.into());
            }
            None => {
                let levels = self.delivered(0, 1..=job.seed)?;
                records.add("hamming", Distance::Hamming.among(&levels));
                records.add(
                    "distinct",
                    levels.iter().collect::<rustc_hash::FxHashSet<_>>().len() as f64 / levels.len() as f64,
                );
            }
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        let error = |group: &str, measure: &str, targets: std::ops::RangeInclusive<u64>| -> Summary {
            let values = results.values(group, measure).filter(|(target, _)| targets.contains(target));
            values.map(|(target, value)| (value - target as f64).abs()).collect()
        };
        let figures: [Figure; 8] = [
            ("maze", "diameter", &|group| results.summary(group, "diameter"), "not given"),
            ("maze", "jumps (5 wanted)", &|group| results.summary(group, "jumps"), ""),
            ("maze-control", "error in lengths 15 to 60", &|group| error(group, "diameter", 15..=60), "stalls near 25"),
            ("maze-control", "error in 0 to 5 jumps", &|group| error(group, "jumps", 0..=5), "not controllable"),
            ("maze-doors", "share connected", &|group| results.summary(group, "valid"), ""),
            ("maze-doors", "path length if connected", &|group| results.summary(group, "length"), ""),
            ("dungeon", "share that meets every constraint", &|group| results.summary(group, "valid"), ""),
            ("dungeon", "path length if so", &|group| results.summary(group, "length"), ""),
        ];
        for (task, figure, summary, published) in figures {
            for agent in AGENTS {
                let published = if agent == "policy" { published } else { "" };
                report.row(format!("{task}: {figure}, {agent}"), summary(&format!("{task}.{agent}")), published);
            }
        }
        for measure in ["diameter", "jumps"] {
            report.row(
                format!("maze-convolutional: {measure}"),
                results.summary("maze-convolutional.policy", measure),
                "",
            );
        }
        report.row("maze: diameter, policy and polish", results.summary("polish", "diameter"), "");
        report.row(
            "maze: share of mazes that are distinct",
            results.summary("variety", "distinct"),
            "nearly one pattern",
        );
        report.row("maze: share of tiles that differ between seeds", results.summary("variety", "hamming"), "");
        self.report_doors(results, &mut report)?;
        for measure in ["diameter", "jumps"] {
            let series = AGENTS.map(|agent| results.series(agent, &format!("maze-control.{agent}"), measure));
            let title = format!("Control of the {measure}");
            report.plot(format!("pcgrl-control-{measure}"), plot::lines([&title, "target", measure], &series)?);
        }
        let map = learned::archive_map(&recipe("maze-nca", &[])?)?;
        report.row("maze-nca: cells of the shipped archive", [map.cells.len() as f64].into_iter().collect(), "");
        report.row("maze-nca: diameter", results.summary("maze-nca", "diameter"), "");
        report.row("maze-nca: share of those resampled or repaired", results.summary("maze-nca", "helped"), "");
        report.plot("pcgrl-archive", plot::archive("Fitness of the automata", &map)?);
        Ok(report)
    }
}
