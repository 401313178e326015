//! Recipes, settlements, HWFC, the audit and pictures, through the library and the real binary.

mod audit;
mod buildings;
mod cancel;
mod command;
mod composition;
mod cultures;
mod drawings;
mod files;
mod hwfc;
mod hwfc_blocks;
mod layers;
mod levels;
mod livelihoods;
#[path = "../common/mutation.rs"]
mod mutation;
mod origins;
mod pictures;
mod plan_files;
mod props;
mod random_catalogues;
mod sketches;
mod stages;
mod towns;

use std::path::Path;
use std::process::{Command, Output};
use std::sync::Mutex;

use voxwright::generate::Recipe;
use voxwright::plan::Plan;
use voxwright::voxel::{Bounds, Volume};
use voxwright::{Build, Built, Progress};

fn build(recipe: &str, size: &str, settings: &[(&str, &str)]) -> Build {
    let mut recipe = Recipe::open(recipe).unwrap();
    for (key, value) in settings {
        recipe.set(key, value).unwrap();
    }
    Build::new(recipe).size(size.parse().unwrap())
}

fn planned(build: &Build) -> Plan {
    build.plan(&build.survey().unwrap()).unwrap()
}

/// On made ground, which has no faults of its own.
fn assert_sound(build: &Build, plan: &Plan) {
    let findings = voxwright::audit::audit(&build.construct(plan).unwrap().volume).unwrap();
    assert!(findings.is_empty(), "{}", findings[0]);
}

/// Keeps the warnings that it is given.
#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Progress for Warnings {
    fn warn(&self, text: &str) {
        self.0.lock().unwrap().push(text.to_owned());
    }
}

fn fill(volume: &mut Volume, bounds: &str, state: &str) {
    let bounds = if bounds.contains(':') { bounds.to_owned() } else { format!("{bounds}:{bounds}") };
    volume.fill(bounds.parse::<Bounds>().unwrap(), &state.parse().unwrap());
}

/// How many blocks have this in their name.
fn blocks_of(volume: &Volume, part: &str) -> usize {
    volume.blocks().filter(|(_, state)| state.name().contains(part)).count()
}

/// The words of the book on the lectern, with single spaces between them.
fn chronicle(town: &Built) -> String {
    let lectern = town.summary.as_ref().unwrap().chronicle.unwrap();
    let (_, entity) = town.volume.block_entities().find(|(pos, _)| *pos == lectern).unwrap();
    format!("{:?}", entity.data["Book"])
        .replace("\\n", " ")
        .replace("\\'", "'")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voxwright"));
    command.args(line.split(' ')).current_dir(folder).env("VOXWRIGHT_UNDO_DIR", folder.join("undo"));
    command
}

fn run(folder: &Path, line: &str) -> Output {
    command(folder, line).output().unwrap()
}

/// The JSON object of a command that must succeed.
fn report(folder: &Path, line: &str) -> serde_json::Value {
    let output = run(folder, &format!("{line} --json"));
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The message of a command that must fail with this code.
fn failure(folder: &Path, line: &str, code: i32) -> String {
    let output = run(folder, line);
    assert_eq!(output.status.code(), Some(code), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stderr).unwrap()
}
