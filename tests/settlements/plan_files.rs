//! Plans that we wrote: read back, edited, turned and damaged.

use std::fs;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};
use voxwright::plan::{Origin, Plan, PlanFile, Use};
use voxwright::site::Point;
use voxwright::voxel::Pos;
use voxwright::{Build, Result, Terrain, Turn};

use crate::{Warnings, assert_sound, build, failure, mutation, planned, report};

fn town() -> Build {
    build("town", "112x112", &[]).seed(3).terrain(Terrain::Hills)
}

fn replanned(build: &Build, plan: &Plan, file: &Value) -> Result<(Plan, Vec<String>)> {
    let warnings = Warnings::default();
    let plan = build.clone().with_plan(PlanFile::from_geojson(file)?).plan_with(plan.site(), &warnings)?;
    Ok((plan, warnings.0.into_inner().unwrap()))
}

fn features(file: &mut Value) -> &mut Vec<Value> {
    file["features"].as_array_mut().unwrap()
}

fn first<'a>(file: &'a mut Value, kind: &str, has: impl Fn(&Value) -> bool) -> &'a mut Value {
    features(file).iter_mut().find(|it| it["properties"]["kind"] == kind && has(&it["properties"])).unwrap()
}

fn shift(coordinates: &mut Value, by: [f64; 2]) {
    match coordinates[0].as_f64().zip(coordinates[1].as_f64()) {
        Some((x, z)) => *coordinates = json!([x + by[0], z + by[1]]),
        None => coordinates.as_array_mut().unwrap().iter_mut().for_each(|inner| shift(inner, by)),
    }
}

#[test]
fn a_plan_that_we_wrote_gives_the_very_same_blocks() {
    let maze_in_town = [("parts.maze", "{ recipe = \"flat-maze\", reserve = \"2x2\" }")];
    for build in [
        build("town", "128x128", &[]).terrain(Terrain::Coast),
        build("town", "112x112", &maze_in_town),
        build("walled", "128x128", &[]),
        build("city", "280x280", &[]).terrain(Terrain::River),
    ] {
        let build = build.seed(u64::MAX - 5);
        let first = build.run().unwrap();
        let plan = first.plan.as_ref().unwrap();
        let file = PlanFile::parse(&plan.to_geojson().to_string()).unwrap();
        assert_eq!((file.seed(), file.is_sketch()), (Some(u64::MAX - 5), false));

        let (again, warnings) = replanned(&build, plan, &plan.to_geojson()).unwrap();
        assert_eq!(warnings, [""; 0]);
        assert!(again.to_geojson() == plan.to_geojson(), "{}", first.report["recipe"]);
        let second = build.construct(&again).unwrap();
        assert!(first.volume.blocks().eq(second.volume.blocks()));
        assert!(first.volume.block_entities().eq(second.volume.block_entities()));
        assert!(first.volume.entities() == second.volume.entities() && first.report == second.report);
    }
}

#[test]
fn a_plan_survives_a_gis_program() {
    let plan = planned(&town());
    let mut file = plan.to_geojson();
    for feature in features(&mut file) {
        let geometry = &mut feature["geometry"];
        shift(&mut geometry["coordinates"], [0.0, 0.0]);
        *geometry = json!({ "type": format!("Multi{}", geometry["type"].as_str().unwrap()), "coordinates": [geometry["coordinates"]] });
        for value in feature["properties"].as_object_mut().unwrap().values_mut() {
            match value {
                Value::Array(_) => *value = value.to_string().into(),
                Value::Number(number) => *value = number.as_f64().into(),
                _ => {}
            }
        }
        feature["properties"]["fid"] = 7.into();
        feature["properties"]["stroke-width"] = Value::Null;
    }
    assert!(replanned(&town(), &plan, &file).unwrap().0.to_geojson() == plan.to_geojson());
}

#[test]
fn an_edited_plan_is_built_as_it_stands() {
    let plan = planned(&town());
    let mut file = plan.to_geojson();
    let is_a_cottage = |it: &Value| it["use"] == "cottage";
    let removed = first(&mut file, "building", is_a_cottage).clone();
    features(&mut file).retain(|it| *it != removed);
    let changed = first(&mut file, "building", is_a_cottage);
    changed["properties"]["use"] = "Smithy".into();
    changed["properties"]["name"] = "The Anvil".into();
    let door = changed["properties"]["door"].clone();
    first(&mut file, "place", |_| true)["properties"]["name"] = "Ourton".into();
    first(&mut file, "street", |it| it["name"].is_string())["properties"]["name"] = "Our Street".into();

    let (edited, _) = replanned(&town(), &plan, &file).unwrap();
    assert_eq!(edited.lots().len(), plan.lots().len() - 1);
    assert!(edited.lots().iter().all(|lot| json!(lot.doorstep) != removed["properties"]["door"]));
    let given: Vec<_> = edited.lots().iter().filter(|lot| lot.origin == Origin::Given).collect();
    assert_eq!((given.len(), given[0].kind(), json!(given[0].doorstep)), (1, "smithy", door));
    assert_eq!(edited.figures().origins.streets, plan.figures().origins.streets);

    let summary = town().construct(&edited).unwrap().summary.unwrap();
    assert!(summary.name == "Ourton" && summary.streets.contains(&"Our Street".to_owned()));
    assert!(summary.buildings.iter().any(|it| it.title.starts_with("The Anvil")));
    assert_sound(&town(), &edited);
}

#[test]
fn a_building_that_is_moved_gets_a_floor_and_a_path() {
    let plan = planned(&town());
    let lot = plan
        .lots()
        .iter()
        .filter(|lot| lot.kind() == "cottage")
        .min_by_key(|lot| lot.footprint.points().count())
        .unwrap();
    let around = -2..lot.size()[0].max(lot.size()[1]) + 2;
    let is_wild = |x: i32, z: i32| plan.use_of(Point::new(x, z)) == Use::Wild;
    let is_open = |at: &Point| around.clone().all(|x| around.clone().all(|z| is_wild(at.x + x, at.z + z)));
    let target = (4..98).flat_map(|z| (4..98).map(move |x| Point::new(x, z))).find(is_open).unwrap();

    let mut file = plan.to_geojson();
    let by = [target.x - lot.footprint.min.x, target.z - lot.footprint.min.z].map(|it| f64::from(it) + 0.3);
    shift(&mut first(&mut file, "building", |it| it["door"] == json!(lot.doorstep))["geometry"]["coordinates"], by);
    let (edited, _) = replanned(&town(), &plan, &file).unwrap();

    let moved = edited.lots().iter().find(|lot| lot.origin == Origin::Given).unwrap();
    assert_eq!((moved.footprint.min, moved.size()), (target, lot.size()));
    assert_eq!(edited.use_of(lot.footprint.min), Use::Wild);
    assert!(edited.figures().origins.streets.repair > plan.figures().origins.streets.repair);
    assert_sound(&town(), &edited);
}

#[test]
fn houses_keep_a_way_when_their_street_is_redrawn_or_removed() {
    let plan = planned(&town());
    let mut file = plan.to_geojson();
    let road = first(&mut file, "street", |it| it["rank"] == "road");
    let line = road["geometry"]["coordinates"].as_array_mut().unwrap();
    line.truncate(line.len() / 2);
    let length = line.len();
    features(&mut file).retain(|it| it["properties"]["rank"] != "street");

    let (edited, _) = replanned(&town(), &plan, &file).unwrap();
    assert_eq!((edited.lots().len(), edited.figures().origins.streets.given), (plan.lots().len(), length));
    assert_sound(&town(), &edited);
}

#[test]
fn what_cannot_be_built_is_named() {
    let plan = planned(&town());
    let refusal = |edit: &dyn Fn(&mut Value)| {
        let mut file = plan.to_geojson();
        edit(&mut file);
        replanned(&town(), &plan, &file).unwrap_err().to_string()
    };
    let cottage =
        |edit: &dyn Fn(&mut Value)| refusal(&|file| edit(first(file, "building", |it| it["use"] == "cottage")));
    let other = first(&mut plan.to_geojson(), "building", |it| it["use"] != "cottage")["geometry"].clone();

    for (message, words) in [
        (
            cottage(&|it| it["properties"]["use"] = "cotage".into()),
            "(building `cotage`): unknown use `cotage`; did you mean `cottage`?",
        ),
        (cottage(&|it| it["properties"]["use"] = "castle".into()), "and needs 31x31"),
        (cottage(&|it| it["properties"]["floor"] = 200.into()), "its `floor` is 200"),
        (cottage(&|it| it["properties"]["front"] = "up".into()), "`front`"),
        (cottage(&|it| it["geometry"] = other.clone()), "it overlaps feature"),
        (cottage(&|it| it["geometry"] = Value::Null), "(building `cottage`): it has no geometry"),
        (
            cottage(&|it| shift(&mut it["geometry"]["coordinates"], [500.0, 0.0])),
            "outside the site, which runs from 0,0 to 111,111",
        ),
        (refusal(&|file| file["voxwright"]["version"] = 2.into()), "plan version 2 is not known"),
        (refusal(&|file| features(file).clear()), "it has no street or square"),
    ] {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_lot_does_not_rule_and_says_so() {
    let plan = planned(&town());
    let mut file = plan.to_geojson();
    first(&mut file, "lot", |_| true)["properties"]["use"] = "inn".into();
    let (edited, warnings) = replanned(&town(), &plan, &file).unwrap();
    assert!(edited.to_geojson() == plan.to_geojson());
    assert!(matches!(&warnings[..], [only] if only.contains("change its `building`")), "{warnings:?}");
}

#[test]
fn a_plan_is_fitted_to_other_ground() {
    let flat = planned(&build("town", "96x96", &[]).seed(3));
    let on_hills = build("town", "96x96", &[]).seed(3).terrain(Terrain::Desert);
    let (plan, warnings) = replanned(&on_hills, &planned(&on_hills), &flat.to_geojson()).unwrap();
    assert!(warnings[0].contains("made for other ground"), "{warnings:?}");
    assert!(plan.lots().iter().map(|lot| lot.footprint).eq(flat.lots().iter().map(|lot| lot.footprint)));
    assert!(plan.lots().iter().zip(flat.lots()).any(|(own, old)| own.floor != old.floor));
}

#[test]
fn a_plan_turns_with_its_blocks() {
    let walled = build("walled", "128x112", &[]).seed(1).terrain(Terrain::Hills);
    let built = walled.run().unwrap();
    let plan = built.plan.unwrap();
    for turn in [Turn::quarters(1), Turn::MIRROR_X, Turn::MIRROR_Z.then(Turn::quarters(3))] {
        let (turned, blocks) = (plan.turned(turn), turn.volume(&built.volume));
        for (lot, own) in plan.lots().iter().zip(turned.lots()) {
            let name = |state: Option<&voxwright::voxel::BlockState>| state.unwrap().name().to_owned();
            assert_eq!(
                name(built.volume.get(lot.doorstep.at(lot.floor))),
                name(blocks.get(own.doorstep.at(own.floor)))
            );
            assert_eq!(
                (turned.use_of(own.doorstep), turned.use_of(own.footprint.max), own.size()),
                (Use::Street, Use::Lot, lot.size())
            );
        }
        let (again, warnings) = replanned(&walled, &turned, &turned.to_geojson()).unwrap();
        assert_eq!((warnings.len(), again.figures().earthworks), (0, plan.figures().earthworks));
    }
    let whole_turn = (0..4).fold(plan.clone(), |plan, _| plan.turned(Turn::quarters(1)));
    assert!(whole_turn.to_geojson() == plan.to_geojson());
}

#[test]
fn the_command_turns_the_plan_and_builds_from_one() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let plain = report(folder, "build town --size 96x80 --seed 1 -o a.geojson -o a.schem");
    let turned = report(folder, "build town --size 96x80 --seed 1 --rotate 90 -o b.geojson");
    let [x, z] = [0, 1].map(|axis| plain["places"][0]["centre"][axis].as_i64().unwrap());
    assert_eq!(turned["places"][0]["centre"], json!([79 - z, x]));

    let mut file: Value = serde_json::from_slice(&fs::read(folder.join("b.geojson")).unwrap()).unwrap();
    let door: Pos = serde_json::from_value(turned["buildings"][0]["door"].clone()).unwrap();
    assert_eq!(first(&mut file, "building", |_| true)["properties"]["door"], json!([door.x, door.z]));

    // The plan brings its seed and its size.
    report(folder, "build town --with-plan a.geojson -o again.schem");
    assert!(fs::read(folder.join("a.schem")).unwrap() == fs::read(folder.join("again.schem")).unwrap());
    assert!(failure(folder, "build town --with-plan a.geojson -o a.geojson", 1).contains("a.geojson"));
    assert!(failure(folder, "build maze --with-plan a.geojson", 1).contains("no settlement"));
}

#[test]
fn a_plan_of_version_1_still_opens() {
    let file =
        PlanFile::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/settlements/fixtures/plan-v1.geojson")).unwrap();
    let town = Build::new(voxwright::generate::Recipe::open("walled").unwrap()).seed(1).with_plan(file);
    let plan = planned(&town);
    let origins = plan.figures().origins;
    assert!(
        origins.buildings.map == 5 && origins.buildings.given + origins.streets.given == 0 && origins.walls.rule == 1
    );
    assert_sound(&town, &plan);
}

#[test]
fn no_edit_makes_it_panic() {
    let walled = build("walled", "96x96", &[]).seed(2).terrain(Terrain::River);
    let plan = planned(&walled);
    let original = plan.to_geojson();
    let odd = [
        json!(0),
        json!(-1),
        json!(i32::MAX),
        json!(i32::MIN),
        json!([i32::MIN, 3]),
        json!([[1, 2, i32::MAX]]),
        json!("north"),
        Value::Null,
    ];
    let kinds = [
        "street", "square", "lot", "building", "field", "wall", "tower", "gate", "moat", "berth", "keep_out", "place",
        "district",
    ];

    let (mut built, mut refused) = (0, 0);
    let rounds = std::env::var("VOXWRIGHT_FUZZ_SECONDS").map_or(120, |seconds| 100 * seconds.parse::<u64>().unwrap());
    for round in 0..rounds {
        let random = &mut rand_pcg::Pcg64Mcg::seed_from_u64(round);
        let mut file = original.clone();
        for _ in 0..random.random_range(1..4) {
            let all = features(&mut file);
            let index = random.random_range(0..all.len());
            let keys: Vec<String> = all[index]["properties"].as_object().unwrap().keys().cloned().collect();
            match random.random_range(0..5) {
                0 => drop(all.remove(index)),
                1 => all.push(all[index].clone()),
                2 => shift(&mut all[index]["geometry"]["coordinates"], [0; 2].map(|_| random.random_range(-9.0..9.0))),
                3 => all[index]["properties"]["kind"] = json!(kinds.choose(random)),
                _ => all[index]["properties"][keys.choose(random).unwrap()] = odd.choose(random).unwrap().clone(),
            }
        }
        if round % 8 == 0 {
            file["voxwright"] = Value::Null;
        }

        let attempt =
            || replanned(&walled, &plan, &file).map(|(plan, _)| round % 6 != 0 || walled.construct(&plan).is_ok());
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt)) {
            Ok(Ok(is_built)) => built += usize::from(is_built),
            Ok(Err(_)) => refused += 1,
            Err(_) => panic!("round {round} failed"),
        }
    }
    assert!(built > 20 && refused > 10, "{built} built, {refused} refused");

    mutation::mutate(&[original.to_string().into_bytes()], 30, |_, bytes| {
        if let Ok(file) = PlanFile::parse(&String::from_utf8_lossy(bytes)) {
            let _ = walled.clone().with_plan(file).plan(plan.site());
        }
    });
}
