//! What a settlement promises: sound on any ground, varied, lived in, and inside its box.

use std::collections::BTreeSet;

use voxwright::audit::{audit_as_a_villager, audit_except};
use voxwright::voxel::{Bounds, Pos, Tag, Volume};
use voxwright::{Built, ErrorKind, Terrain};

use crate::{build, chronicle, fill};

const TERRAINS: [Terrain; 11] = [
    Terrain::Flat,
    Terrain::Hills,
    Terrain::River,
    Terrain::Coast,
    Terrain::Mountain,
    Terrain::Desert,
    Terrain::Cliffs,
    Terrain::Ravines,
    Terrain::Swamp,
    Terrain::Islands,
    Terrain::Caves,
];

fn footprints(built: &Built) -> Vec<Bounds> {
    let buildings = built.report["buildings"].as_array().unwrap();
    buildings.iter().map(|building| serde_json::from_value(building["footprint"].clone()).unwrap()).collect()
}

fn count(volume: &Volume, bounds: Bounds, ending: &str) -> usize {
    bounds.positions().filter(|pos| volume.get(*pos).is_some_and(|state| state.name().ends_with(ending))).count()
}

#[test]
fn settlements_pass_the_audit_on_every_terrain() {
    for (seed, terrain) in (100..).zip(TERRAINS) {
        for (recipe, size) in [("town", "120x112"), ("walled", "152x152"), ("city", "180x180")] {
            let built = build(recipe, size, &[]).seed(seed).terrain(terrain).run().unwrap();
            let ground = built.plan.as_ref().unwrap().site().blocks();
            assert_eq!(audit_except(&built.volume, ground).unwrap(), [], "{recipe} on {terrain}, seed {seed}");
            assert_eq!(audit_as_a_villager(&built.volume, Some(ground)).unwrap(), [], "{recipe} on {terrain}");
            assert!(footprints(&built).len() >= 9, "{recipe} on {terrain}");
            assert!(built.report["ground_kept"].as_f64().unwrap() >= 0.7);
        }
    }
}

#[test]
fn every_building_is_a_home_and_no_two_are_alike() {
    let town = build("town", "144x144", &[]).seed(3).run().unwrap();
    let mut shapes = BTreeSet::new();
    let buildings = &town.summary.as_ref().unwrap().buildings;
    for home in buildings.iter().filter(|it| it.rooms.first().is_some_and(|room| room != "nave")) {
        let floor = home.footprint;
        let whole = Bounds::new(floor.min, floor.max + Pos::new(0, 30, 0));
        assert!(["lantern", ":torch"].iter().any(|light| count(&town.volume, whole, light) > 0), "no light in {floor}");
        for ending in ["_door", "_pane", "_stairs", "_bed"] {
            assert!(count(&town.volume, whole, ending) > 0, "no {ending} in {floor}");
        }
        let residents =
            town.volume.entities().iter().filter(|it| whole.contains(it.position.map(|axis| axis as i32).into()));
        assert_eq!(residents.filter(|it| it.id == "minecraft:villager").count(), home.residents.len(), "{floor}");
        // Sorted, so that a turned copy counts as the same.
        let mut blocks: Vec<_> =
            whole.positions().filter_map(|pos| Some((pos.y, town.volume.get(pos)?.name()))).collect();
        blocks.sort_unstable();
        assert!(shapes.insert(blocks), "{floor} is a copy");
    }
    assert!(town.report["kinds"].as_object().unwrap().len() >= 10);
}

#[test]
fn a_name_stays_text_and_stores_hold_goods_and_letters() {
    let town = build("town", "96x96", &[("settlement.name", "\"</b>\" §kford")]).seed(5).run().unwrap();
    let text = chronicle(&town);
    assert!(text.contains("</b>") && !text.contains('§'));

    let is_a_store = |name: &str| ["minecraft:chest", "minecraft:barrel"].contains(&name);
    let indoors = |pos: &Pos| footprints(&town).iter().any(|it| it.contains(Pos { y: it.min.y, ..*pos }));
    let stores = town.volume.block_entities().filter(|(pos, entity)| is_a_store(&entity.id) && indoors(pos));
    let stocks: Vec<&Tag> = stores.map(|(_, store)| &store.data["Items"]).collect();
    assert!(stocks.iter().all(|stock| matches!(stock, Tag::List(items) if !items.is_empty())));
    let different = BTreeSet::from_iter(stocks.iter().map(|stock| format!("{stock:?}")));
    assert!(stocks.len() > 30 && 10 * different.len() > 9 * stocks.len());
    assert!(different.iter().filter(|stock| stock.contains("written_book")).count() >= 3);
}

#[test]
fn two_seeds_differ_in_at_least_three_tiles_of_ten() {
    let grids: Vec<_> =
        (0..6).map(|seed| build("town", "100x100", &[]).seed(seed).run().unwrap().layout.to_text()).collect();
    let differing = |pair: &[String]| pair[0].chars().zip(pair[1].chars()).filter(|(a, b)| a != b).count();
    assert!(grids.windows(2).map(differing).sum::<usize>() >= 5 * 30);
}

/// Ground with spruces, of which some reach beyond the box, and someone's house.
fn lived_on() -> Volume {
    let mut ground = Volume::new(4671);
    fill(&mut ground, "-50,60,-50:49,120,49", "air");
    fill(&mut ground, "-50,60,-50:49,64,49", "grass_block");
    for (x, z) in (0..14 * 14).map(|index| (index % 14 * 7 - 48, index / 14 * 7 - 48)) {
        fill(&mut ground, &format!("{},68,{}:{},70,{}", x - 2, z - 2, x + 2, z + 2), "spruce_leaves[persistent=false]");
        fill(&mut ground, &format!("{x},65,{z}:{x},69,{z}"), "spruce_log[axis=y]");
    }
    fill(&mut ground, "10,65,10:12,66,12", "diamond_block");
    ground
}

#[test]
fn trees_go_whole_and_the_rest_is_respected() {
    let (ground, recipe) = (lived_on(), voxwright::generate::Recipe::open("town").unwrap());
    let town = voxwright::Build::new(recipe).on(ground.clone(), Some("taiga".into())).run().unwrap();
    assert_eq!(town.changes.as_ref().unwrap().bounds(), ground.bounds());
    assert_eq!(town.report["style"], "stone");
    assert_eq!(count(&town.volume, "10,65,10:12,66,12".parse().unwrap(), "diamond_block"), 18);
    let mut felled = 0;
    for (x, z) in (0..14 * 14).map(|index| (index % 14 * 7 - 48, index / 14 * 7 - 48)) {
        let tree = Bounds::new(Pos::new(x - 2, 65, z - 2), Pos::new(x + 2, 70, z + 2));
        let blocks = tree.positions().filter(|pos| ground.get(*pos).unwrap().name().contains("spruce"));
        let kept: BTreeSet<bool> = blocks.map(|pos| town.changes.as_ref().unwrap().get(pos).is_none()).collect();
        assert_eq!(kept.len(), 1, "the tree at {x},{z} is half felled");
        assert!(kept.contains(&true) || (x > -48 && z > -48), "the tree at {x},{z} reaches beyond the box");
        felled += usize::from(kept.contains(&false));
    }
    assert!(felled > 20 && town.report["trees_felled"] == felled);
}

#[test]
fn a_flat_roof_level_with_the_hillside_is_lit() {
    let mut knolls = Volume::new(4671);
    fill(&mut knolls, "0,0,0:111,63,111", "air");
    fill(&mut knolls, "0,0,0:111,10,111", "terracotta");
    for (x, z) in (0..7 * 7).map(|index| (index % 7 * 16, index / 7 * 16)) {
        fill(&mut knolls, &format!("{x},11,{z}:{},13,{}", x + 5, z + 5), "terracotta");
    }
    let recipe = voxwright::generate::Recipe::open("town").unwrap();
    let town = voxwright::Build::new(recipe).on(knolls.clone(), None).style("adobe").seed(12).run().unwrap();
    assert_eq!(audit_except(&town.volume, &knolls).unwrap(), []);
}

#[test]
fn open_sea_is_refused_in_plain_words() {
    let mut sea = Volume::new(4671);
    fill(&mut sea, "0,0,0:63,40,63", "air");
    fill(&mut sea, "0,0,0:63,0,63", "sand");
    fill(&mut sea, "0,1,0:63,8,63", "water");
    let error =
        voxwright::Build::new(voxwright::generate::Recipe::open("town").unwrap()).on(sea, None).run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Impossible);
    assert!(error.to_string().contains("nowhere to build in 0,0,0:63,40,63: 100% is water"), "{error}");
}

#[test]
fn a_box_that_ends_underground_gets_no_town_in_its_cave() {
    let mut rock = Volume::new(4671);
    fill(&mut rock, "0,0,0:79,40,79", "stone");
    fill(&mut rock, "20,10,20:59,40,59", "air");
    let town = |ground: &Volume| {
        voxwright::Build::new(voxwright::generate::Recipe::open("town").unwrap()).on(ground.clone(), None).run()
    };
    let error = town(&rock).unwrap_err().to_string();
    assert!(error.contains("75% has less than the height"), "{error}");

    // With one side open it is a valley.
    fill(&mut rock, "0,10,20:19,40,59", "air");
    assert!(!town(&rock).unwrap().summary.unwrap().buildings.is_empty());
}

#[test]
fn a_bush_goes_when_its_loose_sand_is_made_firm() {
    let mut ground = Volume::new(4671);
    fill(&mut ground, "0,0,0:63,40,63", "air");
    fill(&mut ground, "0,0,0:63,10,63", "stone");
    let spots: Vec<Pos> = (0..25).map(|it| Pos::new(7 + it % 5 * 12, 10, 7 + it / 5 * 12)).collect();
    for Pos { x, z, .. } in &spots {
        for (y, block) in [(9, "air"), (10, "sand"), (11, "dead_bush")] {
            fill(&mut ground, &format!("{x},{y},{z}"), block);
        }
    }

    let build = voxwright::Build::new(voxwright::generate::Recipe::open("town").unwrap());
    let town = build.on(ground.clone(), None).run().unwrap().volume;
    assert!(spots.iter().any(|pos| town.get(*pos) != ground.get(*pos)));
    assert_eq!(audit_except(&town, &ground).unwrap(), []);
}

#[test]
fn what_once_had_findings_has_none() {
    for (recipe, size, terrain, style, seed) in [
        // A light in place of a step.
        ("city", "221x198", Terrain::Caves, "jungle", 3199),
        // A light in the turf, under the grass that grew there.
        ("walled", "109x153", Terrain::Ravines, "modern", 1044),
        // A step behind a gate's doors.
        ("walled", "152x152", Terrain::Hills, "timber", 101),
        // Steps under a tree that reaches beyond the site.
        ("walled", "84x26x96", Terrain::Cliffs, "snowy", 1529),
    ] {
        let built = build(recipe, size, &[]).terrain(terrain).style(style).seed(seed).run().unwrap();
        assert_eq!(audit_except(&built.volume, built.site.unwrap().blocks()).unwrap(), [], "seed {seed}");
    }
}

#[test]
fn a_tower_under_a_low_ceiling_keeps_its_roof() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("towers.toml");
    let kind = "name = 'drum'\nform = 'tower'\nwidth = [13, 13]\ndepth = [13, 13]\nstands = 'square'\nevery = 4";
    std::fs::write(&path, format!("[[kind]]\n{kind}")).unwrap();

    let catalogue = format!("['{}']", path.display());
    let town = build("town", "96x16x96", &[("settlement.catalogue", &catalogue)]).style("timber").run().unwrap();
    assert!(town.summary.unwrap().kinds["drum"] >= 2);
    assert_eq!(audit_except(&town.volume, town.site.unwrap().blocks()).unwrap(), []);
}

#[test]
fn a_refusal_names_the_height_or_the_width() {
    for (recipe, size, cause) in [
        ("town", "99x6x67", "100% has less than the height of 8 blocks that a house needs"),
        ("walled", "99x7x67", "100% has less than the height of 8 blocks that a house needs"),
        ("town", "3x35", "its width is 3, and a house needs 9 blocks each way"),
        ("city", "200x8", "its width is 8"),
        ("town", "12x12", "a width of 12x12"),
        ("walled", "20x80", "a ring of wall needs a width of 24 blocks, and its ground is 20x80"),
    ] {
        let error = build(recipe, size, &[]).seed(1).run().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn any_size_builds_or_is_refused() {
    for recipe in ["town", "city", "walled", "paper-town", "paper-city"] {
        for size in ["1x1", "3x50", "17x9", "31x33", "200x14"] {
            match build(recipe, size, &[]).terrain(Terrain::River).run().or_else(|_| build(recipe, size, &[]).run()) {
                Ok(built) => assert_eq!(size, format!("{}x{}", built.report["size"][0], built.report["size"][2])),
                Err(error) => assert!(
                    ["nowhere to build", "larger size", "at least one pattern"]
                        .iter()
                        .any(|it| error.to_string().contains(it)),
                    "{error}"
                ),
            }
        }
    }
}

#[cfg(feature = "server")]
#[test]
fn every_building_can_be_entered_through_evocrafts_palette() {
    use voxwright::audit::{Fault, audit};
    use voxwright::server::{Server, ServerOptions};
    use voxwright::world::{self, PlaceOptions};

    for (terrain, style) in [(Terrain::Hills, "timber"), (Terrain::Mountain, "snowy"), (Terrain::River, "desert")] {
        let town = build("town", "100x100", &[]).terrain(terrain).style(style).run().unwrap().volume;
        let server = Server::start(ServerOptions::default().ports(0, 0, 0, 0)).unwrap();
        let mut world = world::open(&format!("evocraft://{}", server.addresses().evocraft)).unwrap();
        world::place(&town, &mut world, &PlaceOptions::default().no_undo(true), &voxwright::Silent).unwrap();
        let mut placed = server.read(town.bounds().unwrap()).unwrap();
        // The audit looks for doors and beds, which Evocraft lacks, so they are put back as marks.
        for (pos, state) in
            town.blocks().filter(|(_, state)| ["_door", "_bed"].iter().any(|it| state.name().ends_with(it)))
        {
            let found = placed.get(pos).unwrap();
            assert!(
                state.name().ends_with("_bed") || found.is_air() || found.name().ends_with("_gate"),
                "{state} became {found}"
            );
            placed.set(pos, state);
        }
        let mut findings = audit(&placed).unwrap();
        findings.retain(|finding| matches!(finding.fault, Fault::UnreachableDoor | Fault::UnreachableBed));
        assert_eq!(findings, [], "{style}");
    }
}

#[test]
fn nothing_lacks_its_block_entity() {
    let town = build("town", "128x128", &[]).seed(3).run().unwrap().volume;
    let is = |pos: Pos, ending: &str| town.get(pos).is_some_and(|state| state.name().ends_with(ending));
    let held: BTreeSet<Pos> = town.block_entities().map(|(pos, _)| pos).collect();
    for ending in ["barrel", "furnace", "chest", "_bed", "campfire", "bell"] {
        let mut found = town.blocks().filter(|(pos, _)| is(*pos, ending)).peekable();
        assert!(found.peek().is_some() && found.all(|(pos, _)| held.contains(&pos)), "{ending}");
    }
}
