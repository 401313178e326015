//! `measure`, `train` and `experiment`, through the real command.

use std::fs;

use serde_json::json;

use super::{refusal, report, run};

#[test]
fn measure_reads_grids_as_people_save_them() {
    let folder = tempfile::tempdir().unwrap();
    let write = |text: &str| fs::write(folder.path().join("grid.txt"), text).unwrap();
    write("\u{FEFF}#.#\r\n\r\n#.#\r\n\r\n...  \r\n\r\n...\r\n\r\n...\r\n");
    assert_eq!(report(folder.path(), "measure maze grid.txt"), json!({ "diameter": 3, "jumps": 1 }));
    write("..#\n#..\n\n.#.\n.#.\n");
    let flat = report(folder.path(), "measure flat-maze grid.txt");
    assert_eq!(
        (&flat["levels"], &flat["solvability"], &flat["astar_diversity"]),
        (&json!(2), &json!(0.5), &json!(null))
    );
    write("----\n----\nXX-X\nXX-X\n");
    assert_eq!(report(folder.path(), "measure platformer grid.txt")["leniency"], 0.0);
    assert!(refusal(folder.path(), "measure maze grid.txt").contains("grid.txt: layer 1, row 1, column 1: `-`"));
}

/// Trains at one thread and at three, and builds from the result.
fn trains_alike(recipe: &str, settings: &str) {
    let folder = tempfile::tempdir().unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let output = run(folder.path(), threads, &format!("train {recipe} {settings} --seed 5 -o mine.model"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        fs::read(folder.path().join("mine.model")).unwrap()
    });
    assert!(one == three, "{recipe} depends on the number of threads");
    assert!(fs::read_to_string(folder.path().join("mine.curve.csv")).unwrap().lines().count() > 1);
    let [mine, shipped] = ["mine.model", recipe].map(|model| {
        report(folder.path(), &format!("build {recipe} --set model={model} --seed 1 -o level.txt"));
        fs::read(folder.path().join("level.txt")).unwrap()
    });
    assert_ne!(mine, shipped);
}

#[test]
fn evolution_gives_the_same_model_on_any_number_of_threads() {
    trains_alike("flat-maze", "--set generations=3");
    trains_alike("maze-doors-nca", "--set evaluations=1 --set levels=2");
}

#[test]
#[cfg(feature = "train")]
fn gradients_give_the_same_model_on_any_number_of_threads() {
    trains_alike("maze", "--set steps=1 --set sweeps=1 --set hidden=[8]");
    trains_alike("crypt", "--set gan_steps=5 --set evaluations=100");
    trains_alike("maze-convolutional", "--set steps=1 --set sweeps=1 --set hidden=[8]");
    trains_alike("crypt", "--set network=convolutional --set hidden=[4,4,4] --set gan_steps=2 --set evaluations=100");
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_training() {
    let folder = tempfile::tempdir().unwrap();
    assert!(refusal(folder.path(), "train house-layout -o .").contains("is a folder"));
    assert!(refusal(folder.path(), "train wfc -o model").contains("nothing to train"));
}

#[test]
#[cfg(feature = "train")]
fn shards_resume_and_merge_to_the_bytes_of_a_single_run() {
    let folder = tempfile::tempdir().unwrap();
    let experiment = |rest: &str| format!("experiment mchamr-novelty --quick {rest}");
    assert_eq!(report(folder.path(), &experiment("--out whole"))["jobs_run"], 8);
    assert_eq!(report(folder.path(), &experiment("--out parts --shard 2/3"))["jobs_run"], 3);
    assert!(refusal(folder.path(), &experiment("--out parts --merge")).contains("5 of 8 jobs have no result"));
    let resumed = report(folder.path(), &experiment("--out parts"));
    assert_eq!((&resumed["jobs_run"], &resumed["jobs_already_done"]), (&json!(5), &json!(3)));
    for file in ["results.csv", "table.md", "mchamr-novelty.svg"] {
        let [whole, parts] = ["whole", "parts"].map(|run| fs::read(folder.path().join(run).join(file)).unwrap());
        assert_eq!(whole, parts, "{file}");
    }
    assert!(refusal(folder.path(), "experiment mchamr-novelty --out parts").contains("other options"));
    assert!(refusal(folder.path(), &experiment("--shard 0/3")).contains("K from 1 to N"));
}
