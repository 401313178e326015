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
    sound.iter().chain(changes).for_each(|(bounds, state)| fill(&mut volume, bounds, state));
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
