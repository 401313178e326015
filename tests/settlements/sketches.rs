//! Sketches, which the planner completes.

use serde_json::{Value, json};
use voxwright::generate::Recipe;
use voxwright::plan::{Origin, Plan, PlanFile, Rank, Use};
use voxwright::site::Point;
use voxwright::{Build, ErrorKind, Result, Terrain};

use crate::{Warnings, assert_sound, build, fill};

fn feature(kind: &str, geometry: &str, coordinates: Value) -> Value {
    json!({ "type": "Feature", "properties": { "kind": kind }, "geometry": { "type": geometry, "coordinates": coordinates } })
}

fn with(mut feature: Value, key: &str, value: impl Into<Value>) -> Value {
    feature["properties"][key] = value.into();
    feature
}

fn rectangle(kind: &str, [west, north, east, south]: [i32; 4]) -> Value {
    feature(kind, "Polygon", json!([[[west, north], [east, north], [east, south], [west, south], [west, north]]]))
}

fn main_street() -> Value {
    with(feature("street", "LineString", json!([[0, 70.4], [60.7, 70.9, 64], [144, 60]])), "name", "Rope Walk")
}

fn wall() -> Value {
    feature("wall", "Polygon", json!([[[24, 24], [118, 20], [122, 116], [70, 126], [22, 112], [24, 24]]]))
}

fn completed(recipe: &str, terrain: Terrain, features: &[Value]) -> Result<(Build, Plan)> {
    let sketch = PlanFile::from_geojson(&json!({ "type": "FeatureCollection", "features": features }))?;
    let build = build(recipe, "144x144", &[]).seed(5).terrain(terrain).with_plan(sketch);
    let plan = build.plan(&build.survey()?)?;
    Ok((build, plan))
}

#[test]
fn a_street_and_a_wall_are_kept_and_filled_in() {
    for recipe in ["town", "walled"] {
        let (build, plan) = completed(recipe, Terrain::Hills, &[main_street(), wall()]).unwrap();
        let street = &plan.streets()[0];
        assert_eq!((street.name.as_deref(), street.origin), (Some("Rope Walk"), Origin::Given));
        for corner in [Point::new(0, 70), Point::new(60, 70), Point::new(143, 60)] {
            assert!(street.course.iter().any(|pos| (pos.x, pos.z) == (corner.x, corner.z)), "{corner:?}");
        }
        assert!(street.course.windows(2).all(|pair| (pair[0].y - pair[1].y).abs() <= 1));
        assert!(plan.streets().iter().all(|street| street.rank != Rank::Road), "{recipe} got a road that nobody drew");

        let [wall] = plan.walls() else { panic!("{recipe} has {} walls", plan.walls().len()) };
        assert_eq!((wall.origin, wall.course.len(), wall.gates.len()), (Origin::Given, 5, 2));
        assert!(wall.towers.len() >= 8 && plan.figures().origins.buildings.map >= 20, "{recipe}: {:?}", plan.figures());
        assert_sound(&build, &plan);

        // What the planner made of it is a plan of ours.
        let again = build.clone().with_plan(PlanFile::from_geojson(&plan.to_geojson()).unwrap());
        assert!(again.plan(plan.site()).unwrap().to_geojson() == plan.to_geojson(), "{recipe}");
    }
}

#[test]
fn a_centre_a_square_and_landmarks_are_where_they_were_drawn() {
    let features = [
        with(feature("centre", "Point", json!([50.5, 90.5])), "name", "Ourton"),
        with(rectangle("square", [84, 40, 100, 54]), "name", "Fish Market"),
        rectangle("lot", [60, 96, 84, 120]),
        with(rectangle("building", [30, 60, 41, 73]), "use", "inn"),
    ];
    let (build, plan) = completed("town", Terrain::Hills, &features).unwrap();
    let place = &plan.places()[0];
    assert_eq!((place.name.as_str(), place.centre, place.origin), ("Ourton", Point::new(50, 90), Origin::Given));

    let square = plan.squares().iter().find(|square| square.name == "Fish Market").unwrap();
    assert_eq!(square.outline, [(84, 40), (100, 40), (100, 54), (84, 54)].map(|(x, z)| Point::new(x, z)));
    let [landmark, inn] = &plan.lots()[..2] else { unreachable!() };
    assert!(landmark.origin == Origin::Given && landmark.footprint.points().count() > 150);
    assert!(landmark.footprint.points().all(|it| (60..84).contains(&it.x) && (96..120).contains(&it.z)));
    assert_eq!((inn.kind(), inn.footprint.min, inn.footprint.max), ("inn", Point::new(30, 60), Point::new(40, 72)));
    assert_eq!(plan.lots().iter().filter(|lot| lot.kind() == landmark.kind()).count(), 1);
    assert_sound(&build, &plan);
}

#[test]
fn no_block_changes_in_an_area_to_keep_out_of() {
    let (build, plan) = completed("town", Terrain::Hills, &[rectangle("keep_out", [50, 50, 90, 80])]).unwrap();
    let changes = build.construct(&plan).unwrap().changes.unwrap();
    assert!(changes.blocks().all(|(pos, _)| !(50..90).contains(&pos.x) || !(50..80).contains(&pos.z)));
    assert!(plan.lots().len() > 30);
    assert!(plan.to_geojson()["features"].as_array().unwrap().iter().any(|it| it["properties"]["kind"] == "keep_out"));
}

#[test]
fn rings_and_streets_that_do_not_meet_become_one_network() {
    let ring = |radius: f64| -> Vec<[f64; 2]> {
        (0..=24)
            .map(|it| f64::from(it % 24) * std::f64::consts::TAU / 24.0)
            .map(|it| [72.0 + radius * it.cos(), 72.0 + radius * it.sin()])
            .collect()
    };
    let rings = feature("street", "MultiLineString", json!([ring(22.0), ring(48.0)]));
    let (build, plan) = completed("town", Terrain::Hills, &[with(rings, "width", 5.0)]).unwrap();
    for street in &plan.streets()[..2] {
        assert_eq!((street.origin, street.width, street.course.first()), (Origin::Given, 5, street.course.last()));
    }
    assert_eq!(plan.use_of(Point::new(96, 72)), Use::Street);
    assert_sound(&build, &plan);
}

#[test]
fn a_wall_may_have_ends_and_gates() {
    let open = feature("wall", "LineString", json!([[10, 30], [70, 24], [134, 34]]));
    let (build, plan) =
        completed("town", Terrain::Flat, &[open, feature("gate", "Point", json!([40, 27])), main_street()]).unwrap();
    let wall = &plan.walls()[0];
    assert!(wall.is_open && wall.gates.iter().any(|gate| (gate.at.x - 40).abs() <= 2));
    assert_sound(&build, &plan);
}

#[test]
fn a_street_stops_before_a_tree_that_must_stay() {
    let mut ground = voxwright::voxel::Volume::default();
    fill(&mut ground, "0,0,0:79,50,79", "air");
    fill(&mut ground, "0,0,0:79,3,79", "grass_block");
    fill(&mut ground, "0,6,38:3,8,42", "oak_leaves[distance=1]");
    fill(&mut ground, "1,4,40:1,7,40", "oak_log");

    let sketch = PlanFile::from_geojson(&feature("street", "LineString", json!([[0, 40], [80, 40]]))).unwrap();
    let town = Build::new(Recipe::open("town").unwrap()).on(ground, None).with_plan(sketch);
    let warnings = Warnings::default();
    let plan = town.plan_with(&town.survey().unwrap(), &warnings).unwrap();
    let course = &plan.streets()[0].course;
    assert_eq!([course[0].x, course[course.len() - 1].x], [2, 79]);
    assert!(warnings.0.into_inner().unwrap()[0].contains("it ends at 2,40, before a tree"));
}

#[test]
fn a_sketch_that_cannot_be_built_says_why() {
    let refusal = |terrain, features: &[Value]| completed("town", terrain, features).err().unwrap().to_string();
    let flat = |features: &[Value]| refusal(Terrain::Flat, features);
    let inn = |rect| with(rectangle("building", rect), "use", "inn");
    for (message, words) in [
        (
            flat(&[feature("stret", "Point", json!([1, 1]))]),
            "feature 1 (stret): unknown kind `stret`; did you mean `street`?",
        ),
        (flat(&[json!({ "geometry": main_street()["geometry"] })]), "feature 1: it has no `kind`"),
        (flat(&[feature("street", "Point", json!([1, 1]))]), "it must be a line"),
        (flat(&[feature("street", "LineString", json!([[7.41, 51.2], [7.45, 51.3]]))]), "x and z in blocks"),
        (flat(&[feature("street", "LineString", json!([[7, 5], [400, 5]]))]), "400,5 is outside the site"),
        (flat(&[with(main_street(), "width", 40)]), "(street `Rope Walk`): its `width`"),
        (
            flat(&[main_street(), rectangle("keep_out", [20, 60, 30, 80])]),
            "at 20,70 it runs into an area to keep out of",
        ),
        (flat(&[main_street(), inn([20, 64, 31, 77])]), "feature 2 (building `inn`): at 20,70 it overlaps feature 1"),
        (flat(&[rectangle("building", [20, 20, 30, 30])]), "it has no `use`"),
        (flat(&[inn([20, 20, 23, 30])]), "it is 3x10 blocks, and needs 5x5"),
        (refusal(Terrain::Cliffs, &[rectangle("square", [4, 4, 140, 140])]), "too uneven"),
    ] {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_file_has_a_limit() {
    let zigzag: Vec<[i32; 2]> = (0..3000).map(|it| [it % 2 * 4000, it]).collect();
    let huge = [feature("street", "LineString", json!(zigzag)), rectangle("keep_out", [0, 0, 100_000, 100_000])];
    for feature in huge {
        assert_eq!(PlanFile::from_geojson(&feature).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}
