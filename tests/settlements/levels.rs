//! Mazes and crypts in the world, and what the audit makes of them.

use voxwright::audit::{Fault, audit, audit_except};
use voxwright::generate::Recipe;
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::{Build, Built, ErrorKind, Terrain};

use crate::{build, fill};

fn level(recipe: &str) -> Build {
    Build::new(Recipe::open(recipe).unwrap()).seed(1)
}

fn faults(findings: Vec<voxwright::audit::Finding>) -> Vec<Fault> {
    findings.into_iter().map(|finding| finding.fault).collect()
}

fn plug(volume: &mut Volume, feet: Pos) {
    volume.fill(Bounds::new(feet, Pos { y: feet.y + 2, ..feet }), &"stone".parse().unwrap());
}

fn meadow(depth: i32) -> Volume {
    let mut ground = Volume::default();
    fill(&mut ground, "-50,0,-50:49,60,49", "air");
    fill(&mut ground, &format!("-50,0,-50:49,{depth},49"), "stone");
    fill(&mut ground, &format!("-50,{depth},-50:49,{depth},49"), "grass_block");
    ground
}

fn door(built: &Built) -> Pos {
    serde_json::from_value(built.report["levels"][0]["door"].clone()).unwrap()
}

#[test]
fn a_sound_level_passes_the_audit() {
    for recipe in ["maze", "dungeon", "maze-nca", "flat-maze", "crypt", "course"] {
        assert_eq!(audit(&level(recipe).run().unwrap().volume).unwrap(), [], "{recipe}");
    }
}

#[test]
fn a_glass_maze_that_is_nearly_empty_is_still_a_level() {
    let maze = build("maze-control", "8x5x4", &[("target_length", "12")]).style("glass").seed(366).run().unwrap();
    assert_eq!(audit(&maze.volume).unwrap(), []);
}

#[test]
fn gold_and_diamond_in_every_house_change_no_finding() {
    let town = build("town", "96x96", &[]).seed(0).run().unwrap();
    let is_air = |pos: Pos| town.volume.get(pos).is_some_and(|state| state.is_air());
    let floored_with = |blocks: [&str; 2]| {
        let mut volume = town.volume.clone();
        let is_a_light = |name: &str| ["lantern", "torch", "candle", "campfire"].iter().any(|it| name.ends_with(it));
        for (pos, _) in town.volume.blocks().filter(|(_, state)| is_a_light(state.name())) {
            fill(&mut volume, &pos.to_string(), "air");
        }
        for building in &town.summary.as_ref().unwrap().buildings {
            let storeys = Bounds::new(building.footprint.min, building.footprint.max + Pos::new(0, 8, 0));
            let floors = storeys.positions().filter(|pos| !is_air(*pos) && is_air(*pos + Pos::new(0, 1, 0)));
            for (pos, block) in floors.step_by(5).zip(blocks.iter().cycle()) {
                fill(&mut volume, &pos.to_string(), block);
            }
        }
        faults(audit(&volume).unwrap())
    };

    let plain = floored_with(["iron_block"; 2]);
    assert!(plain.iter().filter(|fault| **fault == Fault::Dark).count() > 30);
    assert_eq!(floored_with(["gold_block", "diamond_block"]), plain);
}

#[test]
fn a_level_that_is_blocked_cannot_be_played_to_its_end() {
    for recipe in ["maze", "flat-maze", "crypt", "course"] {
        let Built { mut volume, path, .. } = level(recipe).run().unwrap();
        let (exit, top) = (path[path.len() - 1], volume.bounds().unwrap().max.y);
        let stone = "stone".parse().unwrap();
        for pos in Bounds::new(exit - Pos::new(1, 0, 2), Pos { y: top, ..exit } + Pos::new(2, 0, 2)).positions() {
            if (pos.x, pos.z) != (exit.x, exit.z) {
                volume.set(pos, &stone);
            }
        }
        assert!(faults(audit(&volume).unwrap()).contains(&Fault::UnreachableExit), "{recipe}");
    }
}

#[test]
fn a_levels_excuses_end_at_its_walls() {
    for recipe in ["maze", "flat-maze", "crypt", "course"] {
        let mut volume = level(recipe).run().unwrap().volume;
        fill(&mut volume, "-2,3,3", "stone");
        fill(&mut volume, "-9,0,0:-4,4,5", "oak_planks");
        fill(&mut volume, "-8,1,1:-5,3,4", "air");
        assert_eq!(faults(audit(&volume).unwrap()), [Fault::Floating, Fault::Dark], "{recipe}");
    }
}

#[test]
fn a_tall_course_has_a_way_down_to_its_exit() {
    for seed in 20..28 {
        let built = level("platformer").size("40x40".parse().unwrap()).seed(seed).run().unwrap();
        let end = built.path[built.path.len() - 1];
        assert_eq!(built.volume.get(end - Pos::new(0, 1, 0)).unwrap().name(), "minecraft:diamond_block");
        assert_eq!(audit(&built.volume).unwrap(), [], "seed {seed}");
    }
}

#[test]
fn a_gap_of_one_block_can_be_jumped_and_one_of_two_cannot() {
    let with_gap = |width: i32| {
        let mut corridor = Volume::default();
        fill(&mut corridor, "0,0,0:8,9,2", "glowstone");
        fill(&mut corridor, "1,6,1:7,8,1", "air");
        fill(&mut corridor, &format!("4,1,1:{},5,1", 3 + width), "air");
        fill(&mut corridor, "1,5,1", "gold_block");
        fill(&mut corridor, "7,5,1", "diamond_block");
        faults(audit(&corridor).unwrap())
    };
    assert_eq!((with_gap(1), with_gap(2)), (vec![], vec![Fault::UnreachableExit]));
}

#[test]
fn a_level_on_ground_can_be_walked_to_unless_its_stairs_are_shut() {
    let ground = meadow(20);
    for recipe in ["maze", "dungeon", "crypt"] {
        let mut built = level(recipe).on(ground.clone(), None).run().unwrap();
        assert_eq!(audit_except(&built.volume, &ground).unwrap(), [], "{recipe}");
        let (door, entrance) = (door(&built), built.path[0]);
        assert_eq!((door.y, entrance.y < 20), (21, recipe == "crypt"));
        assert_eq!(built.volume.get(Pos { y: entrance.y - 1, ..entrance }).unwrap().name(), "minecraft:gold_block");
        plug(&mut built.volume, door);
        assert!(
            faults(audit_except(&built.volume, &ground).unwrap()).contains(&Fault::UnreachableEntrance),
            "{recipe}"
        );
    }
}

#[test]
fn made_ground_is_deep_enough_for_a_crypt_and_shallow_ground_is_explained() {
    assert_eq!(audit(&level("crypt").terrain(Terrain::Flat).run().unwrap().volume).unwrap(), []);
    let error = level("crypt").on(meadow(3), None).run().unwrap_err();
    assert!(error.kind() == ErrorKind::Impossible && error.to_string().contains("ground to bury it in"), "{error}");
}

#[test]
fn a_city_has_a_citadel_a_crypt_and_a_maze_and_tells_of_them() {
    let city = build("city", "300x300", &[]).seed(1).run().unwrap();
    let (plan, summary) = (city.plan.as_ref().unwrap(), city.summary.as_ref().unwrap());
    assert_eq!(audit_except(&city.volume, plan.site().blocks()).unwrap(), []);
    let mut unlit = city.volume.clone();
    for (pos, _) in city.volume.blocks().filter(|(_, state)| state.name().ends_with("lantern")) {
        unlit.set(pos, &"air".parse().unwrap());
    }
    let dark_rooms = faults(audit(&unlit).unwrap()).into_iter().filter(|fault| *fault == Fault::Dark).count();
    assert!(dark_rooms > summary.buildings.len() / 2, "{dark_rooms}");

    let [maze, crypt] = &summary.levels[..] else { panic!("{:?}", summary.levels) };
    let cathedral = summary.buildings.iter().find(|building| building.kind == "cathedral").unwrap().footprint;
    assert!(cathedral.contains(Pos { y: cathedral.min.y, ..crypt.door }) && crypt.bounds.max.y < cathedral.min.y);
    assert!(maze.bounds.min.y > maze.door.y + 4 && plan.walls().len() == 1);
    let book = crate::chronicle(&city);
    let gate = plan.walls()[0].gates.iter().find(|gate| !gate.is_water_gate).unwrap().at + Pos::new(0, 1, 0);
    let tower = summary.buildings.iter().find(|building| building.kind == "maze tower").unwrap().door;
    for Pos { x, y, z } in [gate, crypt.door, tower] {
        assert!(book.contains(&format!("{x}, {y}, {z}")), "{x}, {y}, {z}: {book}");
    }
}

#[test]
fn a_maze_tower_is_of_the_towns_stone_and_roofed() {
    let city = build("city", "240x240", &[]).style("desert").seed(5).run().unwrap();
    let maze = city.summary.unwrap().levels.into_iter().find(|level| level.recipe == "maze").unwrap().bounds;
    let name = |pos: Pos| city.volume.get(pos).map_or("minecraft:air", |state| state.name());
    let corners = [maze.min, maze.max].map(|it| name(Pos { y: maze.min.y + 2, ..it }));
    assert!(corners.iter().all(|it| it.ends_with("sandstone")), "{corners:?}");
    assert_ne!(name(Pos::new(maze.min.x + 4, maze.max.y + 1, maze.min.z + 4)), "minecraft:air");
}

#[test]
fn each_can_be_switched_off() {
    let off = [("parts.citadel.reserve", "false"), ("settlement.crypt", "false"), ("settlement.maze_tower", "false")];
    let city = build("city", "270x270", &off).seed(1).run().unwrap();
    assert!(city.plan.unwrap().walls().is_empty() && city.summary.unwrap().levels.is_empty());
}
