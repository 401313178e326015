//! The trained generators, their trainers and their commands, as users meet them.

mod commands;
mod crypts;
mod format_versions;
mod mazes;
#[path = "../common/mutation.rs"]
mod mutation;
mod pcgnn;

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use voxwright::generate::Recipe;
use voxwright::{Build, Built, Result};

fn recipe(name: &str, settings: &[(&str, &str)]) -> Recipe {
    let mut recipe = Recipe::open(name).unwrap();
    for (key, value) in settings {
        recipe.set(key, value).unwrap();
    }
    recipe
}

fn build(name: &str, settings: &[(&str, &str)], seed: u64) -> Result<Built> {
    Build::new(recipe(name, settings)).seed(seed).run()
}

/// One of a build's figures.
fn figure(built: &Built, name: &str) -> i64 {
    built.report[name].as_i64().unwrap()
}

/// Runs the command in `folder`, on this many threads.
fn run(folder: &Path, threads: u8, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voxwright"));
    command.current_dir(folder).env("RAYON_NUM_THREADS", threads.to_string());
    command.args(arguments.split(' ')).arg("--json").output().unwrap()
}

fn report(folder: &Path, arguments: &str) -> Value {
    let output = run(folder, 2, arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The message of a command that must fail cleanly.
fn refusal(folder: &Path, arguments: &str) -> String {
    let output = run(folder, 2, arguments);
    assert!(matches!(output.status.code(), Some(1 | 2)), "{arguments}: {:?}", output.status);
    String::from_utf8(output.stderr).unwrap()
}
