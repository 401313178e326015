//! `voxwright experiment`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use serde_json::json;

use super::Console;
use crate::base::Result;
use crate::experiment::{EXPERIMENTS, Options, Run, Shard};

/// Repeat an experiment of one of the papers, and set our figures beside the published ones
///
/// Each finished job is kept in the output folder, so running the same command again resumes it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright experiment mchamr-window --out window\n  \
                        parallel voxwright experiment pcgnn --shard {}/4 ::: 1 2 3 4\n  \
                        voxwright experiment pcgnn --merge")]
pub(in crate::cli) struct Arguments {
    #[arg(value_parser = PossibleValuesParser::new(EXPERIMENTS.map(|(name, about)| PossibleValue::new(name).help(about))))]
    name: String,
    /// The folder for the CSV, tables and plots [default: results/NAME, or results/NAME-quick]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Use tiny settings that run in seconds
    #[arg(long)]
    quick: bool,
    /// How many seeds to run for each setting
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=10_000))]
    seeds: Option<u64>,
    /// For cppn2gan: a folder with the `mario` and `zelda` levels of the Video Game Level Corpus
    /// [default: our own levels]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only part K of N of the jobs, counted from 1, and write no report
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Run nothing, and write the report from the jobs that shards have finished
    #[arg(long, conflicts_with = "shard")]
    merge: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let usual = || Path::new("results").join(self.name.clone() + if self.quick { "-quick" } else { "" });
        let folder = self.out.clone().unwrap_or_else(usual);
        let run = Run::new(&self.name, Options { quick: self.quick, seeds: self.seeds, data: self.data }, &folder)?;
        let [ran, resumed] = if self.merge { [0, 0] } else { run.work(self.shard.unwrap_or(Shard::WHOLE), console)? };
        let (mut report, text) = match self.shard {
            Some(_) => (json!({ "experiment": self.name }), format!("Ran {ran} jobs; {resumed} were already done.")),
            None => run.merge()?,
        };
        (report["jobs_run"], report["jobs_already_done"]) = (ran.into(), resumed.into());
        console.report(&report, text);
        Ok(())
    }
}
