//! Nothing is lost: undo, resuming, retry and verification, for both kinds of server.

use std::sync::Mutex;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::{BlockEntity, Pos, Tag, Volume};
use voxwright::world::{self, PlaceOptions, UndoOptions};
use voxwright::{ErrorKind, Progress, Silent};

use crate::faulty_proxy::{Fault, Proxy};
use crate::support::*;
use crate::wire::{connect, server};

const AREA: &str = "-2,0,-2:22,12,21";

/// What is there before. Evocraft can restore only blocks that are no more than their type.
fn old_world(scheme: &str) -> ServerOptions {
    let mut old = row("1.21.11", &[]);
    old.fill(bounds("2,4,2:9,7,9"), &state("obsidian"));
    if scheme == "gdmc" {
        old.set(Pos::new(5, 8, 5), &state("barrel[facing=up,open=false]"));
        old.set_block_entity(
            Pos::new(5, 8, 5),
            BlockEntity::new("minecraft:barrel", tags([("Lock", Tag::from("key"))])),
        );
    }
    ServerOptions::default().with(old)
}

/// Everything about the area that must come out equal.
fn summary(server: &Server) -> impl PartialEq + use<> {
    let volume = server.read(bounds(AREA)).unwrap();
    let data: Vec<_> = volume.block_entities().map(|(pos, entity)| (pos, entity.clone())).collect();
    (blocks(&volume), data, volume.entities().to_vec())
}

fn address_of(scheme: &str, server: &Server) -> std::net::SocketAddr {
    if scheme == "gdmc" { server.addresses().gdmc } else { server.addresses().evocraft }
}

fn options(folder: &tempfile::TempDir) -> PlaceOptions {
    PlaceOptions::default().at(Pos::new(0, 4, 0)).undo_folder(folder.path().join("undo"))
}

fn undo_options(folder: &tempfile::TempDir) -> UndoOptions {
    UndoOptions::default().undo_folder(folder.path().join("undo"))
}

/// One run through the proxy. Gives whether the first try failed, and how many faults it met.
fn faulty_run(seed: u64, scheme: &str) -> (bool, usize) {
    let (mut random, folder) = (rand_pcg::Pcg64Mcg::seed_from_u64(seed), tempfile::tempdir().unwrap());
    let proxy = Proxy::start(scheme, old_world(scheme), folder.path().join("world"));
    let original = proxy.with_server(summary);
    let reference = Server::start(old_world(scheme)).unwrap();
    world::place(
        &yard(),
        &mut connect(scheme, address_of(scheme, &reference)),
        &options(&folder).no_undo(true),
        &Silent,
    )
    .unwrap();

    // About this many bytes pass in a run with no faults.
    let traffic = if scheme == "gdmc" { 90_000 } else { 40_000 };
    let kinds = [Fault::Cut, Fault::Cut, Fault::Stall, Fault::Restart, Fault::Outage];
    let faults: Vec<_> =
        (0..4).map(|_| (random.random_range(0..traffic * 2 / 3), kinds[random.random_range(0..kinds.len())])).collect();
    proxy.plan(faults.clone());
    let world = world::open_with_timeout(&format!("{scheme}://{}", proxy.address), Duration::from_millis(200));
    let outcome = world.and_then(|mut world| world::place(&yard(), &mut world, &options(&folder), &Silent));
    let met = faults.len() - proxy.heal();

    let context = format!("seed {seed}, {scheme}, {faults:?}: {outcome:?}");
    let mut world = connect(scheme, proxy.address);
    assert!(outcome.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::Network), "{context}");
    let finishes = outcome.is_ok() || random.random();
    if outcome.is_err() && finishes {
        world::place(&yard(), &mut world, &options(&folder), &Silent).expect(&context);
    }
    assert!(!finishes || proxy.with_server(summary) == summary(&reference), "{context}");
    let undone = world::undo(Some(&mut world), &undo_options(&folder), &Silent);
    assert!(
        undone.is_ok() || (!finishes && undone.is_err_and(|error| error.to_string().contains("nothing to undo"))),
        "{context}"
    );
    assert!(proxy.with_server(summary) == original, "{context}");
    (outcome.is_err(), met)
}

#[test]
fn a_hundred_faulty_runs_end_built_or_restored() {
    let outcomes: Vec<(bool, usize)> = std::thread::scope(|scope| {
        let run = |first: u64| {
            move || {
                (first..100)
                    .step_by(4)
                    .map(|seed| faulty_run(seed, ["gdmc", "evocraft"][seed as usize % 2]))
                    .collect::<Vec<_>>()
            }
        };
        [0, 1, 2, 3]
            .map(|first| scope.spawn(run(first)))
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    });
    let (failed, met) =
        (outcomes.iter().filter(|(failed, _)| *failed).count(), outcomes.iter().map(|(_, met)| met).sum::<usize>());
    println!("{failed} of 100 runs failed at first; {met} faults were met");
    assert!(failed >= 10 && met >= 50, "{failed} failed, {met} faults");
}

#[test]
fn cuts_and_restarts_are_retried() {
    for scheme in ["gdmc", "evocraft"] {
        let folder = tempfile::tempdir().unwrap();
        let proxy = Proxy::start(scheme, old_world(scheme), folder.path().join("world"));
        let mut world = connect(scheme, proxy.address);
        proxy.plan(vec![(100, Fault::Cut), (20_000, Fault::Restart), (20_000, Fault::Cut)]);
        assert_eq!(
            world::place(&yard(), &mut world, &options(&folder).verify(true), &Silent).unwrap().different,
            Some(0)
        );
        assert_eq!(proxy.heal(), 0);
    }
}

/// Asks to stop once placing has begun, and keeps warnings.
#[derive(Default)]
struct Impatient {
    stage: Mutex<String>,
    placed: Mutex<u64>,
    warnings: Mutex<String>,
}

impl Progress for Impatient {
    fn stage(&self, name: &str, _total: u64) {
        *self.stage.lock().unwrap() = name.into();
    }

    fn advance(&self, steps: u64) {
        *self.placed.lock().unwrap() += if *self.stage.lock().unwrap() == "placing" { steps } else { 0 };
    }

    fn warn(&self, text: &str) {
        assert_eq!(*self.placed.lock().unwrap(), 0);
        self.warnings.lock().unwrap().push_str(text);
    }

    fn cancelled(&self) -> bool {
        *self.placed.lock().unwrap() > 0
    }
}

#[test]
fn an_interrupted_run_is_finished_by_the_same_call_and_undone_to_the_start() {
    let (folder, server) = (tempfile::tempdir().unwrap(), Server::start(old_world("gdmc")).unwrap());
    let (original, mut world) = (summary(&server), connect("gdmc", server.addresses().gdmc));
    assert_eq!(
        world::place(&yard(), &mut world, &options(&folder), &Impatient::default()).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert!(summary(&server) != original);
    assert_eq!(
        [0, 1].map(|_| world::place(&yard(), &mut world, &options(&folder), &Silent).unwrap().resumed),
        [true, false]
    );
    let found = server.read(bounds("0,4,0:19,9,18")).unwrap().moved_to(Pos::default());
    assert_same_blocks(&found, &yard());
    assert_eq!((data_at(&found, SIGN), found.entities().len()), (data_at(&yard(), SIGN), 1));
    world::undo(None, &undo_options(&folder), &Silent).unwrap();
    assert!(summary(&server) == original);
    assert!(world::undo(None, &undo_options(&folder), &Silent).is_err());
}

#[test]
fn evocraft_says_beforehand_what_undo_cannot_restore() {
    let (folder, server, watcher) = (tempfile::tempdir().unwrap(), server(), Impatient::default());
    server.paste(&row("1.21.11", &["red_wool", "obsidian"]).moved_to(Pos::new(0, 4, 0))).unwrap();
    let _ = world::place(&yard(), &mut connect("evocraft", server.addresses().evocraft), &options(&folder), &watcher);
    assert!(watcher.warnings.lock().unwrap().ends_with("contents of: white_wool (1)"));
}

#[test]
fn the_build_is_translated_to_the_servers_version_and_single_failures_are_found() {
    let server = Server::start(ServerOptions::default().version(version("1.20.1"))).unwrap();
    let build: Volume = row("1.21.11", &["short_grass", "mod:machine"]);
    let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).no_undo(true).verify(true);
    let mut world = connect("gdmc", server.addresses().gdmc);
    assert_eq!(world::place(&build, &mut world, &options.clone().dry_run(true), &Silent).unwrap().blocks, 2);
    assert!(server.block(Pos::new(0, 4, 0)).is_air());
    let placed = world::place(&build, &mut world, &options, &Silent).unwrap();
    assert_eq!(server.block(Pos::new(0, 4, 0)), state("grass"));
    assert!(placed.refused.to_string().contains("mod:machine, first at 1,4,0: unknown block"), "{}", placed.refused);
    assert_eq!((placed.different, placed.differences[0].found.as_str()), (Some(1), "minecraft:air"));
}

#[test]
fn an_undo_record_of_the_first_release_is_carried_out() {
    let (folder, server) = (tempfile::tempdir().unwrap(), server());
    let mut world = connect("gdmc", server.addresses().gdmc);
    world::place(&yard(), &mut world, &options(&folder), &Silent).unwrap();
    let record = folder.path().join("undo").read_dir().unwrap().next().unwrap().unwrap().path();
    // The fixture records the same placement, made over `old_world`.
    std::fs::write(record, include_bytes!("fixtures/undo-1.done")).unwrap();
    world::undo(Some(&mut world), &undo_options(&folder), &Silent).unwrap();
    assert!(summary(&server) == summary(&Server::start(old_world("gdmc")).unwrap()));
}
