//! Random placements, players' edits and undos, against a plain model of the world.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use voxwright::format::{self, WriteOptions};
use voxwright::voxel::{BlockEntity, Bounds, Entity, Pos, Tag, Volume};
use voxwright::world::{self, PlaceOptions, UndoOptions, World};
use voxwright::{ErrorKind, Progress, Silent};

use crate::support::*;
use crate::wire::{connect, server};

/// It lies across four regions, so that a save's placement can stop halfway.
const AREA: &str = "-3,4,-3:2,6,2";
const BARREL: &str = "minecraft:barrel[facing=up,open=false]";
const AIR: &str = "minecraft:air";
const BLOCKS: [&str; 7] =
    [AIR, AIR, "minecraft:stone", "minecraft:bricks", "minecraft:oak_log[axis=x]", "minecraft:oak_log[axis=y]", BARREL];

/// A block, and how much bread it holds.
type Cell = (String, Option<i64>);

#[derive(Clone, Debug, Default, PartialEq)]
struct Model {
    cells: BTreeMap<Pos, Cell>,
    /// Each pig's build, and where it stands.
    pigs: BTreeMap<i64, [f64; 3]>,
}

/// What the model remembers of a placement.
struct Placement {
    build: usize,
    /// The cells that it changed: as they were, and as they were placed.
    changed: BTreeMap<Pos, (Cell, Cell)>,
    has_pig: bool,
    replaced_pig: bool,
    is_finished: bool,
}

fn name(cell: &Cell) -> &str {
    cell.0.split('[').next().unwrap()
}

fn model_of(volume: &Volume) -> Model {
    let mut model = Model::default();
    for (pos, state) in volume.blocks() {
        let bread = volume.block_entity(pos).and_then(|barrel| barrel.data.get("Items")?.at(&["0", "count"])?.as_i64());
        model.cells.insert(pos, (state.to_string(), bread));
    }
    for pig in volume.entities() {
        assert!(model.pigs.insert(pig.data["Age"].as_i64().unwrap(), pig.position).is_none(), "a pig is doubled");
    }
    model
}

fn random_pos(random: &mut Pcg64Mcg) -> Pos {
    *bounds(AREA).positions().collect::<Vec<_>>().choose(random).unwrap()
}

fn set_at_random(volume: &mut Volume, pos: Pos, random: &mut Pcg64Mcg) {
    let block = *BLOCKS.choose(random).unwrap();
    volume.set(pos, &state(block));
    if block == BARREL {
        let count = Tag::Int(random.random_range(1..4));
        let bread = tags([("Slot", Tag::Byte(0)), ("id", "minecraft:bread".into()), ("count", count)]);
        volume.set_block_entity(pos, BlockEntity::new("minecraft:barrel", tags([("Items", Tag::from_iter([bread]))])));
    }
}

fn random_build(number: usize, random: &mut Pcg64Mcg) -> Volume {
    let mut build = row("1.21.11", &[]);
    let area = Bounds::new(random_pos(random), random_pos(random));
    for pos in area.positions() {
        if pos == area.min || random.random_bool(0.8) {
            set_at_random(&mut build, pos, random);
        }
    }
    if random.random_bool(0.6) {
        let feet = [area.min.x, area.min.y, area.min.z].map(|at| f64::from(at) + 0.5);
        build.add_entity(Entity::new("minecraft:pig", feet, tags([("Age", Tag::Int(number as i32))])));
    }
    build
}

/// Asks to stop after some steps of placing.
struct Interrupter {
    is_placing: AtomicBool,
    checks_left: AtomicU32,
}

impl Progress for Interrupter {
    fn stage(&self, name: &str, _total: u64) {
        self.is_placing.store(name == "placing", SeqCst);
    }

    fn cancelled(&self) -> bool {
        self.is_placing.load(SeqCst) && self.checks_left.fetch_update(SeqCst, SeqCst, |it| it.checked_sub(1)).is_err()
    }
}

struct Run {
    world: World,
    folder: tempfile::TempDir,
    random: Pcg64Mcg,
    builds: Vec<Volume>,
    model: Model,
    history: Vec<Placement>,
    /// How often each kind of thing happened.
    seen: BTreeMap<&'static str, u32>,
}

impl Run {
    fn read(&self) -> Model {
        model_of(&self.world.read(bounds(AREA), &Silent).unwrap().volume)
    }

    fn note(&mut self, what: &'static str, count: u64) {
        *self.seen.entry(what).or_default() += count as u32;
    }

    fn edit(&mut self) {
        let mut edit = row("1.21.11", &[]);
        for _ in 0..*[1, 3, 150].choose(&mut self.random).unwrap() {
            set_at_random(&mut edit, random_pos(&mut self.random), &mut self.random);
        }
        world::place(&edit, &mut self.world, &PlaceOptions::default().no_undo(true), &Silent).unwrap();
        self.model.cells.extend(model_of(&edit).cells);
    }

    fn place(&mut self) {
        let number = self.random.random_range(0..self.builds.len());
        let wanted = model_of(&self.builds[number]);
        let mut changed = BTreeMap::new();
        for (pos, new) in &wanted.cells {
            if self.model.cells[pos] != *new {
                changed.insert(*pos, (self.model.cells[pos].clone(), new.clone()));
            }
        }
        let has_pig = !wanted.pigs.is_empty();
        let replaced_pig = self.model.pigs.contains_key(&(number as i64));
        let is_repeat = self.history.last().is_some_and(|last| last.build == number)
            && changed.is_empty()
            && has_pig == replaced_pig;

        let checks = if !is_repeat && self.random.random_bool(0.3) { self.random.random_range(0..3) } else { u32::MAX };
        let interrupter = Interrupter { is_placing: false.into(), checks_left: checks.into() };
        let options = PlaceOptions::default().undo_folder(self.folder.path().join("undo"));
        let mut outcome = world::place(&self.builds[number], &mut self.world, &options, &interrupter);
        if outcome.is_err() && self.random.random() {
            outcome = world::place(&self.builds[number], &mut self.world, &options, &Silent);
            assert!(outcome.as_ref().unwrap().resumed);
            self.note("resumed", 1);
        }

        if !is_repeat {
            self.history.push(Placement {
                build: number,
                changed,
                has_pig,
                replaced_pig,
                is_finished: outcome.is_ok(),
            });
        }
        if outcome.is_ok() {
            self.model.cells.extend(wanted.cells);
            self.model.pigs.extend(wanted.pigs);
        } else {
            // The model cannot know how far it got, only that undo must take all of that back.
            let before = std::mem::take(&mut self.model);
            self.model = self.read();
            self.note("half placed", u64::from(self.model != before));
            self.undo();
            assert_eq!(self.model, before);
        }
    }

    fn is_mostly_gone(&self, last: &Placement) -> bool {
        let (mut blocks, mut lost_blocks, mut lost) = (0, 0, 0);
        for (pos, (_, placed)) in &last.changed {
            let is_lost = name(&self.model.cells[pos]) != name(placed);
            lost += usize::from(is_lost);
            if placed.0 != AIR {
                blocks += 1;
                lost_blocks += usize::from(is_lost);
            }
        }
        last.is_finished && (2 * lost_blocks > blocks || 2 * lost > last.changed.len() + usize::from(last.has_pig))
    }

    fn undo(&mut self) {
        let mut options = UndoOptions::default().undo_folder(self.folder.path().join("undo"));
        let Some(last) = self.history.pop() else {
            let error = world::undo(Some(&mut self.world), &options, &Silent).unwrap_err();
            return assert!(error.to_string().contains("nothing to undo"), "{error}");
        };
        if self.is_mostly_gone(&last) {
            let error = world::undo(Some(&mut self.world), &options, &Silent).unwrap_err();
            assert_eq!((error.kind(), self.read()), (ErrorKind::Refused, self.model.clone()), "{error}");
            options = options.force(true);
            self.note("refused", 1);
        }

        let (mut cells, mut overwritten) = (0, 0);
        for (pos, (old, placed)) in last.changed {
            let now = self.model.cells.insert(pos, old.clone()).unwrap();
            cells += u64::from(now != old);
            overwritten += u64::from(now != old && now != placed);
        }
        if !last.replaced_pig {
            self.model.pigs.remove(&(last.build as i64));
        }

        let undone = world::undo(Some(&mut self.world), &options, &Silent).unwrap();
        assert_eq!((undone.cells, undone.overwritten), (cells, Some(overwritten)));
        self.note("overwritten", overwritten);
        self.note("pigs restored", undone.entities_restored as u64);
    }
}

fn run(seed: u64, world: World, folder: tempfile::TempDir) -> BTreeMap<&'static str, u32> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let builds = (0..3).map(|number| random_build(number, &mut random)).collect();
    let mut run =
        Run { world, folder, random, builds, model: Model::default(), history: Vec::new(), seen: BTreeMap::new() };
    run.model = run.read();

    for step in 0..25 {
        match run.random.random_range(0..10) {
            0..4 => run.place(),
            4..7 => run.edit(),
            _ => run.undo(),
        }
        assert_eq!(run.read(), run.model, "seed {seed}, step {step}");
    }
    run.seen
}

/// `VOXWRIGHT_FUZZ_SECONDS` adds about as many seeds.
fn check(run_with: impl Fn(u64) -> BTreeMap<&'static str, u32>, expected: &[&str]) {
    let more: u64 = std::env::var("VOXWRIGHT_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let seen: Vec<_> = (0..12 + more).map(run_with).collect();
    for what in expected {
        assert!(seen.iter().any(|run| run.get(what).is_some_and(|count| *count > 0)), "no run had `{what}`");
    }
}

#[test]
fn a_save_follows_the_model() {
    let run_with = |seed| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("world/");
        let floor = row("1.21.11", &["stone"]).moved_to(Pos::new(0, 5, 0));
        format::write(&floor, &path, &WriteOptions::default()).unwrap();
        run(seed, world::open(path.to_str().unwrap()).unwrap(), folder)
    };
    check(run_with, &["half placed", "resumed", "refused", "overwritten", "pigs restored"]);
}

#[test]
fn a_gdmc_server_follows_the_model() {
    let run_with = |seed| {
        let server = server();
        run(1000 + seed, connect("gdmc", server.addresses().gdmc), tempfile::tempdir().unwrap())
    };
    check(run_with, &["resumed", "refused", "overwritten", "pigs restored"]);
}
