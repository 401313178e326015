use super::*;

const PISTON: &str = "0,5,0 redstone_block; 1,5,0 piston[facing=east]";

#[test]
fn a_block_is_on_its_way_for_two_ticks() {
    let frames = frames(&build(&format!("{PISTON}; 2,5,0 stone")), Start::Wake, 3);
    let seen: Vec<String> = frames.iter().map(|frame| name(frame, "3,5,0")).collect();
    assert_eq!(seen, ["air", "moving_piston", "moving_piston", "stone"]);
    assert_eq!(name(&frames[3], "2,5,0"), "piston_head");
}

#[test]
fn twelve_blocks_move_and_thirteen_do_not() {
    let is_out =
        |last: i32| property(&run(&build(&format!("{PISTON}; 2,5,0:{last},5,0 stone")), 5), "1,5,0", "extended");
    assert_eq!([is_out(13), is_out(14)], ["true", "false"]);
}

#[test]
fn some_blocks_break_and_some_will_not_move() {
    for (block, in_front, beyond) in [
        ("obsidian", "obsidian", "air"),
        ("furnace", "furnace", "air"),
        ("anvil", "anvil", "air"),
        ("melon", "piston_head", "air"),
        ("oak_leaves", "piston_head", "air"),
        ("cobweb", "piston_head", "air"),
        ("glass", "piston_head", "glass"),
        ("oak_fence_gate[open=true]", "piston_head", "oak_fence_gate"),
    ] {
        let after = run(&build(&format!("{PISTON}; 2,4,0 stone; 2,5,0 {block}")), 5);
        assert_eq!([name(&after, "2,5,0"), name(&after, "3,5,0")], [in_front, beyond], "{block}");
    }
}

#[test]
fn slime_takes_its_neighbours_along_but_for_glazed_terracotta_and_obsidian() {
    let load = "2,5,0 slime_block; 2,6,0 stone; 2,5,1 white_glazed_terracotta; 2,5,-1 obsidian";
    let after = run(&build(&format!("{PISTON}; {load}")), 5);
    assert_eq!(
        ["3,6,0", "2,5,1", "2,5,-1"].map(|pos| name(&after, pos)),
        ["stone", "white_glazed_terracotta", "obsidian"]
    );

    let jammed = run(&build(&format!("{PISTON}; {load}; 3,6,0 obsidian")), 5);
    assert_eq!(name(&jammed, "2,5,0"), "slime_block");
}

#[test]
fn only_a_sticky_piston_pulls_its_block_back() {
    for (piston, stone_at) in [("piston", "3,5,0"), ("sticky_piston", "2,5,0")] {
        let out = run(&build(&format!("0,5,0 redstone_block; 1,5,0 {piston}[facing=east]; 2,5,0 stone")), 5);
        let back = run(&with(&out, "0,5,0 air"), 5);
        assert_eq!(name(&back, stone_at), "stone");
        assert_eq!((blocks(&back).len(), property(&back, "1,5,0", "extended")), (2, "false".into()));
    }
}

#[test]
fn an_observers_pulse_is_so_short_that_a_sticky_piston_leaves_its_block() {
    let machine = build("0,5,0 observer[facing=west]; 1,5,0 sticky_piston[facing=east]; 2,5,0 stone");
    let after = frames(&machine, Start::Spawn, 12).pop().unwrap();
    assert_eq!(["2,5,0", "3,5,0"].map(|pos| name(&after, pos)), ["air", "stone"]);
}

#[test]
fn power_for_the_block_above_counts_but_only_after_an_update() {
    let machine = build("0,5,0 piston[facing=up]; 1,6,0 redstone_block");
    assert_eq!(property(&run(&machine, 5), "0,5,0", "extended"), "true");
    // The redstone block comes last, and is not beside the piston.
    assert_eq!(trace(&frames(&machine, Start::Spawn, 4), "0,5,0", "extended"), "00000");
}

#[test]
fn a_head_and_its_piston_go_together() {
    let out = run(&build(PISTON), 5);
    assert_eq!(count(&run(&with(&out, "1,5,0 air"), 1), "piston_head"), 0);
}
