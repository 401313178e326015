//! Undo in worlds that have changed since, and with records that are old or damaged.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use voxwright::Silent;
use voxwright::format::{self, WriteOptions};
use voxwright::server::Server;
use voxwright::voxel::{Pos, Volume};
use voxwright::world::{self, PlaceOptions, UndoOptions};

use crate::commands::run;
use crate::gdmc_double::SlowMod;
use crate::mutation::mutate;
use crate::support::*;
use crate::users_files::files_in;
use crate::wire::{connect, gdmc, server};

const AREA: &str = "-20,0,-20:40,30,40";

fn ground(block: &str) -> Volume {
    let mut ground = row("1.21.11", &[]);
    ground.fill(bounds("-20,0,-20:40,6,40"), &state(block));
    ground
}

/// A folder with `yard.schem`, `pillar.schem`, and a save `world` of sandstone.
fn scene() -> TempDir {
    let home = tempfile::tempdir().unwrap();
    let mut pillar = row("1.21.11", &[]);
    pillar.fill(bounds("0,0,0:0,4,0"), &state("gold_block"));
    for (name, volume) in [("yard.schem", yard()), ("pillar.schem", pillar), ("world/", ground("sandstone"))] {
        format::write(&volume, home.path().join(name), &WriteOptions::default()).unwrap();
    }
    home
}

fn pull(home: &Path) -> Volume {
    world::open(home.join("world").to_str().unwrap()).unwrap().read(bounds(AREA), &Silent).unwrap().volume
}

fn newest_record(home: &Path) -> PathBuf {
    let names = files_in(&home.join("undo")).into_keys();
    home.join("undo").join(names.filter(|name| name.extension().is_some_and(|it| it == "done")).max().unwrap())
}

fn failure(home: &Path, line: &str) -> String {
    run(home, line, 1)["error"].as_str().unwrap().to_owned()
}

#[test]
fn another_world_at_the_same_path_is_left_alone_unless_forced() {
    for is_finished in [true, false] {
        let scene = scene();
        let home = scene.path();
        run(home, "place yard.schem --to world --at -5,4,-5", 0);
        if !is_finished {
            fs::rename(newest_record(home), newest_record(home).with_extension("open")).unwrap();
        }
        fs::remove_dir_all(home.join("world")).unwrap();
        format::write(&ground("mud"), home.join("world/"), &WriteOptions::default()).unwrap();
        let other = files_in(&home.join("world"));

        for _ in 0..2 {
            assert!(failure(home, "undo").contains("no longer holds the build"));
            assert!(files_in(&home.join("world")) == other);
        }
        assert_eq!(run(home, "undo --force", 0)["overwritten"], 20 * 19 * 3);
        assert_eq!(pull(home).get(Pos::new(0, 5, 0)), Some(&state("sandstone")));
        assert!(files_in(&home.join("undo")).is_empty());
    }
}

#[test]
fn a_hill_that_another_world_has_too_is_not_taken_for_the_build() {
    let mut hill = ground("sandstone");
    hill.fill(bounds("0,7,0:19,26,18"), &state("stone"));
    let mut build = yard().moved_to(Pos::new(0, 27, 0));
    build.fill(bounds("0,7,0:19,26,18"), &state("stone"));

    for is_finished in [true, false] {
        let scene = scene();
        let home = scene.path();
        format::write(&build, home.join("hill.schem"), &WriteOptions::default()).unwrap();
        run(home, "place hill.schem --to world --at 0,7,0", 0);
        if !is_finished {
            fs::rename(newest_record(home), newest_record(home).with_extension("open")).unwrap();
        }

        let mut other = hill.clone();
        other.fill(bounds("0,27,0:19,29,18"), &state("dirt"));
        fs::remove_dir_all(home.join("world")).unwrap();
        format::write(&other, home.join("world/"), &WriteOptions::default()).unwrap();
        assert!(failure(home, "undo").contains("no longer holds the build"));
    }
}

#[test]
fn later_work_stays_where_the_placement_changed_nothing_and_is_counted_elsewhere() {
    let scene = scene();
    let home = scene.path();
    let mut expected = pull(home);
    run(home, "place yard.schem --to world --at 0,7,0", 0);

    // Its foot replaces the yard's floor, and the rest stands in air that was air before.
    run(home, "place pillar.schem --to world --at 1,7,10 --no-undo", 0);
    let undone = run(home, "undo", 0);
    assert_eq!([&undone["overwritten"], &undone["entities_removed"]], [1, 1]);

    expected.fill(bounds("1,8,10:1,11,10"), &state("gold_block"));
    assert_same_blocks(&pull(home), &expected);
}

#[test]
fn a_record_that_cannot_be_applied_does_not_block_the_one_before() {
    type Spoiler = fn(&Path);
    let spoilers: [(&str, Spoiler); 3] = [
        (".done", |home| {
            let bytes = fs::read(newest_record(home)).unwrap();
            fs::write(newest_record(home), &bytes[..bytes.len() / 2]).unwrap();
        }),
        ("no such save", |home| fs::remove_dir_all(home.join("second")).unwrap()),
        ("r.0.0.mca", |home| fs::write(home.join("second/region/r.0.0.mca"), "damaged").unwrap()),
    ];
    for (told, spoil) in spoilers {
        let scene = scene();
        let home = scene.path();
        let original = pull(home);
        run(home, "convert yard.schem second/", 0);
        run(home, "place yard.schem --to world --at 0,7,0", 0);
        run(home, "place pillar.schem --to second --at 0,7,0", 0);
        spoil(home);

        // The first undo must not take out another build than the one that was meant.
        let placed = pull(home);
        let error = failure(home, "undo");
        assert!(error.contains(told) && error.contains("goes on to the placement before"), "{error}");
        assert_same_blocks(&pull(home), &placed);

        run(home, "undo", 0);
        assert_same_blocks(&pull(home), &original);
        run(home, "undo --forget", 0);
        assert!(files_in(&home.join("undo")).is_empty());
    }
}

#[test]
fn force_reaches_an_older_record_only_once_that_has_been_refused() {
    let scene = scene();
    let home = scene.path();
    run(home, "place yard.schem --to world --at 0,4,0", 0);
    run(home, "place pillar.schem --to world --at 30,7,30", 0);
    fs::write(newest_record(home), "damaged").unwrap();
    fs::remove_dir_all(home.join("world")).unwrap();
    format::write(&ground("mud"), home.join("world/"), &WriteOptions::default()).unwrap();
    let other = files_in(&home.join("world"));

    for _ in 0..2 {
        assert!(failure(home, "undo --force").contains(".done"));
        assert!(files_in(&home.join("world")) == other);
    }
    assert!(failure(home, "undo").contains("no longer holds the build"));
    run(home, "undo --force", 0);
    assert_eq!(pull(home).get(Pos::new(0, 5, 0)), Some(&state("sandstone")));
}

#[test]
fn a_replayed_maze_is_undone_whole() {
    let (scene, server) = (scene(), server());
    let empty = server.read(bounds(AREA)).unwrap();
    let line =
        format!("build labyrinth --size 3x3 --seed 1 --animate --at 0,4,0 --to gdmc://{}", server.addresses().gdmc);

    assert_eq!(run(scene.path(), &line, 0)["placed"]["resumed"], false);
    assert!(server.read(bounds(AREA)).unwrap().block_count() > empty.block_count());
    assert_eq!(run(scene.path(), "undo", 0)["overwritten"], 0);
    assert_same_blocks(&server.read(bounds(AREA)).unwrap(), &empty);
}

fn place_yard(server: &Server, records: &Path) {
    let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).undo_folder(records.join("undo"));
    world::place(&yard(), &mut connect("gdmc", server.addresses().gdmc), &options, &Silent).unwrap();
}

fn undo(server: &Server, records: &Path) -> voxwright::Result<world::Undone> {
    let options = UndoOptions::default().undo_folder(records.join("undo"));
    world::undo(Some(&mut connect("gdmc", server.addresses().gdmc)), &options, &Silent)
}

#[test]
fn an_entity_that_a_placement_replaced_comes_back_as_it_was() {
    let (home, server) = (tempfile::tempdir().unwrap(), server());
    let villagers = || server.read(bounds(AREA)).unwrap().entities().to_vec();
    place_yard(&server, home.path());
    gdmc(
        &server,
        "POST /command",
        "tp @e[type=villager] 30 4 30\ndata merge entity @e[type=villager,limit=1] {CustomName:\"Ann\"}",
    );
    let named = villagers();

    place_yard(&server, home.path());
    assert!(villagers().len() == 1 && villagers() != named);
    assert_eq!(undo(&server, home.path()).unwrap().entities_restored, 1);
    assert_eq!(villagers(), named);

    assert_eq!(undo(&server, home.path()).unwrap().overwritten, Some(1));
    assert_eq!(villagers(), []);
}

#[test]
fn work_done_between_an_interruption_and_its_finish_comes_back_too() {
    let (home, server) = (tempfile::tempdir().unwrap(), server());
    let double = SlowMod::start(&server);
    let mut world = world::open(&double.url()).unwrap();
    let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).undo_folder(home.path());
    let mut expected = server.read(bounds(AREA)).unwrap();

    double.habits().writes_left = Some(1);
    world::place(&yard(), &mut world, &options, &Silent).unwrap_err();
    double.habits().writes_left = None;
    gdmc(&server, "POST /command", "setblock 1 8 10 gold_block");
    assert!(world::place(&yard(), &mut world, &options, &Silent).unwrap().resumed);
    assert!(server.block(Pos::new(1, 8, 10)).is_air());

    world::undo(None, &UndoOptions::default().undo_folder(home.path()), &Silent).unwrap();
    expected.set(Pos::new(1, 8, 10), &state("gold_block"));
    assert_same_blocks(&server.read(bounds(AREA)).unwrap(), &expected);
}

/// A server with a block of obsidian, and a barrel of bread on it.
fn old_world() -> Server {
    let server = server();
    let barrel = r#"setblock 5 8 5 barrel[facing=up]{Items:[{Slot:0b,id:"minecraft:bread",count:2}]}"#;
    gdmc(&server, "POST /command", &format!("fill 2 4 2 9 7 9 obsidian\n{barrel}"));
    server
}

/// Each fixture records `place_yard` over `old_world`. That of 9bb4c52 does not say what was placed.
#[test]
fn the_records_of_earlier_releases_are_carried_out() {
    let fixtures: [(&[u8], _); 2] = [
        (include_bytes!("fixtures/undo-1-9bb4c52.done"), None),
        (include_bytes!("fixtures/undo-1-placed.done"), Some(0)),
    ];
    for (fixture, overwritten) in fixtures {
        let (home, server) = (tempfile::tempdir().unwrap(), old_world());
        let original = server.read(bounds(AREA)).unwrap();
        place_yard(&server, home.path());
        fs::write(newest_record(home.path()), fixture).unwrap();

        assert_eq!(undo(&server, home.path()).unwrap().overwritten, overwritten);
        let found = server.read(bounds(AREA)).unwrap();
        assert_same_blocks(&found, &original);
        assert!(found.block_entities().eq(original.block_entities()) && found.entities().is_empty());
    }
}

#[test]
fn an_old_record_of_a_dimension_that_the_mod_mistook_is_applied_where_the_build_went() {
    for name in ["mypack:mining", "nethr"] {
        let (home, overworld, mine) = (tempfile::tempdir().unwrap(), old_world(), server());
        let double = SlowMod::start(&overworld);
        double.habits().dimensions = vec![("mypack:mining".into(), mine.addresses().gdmc)];
        let original = overworld.read(bounds(AREA)).unwrap();
        place_yard(&overworld, home.path());

        let mut record = nbt_of(include_bytes!("fixtures/undo-1-9bb4c52.done"));
        *value_at(&mut record, "World") = format!("{}/{name}", double.url()).into();
        fs::write(newest_record(home.path()), gzip(&fastnbt::to_bytes(&record).unwrap())).unwrap();

        run(home.path(), "undo", 0);
        assert_same_blocks(&overworld.read(bounds(AREA)).unwrap(), &original);
        assert!(mine.block(Pos::new(5, 5, 5)).is_air());
    }
}

#[test]
fn mutated_records_are_applied_or_refused() {
    let scene = scene();
    let home = scene.path();
    run(home, "place yard.schem --to world --at 0,4,0", 0);
    let (path, placed) = (newest_record(home), files_in(&home.join("world")));
    let options = UndoOptions::default().undo_folder(home.join("undo"));

    let mut outcomes = [0, 0];
    mutate(&[gunzip(&fs::read(&path).unwrap())], 150, |_, bytes| {
        fs::remove_dir_all(home.join("undo")).unwrap();
        fs::create_dir(home.join("undo")).unwrap();
        fs::write(&path, gzip(bytes)).unwrap();
        for (name, bytes) in &placed {
            fs::write(home.join("world").join(name), bytes).unwrap();
        }

        let mut world = world::open(home.join("world").to_str().unwrap()).unwrap();
        outcomes[usize::from(world::undo(Some(&mut world), &options, &Silent).is_ok())] += 1;
    });
    assert!(outcomes[0] > 0 && outcomes[1] > 0, "{outcomes:?}");
}
