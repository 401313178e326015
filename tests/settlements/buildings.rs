//! Buildings one by one, their people, and the catalogues that users add to.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use voxwright::audit::audit;
use voxwright::generate::Recipe;
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::{Build, Terrain, format};

use crate::{build, chronicle, failure, report};

fn names(list: &serde_json::Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it.get("name").unwrap_or(it).as_str().unwrap().to_owned()).collect()
}

fn count(volume: &Volume, bounds: Bounds, ending: &str) -> usize {
    bounds.positions().filter(|pos| volume.get(*pos).is_some_and(|state| state.name().ends_with(ending))).count()
}

#[test]
fn every_kind_of_every_culture_passes_the_audit() {
    let (list, mut rooms, mut faults) = (report(Path::new("."), "list"), BTreeSet::new(), Vec::new());
    let usual = names(&list["kinds"]);
    for (turn, style) in names(&list["styles"]).into_iter().enumerate() {
        // Its own kinds, and a third of the usual ones.
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("worlds/catalogues/{style}-culture.toml"));
        let culture: toml::Table = fs::read_to_string(file).unwrap_or_default().parse().unwrap();
        let own = culture.get("kind").into_iter().flat_map(|kinds| kinds.as_array().unwrap());
        let mut kinds: Vec<&str> = own.map(|kind| kind["name"].as_str().unwrap()).collect();
        if !culture.contains_key("from_nothing") {
            kinds.extend(usual.iter().skip(turn % 3).step_by(3).map(String::as_str));
        }

        for (seed, kind) in (0..).zip(kinds) {
            let mut recipe = Recipe::open("building").unwrap();
            recipe.set("kind", kind).unwrap();
            let built = Build::new(recipe).style(&style).seed(seed).run().unwrap();
            faults.extend(audit(&built.volume).unwrap().iter().map(|it| format!("{kind}, {style}, seed {seed}: {it}")));
            rooms.extend(names(&built.report["rooms"]));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(rooms.len() >= 20 && rooms.contains("attic"), "{rooms:?}");
}

#[test]
fn the_chronicle_is_true_to_the_blocks() {
    let town = build("town", "160x160", &[]).seed(5).terrain(Terrain::River).run().unwrap();
    let book = chronicle(&town);
    let (summary, volume) = (town.summary.unwrap(), town.volume);
    let text_at = |at: Pos| format!("{:?}", volume.block_entities().find(|(pos, _)| *pos == at).unwrap().1.data);
    let words = |text: String| {
        text.replace("\\n", " ")
            .split(|it: char| !it.is_alphanumeric() && it != '-')
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let signs_near = |at: Pos, reach: i32| {
        let near = Bounds::new(at - Pos::new(reach, 3, reach), at + Pos::new(reach, 3, reach));
        let signs = volume.block_entities().filter(|(pos, it)| near.contains(*pos) && it.id.ends_with("sign"));
        words(signs.map(|(pos, _)| text_at(pos)).collect())
    };

    // Every place that the book sends a visitor to is a door.
    let numbers: Vec<Option<i32>> =
        book.split(' ').map(|it| it.trim_matches(|it: char| !it.is_numeric()).parse().ok()).collect();
    let sights: Vec<Pos> = numbers.windows(3).filter_map(|it| Some(Pos::new(it[0]?, it[1]?, it[2]?))).collect();
    let doors: Vec<Pos> = summary.buildings.iter().chain(&summary.yards).map(|it| it.door).collect();
    assert!(sights.len() >= 5 && sights.iter().all(|sight| doors.contains(sight)), "{sights:?}: {book}");

    let villagers: Vec<_> = volume.entities().iter().filter(|it| it.id == "minecraft:villager").collect();
    assert!(book.contains(&format!("{} ", villagers.len())), "{}: {book}", villagers.len());
    for home in &summary.buildings {
        let (sign, head) = (signs_near(home.door, 2), &home.residents[0]);
        assert!(head.split(' ').all(|name| sign.contains(name)), "{head}: {sign}");
        let mut tags = villagers.iter().map(|it| format!("{:?}", it.data));
        assert!(tags.any(|it| it.contains(head.as_str()) && it.contains("Recipes")), "{head} has nothing to trade");
    }
}

#[test]
fn no_stall_stands_before_a_landmarks_door() {
    let mut on_squares = 0;
    for seed in 1..=4 {
        let city = build("city", "200x200", &[]).seed(seed).run().unwrap();
        let plan = city.plan.unwrap();
        for lot in plan.lots().iter().filter(|lot| !lot.is_yard() && lot.footprint.points().count() >= 170) {
            let (door, inside) = (lot.doorstep, lot.footprint);
            let out =
                [door.x - door.x.clamp(inside.min.x, inside.max.x), door.z - door.z.clamp(inside.min.z, inside.max.z)];
            let at = |ahead: i32, aside: i32| {
                Pos::new(
                    door.x + out[0] * ahead + out[1] * aside,
                    lot.floor + 1,
                    door.z + out[1] * ahead + out[0] * aside,
                )
            };
            let is_on_a_square = |square: &voxwright::plan::Square| {
                let by = square.middle - at(6, 0);
                by.x.abs().max(by.z.abs()) < 12
            };
            if plan.squares().iter().any(is_on_a_square) {
                on_squares += 1;
                let wares = ["barrel", "melon", "pumpkin", "hay_block", "composter", "loom", "wool", "decorated_pot"];
                let found = wares.map(|ware| count(&city.volume, Bounds::new(at(1, -2), at(6, 2)), ware));
                assert_eq!(found, [0; 8], "the {} of seed {seed}", lot.kind());
            }
        }
    }
    assert!(on_squares >= 3, "{on_squares}");
}

#[test]
fn each_building_gets_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let town = report(folder.path(), "build town --size 72x72 --seed 1 -o houses/{building}.nbt");
    let files = fs::read_dir(folder.path().join("houses")).unwrap().count();
    assert_eq!(files, ["buildings", "yards"].map(|key| town[key].as_array().unwrap().len()).iter().sum::<usize>());
    let inn = format::read(folder.path().join("houses/inn-1.nbt")).unwrap();
    assert!(count(&inn, inn.bounds().unwrap(), "_bed") >= 2 && count(&inn, inn.bounds().unwrap(), "grass_block") == 0);
}

const CATALOGUE: &str = include_str!("fixtures/catalogue-v1.toml");

#[test]
fn users_add_kinds_rooms_and_furniture() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("mine.toml"), CATALOGUE).unwrap();
    let town =
        report(folder, "build town --size 96x96 --seed 1 --set settlement.catalogue=['mine.toml'] -o town.schem");
    let town = (town["kinds"]["observatory"].clone(), format::read(folder.join("town.schem")).unwrap());
    assert!(town.0 == 1 && count(&town.1, town.1.bounds().unwrap(), "amethyst_block") == 1);
    report(folder, "init timber");
    let style = fs::read_to_string(folder.join("timber.toml")).unwrap();
    fs::write(folder.join("timber.toml"), style.replace("# catalogue = [\"my-buildings", "catalogue = [\"mine"))
        .unwrap();
    assert_eq!(report(folder, "build building --set kind=observatory --style timber.toml")["rooms"][0], "star-room");
}

#[test]
fn a_mistake_in_a_catalogue_gets_its_file_and_line() {
    let folder = tempfile::tempdir().unwrap();
    for (right, wrong, hint) in [
        ("[\"star-room\"]", "[\"star-rom\"]", "did you mean `star-room`?"),
        ("\"orrery\", ", "\"orery\", ", "did you mean `orrery`?"),
        ("storeys =", "storys =", "did you mean `storeys`?"),
        ("width = [9, 9]", "width = [9, 3]", "`width`"),
        ("from = 5", "features = [\"maze\"]", "at least 15 wide"),
        ("walls = [\"orrery\", \"workplace\", \"chest\"]", "focus = \"workplace\"", "`workplace`"),
        ("walls = [\"orrery\", \"workplace\", \"chest\"]", "rows = \"workplace\"", "`workplace`"),
    ] {
        let text = CATALOGUE.replace(right, wrong);
        fs::write(folder.path().join("mine.toml"), &text).unwrap();
        let line = 1 + text.lines().position(|line| line.contains(wrong)).unwrap();
        let message = failure(folder.path(), "build building --set catalogue=['mine.toml']", 1);
        assert!(message.contains(&format!("mine.toml: line {line}:")) && message.contains(hint), "{message}");
    }
}

#[test]
fn no_damage_to_a_catalogue_causes_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    crate::mutation::mutate(&[CATALOGUE.into()], 300, |_, bytes| {
        fs::write(&path, bytes).unwrap();
        let mut recipe = Recipe::open("building").unwrap();
        recipe.set("kind", "observatory").unwrap();
        recipe.set("catalogue", &format!("['{}']", path.display())).unwrap();
        drop(Build::new(recipe).run());
    });
}
