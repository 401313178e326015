//! The crate's root, and `cli`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::process::ExitCode;
use std::str::FromStr;

use serde::Serialize;
use serde_json::{Map, Value};
use voxwright::format::Losses;
use voxwright::generate::{Generator, Layout, Recipe, Size};
use voxwright::plan::{Lot, Place, Plan, Repairs};
use voxwright::site::Site;
use voxwright::voxel::{BlockState, Bounds, Pos, Volume};
use voxwright::{Build, Building, Built, Error, ErrorKind, Progress, Result, Silent, Summary, Terrain, Turn, Version};

const _: fn() -> ExitCode = voxwright::cli::main;
const _: fn(Vec<OsString>) -> u8 = voxwright::cli::run;

implement!(Error: Send + Sync + Clone + Debug + std::error::Error + Display);

fn _error_new(kind: ErrorKind, message: impl Display) -> Error {
    Error::new(kind, message)
}

const _: fn(&Error) -> ErrorKind = Error::kind;

implement!(ErrorKind: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
const _: [ErrorKind; 7] = [
    ErrorKind::Invalid,
    ErrorKind::TooLarge,
    ErrorKind::Impossible,
    ErrorKind::Io,
    ErrorKind::Network,
    ErrorKind::Refused,
    ErrorKind::Cancelled,
];

implement!(dyn Progress: Sync);
const _: fn(&(dyn Progress + 'static), &str, u64) = <dyn Progress>::stage;
const _: fn(&(dyn Progress + 'static), u64) = <dyn Progress>::advance;
const _: fn(&(dyn Progress + 'static), &str) = <dyn Progress>::status;
const _: fn(&(dyn Progress + 'static), &str) = <dyn Progress>::warn;
const _: fn(&(dyn Progress + 'static)) -> bool = <dyn Progress>::cancelled;

const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |it| it;
const _: fn(Result<u8, i8>) -> std::result::Result<u8, i8> = |it| it;

implement!(Silent: Send + Sync + Clone + Copy + Debug + Default + Progress);
const _: Silent = Silent;

implement!(Building: Send + Sync + Clone + Debug + Serialize);
const _: fn(Building) -> String = |it| it.kind;
const _: fn(Building) -> String = |it| it.title;
const _: fn(Building) -> Pos = |it| it.door;
const _: fn(Building) -> Bounds = |it| it.footprint;
const _: fn(Building) -> usize = |it| it.lot;
const _: fn(Building) -> String = |it| it.district;
const _: fn(Building) -> String = |it| it.style;
const _: fn(Building) -> Vec<String> = |it| it.rooms;
const _: fn(Building) -> Vec<String> = |it| it.residents;

implement!(Summary: Send + Sync + Clone + Debug + Default + Serialize);
const _: fn(Summary) -> String = |it| it.name;
const _: fn(Summary) -> String = |it| it.style;
const _: fn(Summary) -> String = |it| it.biome;
const _: fn(Summary) -> Vec<Place> = |it| it.places;
const _: fn(Summary) -> Pos = |it| it.spawn;
const _: fn(Summary) -> Option<Pos> = |it| it.chronicle;
const _: fn(Summary) -> Vec<Building> = |it| it.buildings;
const _: fn(Summary) -> Vec<Building> = |it| it.yards;
// That release gave the type of a level no name.
const _: fn(Summary) -> Vec<u8> = |it| serde_json::to_vec(&it.levels.clone()).unwrap();
const _: fn(Summary) -> String = |mut it| it.levels.remove(0).recipe;
const _: fn(Summary) -> Pos = |mut it| it.levels.remove(0).door;
const _: fn(Summary) -> Bounds = |mut it| it.levels.remove(0).bounds;
const _: fn(Summary) -> Vec<Pos> = |mut it| it.levels.remove(0).path;
const _: fn(Summary) -> String = |it| format!("{:?}", it.levels);
const _: fn(Summary) -> BTreeMap<String, usize> = |it| it.kinds;
const _: fn(Summary) -> Vec<String> = |it| it.streets;
const _: fn(Summary) -> usize = |it| it.bridges;
const _: fn(Summary) -> usize = |it| it.gates;
const _: fn(Summary) -> usize = |it| it.fields;
const _: fn(Summary) -> usize = |it| it.tiles;
const _: fn(Summary) -> usize = |it| it.tiles_repaired;
const _: fn(Summary) -> Repairs = |it| it.repairs;
const _: fn(Summary) -> u64 = |it| it.earthworks;
const _: fn(Summary) -> f32 = |it| it.walking_distance;
const _: fn(Summary) -> usize = |it| it.trees_felled;
const _: fn(Summary) -> f32 = |it| it.ground_kept;

implement!(Turn: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + Hash);
const _: fn(Turn, &Volume) -> Losses = Turn::doubts;
const _: Turn = Turn::MIRROR_X;
const _: Turn = Turn::MIRROR_Z;
const _: fn(u8) -> Turn = Turn::quarters;
const _: fn(Turn, Turn) -> Turn = Turn::then;
const _: fn(Turn, &BlockState) -> BlockState = Turn::state;
const _: fn(Turn, &Volume) -> Volume = Turn::volume;

implement!(Version: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Default);
implement!(Version: FromStr<Err = Error> + Display);
const _: fn(Version, &str) -> Result<BlockState> = Version::block;
const _: fn(Version) -> i32 = Version::data_version;

const fn _version_data_version(it: Version) -> i32 {
    it.data_version()
}

implement!(Build: Send + Sync + Clone);
const _: fn(&Build) -> Result<Site> = Build::survey;
const _: fn(&Build, &Site) -> Result<Plan> = Build::plan;
const _: fn(&Build, &Site, &dyn Progress) -> Result<Plan> = Build::plan_with;
const _: fn(&Build, &Plan) -> Result<Built> = Build::construct;

fn _build_construct_with(
    it: &Build,
    plan: &Plan,
    builder: impl FnMut(&Lot) -> Result<Option<Volume>>,
    progress: &dyn Progress,
) -> Result<Built> {
    Build::construct_with(it, plan, builder, progress)
}

fn _build_each_building(it: &Build, plan: &Plan, take: impl FnMut(&Lot, Volume) -> Result<()>) -> Result<()> {
    Build::each_building(it, plan, take)
}

const _: fn(Recipe) -> Build = Build::new;
const _: fn(Build, u64) -> Build = Build::seed;
const _: fn(Build, Size) -> Build = Build::size;

fn _build_style(it: Build, style: impl Into<String>) -> Build {
    Build::style(it, style)
}

const _: fn(Build, Terrain) -> Build = Build::terrain;
const _: fn(Build, Volume, Option<String>) -> Build = Build::on;
const _: fn(Build, Site) -> Build = Build::site;

fn _build_generator(it: Build, name: impl Into<String>, generator: impl Generator + 'static) -> Build {
    Build::generator(it, name, generator)
}

const _: fn(&Build) -> Result<Built> = Build::run;
const _: fn(&Build, &dyn Progress) -> Result<Built> = Build::run_with;

implement!(Built: Send + Sync + Clone + Debug);
const _: fn(Built) -> Volume = |it| it.volume;
const _: fn(Built) -> Option<Volume> = |it| it.changes;
const _: fn(Built) -> Layout = |it| it.layout;
const _: fn(Built) -> Vec<Pos> = |it| it.path;
const _: fn(Built) -> Map<String, Value> = |it| it.report;
const _: fn(Built) -> Option<Plan> = |it| it.plan;
const _: fn(Built) -> Option<Summary> = |it| it.summary;
const _: fn(Built) -> Option<Site> = |it| it.site;

const _: fn(voxwright::Terrain) -> voxwright::site::Terrain = |it| it;
