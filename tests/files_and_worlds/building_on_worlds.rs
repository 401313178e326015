//! `build --on W --to W`, through the real command.

use std::path::Path;

use serde_json::Value;
use voxwright::server::{Server, ServerOptions};

use crate::commands::{command, run};
use crate::gdmc_double::SlowMod;
use crate::support::*;
use crate::wire::gdmc;

const SITE: &str = "0,0,0:63,60,63";

fn start(area: &str) -> (Server, SlowMod, String, tempfile::TempDir) {
    let server = Server::start(ServerOptions::default().build_area(bounds(area))).unwrap();
    let double = SlowMod::start(&server);
    let line = format!("build town --on {0} --to {0}", double.url());
    (server, double, line, tempfile::tempdir().unwrap())
}

fn fail_halfway(double: &SlowMod, folder: &Path, line: &str) {
    double.habits().writes_left = Some(4);
    assert!(run(folder, line, 1)["error"].as_str().unwrap().contains("Run the same command"));
    double.habits().writes_left = None;
}

fn warnings(folder: &Path, line: &str) -> String {
    String::from_utf8(command(folder, line).output().unwrap().stderr).unwrap()
}

#[test]
fn the_same_command_finishes_the_first_town() {
    for options in ["", " --seed 3", " --no-undo"] {
        let (server, double, line, folder) = start(SITE);
        let (line, empty) = (line + options, server.read(bounds(SITE)).unwrap());
        fail_halfway(&double, folder.path(), &line);
        fail_halfway(&double, folder.path(), &line);
        let report = run(folder.path(), &format!("{line} --verify --timeout 60"), 0);
        assert_eq!(report["placed"]["different"], 0);

        let (reference, _double, line, other) = start(SITE);
        let whole = run(other.path(), &format!("{line} --seed {}", report["seed"]), 0);
        assert_eq!(report["buildings"], whole["buildings"]);
        let (found, expected) = (server.read(bounds(SITE)).unwrap(), reference.read(bounds(SITE)).unwrap());
        assert_same_blocks(&found, &expected);
        assert_eq!(found.entities().len(), expected.entities().len());
        if options != " --no-undo" {
            run(folder.path(), "undo", 0);
            assert_same_blocks(&server.read(bounds(SITE)).unwrap(), &empty);
        }
        assert_eq!(folder.path().join("undo").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn an_unfinished_town_of_version_1_is_finished() {
    let (server, double, line, folder) = start(SITE);
    let (line, empty) = (line + " --no-undo", server.read(bounds(SITE)).unwrap());
    // A failed run gives the file its name, which begins with the address's hash. The fixture is of the same command, with seed 3.
    fail_halfway(&double, folder.path(), &line);
    server.paste(&empty).unwrap();
    let pending = folder.path().join("undo").read_dir().unwrap().next().unwrap().unwrap().path();
    assert!(pending.to_str().unwrap().ends_with("-bc4fd1e29b5f0f7a.pending"), "{pending:?}");
    std::fs::write(&pending, include_bytes!("fixtures/town-1.pending")).unwrap();

    let report = run(folder.path(), &format!("{line} --verify --timeout 60"), 0);
    let placed = ["blocks", "block_entities", "entities", "different"].map(|key| report["placed"][key].as_u64());
    assert_eq!((report["seed"].as_u64(), placed), (Some(3), [14730, 395, 30, 0].map(Some)));
    assert!(!pending.exists());
}

#[test]
fn an_unfinished_town_is_forgotten_after_undo_and_on_other_ground() {
    let (server, double, line, folder) = start("0,0,0:95,60,95");
    let line = line + " --seed 3";
    fail_halfway(&double, folder.path(), &line);
    assert!(warnings(folder.path(), &format!("{line} --style stone --dry-run")).contains("is unfinished"));
    run(folder.path(), "undo", 0);
    assert_eq!(folder.path().join("undo").read_dir().unwrap().count(), 0);

    fail_halfway(&double, folder.path(), &line);
    let mut raised = row("1.21.11", &[]);
    raised.fill(bounds("0,4,0:95,60,95"), &state("air"));
    raised.fill(bounds("0,3,0:95,9,95"), &state("dirt"));
    server.paste(&raised).unwrap();
    assert!(warnings(folder.path(), &line).contains("so this is a new one"));
}

#[test]
fn a_build_area_gives_its_rectangle_and_a_low_box_is_warned_of() {
    let (server, double, _, folder) = start(SITE);
    let line = format!("build town --seed 3 --on {}", double.url());
    let with_heights = |heights: [i32; 2]| -> Value {
        gdmc(&server, "POST /command", &format!("setbuildarea 0 {} 0 63 {} 63", heights[0], heights[1]));
        run(folder.path(), &line, 0)["buildings"].take()
    };
    let whole = with_heights([-64, 319]);
    assert!(whole.as_array().unwrap().len() > 2);
    assert_eq!([with_heights([70, 70]), with_heights([0, 12])], [whole.clone(), whole]);
    assert!(!warnings(folder.path(), &line).contains("height"));
    assert!(warnings(folder.path(), &format!("{line} --box 0,0,0:63,14,63")).contains("top of the box (y = 14)"));
    assert!(warnings(folder.path(), &format!("{line} --box 0,9,0:63,90,63")).contains("below the box (y = 9)"));
}
