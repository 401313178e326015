//! What the town's network is worth: the same planner on the same ground, with other sources of its map.

use rand::Rng;

use super::{Experiment, Job, Options, Records, Report, Results, plot, recipe};
use crate::base::{ErrorKind, Progress, Result, seed};
use crate::generate::pcgnn::street_score;
use crate::generate::{Generator, Layout, Request, TileKind};
use crate::grid::Grid;
use crate::grid::distance::Distance;
use crate::pipeline::Build;
use crate::plan::Plan;
use crate::site::{Site, Terrain};

pub(super) struct Ablation(pub(super) Options);

const SOURCES: [&str; 4] = ["network", "blind", "grid", "noise"];
const GROUNDS: [(&str, &[Terrain]); 2] = [
    ("rough", &[Terrain::Cliffs, Terrain::Ravines, Terrain::Mountain, Terrain::Islands, Terrain::Hills]),
    ("flat", &[Terrain::Flat]),
];
const MEASURES: [(&str, &str); 6] = [
    ("buildings", "Buildings"),
    ("earthworks", "Earthworks, blocks a building"),
    ("walking", "Walk from a door to the centre, blocks"),
    ("repair", "Repairs of all kinds, for 100 tiles"),
    ("variety", "Variety, Hamming distance between seeds"),
    ("streets", "`streets` fitness after repair"),
];
/// Keeps the sites apart from those that the networks are trained on.
const FIRST_SITE: u64 = 9000;
/// The side, in tiles, of the middle of the maps that is compared for variety.
const COMPARED: usize = 8;

/// Tiles drawn one by one, in about the shares that the networks are trained towards.
struct Noise;

impl Generator for Noise {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let random = &mut seed::stream(request.seed, &[]);
        let tile = |_| match random.random::<f64>() {
            ..0.45 => 0,
            0.45..0.8 => 1,
            _ => 2,
        };
        let legend = [("house", 'H'), ("road", '+'), ("garden", '.')].map(|(name, symbol)| TileKind::new(name, symbol));
        Ok(Layout::new(Grid::from_fn(request.size, tile), legend.into()))
    }
}

fn town(source: &str) -> Result<Build> {
    let with = |key: &str, value: &str| recipe("town", &[(key, &value)]).map(Build::new);
    match source {
        "network" => with("model", "town-layout"),
        "blind" => with("model", "blind-layout"),
        "grid" => with("generator", source),
        _ => Ok(with("generator", source)?.generator(source, Noise)),
    }
}

fn measure(plan: &Plan, ground: &str, records: &mut Records) {
    let figures = plan.figures();
    let layout = plan.layout();
    let buildings = plan.lots().iter().filter(|lot| !lot.is_yard()).count() as f64;
    let it = &figures.repairs;
    let repairs = it.tiles_repaired + it.streets_dropped + it.streets_joined + it.lots_dropped + it.lots_added;
    let mut add = |name: &str, value: f64| records.add(&format!("{ground}-{name}"), value);
    add("buildings", buildings);
    add("earthworks", figures.earthworks as f64 / buildings.max(1.0));
    add("walking", figures.walking_distance.into());
    add("repair", 100.0 * repairs as f64 / it.tiles.max(1) as f64);
    if let Some(tiles) = layout.tile("house").zip(layout.tile("road")) {
        add("streets", street_score(&layout.grid, tiles.into()));
    }
}

fn middle(grid: &Grid) -> Grid {
    let [width, _, depth] = grid.size();
    let at = |along: usize, side: usize| (along + side.saturating_sub(COMPARED) / 2).min(side - 1);
    Grid::from_fn([COMPARED, 1, COMPARED], |[x, _, z]| grid[[at(x, width), 0, at(z, depth)]])
}

impl Experiment for Ablation {
    fn jobs(&self) -> Vec<Job> {
        self.0.jobs(SOURCES, 10)
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let build = town(&job.group)?;
        let mut records = Records::default();
        for (ground, terrains) in GROUNDS {
            for terrain in terrains.iter().take(self.0.scale(usize::MAX, 1)) {
                let site = Site::terrain(*terrain, [self.0.scale(144, 80); 2], FIRST_SITE + job.seed)?;
                let mut maps = Vec::new();
                for seed in 1..=self.0.scale(3, 2) {
                    progress.check()?;
                    match build.clone().seed(100 * job.seed + seed).plan(&site) {
                        Ok(plan) => {
                            measure(&plan, ground, &mut records);
                            maps.push(middle(&plan.layout().grid));
                        }
                        Err(error) if error.kind() == ErrorKind::Impossible => {
                            records.add(&format!("{ground}-buildings"), 0.0)
                        }
                        Err(error) => return Err(error),
                    }
                }
                if maps.len() > 1 {
                    records.add(&format!("{ground}-variety"), Distance::Hamming.among(&maps));
                }
            }
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        for (measure, title) in MEASURES {
            let summary = |source: &str, ground: &str| results.summary(source, &format!("{ground}-{measure}"));
            for (ground, _) in GROUNDS {
                for source in SOURCES {
                    report.row(format!("{title}: {ground}, {source}"), summary(source, ground), "");
                }
            }
            let bars = SOURCES.map(|source| (source, GROUNDS.map(|(ground, _)| summary(source, ground)).to_vec()));
            report.plot(
                format!("ablation-{measure}"),
                plot::bars([title, "ground", measure], &GROUNDS.map(|it| it.0), &bars)?,
            );
        }
        Ok(report)
    }
}
