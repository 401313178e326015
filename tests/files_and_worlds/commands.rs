//! The real binary.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use voxwright::format::{self, WriteOptions};

use crate::support::*;

pub fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voxwright"));
    command.current_dir(folder).env("VOXWRIGHT_UNDO_DIR", folder.join("undo")).args(line.split(' ')).arg("--json");
    command
}

#[track_caller]
pub fn run(folder: &Path, line: &str, code: i32) -> Value {
    let output = command(folder, line).output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap_or_default()
}

fn with_yard() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    format::write(&yard(), folder.path().join("yard.schem"), &WriteOptions::default()).unwrap();
    folder
}

pub const FREE_PORTS: &str = "--game-port 0 --evocraft-port 0 --gdmc-port 0 --web-port 0";

/// The command's server, which is killed when this is dropped.
pub struct Serving(pub Child);

impl Serving {
    /// Also gives its addresses.
    pub fn start(command: &mut Command) -> (Self, Value) {
        let mut serving = Self(command.stdout(Stdio::piped()).spawn().unwrap());
        let first_line = BufReader::new(serving.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        (serving, serde_json::from_str(&first_line).unwrap())
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

#[test]
fn serve_place_pull_and_undo() {
    let home = with_yard();
    let folder = home.path();
    let (_serving, addresses) =
        Serving::start(&mut command(folder, &format!("serve yard.schem --at 100,4,0 {FREE_PORTS}")));
    let gdmc = format!("gdmc://{} --timeout 60", addresses["gdmc"].as_str().unwrap());

    assert_eq!(run(folder, &format!("place yard.schem --to {gdmc} --at -30,4,-30 --verify"), 0)["different"], 0);
    for area in ["-30,4,-30:-11,9,-12", "119,9,18:100,4,0"] {
        run(folder, &format!("pull --from {gdmc} --box {area} -o back.litematic"), 0);
        assert_same_blocks(&format::read(folder.join("back.litematic")).unwrap(), &yard());
    }
    run(folder, "undo --timeout 60", 0);
    assert_eq!(run(folder, &format!("pull --from {gdmc} --box -30,4,-30:-11,9,-12 -o back.nbt"), 0)["blocks"], 0);
    assert!(run(folder, "undo", 1)["error"].is_string());
    run(folder, "undo --dimension nether", 2);
}

#[test]
fn serve_tells_what_its_release_cannot_hold() {
    let home = tempfile::tempdir().unwrap();
    let cherry = crate::support::row("1.21.11", &["cherry_planks"]);
    format::write(&cherry, home.path().join("cherry.schem"), &WriteOptions::default()).unwrap();
    run(home.path(), "convert cherry.schem cherry --format save", 0);
    for source in ["cherry.schem", "cherry"] {
        let line = format!("serve {source} --mc 1.18.2 --game-port 0 --evocraft-port 0 --gdmc-port 0 --web-port 0");
        let mut serving =
            Serving(command(home.path(), &line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
        let (addresses, warnings) = (serving.0.stdout.take().unwrap(), serving.0.stderr.take().unwrap());
        assert!(BufReader::new(addresses).lines().next().unwrap().unwrap().contains("gdmc"));
        drop(serving);
        let warnings = std::io::read_to_string(warnings).unwrap();
        assert!(warnings.contains("cherry_planks became"), "{source}: {warnings}");
    }
}

#[test]
fn info_and_exit_codes() {
    let home = with_yard();
    let info = run(home.path(), "info yard.schem", 0);
    let facts = ["format", "data_version", "size", "blocks", "block_entities", "entities"].map(|key| info[key].clone());
    assert_eq!(json!(facts), json!(["schem", 4671, [20, 6, 19], 1113, 2, 1]));
    assert_eq!(info["palette"]["minecraft:bricks"], 720);
    assert!(run(home.path(), "info absent.schem", 1)["error"].as_str().unwrap().starts_with("absent.schem"));
    assert!(
        run(home.path(), "convert yard.schem a.litemattic", 1)["error"]
            .as_str()
            .unwrap()
            .contains("did you mean `litematic`")
    );
    run(home.path(), "convert yard.schem a.vox --strict", 1);
    assert!(!home.path().join("a.vox").exists());
    run(home.path(), "convert yard.schem a.schem --rotate 45", 2);
    run(home.path(), "convert yard.schem a.schem --mc 1.7", 2);
}

#[test]
fn a_save_named_zip_is_an_archive() {
    let home = with_yard();
    run(home.path(), "convert yard.schem world.zip --format save", 0);
    assert!(std::fs::read(home.path().join("world.zip")).unwrap().starts_with(b"PK"));
}

#[test]
fn turns_that_add_up_to_nothing_change_nothing() {
    let home = with_yard();
    for turns in [
        vec!["--rotate 90", "--rotate 270"],
        vec!["--mirror x", "--mirror z", "--rotate 180"],
        vec!["--mirror z --rotate -90"; 2],
    ] {
        let (mut last, yard) = ("yard.schem", yard());
        for turn in &turns {
            run(home.path(), &format!("convert {last} turned.litematic {turn}"), 0);
            last = "turned.litematic";
        }
        let back = format::read(home.path().join(last)).unwrap();
        assert_same_blocks(&back, &yard);
        assert!(back.block_entities().eq(yard.block_entities()) && back.entities() == yard.entities(), "{turns:?}");
    }
    run(home.path(), "convert yard.schem turned.nbt --rotate 90", 0);
    let turned = format::read(home.path().join("turned.nbt")).unwrap();
    assert_eq!(turned.get([18, 1, 2].into()), Some(&state("chest[facing=north,type=single,waterlogged=false]")));
}
