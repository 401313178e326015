//! The land chooses what a place lives by, and villagers can live there.

use std::collections::BTreeSet;
use std::fs;

use voxwright::audit::{Fault, audit, audit_as_a_villager};
use voxwright::generate::Recipe;
use voxwright::plan::Use;
use voxwright::site::Point;
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::{Build, Built, Terrain};

use crate::{blocks_of, build, chronicle, fill};

fn entities(town: &Built, id: &str) -> usize {
    town.volume.entities().iter().filter(|entity| entity.id.ends_with(id)).count()
}

/// With a catalogue in which one livelihood outweighs the others, and needs nothing.
fn living_by(name: &str, terrain: Terrain) -> Built {
    let all: toml::Table = include_str!("../../worlds/catalogues/livelihoods.toml").parse().unwrap();
    let mut own =
        all["livelihood"].as_array().unwrap().iter().find(|it| it["name"].as_str() == Some(name)).unwrap().clone();
    own["weight"] = 1000.into();
    own.as_table_mut().unwrap().remove("needs");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    fs::write(&path, toml::Table::from_iter([("livelihood".to_owned(), vec![own].into())]).to_string()).unwrap();
    let catalogue = format!("['{}']", path.display());
    build("town", "176x176", &[("settlement.catalogue", &catalogue)])
        .style("timber")
        .terrain(terrain)
        .seed(1)
        .run()
        .unwrap()
}

#[test]
fn each_livelihood_has_its_work_and_its_chain() {
    for (name, terrain, work, link) in [
        ("mining", Terrain::Mountain, "headframe", "smelter"),
        ("quarrying", Terrain::Cliffs, "quarry", "masons' lodge"),
        ("timber", Terrain::Hills, "timber tower", "sawmill"),
        ("fishing", Terrain::Coast, "harbour light", "smokehouse"),
        ("sea trade", Terrain::Coast, "great light", "custom house"),
        ("river crossing", Terrain::River, "bridge house", "toll house"),
        ("herding", Terrain::Hills, "wool hall", "dye works"),
        ("grain", Terrain::Flat, "great mill", "granary"),
        ("vines", Terrain::Hills, "aqueduct", "press house"),
        ("pilgrimage", Terrain::Mountain, "abbey", "hospice"),
        ("garrison", Terrain::Hills, "citadel", "armoury"),
    ] {
        let town = living_by(name, terrain);
        let (summary, ground) = (town.summary.as_ref().unwrap(), town.site.as_ref().unwrap().blocks());
        let place = &summary.places[0];
        assert_eq!([place.lives_by.as_deref(), place.landmark.as_deref()], [Some(name), Some(work)]);
        assert!(summary.kinds.contains_key(link), "{name}: {:?}", summary.kinds);
        assert_eq!(voxwright::audit::audit_except(&town.volume, ground).unwrap(), [], "{name}");
        assert_eq!(audit_as_a_villager(&town.volume, Some(ground)).unwrap(), [], "{name}");

        let door = summary.buildings.iter().find(|it| it.kind == work).unwrap().door;
        assert!(chronicle(&town).contains(&format!("{}, {}, {}", door.x, door.y, door.z)), "{name}");
        if name == "pilgrimage" {
            assert!(door.y >= summary.spawn.y + 5);
        }
        if name == "mining" {
            assert!(blocks_of(&town.volume, ":rail") > 20 && entities(&town, "minecart") == 1);
        }
    }
}

#[test]
fn one_seed_gives_other_places_on_other_ground() {
    let terrains = [Terrain::Flat, Terrain::Coast, Terrain::Mountain, Terrain::River];
    let places = terrains.map(|terrain| {
        crate::planned(&build("town", "160x160", &[]).style("timber").terrain(terrain).seed(9)).places()[0].clone()
    });
    assert_eq!(BTreeSet::from_iter(places.iter().map(|place| &place.name)).len(), 4);
    assert!(BTreeSet::from_iter(places.iter().map(|place| &place.lives_by)).len() >= 3, "{places:?}");
    let on_the_flat = places[0].lives_by.as_deref().unwrap();
    assert!(["grain", "garrison"].contains(&on_the_flat), "{on_the_flat}");
}

#[test]
fn a_walled_town_can_be_lived_in() {
    let town = build("walled", "152x152", &[]).terrain(Terrain::Hills).seed(2).run().unwrap();
    assert!(entities(&town, "iron_golem") >= 1 && entities(&town, ":cat") >= 1);
    for villager in town.volume.entities().iter().filter(|it| it.id.ends_with(":villager")) {
        assert!(villager.data.contains_key("Age") || !format!("{:?}", villager.data).contains("minecraft:none"));
    }

    let plan = town.plan.as_ref().unwrap();
    let mut bells = town.volume.blocks().filter(|(_, state)| state.name() == "minecraft:bell");
    assert!(bells.any(|(pos, _)| plan.use_of(Point::new(pos.x, pos.z)) == Use::Street));
    for gate in plan.walls()[0].gates.iter().filter(|gate| !gate.is_water_gate) {
        let near = Bounds::new(gate.at - Pos::new(3, 1, 3), gate.at + Pos::new(3, 3, 3));
        let doors = near.positions().filter(|pos| town.volume.get(*pos).is_some_and(|it| it.name().ends_with("_door")));
        assert!(doors.count() >= 4, "{}", gate.at);
    }
}

fn town_on(ground: &Volume) -> Built {
    Build::new(Recipe::open("town").unwrap()).on(ground.clone(), None).seed(1).run().unwrap()
}

fn plain_of(block: &str) -> Volume {
    let mut ground = Volume::new(4671);
    fill(&mut ground, "0,0,0:127,70,127", "air");
    fill(&mut ground, "0,0,0:127,20,127", block);
    ground
}

#[test]
fn food_grows_even_on_ice_and_snow_lies_as_a_blanket() {
    let mut ground = plain_of("packed_ice");
    fill(&mut ground, "0,20,0:127,20,127", "snow_block");
    fill(&mut ground, "0,21,0:127,21,127", "snow");
    let town = town_on(&ground);
    assert!(blocks_of(&town.volume, "farmland") >= 30);
    let on_roofs = town.volume.blocks().filter(|(pos, state)| pos.y > 24 && state.name() == "minecraft:snow_block");
    assert!(on_roofs.count() > 500);
}

#[test]
fn nothing_is_grown_for_a_living_on_bare_stone() {
    for seed in 1..=4 {
        let build = Build::new(Recipe::open("town").unwrap()).on(plain_of("stone"), None).seed(seed);
        let lives_by = crate::planned(&build).places()[0].lives_by.clone().unwrap();
        assert!(!["grain", "vines", "herding"].contains(&lives_by.as_str()), "{lives_by}");
    }
}

#[test]
fn no_street_ends_in_a_long_fall() {
    let mut ground = plain_of("grass_block");
    for (x, z) in (0..8 * 8).map(|index| (index % 8 * 15 + 9, index / 8 * 15 + 9)) {
        fill(&mut ground, &format!("{x},4,{z}:{},20,{}", x + 1, z + 1), "air");
    }
    let town = town_on(&ground);
    let plan = town.plan.as_ref().unwrap();

    let mut brinks = 0;
    for (pos, _) in ground.blocks().filter(|(pos, state)| pos.y == 20 && state.is_air()) {
        let is_a_way = |(x, z): (i32, i32)| plan.use_of(Point::new(pos.x + x, pos.z + z)) == Use::Street;
        if !is_a_way((0, 0)) && [(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().any(is_a_way) {
            brinks += 1;
            assert!((17..=23).any(|y| !town.volume.get(Pos { y, ..pos }).unwrap().is_air()), "{pos}");
        }
    }
    assert!(brinks > 0);
}

#[test]
fn a_villager_climbs_no_ladder_and_opens_no_gate() {
    let mut yard = Volume::new(4671);
    fill(&mut yard, "0,0,0:14,0,8", "stone");
    fill(&mut yard, "0,8,0", "air");
    for (at, state) in [
        ("2,1,2:4,3,4", "stone"),
        ("3,1,1:3,3,1", "ladder[facing=north]"),
        ("2,4,4", "red_bed[part=head,facing=south]"),
        ("2,4,3", "red_bed[part=foot,facing=south]"),
        ("8,1,2:12,1,6", "oak_fence"),
        ("9,1,3:11,1,5", "air"),
        ("10,1,2", "oak_fence_gate[facing=north]"),
        ("10,1,4", "loom"),
        ("6,1,7", "lectern"),
    ] {
        fill(&mut yard, at, state);
    }
    assert!(audit(&yard).unwrap().iter().all(|finding| finding.fault != Fault::UnreachableBed));
    let out_of_reach =
        |yard: &Volume| Vec::from_iter(audit_as_a_villager(yard, None).unwrap().into_iter().map(|it| it.block));
    assert_eq!(out_of_reach(&yard), ["red_bed", "loom"]);

    fill(&mut yard, "10,1,2", "oak_fence_gate[facing=north,open=true]");
    assert_eq!(out_of_reach(&yard), ["red_bed"]);
}
