//! Every public item of release 0.1 (commit cd18a15), with its types spelt out.
//!
//! Never edit this file. If it stops compiling or passing, the change that did that breaks users' code.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use voxwright::audit::{self, Fault, Finding};
use voxwright::format::{self, Format, Loaded, Loss, Losses, WriteOptions};
use voxwright::generate::maze::{self, Door, Environment, Metrics, Step, Targets, Task};
use voxwright::generate::pcgnn::{Fitness, Model, Trainer};
use voxwright::generate::{Generator, Layout, Recipe, Request, Size, TileKind};
use voxwright::grid::{Cell, Grid, Tile};
use voxwright::view::{Picture, Viewpoint};
use voxwright::voxel::{BlockEntity, BlockState, Bounds, Compound, Entity, Metadata, Pos, Tag, Volume};
use voxwright::world::{self, Difference, PlaceOptions, Placed, Pulled, UndoOptions, Undone, World};
use voxwright::{Build, Built, Error, ErrorKind, Progress, Result, Silent, Terrain, Version};

/// Compiles only if each of the types has all of the traits.
macro_rules! implement {
    ([$($bounds:tt)*]: $($type:ty),*) => {
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            $(check::<$type>();)*
        };
    };
}

implement!([Clone + Debug + Send + Sync]: BlockEntity, BlockState, Built, Difference, Entity, Environment, Error, Finding);
implement!([Clone + Debug + Send + Sync]: Grid, Layout, Loaded, Losses, Metadata, Model, Picture, PlaceOptions, Placed);
implement!([Clone + Debug + Send + Sync]: Pulled, Recipe, Request<'static>, Tag, TileKind, UndoOptions, Undone, Volume);
implement!([Copy + Debug + Eq + Send + Sync]: Bounds, ErrorKind, Fault, Format, Loss<'static>, Metrics, Pos, Size);
implement!([Copy + Debug + Eq + Send + Sync]: Targets, Task, Terrain, Version, Viewpoint);
implement!([Copy + Debug]: Silent, Step, WriteOptions);
implement!([PartialEq]: BlockEntity, Entity, Metadata, Step, Tag);
implement!([Eq]: Difference, Grid, Losses, TileKind);
implement!([Ord]: BlockState, Fault, Finding, Pos, Version);
implement!([Hash]: BlockState, Bounds, Grid, Pos, Version);
implement!([Default]: Losses, Metadata, Metrics, Picture, PlaceOptions, Pos, Silent, Task, UndoOptions, Version);
implement!([Default]: Viewpoint, Volume, WriteOptions);
implement!([Display]: Error, Finding, Losses, World);
implement!([Display + std::str::FromStr<Err = Error>]: BlockState, Bounds, Format, Pos, Size, Terrain, Version);
implement!([Serialize]: Difference, Fault, Finding, Loss<'static>, Losses, Placed, Undone);
implement!([Serialize + DeserializeOwned]: Bounds, Model, Pos, Task, TileKind);
implement!([DeserializeOwned + TryFrom<String, Error = Error>]: Size);
implement!([Clone + Send + Sync]: Build);
implement!([Debug + Send]: World);
implement!([Send + Sync]: Trainer);
implement!([std::error::Error]: Error);

const _: fn() -> std::process::ExitCode = voxwright::cli::main;
const _: fn(Version) -> i32 = Version::data_version;
const _: [Fault; 11] = {
    use Fault::*;
    [
        UnreachableDoor,
        UnreachableBed,
        Floating,
        WouldDrop,
        WouldFall,
        WouldDecay,
        HalfDoor,
        HalfBed,
        WouldSpill,
        Dark,
        RoofHole,
    ]
};
const _: [ErrorKind; 7] = {
    use ErrorKind::*;
    [Invalid, TooLarge, Impossible, Io, Network, Refused, Cancelled]
};
const _: [Format; 11] = {
    use Format::*;
    [Schem, SchemV2, SchemV3, Litematic, Structure, Legacy, McStructure, Vox, Glb, Datapack, Save]
};
const _: [Terrain; 6] =
    [Terrain::Flat, Terrain::Hills, Terrain::River, Terrain::Coast, Terrain::Mountain, Terrain::Desert];
const _: [Viewpoint; 4] = [Viewpoint::SouthEast, Viewpoint::SouthWest, Viewpoint::NorthWest, Viewpoint::NorthEast];
const ORIGIN: Pos = Pos::new(0, 0, 0);

/// A chest on three stones, and a pig.
fn sample() -> Result<Volume> {
    let mut volume = Volume::new(Version::default().data_version());
    volume.fill(Bounds::new(ORIGIN, Pos { x: 2, y: 0, z: 0 }), &"stone".parse()?);
    volume.set(Pos::new(0, 1, 0), &"chest[facing=east,type=single,waterlogged=false]".parse()?);
    volume.set_block_entity(Pos::new(0, 1, 0), BlockEntity::new("minecraft:chest", Compound::new()));
    volume.add_entity(Entity::new(String::from("minecraft:pig"), [1.5, 1.0, 0.5], BTreeMap::new()));
    Ok(volume)
}

#[test]
fn voxels() -> Result<()> {
    let one = Pos::from([1, 1, 1]);
    assert_eq!(<[i32; 3]>::from(-(one * 3 - one) + one), [-1; 3]);
    let mut volume = Volume::default();
    volume.paste(&sample()?.moved_to(one), -one);
    let bounds @ Bounds { min, max, .. } = volume.bounds().unwrap();
    assert_eq!((min, max, bounds.size()), (ORIGIN, Pos::new(2, 1, 0), Pos::new(3, 2, 1)));
    assert_eq!(bounds.positions().filter(|pos: &Pos| bounds.contains(*pos)).count(), 6);
    assert_eq!((volume.block_count(), volume.data_version()), (4u64, Version::default().data_version()));
    assert_eq!(volume.blocks().filter(|(_, state): &(Pos, &BlockState)| !state.is_air()).count(), 4);

    let (at, BlockEntity { id, data, .. }): (Pos, &BlockEntity) = volume.block_entities().next().unwrap();
    let chest: &BlockState = volume.get(at).unwrap();
    assert_eq!((chest.name(), data.len(), chest.property("facing")), (id.as_str(), 0, Some("east")));
    assert_eq!((chest.properties().next(), BlockState::air().as_str()), (Some(("facing", "east")), "minecraft:air"));
    let [Entity { id, position, data, .. }]: &[Entity] = volume.entities() else { panic!("not one entity") };
    assert_eq!((id.as_str(), *position, data.len()), ("minecraft:pig", [1.5f64, 1.0, 0.5], 0));

    volume.metadata_mut().name = Some("a".to_owned());
    let Metadata { name, author, offset, spawn, .. } = volume.metadata().clone();
    assert_eq!((name, author, offset, spawn), (Some("a".to_owned()), None::<String>, ORIGIN, None::<Pos>));
    Ok(())
}

#[test]
fn tags() {
    let numbers: [Tag; 7] = [true.into(), 1i8.into(), 1i16.into(), 1i32.into(), 1i64.into(), 1f32.into(), 1f64.into()];
    let others: [Tag; 4] = ["a".into(), String::from("a").into(), vec![Tag::Int(1)].into(), Compound::new().into()];
    let arrays = [Tag::ByteArray(vec![1i8]), Tag::IntArray(vec![1i32]), Tag::LongArray(vec![1i64])];
    // `Tag` may be matched with no wildcard.
    let kind = |tag: &Tag| match tag {
        Tag::Byte(_) => 1,
        Tag::Short(_) => 2,
        Tag::Int(_) => 3,
        Tag::Long(_) => 4,
        Tag::Float(_) => 5,
        Tag::Double(_) => 6,
        Tag::ByteArray(_) => 7,
        Tag::String(_) => 8,
        Tag::List(_) => 9,
        Tag::Compound(_) => 10,
        Tag::IntArray(_) => 11,
        Tag::LongArray(_) => 12,
    };
    let kinds: Vec<u8> = numbers.iter().chain(&others).chain(&arrays).map(kind).collect();
    assert_eq!(kinds, [1, 1, 2, 3, 4, 5, 6, 8, 8, 9, 10, 7, 11, 12]);
    assert_eq!([1i32].into_iter().collect::<Tag>(), others[2]);
}

#[test]
fn files_pictures_and_the_audit() -> Result<()> {
    let (folder, mut volume) = (tempfile::tempdir().unwrap(), sample()?);
    let path = folder.path().join("a.schem");
    assert!(format::write(&volume, &path, &WriteOptions::default().format(Format::SchemV3).strict(true))?.is_empty());
    let Loaded { volume: read, format: found, revision, losses, .. } = format::load(&path)?;
    assert_eq!((read.block_count(), found, revision, losses), (4, Format::Schem, Some(3i32), Losses::default()));
    assert_eq!(format::read(path.to_str().unwrap())?.block_count(), 4);

    volume.set(Pos::new(1, 5, 0), &"cherry_planks".parse()?);
    let options = WriteOptions::default().version("1.16.5".parse()?);
    let (bytes, losses): (Vec<u8>, Losses) = format::encode(&volume, Format::Structure, &options)?;
    let Loss { what, became, count, .. } = losses.iter().next().unwrap();
    assert_eq!((what, became.map(|it: &str| it.ends_with("planks")), count), ("cherry_planks", Some(true), 1u64));
    assert_eq!(format::decode(&bytes)?.format, Format::Structure);

    let picture = Picture::default().viewpoint(Viewpoint::Top).cut(1i32).width(32u32).path(vec![ORIGIN]);
    let png: Vec<u8> = picture.png(&volume)?;
    assert_eq!(&png[1..4], b"PNG");

    let findings: Vec<Finding> = audit::audit(&volume)?;
    let Finding { fault, at, block, blocks, .. } = findings.into_iter().find(|it| it.at.y == 5).unwrap();
    assert_eq!((fault, at, block, blocks), (Fault::Floating, Pos::new(1, 5, 0), "cherry_planks".to_owned(), 1usize));
    assert_eq!(audit::audit_except(&volume, &volume)?, []);
    Ok(())
}

#[test]
fn worlds() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let (save, records) = (folder.path().join("save"), folder.path().join("undo"));
    format::write(&sample()?, &save, &WriteOptions::default().format(Format::Save))?;
    drop(world::open_with_timeout(save.to_str().unwrap(), Duration::from_secs(60))?);
    let mut world: World = world::open(save.to_str().unwrap())?;
    let heights: RangeInclusive<i32> = world.heights();
    assert_eq!((world.version(), heights, world.build_area()?), (Version::default(), -64..=319, None::<Bounds>));
    assert!(world.biome(ORIGIN)?.is_some_and(|biome: String| biome.starts_with("minecraft:")));

    let options = PlaceOptions::default().at(Pos::new(5, 50, 5)).verify(true).dry_run(false).no_undo(false);
    let placed: Placed = world::place(&sample()?, &mut world, &options.strict(true).undo_folder(&records), &Silent)?;
    let Placed { bounds, blocks, cells, block_entities, entities, losses, refused, resumed, different, .. } = placed;
    assert_eq!((blocks, cells, block_entities, entities, different), (4u64, 4u64, 1usize, 1usize, Some(0u64)));
    assert!(losses.is_empty() && refused.is_empty() && !resumed);
    let fields = |Difference { at, expected, found, .. }| -> (Pos, String, String) { (at, expected, found) };
    assert_eq!(placed.differences.into_iter().map(fields).collect::<Vec<_>>(), []);
    let Pulled { volume, losses, .. } = world.read(bounds, &Silent)?;
    assert_eq!((volume.block_count(), losses), (4, Losses::default()));

    let options = UndoOptions::default().undo_folder(records).timeout(Duration::from_secs(60));
    let Undone { world: address, bounds: undone, cells, .. } = world::undo(Some(&mut world), &options, &Silent)?;
    assert_eq!((address, undone, cells), (world.to_string(), Some(bounds), 4u64));
    Ok(())
}

#[cfg(feature = "server")]
#[test]
fn the_server() -> Result<()> {
    use std::net::{Ipv4Addr, SocketAddr};

    use voxwright::server::{Addresses, Server, ServerOptions};

    implement!([Clone + Debug + Default + Send + Sync]: ServerOptions);
    implement!([Copy + Debug + Serialize]: Addresses);
    implement!([Debug + Send + Sync]: Server);
    let (folder, area) = (tempfile::tempdir().unwrap(), "0,9,0:3,12,3".parse()?);
    let options = ServerOptions::default().host(Ipv4Addr::LOCALHOST.into()).ports(0u16, 0u16, 0u16, 0u16);
    let options = options.version(Version::default()).with(sample()?).biome("desert").build_area(area);
    let server = Server::start(options.save(folder.path()))?;
    let Addresses { game, evocraft, gdmc, web, .. } = server.addresses();
    assert!([game, evocraft, gdmc, web].iter().all(|address: &SocketAddr| address.port() != 0));
    assert_eq!(server.paste(&sample()?.moved_to(area.min))?, Losses::default());
    assert_eq!((server.block(area.min), server.read(area)?.block_count()), ("stone".parse()?, 4));
    server.stop()
}

#[derive(Default)]
struct Steps(AtomicU64);

impl Progress for Steps {
    fn stage(&self, _name: &str, _total: u64) {}
    fn advance(&self, steps: u64) {
        self.0.fetch_add(steps, Ordering::Relaxed);
    }
    fn status(&self, _text: &str) {}
    fn warn(&self, _text: &str) {}
    fn cancelled(&self) -> bool {
        false
    }
}

struct Gridiron;

impl Generator for Gridiron {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let Request { size, seed, blocked, progress, .. } = request.clone();
        let _: (Cell, u64, Option<Grid<bool>>, &dyn Progress) = (size, seed, blocked, progress);
        let legend = vec![TileKind::new("house", 'H'), TileKind::new("road", '+'), TileKind::new("garden", '.')];
        Ok(Layout::new(Grid::from_fn(size, |[x, _, z]: Cell| Tile::from(x % 3 == 1 || z % 4 == 1)), legend))
    }
}

impl Fitness for Gridiron {
    fn score(&self, _level: &Grid) -> f64 {
        1.0
    }
}

#[test]
fn builds() -> Result<()> {
    let mut recipe = Recipe::open("town")?;
    recipe.set("generator", "gridiron")?;
    assert_eq!(recipe.name(), String::from("town"));
    let build = Build::new(recipe).generator("gridiron", Gridiron).seed(7u64).style("timber");
    let built: Built = build.clone().size("64x64".parse()?).terrain(Terrain::Flat).run_with(&Steps::default())?;
    let Built { volume, changes, layout, path, report, .. } = built;
    let _: (Option<Volume>, Vec<Pos>, &serde_json::Map<String, serde_json::Value>) = (changes, path, &report);
    assert_eq!(report["blocks"], volume.block_count());
    let Layout { grid, legend, path, .. } = layout.clone();
    let (TileKind { name, symbol, .. }, _): (TileKind, Vec<Cell>) = (legend[1].clone(), path);
    assert_eq!((name, symbol, layout.to_text().lines().count()), ("road".to_owned(), '+', grid.size()[2]));

    let error: Error = build.on(Volume::default(), None::<String>).run().unwrap_err();
    assert_eq!((error.kind(), Error::new(ErrorKind::Io, 7).to_string()), (ErrorKind::Impossible, "7".to_owned()));
    Ok(())
}

#[test]
fn training() -> Result<()> {
    let (mut recipe, steps, folder) = (Recipe::open("paper-layout")?, Steps::default(), tempfile::tempdir().unwrap());
    recipe.set("generations", "2")?;
    recipe.set("fitness", "[]")?;
    let trainer = Trainer::new(&recipe)?.with_fitness(1.0f64, Gridiron).with_fitness(1.0, |_: &Grid| 0.0);
    let model: Model = trainer.train(1u64, &steps)?;
    assert_eq!((model.fitness(), steps.0.into_inner()), (0.5f64, 2));
    let path = folder.path().join("model.json");
    model.save(&path)?;
    let request = Request::new([5, 1, 4], 7u64);
    assert_eq!(Model::open(path.to_str().unwrap())?.generate(&request)?.grid, model.generate(&request)?.grid);
    Ok(())
}

#[test]
fn grids_and_mazes() -> Result<(), Error> {
    let mut grid: Grid<char> = Grid::new([2, 1, 1], 'a');
    grid[[1, 0, 0]] = 'b';
    assert_eq!((grid.cells(), grid[[1, 0, 0]], grid.places().count()), (&['a', 'b'][..], 'b', 2));
    assert_eq!(grid.neighbours([0, 0, 0]).collect::<Vec<Cell>>(), [[1, 0, 0]]);
    assert_eq!([maze::AIR, maze::SOLID, maze::CHEST, maze::ENEMY], [0u8, 1, 2, 3]);

    let targets @ Targets { length, jumps, .. } = Targets::new(20u32, Some(1u32));
    assert_eq!((length, jumps), (20u32, Some(1u32)));
    let mut environment = Environment::new(Task::Diameter, [7, 7, 7])?.with_targets(targets)?.with_sweeps(1usize)?;
    let Metrics { length, jumps, reach, chests, enemies, nearest_enemy, .. } = maze::measure(environment.level());
    let _: [u32; 2] = [reach, nearest_enemy];
    assert_eq!((length, [jumps, chests, enemies]), (Some(13u32), [0u32; 3]));
    let Step { reward, done, .. } = environment.step(maze::SOLID)?;
    assert_eq!((reward, done, environment.cursor(), environment.metrics().length), (1f32, false, [1, 0, 0], Some(14)));

    let doors: [Door; 2] = [[-1isize, 0, 0], [7, 0, 0]];
    for (task, is_valid) in [(Task::Doors, true), (Task::Dungeon, false)] {
        let mut environment = Environment::new(task, [7, 7, 7])?;
        environment.reset(1u64);
        environment.reset_with_doors(doors)?;
        let path: Vec<Cell> = environment.path();
        assert_eq!((environment.doors(), environment.is_valid(), !path.is_empty()), (Some(doors), is_valid, is_valid));
    }
    Ok(())
}
