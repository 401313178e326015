//! `voxwright convert` for all the files of a folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::json;

use super::{OutputOptions, Report};
use crate::base::{Error, Progress, Result, files};
use crate::cli::Console;
use crate::format::{self, Format};

pub(super) const NAME: &str = "{name}";

/// One file, and where it goes.
struct Task {
    input: PathBuf,
    output: PathBuf,
}

enum Outcome {
    Converted(Report),
    /// Neither its name nor its content is a build's.
    Skipped,
    Failed(Error),
}

pub(super) fn convert(folder: &Path, output: &Path, options: &OutputOptions, console: &Console) -> Result<Report> {
    let pattern = pattern_of(output, options.format)?;
    options.check(Path::new(&pattern))?;
    let inputs = list(folder, &pattern)?;
    let tasks = name_outputs(folder, &inputs, &pattern);

    console.stage("converting", tasks.len() as u64);
    let run = |task: &Task| {
        (console as &dyn Progress).check()?;
        let outcome = task.run(&inputs, options, console);
        console.advance(1);
        Ok(outcome)
    };
    let outcomes = tasks.par_iter().map(run).collect::<Result<Vec<_>>>()?;
    Ok(sum_up(folder, &tasks, outcomes))
}

/// The name of each output, with `{name}` in it.
fn pattern_of(output: &Path, format: Option<Format>) -> Result<String> {
    let given = output.to_string_lossy();
    if given.contains(NAME) {
        return Ok(given.into_owned());
    }
    match format {
        Some(format) if output.extension().is_none() || output.is_dir() => {
            Ok(output.join(format!("{NAME}{}", format.ending())).to_string_lossy().into_owned())
        }
        _ => Err(Error::invalid(format!(
            "{given}: a folder gives many files, so put {NAME} in the name, as in 'out/{NAME}.schem'"
        ))),
    }
}

/// The files in a folder and below it, but not hidden ones, nor those in the folder that is written to.
fn list(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    let written_to = pattern.split(NAME).next().and_then(|start| Path::new(start).canonicalize().ok());

    let mut found = Vec::new();
    let mut waiting = vec![folder.to_owned()];
    while let Some(folder) = waiting.pop() {
        let failed = |cause| Error::io(&folder, cause);
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let path = entry.path();
            if entry.file_name().to_string_lossy().starts_with('.') {
                continue;
            }
            if path.is_file() {
                found.push(path);
            } else if entry.file_type().map_err(failed)?.is_dir() && path.canonicalize().ok() != written_to {
                waiting.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}

/// Files that differ only in their extension keep it: `a-nbt.schem` and `a-litematic.schem`.
fn name_outputs(folder: &Path, inputs: &[PathBuf], pattern: &str) -> Vec<Task> {
    let stem_of = |input: &Path| input.strip_prefix(folder).unwrap_or(input).with_extension("");
    // Some file systems take no notice of case.
    let key_of = |input: &Path| stem_of(input).to_string_lossy().to_lowercase();

    let mut namesakes: BTreeMap<String, usize> = BTreeMap::new();
    for input in inputs.iter().filter(|input| is_named_as_a_build(input)) {
        *namesakes.entry(key_of(input)).or_default() += 1;
    }

    let mut tasks = Vec::new();
    for input in inputs {
        let mut name = stem_of(input).to_string_lossy().into_owned();
        let is_alone = is_named_as_a_build(input) && namesakes[&key_of(input)] == 1;
        if !is_alone && let Some(extension) = input.extension() {
            name = format!("{name}-{}", extension.to_string_lossy());
        }
        tasks.push(Task { input: input.clone(), output: pattern.replace(NAME, &name).into() });
    }
    tasks
}

fn is_named_as_a_build(path: &Path) -> bool {
    Format::of_path(path).is_ok_and(Format::can_be_read)
}

impl Task {
    fn run(&self, inputs: &[PathBuf], options: &OutputOptions, console: &Console) -> Outcome {
        let loaded = match format::load(&self.input) {
            Ok(loaded) => loaded,
            Err(error) if is_named_as_a_build(&self.input) => return Outcome::Failed(error),
            Err(_) => return Outcome::Skipped,
        };

        let written = self.make_room(inputs).and_then(|()| {
            options.change_and_write(loaded.volume, loaded.losses, &self.output, &Quiet(&self.input, console))
        });
        match written {
            Ok(report) => Outcome::Converted(report),
            Err(error) => Outcome::Failed(error.within(self.input.display())),
        }
    }

    fn make_room(&self, inputs: &[PathBuf]) -> Result<()> {
        if let Ok(target) = self.output.canonicalize() {
            let mut namesakes = inputs.iter().filter(|input| input.file_name() == target.file_name());
            if namesakes.any(|input| *input != self.input && input.canonicalize().is_ok_and(|input| input == target)) {
                return Err(Error::io(&self.output, "is not replaced, because it is being converted too"));
            }
        }
        let folder = self.output.parent().unwrap_or(Path::new(""));
        files::create_folders(folder).map_err(|cause| files::cannot_write(folder, cause))
    }
}

/// Passes on only warnings, with the name of the file that they concern.
struct Quiet<'a>(&'a Path, &'a Console);

impl Progress for Quiet<'_> {
    fn warn(&self, text: &str) {
        self.1.warn(&format!("{}: {text}", self.0.display()));
    }
}

fn sum_up(folder: &Path, tasks: &[Task], outcomes: Vec<Outcome>) -> Report {
    let mut text = String::new();
    let (mut converted, mut skipped, mut failed) = (Vec::new(), Vec::new(), Vec::new());
    for (task, outcome) in tasks.iter().zip(outcomes) {
        let input = task.input.to_string_lossy();
        match outcome {
            Outcome::Converted(mut report) => {
                text += &report.text;
                report.json["input"] = input.into();
                converted.push(report.json);
            }
            Outcome::Skipped => skipped.push(input),
            Outcome::Failed(error) => {
                text += &format!("failed: {error}\n");
                failed.push(json!({ "input": input, "error": error.to_string() }));
            }
        }
    }
    text +=
        &format!("{} converted, {} failed, {} skipped as no builds\n", converted.len(), failed.len(), skipped.len());

    let failure = if !failed.is_empty() {
        Some(Error::invalid(format!("{}: {} files were not converted", folder.display(), failed.len())))
    } else if converted.is_empty() {
        Some(Error::io(folder, "there are no builds in it"))
    } else {
        None
    };
    Report { json: json!({ "converted": converted, "failed": failed, "skipped": skipped }), text, failure }
}
