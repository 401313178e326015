//! Survey, plan and construct one at a time, and what a plan can be written as.

use std::collections::BTreeSet;
use std::fs;

use voxwright::generate::Recipe;
use voxwright::plan::{Footing, Purpose, Rank, SquareKind, StretchKind};
use voxwright::site::Point;
use voxwright::voxel::{Pos, Volume};
use voxwright::{Build, Silent, Terrain};

use crate::{build, failure, fill, report};

#[test]
fn the_three_stages_give_what_one_call_does() {
    let build = build("town", "96x96", &[]).seed(2).terrain(Terrain::Hills);
    let staged = build.construct(&build.plan(&build.survey().unwrap()).unwrap()).unwrap();
    let whole = build.run().unwrap();
    assert!(staged.volume.blocks().eq(whole.volume.blocks()) && staged.report == whole.report);
}

#[test]
fn a_users_builder_fills_the_lots_that_it_wants() {
    let build = build("town", "96x96", &[]).seed(2);
    let plan = build.plan(&build.survey().unwrap()).unwrap();
    let slab = |lot: &voxwright::plan::Lot, spare: i32| {
        let mut volume = Volume::default();
        fill(&mut volume, &format!("0,1,0:{},1,{}", lot.size()[0] - 1 + spare, lot.size()[1] - 1), "emerald_block");
        Ok((lot.kind() == "cottage").then_some(volume))
    };
    let town = build.construct_with(&plan, |lot| slab(lot, 0), &Silent).unwrap().volume;
    let found: BTreeSet<Pos> =
        town.blocks().filter(|(_, it)| it.name() == "minecraft:emerald_block").map(|it| it.0).collect();
    let cottages = plan.lots().iter().filter(|lot| lot.kind() == "cottage");
    let wanted: BTreeSet<Pos> =
        cottages.flat_map(|lot| lot.footprint.points().map(|it| Pos::new(it.x, lot.floor + 1, it.z))).collect();
    assert!(!wanted.is_empty() && found == wanted);
    let error = build.construct_with(&plan, |lot| slab(lot, 2), &Silent).unwrap_err();
    assert!(error.to_string().contains("outside its lot"), "{error}");
}

#[test]
fn streets_can_be_walked_and_roads_leave_the_site() {
    for terrain in [Terrain::Cliffs, Terrain::River] {
        let build = build("town", "144x144", &[]).seed(4).terrain(terrain);
        let plan = build.plan(&build.survey().unwrap()).unwrap();
        let steps = plan.streets().iter().flat_map(|street| street.course.windows(2));
        assert!(steps.map(|pair| pair[1] - pair[0]).all(|it| it.y.abs() <= 1 && it.x.abs().max(it.z.abs()) <= 1));
        let roads = plan.streets().iter().filter(|street| street.rank == Rank::Road).flat_map(|road| &road.course);
        assert!(roads.filter(|pos| [pos.x, pos.z].iter().any(|it| [0, 143].contains(it))).count() >= 2, "{terrain}");
        let mut stretches = plan.streets().iter().flat_map(|street| &street.stretches);
        assert!(terrain != Terrain::River || stretches.any(|it| it.kind == StretchKind::Bridge));
    }
}

#[test]
fn a_swamp_town_stands_on_stilts() {
    let build = build("town", "112x112", &[]).terrain(Terrain::Swamp);
    let plan = build.plan(&build.survey().unwrap()).unwrap();
    let is_wet = |point: Point| plan.site().column(point).unwrap().water.is_some();
    let over_water: Vec<_> = plan.lots().iter().filter(|lot| lot.footprint.points().any(is_wet)).collect();
    assert!(over_water.len() >= 3 && over_water.iter().all(|lot| lot.footing == Footing::Stilts));
}

#[test]
fn a_coastal_city_has_a_harbour_landmarks_and_rows() {
    // A citadel has houses that stand apart, and takes some of the centre. `levels` tests the city with it.
    let build = build("city", "300x300", &[("parts.citadel.reserve", "false")]).style("timber");
    let build = build.seed(2).terrain(Terrain::Coast);
    let plan = build.plan(&build.survey().unwrap()).unwrap();
    let kinds: BTreeSet<&str> = plan.lots().iter().filter(|lot| !lot.is_yard()).map(|lot| lot.kind()).collect();
    assert!(kinds.len() >= 20 && kinds.contains("castle") && kinds.contains("fisher's hut"), "{kinds:?}");
    let cathedral = plan.lots().iter().find(|lot| lot.kind() == "cathedral").unwrap();
    assert!(cathedral.footprint.points().count() >= 700);
    assert!(plan.squares().len() >= 3 && plan.squares().iter().any(|square| square.kind == SquareKind::Quay));
    let in_rows = |purpose: Purpose| {
        let lots = plan.lots().iter().filter(|lot| plan.districts()[lot.district].purpose == purpose);
        lots.clone().filter(|lot| !lot.shared.is_empty()).count() as f32 / lots.count() as f32
    };
    assert!(in_rows(Purpose::Centre) > 0.25, "{}", in_rows(Purpose::Centre));
}

#[test]
fn a_large_site_is_a_region_with_open_country() {
    let build = build("city", "640x640", &[]).terrain(Terrain::Hills);
    let plan = build.plan(&build.survey().unwrap()).unwrap();
    let built_on: usize = plan.lots().iter().map(|lot| lot.footprint.points().count()).sum();
    assert!(plan.places().len() >= 3 && built_on < 640 * 640 / 8, "{} places", plan.places().len());
}

#[test]
fn a_wall_grows_with_its_site_and_is_never_the_same() {
    let plan = |size: &str, seed: u64| {
        let build = build("walled", size, &[]).seed(seed).terrain(Terrain::Hills);
        build.plan(&build.survey().unwrap()).unwrap()
    };
    let (small, other, large) = (plan("128x128", 1), plan("128x128", 2), plan("256x256", 1));
    assert!(large.lots().len() > 2 * small.lots().len() && small.walls()[0].course != other.walls()[0].course);
    let wall = &large.walls()[0];
    let slanting = wall.course.windows(2).filter(|it| it[0].x != it[1].x && it[0].z != it[1].z).count();
    assert!(slanting >= 5 && wall.gates.len() >= 2 && wall.towers.len() >= wall.course.len());
}

#[test]
fn a_plan_is_written_as_geojson_and_as_a_map() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let line =
        "build town --terrain hills --size 96x96 --seed 1 --set settlement.name=<b>&Co -o plan.geojson -o map.svg";
    let town = report(folder, line);
    let plan: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("plan.geojson")).unwrap()).unwrap();
    let of_kind = |kind: &'static str| {
        plan["features"].as_array().unwrap().iter().filter(move |it| it["properties"]["kind"] == kind)
    };
    assert_eq!(of_kind("building").count(), town["buildings"].as_array().unwrap().len());
    assert_eq!(of_kind("place").next().unwrap()["properties"]["name"], "<b>&Co");
    let map = fs::read_to_string(folder.join("map.svg")).unwrap();
    assert!(map.contains("<title>&lt;b&gt;&amp;Co</title>") && !map.to_lowercase().contains("<b>"));
    assert_eq!(map.matches("class=\"lot\"").count(), of_kind("lot").count());
    let names = of_kind("street").filter_map(|street| street["properties"]["name"].as_str());
    assert!(names.filter(|name| map.contains(&format!(">{name}<"))).count() >= 2 && map.contains("class=\"contour\""));
    assert!(failure(folder, "build maze -o map.svg", 1).contains("only a settlement has a plan"));
}

#[test]
fn ground_comes_from_a_schematic() {
    let (folder, mut ground) = (tempfile::tempdir().unwrap(), Volume::new(4671));
    fill(&mut ground, "0,0,0:79,8,79", "stone");
    fill(&mut ground, "0,9,0:79,9,79", "red_sand");
    voxwright::format::write(&ground, folder.path().join("ground.schem"), &Default::default()).unwrap();
    let town = report(folder.path(), "build town --on ground.schem --seed 1 --audit");
    assert!(town["style"] == "adobe" && town["buildings"].as_array().unwrap().len() >= 10, "{}", town["style"]);
    assert!(failure(folder.path(), "build town --on ground.schem --box 100,0,0:120,9,20", 1).contains("is outside"));
}

#[test]
fn a_place_is_all_of_one_style_and_its_villages_have_their_own() {
    let site = voxwright::site::Site::terrain(Terrain::Flat, [520, 520], 0).unwrap();
    let site =
        site.with_biomes([(Point::new(0, 260), "cherry_grove".into()), (Point::new(560, 260), "savanna".into())]);
    let region = Build::new(Recipe::open("city").unwrap()).site(site).run().unwrap();

    let (plan, summary) = (region.plan.unwrap(), region.summary.unwrap());
    let place_of = |lot: usize| plan.districts()[plan.lots()[lot].district].place;
    let styles = BTreeSet::from_iter(summary.buildings.iter().map(|it| (place_of(it.lot), it.style.as_str())));
    assert_eq!(styles.len(), plan.places().len(), "{styles:?}");
    assert_eq!(BTreeSet::from_iter(styles.iter().map(|(_, style)| style)).len(), 2, "{styles:?}");
}
