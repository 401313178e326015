//! Water, lava, sand and TNT.

use super::*;

#[test]
fn water_runs_seven_blocks_and_lava_three_and_both_dry_up() {
    for (fluid, reach, pace) in [("water", 7, 5), ("lava", 3, 30)] {
        let spring = build(&format!("0,0,0 {fluid}"));
        let edge = format!("{reach},0,0");
        assert_eq!(name(&run(&spring, reach * pace - 1), &edge), "air");
        assert_eq!(name(&run(&spring, reach * pace), &edge), fluid);

        let pool = run(&spring, 1000);
        assert_eq!(count(&pool, fluid) as u32, 2 * reach * (reach + 1) + 1);
        assert_eq!(count(&run(&with(&pool, "0,0,0 air"), 2000), fluid), 0);
    }
}

#[test]
fn water_heads_for_the_nearest_drop_and_washes_a_torch_away() {
    let after = run(&build("-6,0,-6:6,0,6 stone; 3,0,0 air; 0,1,0 water; 1,1,0 torch"), 100);
    assert_eq!(["1,1,0", "3,0,0", "-1,1,0", "0,1,1"].map(|pos| name(&after, pos)), ["water", "water", "air", "air"]);
}

#[test]
fn two_sources_make_a_third() {
    assert_eq!(property(&run(&build("0,0,0 water; 2,0,0 water"), 20), "1,0,0", "level"), "0");
}

#[test]
fn lava_and_water_make_obsidian_cobblestone_and_stone() {
    assert_eq!(name(&run(&build("0,0,0 water; 1,0,0 lava"), 1), "1,0,0"), "obsidian");

    let trench = "-1,0,-1:10,0,1 glass; 0,0,0:9,0,0 air; 0,0,0 water; 9,0,0 lava";
    assert_eq!(name(&run(&build(trench), 100), "8,0,0"), "cobblestone");

    let shallow = "-1,0,-1:1,0,1 glass; 0,0,0 water; 0,1,0 lava";
    assert_eq!(name(&run(&build(shallow), 30), "0,0,0"), "stone");
}

#[test]
fn sand_piles_up_breaks_on_a_torch_and_powder_sets_in_water() {
    let after = run(
        &build(
            "0,20,0:0,22,0 sand; 4,9,0 gravel; 4,0,0 torch; 8,9,0 red_concrete_powder; 7,0,-1:9,0,1 glass; 8,0,0 water",
        ),
        100,
    );
    assert_eq!(["0,0,0", "0,2,0", "0,3,0"].map(|pos| name(&after, pos)), ["sand", "sand", "air"]);
    assert_eq!((count(&after, "gravel"), name(&after, "4,0,0")), (0, "torch".into()));
    assert_eq!(name(&after, "8,0,0"), "red_concrete");
    assert!(after.entities().is_empty());
}

#[test]
fn tnt_explodes_after_four_seconds_by_its_seed() {
    let charge = build("-8,0,-8:8,7,8 dirt; 0,8,0 tnt; 0,9,0 redstone_block; 1,7,0 obsidian");
    let dirt = count(&charge, "dirt");
    assert_eq!(count(&run(&charge, 79), "dirt"), dirt);

    let crater = |seed| Simulation::new(80).seed(seed).run(&charge, &Silent).unwrap();
    assert!((20..150).contains(&(dirt - count(&crater(1), "dirt"))));
    assert_eq!(count(&crater(1), "obsidian"), 1);
    assert_eq!(blocks(&crater(1)), blocks(&crater(1)));
    assert_ne!(blocks(&crater(1)), blocks(&crater(2)));
}

#[test]
fn tnt_lights_other_tnt_and_breaks_nothing_under_water() {
    assert_eq!(count(&run(&build("0,0,0:0,0,20 tnt; 0,0,-1 redstone_block"), 400), "tnt"), 0);

    let tank = build("-2,0,-2:2,3,2 glass; -1,1,-1:1,3,1 water; 0,1,0 tnt; 0,0,0 redstone_block");
    let after = run(&tank, 100);
    assert_eq!((count(&after, "tnt"), count(&after, "glass")), (0, count(&tank, "glass")));
}
