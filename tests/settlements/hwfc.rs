//! The solver's promises: only the example's patterns, exact counts, and a quick end.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use voxwright::ErrorKind;
use voxwright::format::{self, WriteOptions};
use voxwright::generate::{Recipe, Request};
use voxwright::voxel::Volume;

use crate::{build, fill};

fn windows(text: &str, n: usize, wraps: bool) -> BTreeSet<String> {
    let rows: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
    let (width, depth, short) = (rows[0].len(), rows.len(), if wraps { 0 } else { n - 1 });
    let window = |x: usize, z: usize| (0..n * n).map(|at| rows[(z + at / n) % depth][(x + at % n) % width]).collect();
    (0..depth - short).flat_map(|z| (0..width - short).map(move |x| (x, z))).map(|(x, z)| window(x, z)).collect()
}

fn example(folder: &tempfile::TempDir, text: &str) -> String {
    let path = folder.path().join("example.txt");
    std::fs::write(&path, text).unwrap();
    path.display().to_string()
}

#[test]
fn every_window_is_a_pattern_of_the_example() {
    let folder = tempfile::tempdir().unwrap();
    // Closed rooms make the solver run into contradictions.
    let rooms = "..........\n.####.....\n.#oo#.###.\n.#oo#.#o#.\n.####.#o#.\n......###.\n..........\n";
    for text in [include_str!("../../worlds/examples/maze.txt"), rooms] {
        let path = example(&folder, text);
        for (seed, n) in (0..8).zip([2, 3].into_iter().cycle()) {
            let settings = [("example", path.as_str()), ("n", &n.to_string()), ("periodic_input", "true")];
            let output = build("wfc", "70x50", &settings).seed(seed).run().unwrap().layout.to_text();
            let used = windows(&output, n, false);
            assert!(used.is_subset(&windows(text, n, true)), "seed {seed}:\n{output}");
            assert!(used.len() > 5 && output.len() == 71 * 50);
        }
    }
}

#[test]
fn with_two_sizes_every_small_window_is_the_examples_and_most_large_ones_are() {
    let text = include_str!("../../worlds/examples/maze.txt");
    let share_of_large = |n: &str| {
        let settings = [("example", "maze"), ("n", n), ("periodic_input", "true")];
        let output = build("wfc", "40x40", &settings).seed(1).run().unwrap().layout.to_text();
        assert!(windows(&output, 2, false).is_subset(&windows(text, 2, true)), "{output}");

        let (rows, known): (Vec<&str>, _) = (output.lines().collect(), windows(text, 3, true));
        let window = |at: usize| String::from_iter(rows[at / 38..][..3].iter().map(|row| &row[at % 38..][..3]));
        (0..38 * 38).filter(|at| known.contains(&window(*at))).count() * 100 / (38 * 38)
    };
    let shares = ["2", "[2, 3]", "[[3, 1, 3], [2, 1, 2]]"].map(share_of_large);
    assert!(shares[1] >= shares[0] + 20 && shares[1] == shares[2], "{shares:?}");

    for (n, cause) in [("[[2, 1, 3], [4, 1, 2]]", "must fit inside"), ("[2, 9]", "from 1 to 6"), ("[]", "no size")] {
        let error = build("wfc", "9x9", &[("n", n)]).run().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_element_with_too_thin_a_rim_for_the_usual_size_is_solved_with_two() {
    let text = "generator = 'hwfc'\nexample = 'field'\ncount.ponds = 2\n\
                [[level]]\nname = 'ponds'\nelement = [{ grid = \"...\\n.o.\\n...\" }]";
    let recipe = text.parse::<Recipe>().unwrap().with_file("field", b"....\n....\n....");
    let solve = |recipe: &Recipe| recipe.to_generator().unwrap().generate(&Request::new([12, 1, 12], 1));
    assert_eq!(solve(&recipe).unwrap().to_text().matches('o').count(), 2);

    let mut strict = recipe;
    strict.set("n", "3").unwrap();
    assert_eq!(solve(&strict).unwrap_err().kind(), ErrorKind::Impossible);
}

#[test]
fn a_boundary_leaves_some_layers_free_and_a_start_fixes_any_tile() {
    let text = "generator = 'hwfc'\nexample = 'posts'\nn = 1\nstart = 'start'\nboundary.sides = ['#', '?']";
    let recipe = text.parse::<Recipe>().unwrap().with_file("posts", b"#......\n\n.......");
    let layer = "?????\n".repeat(5);
    let start = format!("{layer}\n{}", layer.replacen('?', "#", 2));
    let generator = recipe.with_file("start", start.as_bytes()).to_generator().unwrap();

    let solved = generator.generate(&Request::new([5, 2, 5], 1)).unwrap().to_text();
    let (ground, above) = solved.split_once("\n\n").unwrap();
    assert!(ground.starts_with("#####\n#") && ground.ends_with("#\n#####") && ground.contains('.'), "{solved}");
    assert!(above.starts_with("##") && above.matches('#').count() < 12, "{solved}");
    assert!(generator.generate(&Request::new([6, 2, 5], 1)).unwrap_err().to_string().contains("5x2x5"));
}

#[test]
fn a_schematic_is_an_example_too() {
    let (folder, mut posts) = (tempfile::tempdir().unwrap(), Volume::new(4671));
    fill(&mut posts, "0,0,0:6,3,6", "air");
    fill(&mut posts, "0,0,0:6,0,6", "stone");
    fill(&mut posts, "3,1,3", "oak_log");
    fill(&mut posts, "3,2,3", "lantern");
    let path = folder.path().join("posts.schem");
    format::write(&posts, &path, &WriteOptions::default()).unwrap();
    let settings = [("example", path.to_str().unwrap()), ("n", "2"), ("boundary.bottom", "stone")];
    let volume = build("wfc", "20x4x20", &settings).run().unwrap().volume;
    let lanterns: Vec<_> =
        volume.blocks().filter(|(_, state)| state.name() == "minecraft:lantern").map(|(pos, _)| pos).collect();
    assert!(!lanterns.is_empty());
    assert!(
        lanterns
            .iter()
            .all(|pos| pos.y == 2 && volume.get(*pos - [0, 1, 0].into()).unwrap().name() == "minecraft:oak_log")
    );
}

#[test]
fn counts_are_met_exactly() {
    let settings = [("count.compounds", "2"), ("count.houses", "13"), ("count.wells", "2"), ("count.farms", "3")];
    let built = build("walled", "260x200", &settings).seed(4).run().unwrap();
    let tiles = |symbol: char| built.layout.to_text().matches(symbol).count();
    assert_eq!((tiles('K'), tiles('M'), tiles('O')), (2 * 16, 2 * 16, 4 * 4));
    assert_eq!(built.report["buildings"].as_array().unwrap().len(), 2 * (13 + 1));
    assert_eq!(built.report["farms"], 3);
}

#[test]
fn a_site_of_no_given_size_is_made_for_its_counts() {
    for (level, count) in [("houses", 130), ("farms", 20), ("compounds", 9)] {
        let mut recipe = voxwright::generate::Recipe::open("walled").unwrap();
        recipe.set(&format!("count.{level}"), &count.to_string()).unwrap();
        let build = voxwright::Build::new(recipe).seed(1);
        let plan = build.plan(&build.survey().unwrap()).unwrap();
        assert_eq!(build.construct(&plan).unwrap().report[level], count);
    }
}

/// Counts the times that the work asks whether to stop, which it does for each place that it tries for an element.
#[derive(Default)]
struct Effort(AtomicUsize);

impl voxwright::Progress for Effort {
    fn cancelled(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed);
        false
    }
}

#[test]
fn a_count_that_cannot_fit_is_refused_with_little_work() {
    for (recipe, size, level, count, message, most_effort) in [
        ("walled", "152x152", "houses", "1000", "there is room for at most", 5_000),
        ("walled", "230x230", "houses", "270", "could be placed", 450_000),
        ("hwfc-rogue", "60x60", "buildings", "1000", "there is room for at most", 5_000),
    ] {
        let effort = Effort::default();
        let error = build(recipe, size, &[(&format!("count.{level}"), count)]).run_with(&effort).unwrap_err();
        assert!(error.kind() == ErrorKind::Impossible && error.to_string().contains(message), "{error}");
        assert!(effort.0.load(Ordering::Relaxed) < most_effort, "{recipe}, {count}: {:?}", effort.0);
    }

    let mut recipe = voxwright::generate::Recipe::open("walled").unwrap();
    recipe.set("count.houses", "4000000000").unwrap();
    let error = voxwright::Build::new(recipe).run().unwrap_err().to_string();
    assert!(error.contains("its counts need about"), "{error}");
}

#[test]
fn middle_elements_lie_inside_top_ones() {
    for seed in 0..4 {
        let text = build("hwfc-rogue", "60x60", &[]).seed(seed).run().unwrap().layout.to_text();
        let rows: Vec<&[u8]> = text.lines().map(str::as_bytes).collect();
        // From the map's edge, as far as walls, fences and their gates allow.
        let (mut outside, mut open) =
            (BTreeSet::new(), Vec::from_iter((0..60usize).flat_map(|it| [(it, 0), (it, 59), (0, it), (59, it)])));
        while let Some((x, z)) = open.pop() {
            let is_open = rows.get(z).and_then(|row| row.get(x)).is_some_and(|tile| !b"#=OG".contains(tile));
            if is_open && outside.insert((x, z)) {
                open.extend([(x + 1, z), (x.wrapping_sub(1), z), (x, z + 1), (x, z.wrapping_sub(1))]);
            }
        }
        assert_eq!(text.matches(['D', 'w']).count(), 3, "{text}");
        assert!(outside.iter().all(|&(x, z)| !b"H_Dw".contains(&rows[z][x])), "{text}");
    }
}

#[test]
fn impossible_rules_end_with_the_element_or_the_place() {
    let error = build("walled", "152x152", &[("count.keeps", "90")]).run().unwrap_err();
    assert!(error.kind() == ErrorKind::Impossible && error.to_string().contains("`keep`"), "{error}");
    let folder = tempfile::tempdir().unwrap();
    let error = build("wfc", "9x9", &[("example", &example(&folder, "abc\ndef\nghi")), ("n", "2")]).run().unwrap_err();
    assert!(error.to_string().contains("no pattern fits at tile"), "{error}");
}

#[test]
fn too_many_patterns_for_the_size_are_refused() {
    let error = build("hwfc-hamlet", "1000x16x1000", &[]).run().unwrap_err();
    assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains("patterns"), "{error}");
}

#[test]
fn multiscale_wfc_places_elements_beyond_the_counts_and_plain_wfc_none() {
    let placed = |mode: &str| {
        let built = build("hwfc-rogue", "60x60", &[("mode", mode)]).seed(1).run().unwrap();
        built.report["buildings"].as_u64().unwrap()
    };
    assert_eq!((placed("wfc"), placed("hwfc")), (0, 3));
    assert!(placed("mwfc") > 10);
}
