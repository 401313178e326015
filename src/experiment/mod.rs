//! The papers' experiments. Each is a list of independent jobs, so a run can be resumed or
//! spread over machines, and a report that sets our figures beside the published ones.
//!
//! A file named for a paper says what its jobs are. `runner` runs them and keeps their records on
//! disk; `results` gathers those, `summary` averages them, `statistics` tests them, and `plot` draws them.

mod ablation;
mod clock;
mod cppn2gan;
mod direct_ga;
mod flat_pcgrl;
mod hwfc;
mod mchamr;
mod pcgnn;
mod pcgnn_metrics;
mod pcgrl;
pub(crate) mod plot;
mod results;
mod runner;
mod statistics;
mod sub_patterns;
mod summary;

use std::path::PathBuf;

use serde::Serialize;

use crate::base::source::Source;
use crate::base::{Error, Progress, Result, text};
use crate::generate::Recipe;
use results::{Job, Records, Report, Results};
pub(crate) use runner::{Run, Shard};

/// The name of each experiment, and what it repeats.
pub(crate) const EXPERIMENTS: [(&str, &str); 10] = [
    ("mchamr-window", "MCHAMR, Figure 5: fitness by the size of the window"),
    ("mchamr-composed", "MCHAMR, Figure 6: composed against flat generation"),
    ("mchamr-novelty", "MCHAMR, Figure 14: diversity by novelty distance"),
    ("pcgnn", "PCGNN, Tables III to VI and Figures 6 and 7: mazes and platform levels against baselines"),
    ("pcgnn-metrics", "PCGNN, Table II and Figures 2 to 4: how its metrics depend on size, spelling and each other"),
    ("hwfc", "HWFC, Figures 8 to 11: diversity, control and structure against WFC and MWFC"),
    ("pcgrl", "3D PCGRL, Figures 4, 5, 7 and 8: the shipped policies against baselines"),
    ("cppn2gan", "CPPN2GAN, Figures 2, 3 and 5: bins filled against Direct2GAN"),
    ("cppn2gan-convolutional", "CPPN2GAN, Figure 2: the same on Mario, with the paper's convolutional GAN"),
    ("ablation", "The town's network against a fixed grid, noise and a network that cannot see the land"),
];

/// What a user may change about an experiment.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Options {
    /// Tiny settings, to see that it runs.
    pub(crate) quick: bool,
    pub(crate) seeds: Option<u64>,
    /// A copy of the Video Game Level Corpus. Only whether there is one must agree between shards.
    #[serde(serialize_with = "is_given")]
    pub(crate) data: Option<PathBuf>,
}

fn is_given<S: serde::Serializer>(data: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(data.is_some())
}

impl Options {
    /// The paper's setting, or the quick one.
    fn scale<T>(&self, full: T, quick: T) -> T {
        if self.quick { quick } else { full }
    }

    /// A job for each group and each seed, of which there are `usual` unless the user says otherwise.
    fn jobs(&self, groups: impl IntoIterator<Item = impl ToString>, usual: u64) -> Vec<Job> {
        let seeds = self.seeds.unwrap_or(self.scale(usual, 2));
        groups
            .into_iter()
            .flat_map(|group| (1..=seeds).map(move |seed| Job { group: group.to_string(), seed }))
            .collect()
    }
}

trait Experiment {
    fn jobs(&self) -> Vec<Job>;

    /// Apart from timings, the records depend only on the job and the options.
    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records>;

    fn report(&self, results: &Results) -> Result<Report>;
}

fn named(name: &str, options: &Options) -> Result<Box<dyn Experiment>> {
    let options = options.clone();
    if options.data.is_some() && !name.starts_with("cppn2gan") {
        return Err(Error::invalid("only the `cppn2gan` experiments read --data"));
    }
    Ok(match name {
        "mchamr-window" => Box::new(mchamr::Windows(options)),
        "mchamr-composed" => Box::new(mchamr::Composition(options)),
        "mchamr-novelty" => Box::new(mchamr::Novelty(options)),
        "pcgnn" => Box::new(pcgnn::Domains(options)),
        "pcgnn-metrics" => Box::new(pcgnn_metrics::Study(options)),
        "hwfc" => Box::new(hwfc::Hierarchy(options)),
        "pcgrl" => Box::new(pcgrl::Policies(options)),
        "cppn2gan" => Box::new(cppn2gan::Encodings::dense(options)),
        "cppn2gan-convolutional" => Box::new(cppn2gan::Encodings::convolutional(options)),
        "ablation" => Box::new(ablation::Ablation(options)),
        _ => return Err(text::unknown("experiment", name, EXPERIMENTS.map(|known| known.0))),
    })
}

/// A built-in recipe with some settings changed.
fn recipe(name: &str, settings: &[(&str, &dyn ToString)]) -> Result<Recipe> {
    let mut recipe = Recipe::read(Source::built_in("recipe", name)?)?;
    settings.iter().try_for_each(|(key, value)| recipe.set(key, &value.to_string()))?;
    Ok(recipe)
}
