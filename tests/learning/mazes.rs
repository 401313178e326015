//! The 3D mazes and dungeons, walked in their blocks, and their environment.

use std::collections::BTreeSet;

use voxwright::Built;
use voxwright::generate::maze::{self, Environment, Targets, Task};
use voxwright::voxel::Pos;

use super::{build, figure};

fn name_at(built: &Built, at: Pos, up: i32) -> &str {
    built
        .volume
        .get(Pos::new(at.x, at.y + up, at.z))
        .map_or("unset", |state| state.name().trim_start_matches("minecraft:"))
}

/// Follows the path through the blocks by the paper's rules. Returns its length and its jumps.
fn walk(built: &Built) -> (i64, i64) {
    let is_air = |at: Pos, up: i32| name_at(built, at, up) == "air";
    let (mut length, mut jumps) = (1, 0);
    for pair in built.path.windows(2) {
        let (from, to, by) = (pair[0], pair[1], pair[1] - pair[0]);
        assert!(is_air(to, 0) && is_air(to, 1) && !is_air(to, -1), "no stand at {to}");
        let gap = Pos::new(from.x + by.x / 2, from.y, from.z + by.z / 2);
        let is_legal = match (by.x.abs() + by.z.abs(), by.y) {
            (1, 0) => true,
            (1, 1) => is_air(from, 2),
            (1, -1) => is_air(to, 2),
            (2, -1..=1) => by.x * by.z == 0 && is_air(from, 2) && is_air(to, 2) && (-2..=2).all(|up| is_air(gap, up)),
            _ => false,
        };
        assert!(is_legal, "no move from {from} to {to}");
        length += i64::from(by.x.abs() + by.y.abs() + by.z.abs());
        jumps += i64::from(by.x.abs() + by.z.abs() == 2);
    }
    let ends = [built.path[0], built.path[built.path.len() - 1]];
    assert_eq!(ends.map(|end| name_at(built, end, -1)), ["gold_block", "diamond_block"]);
    assert_eq!(built.volume.metadata().spawn, Some(ends[0]));
    (length, jumps)
}

#[test]
fn the_policy_makes_long_and_different_mazes() {
    let mazes: Vec<Built> = (0..12).map(|seed| build("maze", &[("trail", "true")], seed).unwrap()).collect();
    for built in &mazes {
        assert_eq!(walk(built), (figure(built, "diameter"), figure(built, "jumps")));
        assert_eq!(name_at(built, built.path[1], -1), "iron_trapdoor");
        assert_eq!(figure(built, "resamples") + figure(built, "repaired_tiles"), 0);
    }
    assert!(mazes.iter().map(|built| figure(built, "diameter")).sum::<i64>() >= 70 * 12);
    assert_eq!(mazes.iter().map(|built| built.layout.to_text()).collect::<BTreeSet<_>>().len(), 12);
}

#[test]
fn the_convolutional_policy_makes_long_mazes_with_no_help() {
    let built = build("maze-convolutional", &[("repair", "false")], 1).unwrap();
    assert!(walk(&built).0 >= 70, "{:?}", walk(&built));
}

#[test]
fn targets_are_followed() {
    let mut errors = [0, 0];
    for (length, jumps) in [(15, 0), (25, 1), (35, 2), (45, 3), (55, 4), (60, 5)] {
        let settings = [("target_length", &*length.to_string()), ("target_jumps", &*jumps.to_string())];
        let walked = walk(&build("maze", &settings, 1).unwrap());
        errors = [errors[0] + (walked.0 - length).abs(), errors[1] + (walked.1 - jumps).abs()];
    }
    assert!(errors[0] <= 3 * 6 && errors[1] <= 6, "{errors:?}");
}

#[test]
fn polish_lengthens_a_maze_and_reports_where_it_began() {
    let (plain, polished) = (build("maze", &[], 3).unwrap(), build("maze", &[("polish", "10000")], 3).unwrap());
    assert_eq!(figure(&polished, "length_before_polish"), figure(&plain, "diameter"));
    assert!(walk(&polished).0 > figure(&plain, "diameter"));
}

#[test]
fn even_a_random_agent_delivers_connected_doors_and_says_how() {
    for (name, seed) in [("maze-doors", 1), ("maze-doors", 2), ("dungeon", 1)] {
        let built = build(name, &[("agent", "random"), ("sweeps", "1")], seed).unwrap();
        assert_eq!(walk(&built).0, figure(&built, "path_length"));
        assert!(figure(&built, "resamples") > 0 && figure(&built, "repaired_tiles") > 0);
    }
    let raw = build("maze-doors", &[("agent", "random"), ("repair", "false")], 1).unwrap();
    assert_eq!((figure(&raw, "path_length"), &raw.report["solvable"]), (-1, &false.into()));
}

#[test]
fn a_stone_dungeon_has_loot_on_its_path_and_a_spawner_for_each_enemy() {
    for seed in 0..4 {
        let built = build("dungeon", &[("style", "stone")], seed).unwrap();
        let (length, jumps) = walk(&built);
        assert!(length == figure(&built, "path_length") && (2..=5).contains(&jumps));
        let with =
            |key: &str| built.volume.block_entities().filter(|(_, entity)| entity.data.contains_key(key)).count();
        assert_eq!((with("LootTable"), with("SpawnData") as i64), (1, figure(&built, "enemies")));
        assert!((2..=5).contains(&with("SpawnData")));
        assert!(built.path.iter().any(|&feet| name_at(&built, feet, -1) == "chest"));
    }
}

#[test]
fn a_labyrinth_of_any_size_can_be_run_from_end_to_end() {
    for (size, rooms) in [("3x3x3", 1), ("20x5x4", 3), ("12x20x11", 10), ("4x13x4", 1), ("23x13x15", 11)] {
        let built = build("labyrinth", &[("size", size)], 2).unwrap();
        assert_eq!(walk(&built), (figure(&built, "path_length"), figure(&built, "jumps")), "{size}");
        assert_eq!(figure(&built, "rooms"), rooms, "{size}");
    }
}

#[test]
fn the_automata_make_long_mazes_that_differ_by_seed() {
    let mazes = [1, 2, 3].map(|seed| build("maze-nca", &[], seed).unwrap());
    assert!(mazes.iter().all(|maze| walk(maze).0 >= 72 && walk(maze).0 == figure(maze, "diameter")));
    assert!(mazes[0].layout.grid != mazes[1].layout.grid || mazes[0].layout.grid != mazes[2].layout.grid);
}

#[test]
fn the_automata_of_two_cells_make_what_their_cells_say() {
    let folder = tempfile::tempdir().unwrap();
    let archive = super::report(folder.path(), "archive maze-nca");
    let cells = archive["cells"].as_array().unwrap();
    let with_longest = |emptiness| cells.iter().map(|cell| &cell["cell"]).rfind(|cell| cell[0] == emptiness).unwrap();
    let [dense, airy] =
        [3, 7].map(|emptiness| build("maze-nca", &[("cell", &with_longest(emptiness).to_string())], 1).unwrap());
    assert!(dense.report["emptiness"].as_f64().unwrap() < 0.5 && airy.report["emptiness"].as_f64().unwrap() > 0.6);
    assert_eq!(walk(&airy).0, figure(&airy, "diameter"));
    assert!(build("maze-nca", &[("cell", "0,15")], 1).err().unwrap().to_string().contains("the nearest are"));
}

#[test]
fn the_automata_with_doors_deliver_a_way_between_them_and_say_how() {
    for name in ["maze-doors-nca", "dungeon-nca"] {
        for seed in 0..3 {
            let (raw, built) = (build(name, &[("repair", "false")], seed).unwrap(), build(name, &[], seed).unwrap());
            assert_eq!(walk(&built).0, figure(&built, "path_length"));
            assert_eq!(figure(&raw, "resamples") + figure(&raw, "repaired_tiles"), 0);
            let was_helped = figure(&built, "resamples") + figure(&built, "repaired_tiles") > 0;
            assert_eq!(was_helped, raw.layout.grid != built.layout.grid);
        }
    }
    let placed = build("maze-doors-nca", &[("doors", "[[-1, 0, 2], [4, 3, 7]]")], 1).unwrap();
    assert_eq!(placed.report["doors"], serde_json::json!([[-1, 0, 2], [4, 3, 7]]));
    assert_eq!(walk(&placed).0, figure(&placed, "path_length"));
}

#[test]
fn rewards_add_up_to_the_fall_in_loss_over_three_sweeps() {
    let mut environment = Environment::new(Task::Diameter, [5, 4, 3]).unwrap();
    let (mut steps, mut total) = (0, 0.0);
    loop {
        let [x, y, z] = environment.cursor();
        assert_eq!((y * 3 + z) * 5 + x, steps % 60);
        let step = environment.step(if y == 0 && (x + z) % 2 == 1 { maze::SOLID } else { maze::AIR }).unwrap();
        (steps, total) = (steps + 1, total + step.reward);
        if step.done {
            break;
        }
    }
    // On a checkerboard each of the six steps from corner to corner is a stair.
    assert_eq!((steps, total, environment.metrics().length), (180, 6.0, Some(13)));
    assert_eq!(maze::measure(environment.level()).length, Some(13));
    assert!(environment.step(maze::CHEST).is_err());
    assert!(environment.with_targets(Targets::new(5, Some(3))).is_err());
}

#[test]
fn what_cannot_be_built_is_explained() {
    for (name, key, value, cause) in [
        ("maze", "size", "1x1x1", "found no level"),
        ("maze", "size", "100x100x100", "labyrinth"),
        ("maze", "model", "dungeon", "trained with task"),
        ("maze", "model", "town-layout", "safetensors"),
        ("maze", "doors", "[[-1, 0, 0], [7, 0, 0]]", "has no doors"),
        ("maze-doors", "size", "5x1x5", "at least 2 high"),
        ("maze-doors", "doors", "[[-1, 0, 0], [3, 0, 3]]", "no door can be at 3,0,3"),
        ("maze-doors", "target_length", "20", "only the diameter task"),
        ("maze-nca", "task", "doors", "trained with task"),
        ("maze-nca", "doors", "[[-1, 0, 0], [7, 0, 0]]", "has no doors"),
        ("dungeon-nca", "size", "5x1x5", "at least 2 high"),
        ("labyrinth", "size", "2x9x9", "at least 3"),
        ("maze", "style", "glas", "did you mean `glass`"),
    ] {
        let message = build(name, &[(key, value)], 1).err().unwrap().to_string();
        assert!(message.contains(cause), "{key} = {value}: {message}");
    }
}
