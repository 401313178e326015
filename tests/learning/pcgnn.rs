//! PCGNN's shipped models, and its trainer.

use voxwright::Silent;
use voxwright::generate::pcgnn::{Model, Trainer};
use voxwright::generate::{Generator, Request};
use voxwright::grid::Grid;

use super::recipe;

fn plan(model: &Model, side: usize, seed: u64) -> Grid {
    model.generate(&Request::new([side, 1, side], seed)).unwrap().grid
}

fn share(grid: &Grid, tile: u8) -> f64 {
    grid.cells().iter().filter(|&&other| other == tile).count() as f64 / grid.cells().len() as f64
}

#[test]
fn the_shipped_garden_is_what_its_recipe_and_seed_train() {
    let folder = tempfile::tempdir().unwrap();
    super::report(folder.path(), "train garden-layout -o garden.json");
    let shipped = include_str!("../../worlds/models/garden-layout.json");
    assert_eq!(std::fs::read_to_string(folder.path().join("garden.json")).unwrap().trim(), shipped.trim());
}

#[test]
fn towns_differ_by_seed_and_line_their_streets_with_houses_at_any_size() {
    let model = Model::open("town-layout").unwrap();
    for side in [8, 30, 100] {
        let a = plan(&model, side, 1);
        let differing = |b: Grid| a.places().filter(|&cell| a[cell] != b[cell]).count();
        assert!((2..12).map(|seed| differing(plan(&model, side, seed))).sum::<usize>() > 3 * side * side, "{side}");
        assert!((0.3..0.7).contains(&share(&a, 0)) && (0.25..0.7).contains(&share(&a, 1)), "{side}");
        let houses: Vec<_> = a.places().filter(|&cell| a[cell] == 0).collect();
        let fronting = houses.iter().filter(|&&house| a.neighbours(house).any(|next| a[next] == 1)).count();
        assert!(fronting * 10 > houses.len() * 8, "{fronting} of {}", houses.len());
    }
}

#[test]
fn a_fitness_of_the_users_own_is_what_evolves() {
    let recipe = recipe("paper-layout", &[("fitness", "[]"), ("generations", "15"), ("passes", "1")]);
    for tile in [0, 2] {
        let trainer = Trainer::new(&recipe).unwrap().with_fitness(1.0, move |level: &Grid| share(level, tile));
        assert!(share(&plan(&trainer.train(1, &Silent).unwrap(), 12, 5), tile) > 0.95);
    }
}

#[test]
fn finalists_beat_a_network_that_was_lucky_once() {
    let is_even = |level: &Grid| f64::from((0.2..0.5).contains(&share(level, 0)));
    let [lucky, proven] = ["1", "50"].map(|finalists| {
        let settings =
            [("fitness", "[]"), ("generations", "1"), ("levels", "1"), ("passes", "1"), ("finalists", finalists)];
        let trainer = Trainer::new(&recipe("paper-layout", &settings)).unwrap().with_fitness(1.0, is_even);
        let models = (0..3).map(|seed| trainer.train(seed, &Silent).unwrap());
        models.map(|model| (0..100).map(|seed| is_even(&plan(&model, 10, seed))).sum::<f64>()).sum::<f64>()
    });
    assert!(proven > lucky + 30.0, "{proven} against {lucky} of 300");
}

#[test]
fn bad_settings_name_their_cause() {
    for (key, value, cause) in [
        ("generatons", "5", "did you mean `generations`"),
        ("population", "0", "`population` is 0"),
        ("perturbation", "nan", "`perturbation` is NaN"),
        ("start", "rood", "did you mean `road`"),
        ("tiles", r#"["a", "a"]"#, "names `a` twice"),
        ("symbols", "ab", "3 different"),
        ("train_sizes", r#"["8000x8000"]"#, "tiles allowed"),
        ("fitness", r#"[{ kind = "garden" }]"#, "needs a `grass` tile"),
        ("fitness", r#"[{ kind = "balance", neighbours = 3 }]"#, "no `neighbours`"),
        ("fitness", r#"[{ kind = "balance", weight = -1 }]"#, "`weight` is -1"),
        ("fitness", "[]", "nothing to train for"),
    ] {
        let trained =
            Trainer::new(&recipe("paper-layout", &[(key, value)])).and_then(|trainer| trainer.train(1, &Silent));
        let message = trained.unwrap_err().to_string();
        assert!(message.contains(cause), "{key}: {message}");
    }
}

#[test]
fn a_setting_that_the_model_cannot_follow_is_refused() {
    let message = super::build("flat-maze", &[("context", "2")], 1).err().unwrap().to_string();
    assert!(message.contains("was trained with other"), "{message}");
}

#[test]
fn a_flat_maze_that_cannot_be_solved_is_drawn_again() {
    let maze =
        |repair: &str, seed| super::build("flat-maze", &[("perturbation", "0.6"), ("repair", repair)], seed).unwrap();
    let sealed = (0..100).find(|seed| maze("false", *seed).report["solvable"] == false).unwrap();
    assert!(maze("false", sealed).path.is_empty());
    let mended = maze("true", sealed);
    assert!(mended.report["solvable"] == true && super::figure(&mended, "resamples") > 0 && !mended.path.is_empty());
}
