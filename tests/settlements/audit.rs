//! A sound hut, broken on purpose in each way.

use voxwright::audit::{Fault, audit, audit_except};
use voxwright::voxel::{Pos, Volume};

use crate::fill;

fn hut(changes: &[(&str, &str)]) -> Volume {
    let mut volume = Volume::new(4671);
    let sound = [
        ("0,0,0:16,1,16", "grass_block"),
        ("4,1,4:12,5,12", "oak_planks"),
        ("5,2,5:11,4,11", "air"),
        ("8,2,4", "oak_door[half=lower,facing=south]"),
        ("8,3,4", "oak_door[half=upper,facing=south]"),
        ("5,2,11", "red_bed[part=head,facing=south]"),
        ("5,2,10", "red_bed[part=foot,facing=south]"),
        ("8,2,8", "torch"),
    ];
    for (bounds, state) in sound.iter().chain(changes) {
        fill(&mut volume, bounds, state);
    }
    volume
}

fn found(changes: &[(&str, &str)]) -> Vec<(Fault, String)> {
    audit(&hut(changes)).unwrap().into_iter().map(|finding| (finding.fault, finding.at.to_string())).collect()
}

fn only(changes: &[(&str, &str)], fault: Fault, at: &str) {
    assert_eq!(found(changes), [(fault, at.to_owned())], "{changes:?}");
}

#[test]
fn a_sound_hut_has_no_findings() {
    assert_eq!(found(&[]), []);
}

#[test]
fn each_fault_is_found_where_it_is() {
    only(&[("2,8,2:3,8,2", "stone")], Fault::Floating, "2,8,2");
    only(&[("3,3,6", "wall_torch[facing=east]")], Fault::WouldDrop, "3,3,6");
    only(&[("9,2,9", "poppy")], Fault::WouldDrop, "9,2,9");
    only(&[("3,4,6", "sand")], Fault::WouldFall, "3,4,6");
    only(&[("1,2,1", "oak_leaves[persistent=false]")], Fault::WouldDecay, "1,2,1");
    only(
        &[
            ("8,3,4", "oak_planks"),
            ("12,2,8:12,3,8", "air"),
            ("8,2,4", "oak_planks"),
            ("12,2,8", "oak_door[half=lower]"),
        ],
        Fault::HalfDoor,
        "12,2,8",
    );
    only(&[("5,2,10", "air")], Fault::HalfBed, "5,2,11");
    only(&[("1,2,1", "water")], Fault::WouldSpill, "1,2,1");
    only(&[("8,5,7", "air")], Fault::RoofHole, "8,2,7");
    only(&[("5,5,5:6,5,6", "air")], Fault::RoofHole, "5,2,5");
    assert_eq!(found(&[("8,2,8", "air")])[0].0, Fault::Dark);
}

#[test]
fn gold_and_diamond_excuse_nothing_in_a_home_or_outdoors() {
    let broken = [("8,2,3:8,3,3", "stone"), ("8,2,8", "air"), ("2,8,2", "stone"), ("10,3,9", "stone")];
    let bare = [&broken[..], &[("5,2,10:5,2,11", "air")]].concat();
    let doorless = [&bare[..], &[("8,2,4:8,3,4", "oak_planks")]].concat();
    let faults = |changes: &[(&str, &str)]| Vec::from_iter(found(changes).into_iter().map(|(fault, _)| fault));
    assert_eq!(faults(&bare), [Fault::UnreachableDoor, Fault::Floating, Fault::Floating, Fault::Dark]);

    // Both on the lawn, along the wall, on the roof, in the floor and on it; and one of each.
    let places = [
        ("1,1,1", "15,1,15"),
        ("3,1,5", "3,1,11"),
        ("5,5,5", "11,5,11"),
        ("6,1,6", "11,1,11"),
        ("6,2,6", "11,2,11"),
        ("1,1,1", "11,1,11"),
        ("6,1,6", "15,1,15"),
    ];
    for hut in [&broken[..], &bare, &doorless] {
        for (gold, diamond) in places {
            let [plain, marked] = [["iron_block"; 2], ["gold_block", "diamond_block"]]
                .map(|[start, end]| found(&[hut, &[(gold, start), (diamond, end)]].concat()));
            assert_eq!(marked, plain, "{gold} and {diamond}");
        }
    }
}

#[test]
fn a_sunken_forecourt_is_no_room_with_a_hole_in_its_roof() {
    let court = [
        ("0,0,0:8,1,8", "stone"),
        ("0,2,0:8,2,8", "grass_block"),
        ("4,2,4", "air"),
        ("1,3,1:7,4,7", "stone_bricks"),
        ("2,3,2:6,3,6", "air"),
        ("4,4,4", "air"),
        ("2,3,2", "torch"),
    ];
    let mut volume = Volume::new(4671);
    for (bounds, state) in court.into_iter().chain([("4,3,1:4,4,1", "oak_door")]) {
        fill(&mut volume, bounds, state);
    }
    let has_a_hole = |volume: &Volume| audit(volume).unwrap().iter().any(|it| it.fault == Fault::RoofHole);
    assert!(!has_a_hole(&volume));

    // With the earth dug away, the floor does run on under the roof.
    fill(&mut volume, "2,2,2:6,2,6", "air");
    assert!(has_a_hole(&volume));
}

#[test]
fn a_sea_bed_among_stilts_is_no_room() {
    let mut volume = Volume::new(4671);
    fill(&mut volume, "0,0,0:8,0,8", "oak_planks");
    fill(&mut volume, "0,1,0:8,4,8", "water");
    for post in ["1,1,4:1,4,4", "7,1,4:7,4,4", "4,1,1:4,4,1", "4,1,7:4,4,7"] {
        fill(&mut volume, post, "oak_planks");
    }
    fill(&mut volume, "0,5,0:8,5,8", "oak_planks");
    fill(&mut volume, "4,5,4", "air");
    assert_eq!(audit(&volume).unwrap(), []);
}

#[test]
fn a_property_that_is_left_out_has_its_default() {
    only(&[("2,2,2", "oak_door")], Fault::HalfDoor, "2,2,2");
    only(&[("7,2,10", "red_bed")], Fault::HalfBed, "7,2,10");
    only(&[("2,3,2", "wall_torch"), ("2,2,2", "stone")], Fault::WouldDrop, "2,3,2");
}

#[test]
fn what_stays_is_left_alone() {
    let held = [
        ("1,1,1", "water"),
        ("2,2,14", "oak_log"),
        ("2,3,14:2,8,14", "oak_leaves[persistent=false]"),
        ("14,2,2", "sand"),
    ];
    assert_eq!(found(&held), []);
    only(&[held[1], ("2,3,14:2,9,14", "oak_leaves[persistent=false]")], Fault::WouldDecay, "2,9,14");
}

#[test]
fn a_way_in_must_also_be_a_way_back() {
    let shut = [(Fault::UnreachableDoor, "8,2,4".to_owned()), (Fault::UnreachableBed, "5,2,11".to_owned())];
    assert_eq!(found(&[("8,2,3:8,3,3", "stone")]), shut);
    assert_eq!(found(&[("7,2,3:9,2,3", "oak_fence")]), shut);
    // Down into a sunken yard is a safe drop, but two blocks is too high to climb.
    let sunken = [("0,2,0:16,3,2", "stone"), ("0,2,3:3,3,3", "stone"), ("13,2,3:16,3,3", "stone")];
    assert_eq!(found(&sunken), shut);
    assert_eq!(found(&[&sunken[..], &[("5,2,3:5,3,3", "ladder[facing=south]")]].concat()), []);
}

#[test]
fn a_bed_behind_a_wall_is_out_of_reach() {
    let wall = [("5,2,9:11,4,9", "glass"), ("9,2,11", "torch")];
    only(&wall, Fault::UnreachableBed, "5,2,11");
    only(&[wall[0], wall[1], ("8,2,9", "air")], Fault::UnreachableBed, "5,2,11");
    assert_eq!(found(&[wall[0], wall[1], ("8,2,9:8,3,9", "air")]), []);
}

#[test]
fn the_grounds_own_faults_can_be_left_out() {
    let old = ("2,8,2", "stone");
    let findings = audit_except(&hut(&[old, ("14,8,2", "stone")]), &hut(&[old])).unwrap();
    assert_eq!(findings.iter().map(|finding| finding.at).collect::<Vec<_>>(), [Pos::new(14, 8, 2)]);
}

/// Findings of a build on ground whose surface is at y = 20, each made by filling boxes.
fn misfits(ground: &[(&str, &str)], works: &[(&str, &str)]) -> Vec<Fault> {
    let mut before = Volume::new(4671);
    let level = [("0,0,0:39,45,39", "air"), ("0,0,0:39,20,39", "stone")];
    for (bounds, state) in level.iter().chain(ground) {
        fill(&mut before, bounds, state);
    }
    let mut after = before.clone();
    for (bounds, state) in works {
        fill(&mut after, bounds, state);
    }
    let mut faults: Vec<Fault> = audit_except(&after, &before).unwrap().iter().map(|it| it.fault).collect();
    faults.retain(|fault| *fault != Fault::UnreachableDoor);
    faults
}

/// As [`misfits`], with a hut whose floor is at `floor`.
fn hut_at(floor: i32, is_lit: bool, ground: &[(&str, &str)], works: &[(&str, &str)]) -> Vec<Fault> {
    let hut = [
        (format!("17,{floor},17:23,{},23", floor + 4), "oak_planks"),
        (format!("18,{},18:22,{},22", floor + 1, floor + 3), "air"),
        (format!("20,{},17", floor + 1), "oak_door[half=lower,facing=south]"),
        (format!("20,{},17", floor + 2), "oak_door[half=upper,facing=south]"),
        (format!("20,{},20", floor + 1), if is_lit { "torch" } else { "air" }),
    ];
    let hut = hut.iter().map(|(bounds, state)| (bounds.as_str(), *state));
    misfits(ground, &works.iter().copied().chain(hut).collect::<Vec<_>>())
}

#[test]
fn a_hut_down_a_pit_or_on_a_pillar_is_found() {
    assert_eq!(hut_at(20, true, &[], &[]), []);
    assert_eq!(hut_at(8, true, &[("14,9,14:26,20,26", "air")], &[]), [Fault::Sunk]);
    assert_eq!(hut_at(8, true, &[], &[("20,9,16:20,20,16", "air")]), [Fault::Sunk]);
    assert_eq!(hut_at(25, true, &[], &[("17,21,17:23,24,23", "stone")]), []);
    assert_eq!(hut_at(30, true, &[], &[("17,21,17:23,29,23", "stone")]), [Fault::Perched]);
}

#[test]
fn an_upper_door_is_not_perched_whatever_the_floor_below_is_made_of() {
    for floor in ["oak_planks", "terracotta"] {
        let storey = [("17,21,17:23,27,23", floor), ("18,25,18:22,27,22", "air"), ("20,25,20", "torch")];
        assert_eq!(hut_at(28, true, &[], &storey), [], "{floor}");
    }
    // A ledge of the pillar, under the open sky, is no storey.
    assert_eq!(
        hut_at(30, true, &[], &[("17,21,17:23,29,23", "stone"), ("15,21,15:25,24,25", "stone")]),
        [Fault::Perched]
    );
}

#[test]
fn trenches_and_dark_streets_are_found() {
    assert_eq!(misfits(&[], &[("5,17,5:34,20,7", "air")]), []);
    assert_eq!(misfits(&[], &[("5,13,5:34,20,7", "air")]), [Fault::Trench]);
    let street = ("5,20,5:34,20,7", "stone_bricks");
    assert_eq!(misfits(&[], &[street, ("8,21,4", "lantern")]), [Fault::DarkStreet]);
    assert_eq!(misfits(&[], &[street, ("12,21,4", "lantern"), ("27,21,4", "lantern")]), []);
}

#[test]
fn a_cave_under_our_floor_is_not_ours_but_a_dark_room_is() {
    let cave = [("18,16,18:22,19,22", "air")];
    assert_eq!(hut_at(20, true, &cave, &[]), []);
    assert_eq!(hut_at(20, false, &cave, &[]), [Fault::Dark]);
    // A cellar that we dig is ours.
    assert_eq!(hut_at(20, true, &[], &[("17,15,17:23,19,23", "bricks"), cave[0]]), [Fault::Dark]);
}
