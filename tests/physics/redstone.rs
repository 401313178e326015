use voxwright::voxel::{BlockEntity, Compound, Tag};

use super::*;

#[test]
fn dust_loses_a_level_with_each_block_and_fades_when_its_source_goes() {
    let lit = run(&build("0,0,0 redstone_block; 1,0,0:17,0,0 redstone_wire"), 0);
    assert_eq!(["1,0,0", "15,0,0", "16,0,0"].map(|pos| property(&lit, pos, "power")), ["15", "1", "0"]);
    assert_eq!(["east", "north"].map(|side| property(&lit, "5,0,0", side)), ["side", "none"]);

    let dark = run(&with(&lit, "0,0,0 air"), 0);
    assert!(dark.blocks().all(|(_, state)| state.property("power").is_none_or(|power| power == "0")));
}

#[test]
fn dust_climbs_unless_a_block_cuts_it_and_powers_only_what_it_points_at() {
    let stairs =
        "0,0,0 redstone_block; 1,0,0:2,0,0 redstone_wire; 3,0,0 stone; 3,1,0 redstone_wire; 2,0,1 redstone_lamp";
    let after = run(&build(stairs), 1);
    assert_eq!([property(&after, "3,1,0", "power"), property(&after, "2,0,1", "lit")], ["13", "false"]);
    assert_eq!(property(&run(&build(&format!("{stairs}; 2,1,0 stone")), 1), "3,1,0", "power"), "0");
}

#[test]
fn a_repeater_waits_for_its_delay_and_is_locked_from_the_side() {
    let line = "0,0,0 redstone_block; 1,0,0 repeater[facing=west,delay=3]; 2,0,0 redstone_lamp";
    assert_eq!(trace(&frames(&build(line), Start::Wake, 7), "2,0,0", "lit"), "00000011");

    let locked = run(&build(&format!("{line}; 1,0,2 redstone_block; 1,0,1 repeater[facing=south]")), 20);
    assert_eq!(["locked", "powered"].map(|key| property(&locked, "1,0,0", key)), ["true", "false"]);
}

#[test]
fn a_torch_inverts_and_burns_out_when_it_feeds_itself() {
    let inverter = build("0,0,0 lever[face=wall,facing=west,powered=true]; 1,0,0 stone; 1,1,0 redstone_torch");
    assert_eq!(trace(&frames(&inverter, Start::Wake, 3), "1,1,0", "lit"), "1100");

    let looped = build("0,0,0 stone; 0,1,0 redstone_wire; 1,0,0 redstone_wall_torch[facing=east]; 1,1,0 stone");
    let lit = trace(&frames(&looped, Start::Wake, 150), "1,0,0", "lit");
    assert_eq!(lit.trim_end_matches('0'), "1100".repeat(8).trim_end_matches('0'));
}

#[test]
fn a_comparator_compares_subtracts_and_reads_a_chest() {
    let output = |mode: &str, side: i32| {
        let main =
            format!("-3,0,0 redstone_block; -2,0,0:-1,0,0 redstone_wire; 0,0,0 comparator[facing=west,mode={mode}]");
        let side = format!("0,0,1:0,0,{side} redstone_wire; 0,0,{} redstone_block", side + 1);
        property(&run(&build(&format!("{main}; {side}; 1,0,0 redstone_wire")), 6), "1,0,0", "power")
    };
    assert_eq!([output("compare", 5), output("subtract", 5), output("compare", 1)], ["14", "3", "0"]);

    let mut store = build("0,0,0 chest; 1,0,0 comparator[facing=west]; 2,0,0 redstone_wire");
    let sword = Compound::from([("id".to_owned(), "minecraft:iron_sword".into()), ("count".to_owned(), Tag::Int(1))]);
    let items = Compound::from([("Items".to_owned(), Tag::from_iter(vec![sword; 14]))]);
    store.set_block_entity(Pos::default(), BlockEntity::new("minecraft:chest", items));
    assert_eq!(property(&run(&store, 3), "2,0,0", "power"), "8");
}

#[test]
fn an_observer_pulses_once_and_a_lamp_glows_on() {
    let watcher = build("0,3,0 sand; 1,3,0 observer[facing=west]; 2,3,0 redstone_lamp");
    let frames = frames(&watcher, Start::Wake, 11);
    assert_eq!(trace(&frames, "1,3,0", "powered"), "000011000000");
    assert_eq!(trace(&frames, "2,3,0", "lit"), "000011111100");
}

#[test]
fn power_opens_doors_gates_and_trapdoors() {
    let around =
        "0,0,0 redstone_block; 1,0,0 iron_door; 1,1,0 iron_door[half=upper]; -1,0,0 oak_fence_gate; 0,0,1 oak_trapdoor";
    let open = run(&build(around), 1);
    let shut = run(&with(&open, "0,0,0 air"), 1);
    for pos in ["1,0,0", "1,1,0", "-1,0,0", "0,0,1"] {
        assert_eq!([property(&open, pos, "open"), property(&shut, pos, "open")], ["true", "false"], "{pos}");
    }
}

#[test]
fn what_loses_its_support_or_its_other_half_drops() {
    let loose = "0,3,0 torch; 2,3,0 redstone_wire; 4,0,0 oak_door; 6,0,0 red_bed; 8,0,0 poppy; 10,0,0 ladder; \
        12,0,0 glass; 12,1,0 repeater; 14,0,0 grass_block; 14,1,0 tall_grass";
    let left: Vec<String> = blocks(&run(&build(loose), 1)).iter().map(|(_, state)| state.name().to_owned()).collect();
    assert_eq!(left, ["minecraft:glass", "minecraft:grass_block"]);
}
