//! Runs an experiment's jobs, keeping each result in a file of its own, and merges them.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::results::{Job, Record, Records, Results, markdown};
use super::{Experiment, Options, named};
use crate::base::{Error, Progress, Result, files};

const FORMAT_VERSION: u32 = 1;
const LARGEST_JOB_FILE: u64 = 256 << 20;

/// Part `K` of `N`, counted from 1: every `N`th job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    part: usize,
    parts: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { part: 1, parts: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text
            .split_once('/')
            .and_then(|(part, parts)| Some((part.trim().parse().ok()?, parts.trim().parse().ok()?)));
        let shard =
            numbers.filter(|&(part, parts)| (1..=parts).contains(&part)).map(|(part, parts)| Self { part, parts });
        shard.ok_or_else(|| Error::invalid("write K/N with K from 1 to N, as in 3/8"))
    }
}

#[derive(Serialize, Deserialize)]
struct JobFile {
    version: u32,
    /// What the records depend on.
    settings: Value,
    records: Records,
}

/// Passes on a request to stop, and keeps a job's own stages off the run's progress bar.
struct CancelOnly<'a>(&'a dyn Progress);

impl Progress for CancelOnly<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

/// An experiment and the folder that holds its results.
pub(crate) struct Run {
    name: String,
    options: Options,
    experiment: Box<dyn Experiment>,
    folder: PathBuf,
}

impl Run {
    pub(crate) fn new(name: &str, options: Options, folder: &Path) -> Result<Self> {
        Ok(Self { name: name.to_owned(), experiment: named(name, &options)?, options, folder: folder.to_owned() })
    }

    fn path(&self, job: &Job) -> PathBuf {
        self.folder.join("jobs").join(format!("{}-{}-{}.json", self.name, job.group, job.seed))
    }

    /// More seeds only add jobs, so their number is left out.
    fn settings(&self, job: &Job) -> Value {
        json!({ "experiment": self.name, "options": Options { seeds: None, ..self.options.clone() }, "job": job })
    }

    fn finished(&self, job: &Job) -> Result<Option<Records>> {
        let path = self.path(job);
        if !path.exists() {
            return Ok(None);
        }
        let file: Option<JobFile> = serde_json::from_slice(&files::read(&path, LARGEST_JOB_FILE)?).ok();
        match file.filter(|file| file.version == FORMAT_VERSION && file.settings == self.settings(job)) {
            Some(file) => Ok(Some(file.records)),
            None => {
                Err(Error::invalid("damaged, or left by a run with other options; delete it or choose another --out")
                    .within(path.display()))
            }
        }
    }

    /// Runs the shard's unfinished jobs. Returns how many it ran, and how many were already done.
    pub(crate) fn work(&self, shard: Shard, progress: &dyn Progress) -> Result<[usize; 2]> {
        files::create_folders(&self.folder.join("jobs")).map_err(|cause| Error::io(&self.folder, cause))?;
        let jobs: Vec<Job> = self.experiment.jobs().into_iter().skip(shard.part - 1).step_by(shard.parts).collect();
        progress.stage(&self.name, jobs.len() as u64);
        let mut ran = 0;
        for job in &jobs {
            progress.check()?;
            if self.finished(job)?.is_none() {
                progress.status(&format!("{}, seed {}", job.group, job.seed));
                let records = self.experiment.run(job, &CancelOnly(progress))?;
                let file = JobFile { version: FORMAT_VERSION, settings: self.settings(job), records };
                files::replace(&self.path(job), &serde_json::to_vec(&file).map_err(Error::invalid)?)?;
                ran += 1;
            }
            progress.advance(1);
        }
        Ok([ran, jobs.len() - ran])
    }

    /// Writes the CSV, tables and plots of a finished run. Returns the report as JSON and as text.
    pub(crate) fn merge(&self) -> Result<(Value, String)> {
        let mut results = Results(Vec::new());
        let mut missing = Vec::new();
        for job in self.experiment.jobs() {
            match self.finished(&job)? {
                Some(records) => results.0.push((job, records)),
                None => missing.push(self.path(&job)),
            }
        }
        if let Some(first) = missing.first() {
            return Err(Error::impossible(format!(
                "{} of {} jobs have no result, such as {}; run every shard, or run again without --merge",
                missing.len(),
                missing.len() + results.0.len(),
                first.display()
            )));
        }
        let report = self.experiment.report(&results)?;
        let mut text = markdown(&report.table);
        let mut outputs = vec![
            ("results.csv".to_owned(), csv(&results, |records| &records.figures)?),
            ("table.md".to_owned(), text.clone().into()),
        ];
        if !report.timings.is_empty() {
            outputs.push(("timings.csv".to_owned(), csv(&results, |records| &records.timings)?));
            outputs.push(("timings.md".to_owned(), markdown(&report.timings).into()));
            text = format!("{text}\n{}", markdown(&report.timings));
        }
        outputs.extend(report.plots.into_iter().map(|(name, svg)| (format!("{name}.svg"), svg.into())));
        let mut written = Vec::new();
        for (name, bytes) in outputs {
            files::replace(&self.folder.join(&name), &bytes)?;
            written.push(self.folder.join(name).display().to_string());
        }
        if self.options.quick {
            text += "\nThese figures come from --quick settings, and say nothing about the paper.\n";
        }
        let text = format!("{text}\nWrote {}", written.join(", "));
        let quick = self.options.quick;
        Ok((
            json!({ "experiment": self.name, "quick": quick, "table": report.table, "timings": report.timings, "files": written }),
            text,
        ))
    }
}

fn csv(results: &Results, part: fn(&Records) -> &Vec<Record>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["group", "seed", "measure", "x", "value"]).map_err(Error::invalid)?;
    for (job, records) in &results.0 {
        for Record { measure, x, value } in part(records) {
            writer.serialize((&job.group, job.seed, measure, x, value)).map_err(Error::invalid)?;
        }
    }
    writer.into_inner().map_err(Error::invalid)
}
