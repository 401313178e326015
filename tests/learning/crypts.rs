//! CPPN2GAN's crypts and courses, played in their blocks.

use std::collections::BTreeSet;

use voxwright::Built;
use voxwright::voxel::Pos;

use super::{build, figure};

/// Plays in the blocks alone, and spends each key on the lock that `choose` picks of those in
/// reach. Returns how many locks were opened, once all that can be reached has been.
fn play(built: &Built, choose: fn(usize) -> usize) -> usize {
    let name = |at: Pos| built.volume.get(at).map_or("unset", |state| state.name().trim_start_matches("minecraft:"));
    let sides = |at: Pos| [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, z)| at + Pos::new(x, 0, z));
    let (up, down) = (Pos::new(0, 1, 0), Pos::new(0, -1, 0));
    let holds = |feet: Pos, item: &str| {
        built
            .volume
            .block_entities()
            .any(|(at, entity)| at == feet + down && format!("{:?}", entity.data).contains(item))
    };
    let (mut open, mut seen) = (vec![built.volume.metadata().spawn.unwrap()], BTreeSet::new());
    let (mut locks, mut keys, mut opened, mut found_goal) = (Vec::new(), 0, 0, false);
    loop {
        while let Some(feet) = open.pop() {
            keys += usize::from(name(feet + down) == "chest" && holds(feet, "minecraft:lever"));
            found_goal |= name(feet + down) == "diamond_block";
            for next in sides(feet).into_iter().filter(|&next| name(next + down) != "water" && seen.insert(next)) {
                match name(next) {
                    "iron_door" if name(feet) == "stone_pressure_plate" => open.push(next),
                    "iron_door" => {
                        let keyhole = sides(next + up).into_iter().find(|&side| name(side) == "lodestone").unwrap();
                        assert_eq!(name(keyhole + (feet - next)), "air", "no space for a key at {keyhole}");
                        locks.push(next);
                    }
                    "air" | "spruce_door" | "stone_pressure_plate" | "cracked_stone_bricks" => open.push(next),
                    _ => {}
                }
            }
        }
        if locks.is_empty() {
            assert!(found_goal);
            return opened;
        }
        assert!(keys > opened, "out of keys");
        open.push(locks.remove(choose(locks.len())));
        opened += 1;
    }
}

#[test]
fn no_order_of_locks_leaves_a_player_stuck() {
    let mut locks = 0;
    for (seed, size) in (0..).zip(["66x41", "66x41", "66x41", "14x9", "30x100", "131x81"]) {
        let built = build("crypt", &[("size", size)], seed).unwrap();
        for choose in [|_| 0, |count| count - 1] {
            assert_eq!(play(&built, choose) as i64, figure(&built, "locks"), "seed {seed}");
        }
        locks += figure(&built, "locks");
    }
    assert!(locks > 10);
}

#[test]
fn cells_from_all_over_the_archive_build_with_their_number_of_rooms() {
    let folder = tempfile::tempdir().unwrap();
    let archive = super::report(folder.path(), "archive crypt");
    for cell in archive["cells"].as_array().unwrap().iter().map(|cell| &cell["cell"]).step_by(60) {
        let built = build("crypt", &[("cell", &cell.to_string())], 1).unwrap();
        assert!(built.report["rooms"] == cell[2] || cell[2] == 0, "{cell}");
        play(&built, |_| 0);
    }
}

#[test]
fn a_size_in_rooms_is_told_the_size_in_tiles() {
    assert!(build("crypt", &[("size", "4x3")], 1).err().unwrap().to_string().contains("53x25"));
}

#[test]
fn a_course_has_footing_or_a_ladder_all_along_its_path() {
    for name in ["course", "platformer"] {
        let built = build(name, &[], 1).unwrap();
        let block = |at: Pos, up: i32| built.volume.get(at + Pos::new(0, up, 0)).unwrap().name();
        for &feet in &built.path {
            assert!(
                [0, 1].iter().all(|&up| ["minecraft:air", "minecraft:ladder"].contains(&block(feet, up))),
                "{name} {feet}"
            );
            assert!(block(feet, 0) == "minecraft:ladder" || block(feet, -1) != "minecraft:air", "{name} {feet}");
        }
        assert!(built.path[built.path.len() - 1].x > 220);
    }
}
