//! The GDMC client against a server with the real mod's habits.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::{BlockEntity, Pos, Tag};
use voxwright::world::{self, PlaceOptions, UndoOptions, Undone};
use voxwright::{ErrorKind, Progress, Result, Silent};

use crate::gdmc_double::SlowMod;
use crate::support::*;
use crate::wire::{gdmc, server};

const YARD: &str = "0,4,0:19,9,18";

/// Keeps statuses and warnings.
#[derive(Default)]
struct Listener(Mutex<String>);

impl Progress for Listener {
    fn status(&self, text: &str) {
        *self.0.lock().unwrap() += &format!("status: {text}\n");
    }

    fn warn(&self, text: &str) {
        *self.0.lock().unwrap() += &format!("warning: {text}\n");
    }
}

struct Scene {
    server: Server,
    double: SlowMod,
    folder: tempfile::TempDir,
}

impl Scene {
    fn new(server: Server) -> Self {
        Self { double: SlowMod::start(&server), server, folder: tempfile::tempdir().unwrap() }
    }

    fn place(&self, progress: &dyn Progress) -> Result<world::Placed> {
        let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).undo_folder(self.folder.path());
        world::place(&yard(), &mut world::open(&self.double.url())?, &options, progress)
    }

    fn undo(&self, forget: bool, progress: &dyn Progress) -> Result<Undone> {
        world::undo(None, &UndoOptions::default().undo_folder(self.folder.path()).forget_entities(forget), progress)
    }

    /// Blocks, entities and files of undo records.
    fn counts(&self) -> (u64, usize, usize) {
        let found = self.server.read(bounds(YARD)).unwrap();
        (found.block_count(), found.entities().len(), self.folder.path().read_dir().unwrap().count())
    }
}

#[test]
fn a_busy_server_is_waited_for_and_asked_nothing_twice() {
    let (scene, listener) = (Scene::new(server()), Listener::default());
    scene.double.habits().generating = Duration::from_millis(7500);
    scene.place(&listener).unwrap();
    assert_same_blocks(&scene.server.read(bounds(YARD)).unwrap().moved_to(Pos::default()), &yard());
    let seen = std::mem::take(&mut scene.double.habits().seen);
    assert_eq!(seen.iter().map(|(line, body, _)| (line, body)).collect::<BTreeSet<_>>().len(), seen.len());
    let heard = listener.0.lock().unwrap();
    assert!(heard.contains("status: waiting for the server") && heard.contains("warning: waiting"), "{heard}");
}

#[test]
fn requests_stay_short_at_half_a_second_a_chunk_and_2500_blocks_a_second() {
    let scene = Scene::new(server());
    scene.double.habits().per_chunk = Duration::from_millis(500);
    scene.double.habits().per_block = Duration::from_micros(400);
    let (mut world, mut floor) = (world::open(&scene.double.url()).unwrap(), row("1.21.11", &[]));
    for pos in bounds("0,4,0:127,9,15").positions() {
        floor.set(pos, &state(if pos.x % 2 == 0 { "stone" } else { "dirt" }));
    }
    world::place(&floor, &mut world, &PlaceOptions::default().undo_folder(scene.folder.path()), &Silent).unwrap();
    assert_same_blocks(&scene.server.read(floor.bounds().unwrap()).unwrap(), &floor);
    // In one request each, the chunks would take 4 s and the blocks 4.9 s.
    let longest = scene.double.habits().seen.iter().map(|(.., delay)| *delay).max().unwrap();
    assert!(longest <= Duration::from_millis(1500), "{longest:?}");
}

#[test]
fn a_server_that_has_gone_is_a_network_error() {
    let scene = Scene::new(server());
    let world = world::open(&scene.double.url()).unwrap();
    drop(scene);
    assert_eq!(world.read(bounds(YARD), &Silent).unwrap_err().kind(), ErrorKind::Network);
}

#[test]
fn fill_is_used_only_where_it_can_leave_out_block_updates() {
    for (release, fills) in [("1.21.4", false), ("1.21.5", true)] {
        let scene = Scene::new(Server::start(ServerOptions::default().version(version(release))).unwrap());
        scene.place(&Silent).unwrap();
        let seen = std::mem::take(&mut scene.double.habits().seen);
        let commands: Vec<_> = seen.iter().filter(|(line, ..)| line.starts_with("POST")).collect();
        assert!(commands.is_empty() != fills && commands.iter().all(|(_, body, _)| body.ends_with(" strict")));
        assert_eq!(scene.counts().0, yard().block_count());
    }
}

#[test]
fn undo_loads_chunks_to_remove_mobs_and_leaves_the_users_forced_ones() {
    let scene = Scene::new(server());
    scene.place(&Silent).unwrap();
    scene.double.habits().is_deserted = true;
    scene.double.habits().forced.insert("32 32".into());
    scene.undo(false, &Silent).unwrap();
    assert_eq!(scene.counts(), (0, 0, 0));
    assert_eq!(scene.double.habits().forced, BTreeSet::from(["32 32".into()]));
}

#[test]
fn undo_reports_mobs_that_it_cannot_reach_and_keeps_the_record_for_them() {
    for gives_up in [false, true] {
        let scene = Scene::new(server());
        scene.place(&Silent).unwrap();
        scene.double.habits().is_deserted = true;
        scene.double.habits().refuses_commands = true;
        for _ in 0..2 {
            let error = scene.undo(false, &Silent).unwrap_err().to_string();
            assert!(error.contains("villager placed at 2,5,17"), "{error}");
            assert_eq!(scene.counts(), (0, 1, 1));
        }
        scene.double.habits().is_deserted = gives_up;
        scene.undo(gives_up, &Silent).unwrap();
        assert_eq!(scene.counts(), (0, usize::from(gives_up), 0));
    }
}

#[test]
fn a_mob_that_has_died_is_named_and_does_not_hold_up_undo() {
    let (scene, listener) = (Scene::new(server()), Listener::default());
    scene.place(&Silent).unwrap();
    let uuid = &gdmc(&scene.server, "GET /entities?selector=@e%5Btype=villager%5D", "").1[0]["uuid"];
    gdmc(&scene.server, "DELETE /entities", &format!("[{uuid}]"));
    scene.undo(false, &listener).unwrap();
    assert!(listener.0.lock().unwrap().contains("villager placed at 2,5,17"));
    assert_eq!(scene.counts(), (0, 0, 0));
}

#[test]
fn mobs_that_were_never_sent_are_not_missed() {
    let scene = Scene::new(server());
    scene.double.habits().refuses_commands = true;
    scene.double.habits().writes_left = Some(1);
    scene.place(&Silent).unwrap_err();
    scene.double.habits().writes_left = None;
    scene.undo(false, &Silent).unwrap();
    assert_eq!(scene.counts(), (0, 0, 0));
}

#[test]
fn a_dimension_is_confirmed_before_anything_goes_to_it() {
    let (scene, mine) = (Scene::new(server()), server());
    scene.double.habits().dimensions = vec![("mypack:mining".into(), mine.addresses().gdmc)];
    let open = |dimension| world::open_dimension(&scene.double.url(), dimension);

    for wrong in ["mypack:minnig", "other:mining", "mypack:overworld", "nethr", "nether"] {
        let error = open(wrong).unwrap_err();
        assert!(error.kind() == ErrorKind::Refused && error.to_string().contains("not on this server"), "{error}");
    }

    for right in ["mypack:mining", "mining"] {
        let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).undo_folder(scene.folder.path());
        world::place(&yard(), &mut open(right).unwrap(), &options, &Silent).unwrap();
        assert_eq!((scene.counts().0, mine.read(bounds(YARD)).unwrap().block_count()), (0, yard().block_count()));
        scene.undo(false, &Silent).unwrap();
        assert_eq!(mine.read(bounds(YARD)).unwrap().block_count(), 0);
    }

    scene.double.habits().refuses_commands = true;
    assert!(open("mypack:mining").unwrap_err().to_string().contains("cannot be confirmed"));
}

#[test]
fn verify_and_pull_find_entities_where_no_player_is() {
    let scene = Scene::new(server());
    scene.double.habits().is_deserted = true;
    scene.double.habits().forced.insert("0 0".into());
    let mut world = world::open(&scene.double.url()).unwrap();

    let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).undo_folder(scene.folder.path()).verify(true);
    for _ in 0..2 {
        assert_eq!(world::place(&yard(), &mut world, &options, &Silent).unwrap().different, Some(0));
    }
    let pulled = world.read(bounds("-200,4,0:19,9,18"), &Silent).unwrap();
    assert_eq!((pulled.volume.entities().len(), pulled.losses.to_string()), (1, String::new()));
    assert_eq!(scene.double.habits().forced, BTreeSet::from(["0 0".into()]));

    scene.double.habits().refuses_commands = true;
    let pulled = world.read(bounds(YARD), &Silent).unwrap();
    assert!(pulled.volume.entities().is_empty() && pulled.losses.to_string().contains("would not load"));
}

#[test]
fn a_spawner_verifies_although_the_game_does_not_save_its_defaults() {
    let scene = Scene::new(server());
    let rules = "{sky_light_limit:{min_inclusive:0,max_inclusive:15}}";
    let next: Tag = format!("{{entity:{{id:\"minecraft:zombie\"}},custom_spawn_rules:{rules}}}").parse().unwrap();
    let mut build = row("1.21.11", &["spawner"]);
    build.set_block_entity(Pos::default(), BlockEntity::new("minecraft:mob_spawner", tags([("SpawnData", next)])));

    let mut world = world::open(&scene.double.url()).unwrap();
    let options = PlaceOptions::default().no_undo(true).verify(true);
    assert_eq!(world::place(&build, &mut world, &options, &Silent).unwrap().differences, []);

    let saved = world.read(bounds("0,0,0:0,0,0"), &Silent).unwrap().volume;
    assert_eq!(tag_at(data_at(&saved, Pos::default()), "SpawnData/custom_spawn_rules"), &Tag::Compound(tags([])));
}
