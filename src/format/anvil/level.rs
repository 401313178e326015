//! A save's fixed files: `level.dat`, and those that took over its generator and its rules in 26.1.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use fastnbt::IntArray;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::flat::Flat;
use super::layout::Layout;
use super::tree::Tree;
use crate::base::{Error, Result};
use crate::format::folder::AddFile;
use crate::format::nbt::{self, Edition, missing};
use crate::game::Version;
use crate::game::translate::{short, since};
use crate::voxel::{Compound, Fields, Pos, Tag};

const GENERATOR_FILE: &str = "data/minecraft/world_gen_settings.dat";
const RULES_FILE: &str = "data/minecraft/game_rules.dat";
const FILE_BYTES: u64 = 256 << 20;
const ANVIL: i32 = 19133;
const CREATIVE: i32 = 1;
const NOON: i64 = 6000;
/// On Peaceful, spawners do nothing.
const EASY: (i8, &str) = (1, "easy");

#[derive(Serialize)]
struct LevelFile<'a> {
    #[serde(rename = "Data")]
    data: Data<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Data<'a> {
    level_name: &'a str,
    #[serde(rename = "version")]
    storage_version: i32,
    data_version: i32,
    version: Release,
    data_packs: DataPacks,
    game_type: i32,
    #[serde(rename = "allowCommands")]
    allow_commands: bool,
    #[serde(rename = "initialized")]
    initialized: bool,
    time: i64,
    last_played: i64,
    #[serde(rename = "spawn")]
    spawn: Spawn,
    #[serde(rename = "difficulty_settings", skip_serializing_if = "Option::is_none")]
    difficulty_settings: Option<Difficulty>,
    #[serde(flatten)]
    older: Option<Older<'a>>,
}

/// What 26.1 renamed, or moved to other files.
#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Older<'a> {
    difficulty: i8,
    #[serde(rename = "hardcore")]
    hardcore: bool,
    day_time: i64,
    spawn_x: i32,
    spawn_y: i32,
    spawn_z: i32,
    #[serde(flatten)]
    rules: RulesEntry,
    #[serde(flatten)]
    generator: GeneratorEntry<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum RulesEntry {
    Texts {
        #[serde(rename = "GameRules")]
        rules: BTreeMap<&'static str, &'static str>,
    },
    Typed {
        game_rules: Rules,
    },
}

#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
enum GeneratorEntry<'a> {
    /// Before 1.16 there was only the overworld's generator to describe.
    Named {
        generator_name: &'static str,
        generator_options: FlatSettings<'a>,
        #[serde(rename = "MapFeatures")]
        map_features: bool,
    },
    Dimensions {
        #[serde(rename = "WorldGenSettings")]
        settings: WorldGeneration<'a>,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Release {
    id: i32,
    name: String,
    series: &'static str,
    snapshot: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct DataPacks {
    enabled: Vec<&'static str>,
    disabled: Vec<&'static str>,
}

#[derive(Serialize)]
struct Spawn {
    dimension: &'static str,
    pos: IntArray,
    yaw: f32,
    pitch: f32,
}

#[derive(Serialize)]
struct Difficulty {
    difficulty: &'static str,
    hardcore: bool,
    locked: bool,
}

#[derive(Serialize)]
struct Rules {
    #[serde(rename = "minecraft:respawn_radius")]
    respawn_radius: i32,
}

/// One of the files under `data/`.
#[derive(Serialize)]
struct SavedData<T> {
    data: T,
    #[serde(rename = "DataVersion")]
    data_version: i32,
}

#[derive(Serialize)]
struct WorldGeneration<'a> {
    seed: i64,
    bonus_chest: bool,
    /// One flag, whose key changed in 26.1.
    #[serde(flatten)]
    structures: BTreeMap<&'static str, bool>,
    dimensions: BTreeMap<&'static str, Stem<'a>>,
}

#[derive(Serialize)]
struct Stem<'a> {
    r#type: &'static str,
    generator: Generator<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Generator<'a> {
    #[serde(rename = "minecraft:flat")]
    Flat { settings: FlatSettings<'a> },
    #[serde(rename = "minecraft:noise")]
    Noise { settings: &'static str, seed: i64, biome_source: BiomeSource },
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum BiomeSource {
    #[serde(rename = "minecraft:multi_noise")]
    Preset { preset: &'static str, seed: i64 },
    #[serde(rename = "minecraft:the_end")]
    End { seed: i64 },
}

#[derive(Serialize)]
struct FlatSettings<'a> {
    #[serde(flatten)]
    ground: &'a Flat,
    features: bool,
    lakes: bool,
    structure_overrides: Vec<&'static str>,
    /// Required before 1.18.2.
    structures: BTreeMap<&'static str, BTreeMap<&'static str, bool>>,
}

impl<'a> FlatSettings<'a> {
    fn of(ground: &'a Flat) -> Self {
        let structures = BTreeMap::from([("structures", BTreeMap::new())]);
        Self { ground, features: false, lakes: false, structure_overrides: Vec::new(), structures }
    }
}

impl<'a> WorldGeneration<'a> {
    fn of(ground: &'a Flat, structures_key: &'static str) -> Self {
        let noise = |settings, biome_source| Generator::Noise { settings, seed: 0, biome_source };
        let generators = [
            ("minecraft:overworld", Generator::Flat { settings: FlatSettings::of(ground) }),
            (
                "minecraft:the_nether",
                noise("minecraft:nether", BiomeSource::Preset { preset: "minecraft:nether", seed: 0 }),
            ),
            ("minecraft:the_end", noise("minecraft:end", BiomeSource::End { seed: 0 })),
        ];
        let dimensions = generators.map(|(id, generator)| (id, Stem { r#type: id, generator })).into();
        Self { seed: 0, bonus_chest: false, structures: [(structures_key, false)].into(), dimensions }
    }
}

fn gzipped(file: &impl Serialize) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    let plain = fastnbt::to_bytes(file).map_err(Error::impossible)?;
    encoder.write_all(&plain).and_then(|()| encoder.finish()).map_err(Error::impossible)
}

/// The fixed files of a creative world of `ground`.
pub(super) fn write(name: &str, data_version: i32, ground: &Flat, spawn: Pos, add: AddFile) -> Result<()> {
    let is_split = data_version >= since::DIMENSION_FOLDERS;
    let older = Older {
        difficulty: EASY.0,
        hardcore: false,
        day_time: NOON,
        spawn_x: spawn.x,
        spawn_y: spawn.y,
        spawn_z: spawn.z,
        rules: match data_version {
            since::NAMESPACED_RULES.. => RulesEntry::Typed { game_rules: Rules { respawn_radius: 0 } },
            _ => RulesEntry::Texts { rules: [("spawnRadius", "0")].into() },
        },
        generator: match data_version {
            since::PADDED_WORDS.. => {
                GeneratorEntry::Dimensions { settings: WorldGeneration::of(ground, "generate_features") }
            }
            _ => GeneratorEntry::Named {
                generator_name: "flat",
                generator_options: FlatSettings::of(ground),
                map_features: false,
            },
        },
    };

    let release = Version::following(data_version);
    let data = Data {
        level_name: name,
        storage_version: ANVIL,
        data_version,
        version: Release {
            id: data_version,
            name: release.to_string(),
            series: "main",
            snapshot: release.data_version() != data_version,
        },
        data_packs: DataPacks { enabled: vec!["vanilla"], disabled: Vec::new() },
        game_type: CREATIVE,
        allow_commands: true,
        initialized: true,
        time: 0,
        last_played: 0,
        spawn: Spawn {
            dimension: "minecraft:overworld",
            pos: IntArray::new(vec![spawn.x, spawn.y, spawn.z]),
            yaw: 0.0,
            pitch: 0.0,
        },
        difficulty_settings: if is_split {
            Some(Difficulty { difficulty: EASY.1, hardcore: false, locked: false })
        } else {
            None
        },
        older: if is_split { None } else { Some(older) },
    };

    add("level.dat", &gzipped(&LevelFile { data })?)?;
    if is_split {
        add(
            GENERATOR_FILE,
            &gzipped(&SavedData { data: WorldGeneration::of(ground, "generate_structures"), data_version })?,
        )?;
        add(RULES_FILE, &gzipped(&SavedData { data: Rules { respawn_radius: 0 }, data_version })?)?;
    }
    Ok(())
}

/// What we need of a `level.dat` that anyone may have written.
#[derive(Default)]
pub(super) struct Level {
    pub(super) data_version: i32,
    pub(super) spawn: Option<Pos>,
    generation: Option<Compound>,
}

/// The compound at `key` of a file, if the file is there. Our own reader sets limits, which fastnbt does not.
pub(super) fn read_file(tree: &Tree, path: &Path, key: &str) -> Result<Option<Compound>> {
    if !tree.is_file(path) {
        return Ok(None);
    }
    let named = |error: Error| error.within(path.display());
    let mut root = nbt::parse(&tree.read(path, FILE_BYTES)?, Edition::Java, FILE_BYTES).map_err(named)?;
    let entries = root.take_child(key).ok_or_else(|| named(missing(key)))?;
    Ok(Some(entries))
}

pub(super) fn read(tree: &Tree, root: &Path) -> Result<Level> {
    let Some(mut data) = read_file(tree, &root.join("level.dat"), "Data")? else { return Ok(Level::default()) };
    let spawn = nbt::triple(data.child("spawn").and_then(|spawn| spawn.get("pos")));
    Ok(Level {
        data_version: data.int("DataVersion").unwrap_or(0),
        spawn: spawn
            .or(nbt::named_triple(&data, ["SpawnX", "SpawnY", "SpawnZ"]))
            .and_then(|spawn| spawn.checked().ok()),
        generation: data.take_child("WorldGenSettings"),
    })
}

/// The dimension's ground, if it is superflat. Paper keeps the settings in each dimension's own folder.
pub(super) fn ground(tree: &Tree, layout: &Layout, level: &Level) -> Result<Option<Flat>> {
    let mut generation = None;
    for folder in [&layout.folder, &layout.root] {
        if generation.is_none() {
            generation = read_file(tree, &folder.join(GENERATOR_FILE), "data")?;
        }
    }
    let flat = |generation: &Compound| {
        let generator = generation.child("dimensions")?.child(layout.dimension.id())?.child("generator")?;
        if generator.text("type").map(short) != Some("flat") {
            return None;
        }
        let settings: &Tag = generator.get("settings")?;
        fastnbt::from_bytes(&nbt::to_bytes(settings.as_compound()?, Edition::Java).ok()?).ok()
    };
    Ok(generation.as_ref().or(level.generation.as_ref()).and_then(flat))
}
