//! Whole runs: populations, frames, going on, limits, and our own towns.

use std::sync::Mutex;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use voxwright::generate::Recipe;
use voxwright::tick::simulate;
use voxwright::{Build, Progress, Terrain};

use super::*;

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Progress for Warnings {
    fn warn(&self, text: &str) {
        self.0.lock().unwrap().push(text.to_owned());
    }
}

/// Heaps of every mechanism. None has a torch, whose count of flickers a volume does not keep.
fn heaps(count: usize) -> Vec<Volume> {
    let names = "air air air stone slime_block slime_block redstone_block piston sticky_piston observer redstone_wire \
        repeater comparator redstone_lamp water lava sand tnt oak_door lever";
    let names: Vec<&str> = names.split_whitespace().collect();
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut heaps = vec![Volume::default(); count];
    for heap in &mut heaps {
        for pos in Bounds::new(Pos::default(), Pos::new(2, 2, 2)).positions() {
            let name = names.choose(&mut random).unwrap();
            let facing = ["north", "east", "south", "west", "up", "down"][random.random_range(..6usize)];
            let turned = Version::default().block(&format!("{name}[facing={facing}]"));
            heap.set(pos, &turned.or_else(|_| Version::default().block(name)).unwrap());
        }
    }
    heaps
}

#[test]
fn a_population_runs_alike_on_any_number_of_threads() {
    let heaps = heaps(60);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let after = pool.install(|| Simulation::new(100).floor(-1).run_all(&heaps, &Silent)).unwrap();
        after.iter().map(blocks).collect::<Vec<_>>()
    };
    assert_eq!(on(1), on(4));
    assert_eq!(on(1)[7], blocks(&run(&heaps[7], 100)));
    assert_ne!(on(1)[7], blocks(&heaps[7]));
}

#[test]
fn a_run_that_is_cut_and_resumed_ends_as_a_whole_one() {
    for (index, heap) in heaps(150).iter().enumerate() {
        let cut = index as u32 % 12;
        let rest = Simulation::new(100 - cut).floor(-1).start(Start::Resume).run(&run(heap, cut), &Silent).unwrap();
        assert!(blocks(&rest) == blocks(&run(heap, 100)), "heap {index}, cut at tick {cut}");
    }
}

#[test]
fn frames_begin_with_the_start_and_end_with_the_result() {
    let falling = build("0,30,0 sand");
    let frames = Simulation::new(50).floor(-1).frames(&falling, 20, &Silent).unwrap();
    assert_eq!(frames.iter().map(|frame| frame.entities().len()).collect::<Vec<_>>(), [0, 1, 1, 0]);
    assert_eq!([name(&frames[0], "0,30,0"), name(&frames[3], "0,0,0")], ["sand", "sand"]);
    assert!(Simulation::new(1).frames(&falling, 0, &Silent).is_err());
}

#[test]
fn a_still_world_gets_through_any_number_of_ticks() {
    assert_eq!(count(&run(&build("0,9,0 sand"), u32::MAX), "sand"), 1);
}

#[test]
fn what_is_not_simulated_and_a_limit_are_each_told_once() {
    let warnings = Warnings::default();
    let heap = build("0,0,0:15,7,15 tnt; 0,8,0:15,8,15 redstone_block; 40,0,0:41,0,0 hopper");
    let after = Simulation::new(81).floor(-1).run_all(&[heap.clone(), heap], &warnings).unwrap();

    let warnings = warnings.0.into_inner().unwrap();
    assert!(warnings.len() == 2 && warnings[0].contains("more work than its limit"), "{warnings:?}");
    assert_eq!(warnings[1], "hopper is not simulated");
    assert!(after[0].entities().len() > 100, "the rest of the TNT waits for later ticks");
}

#[test]
fn a_field_of_dust_fades_without_overflowing_the_stack() {
    let lit = run(&build("0,0,0:39,0,39 redstone_wire; 20,0,20 redstone_block"), 20);
    assert_eq!(property(&lit, "27,0,27", "power"), "2");
    let dark = run(&with(&lit, "20,0,20 air"), 20);
    assert!(dark.blocks().all(|(_, state)| state.property("power").is_none_or(|power| power == "0")));
}

#[test]
fn our_towns_woken_everywhere_do_not_change() {
    for (recipe, terrain) in
        [("town", "river"), ("town", "coast"), ("walled", "hills"), ("town", "desert"), ("town", "swamp")]
    {
        let terrain: Terrain = terrain.parse().unwrap();
        let town = Build::new(Recipe::open(recipe).unwrap()).seed(3).terrain(terrain).run().unwrap().volume;
        let after = simulate(&town, 200).unwrap();
        let changed = town.blocks().map(|(pos, state)| (pos, state, after.get(pos))).filter(|it| Some(it.1) != it.2);
        assert_eq!(changed.take(5).collect::<Vec<_>>(), [], "{recipe} on {terrain:?}");
    }
}
