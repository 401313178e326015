//! `level.dat`, and the superflat ground that it can describe.

use std::path::Path;

use super::{ChunkKey, HEIGHTS, column};
use crate::base::{Result, files};
use crate::format::nbt::{self, Edition, int_array, missing};
use crate::game::translate::since;
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Compound, Fields, Pos, Tag, Volume, compound};

/// The game drops tags that it does not know, so this one marks a save that it has never opened.
pub(super) const UNPLAYED_KEY: &str = "MadeByVoxwright";
const ANVIL: i32 = 19133;
const LEVEL_BYTES: u64 = 256 << 20;
const CREATIVE: i32 = 1;
const NOON: i64 = 6000;

/// Level ground without end.
#[derive(Clone, Debug)]
pub(super) struct Flat {
    /// Each block and its thickness, from the bottom of the world up.
    layers: Vec<(BlockState, i32)>,
    floor: i32,
    pub(super) biome: String,
}

impl Flat {
    /// Bedrock at `floor`, then stone, dirt, and grass at `surface`.
    pub(super) fn between(floor: i32, surface: i32) -> Self {
        let depth = (surface - floor + 1).max(0);
        let (grass, bedrock) = (depth.min(1), (depth - 1).clamp(0, 1));
        let dirt = (depth - 2).clamp(0, 3);
        let layers =
            [("bedrock", bedrock), ("stone", depth - grass - bedrock - dirt), ("dirt", dirt), ("grass_block", grass)];
        let layers = layers
            .into_iter()
            .filter(|(_, height)| *height > 0)
            .map(|(name, height)| (BlockState::named(name), height));
        Self { layers: layers.collect(), floor, biome: "minecraft:plains".into() }
    }

    /// The overworld's ground, if it is superflat.
    pub(super) fn of_level(data: &Compound) -> Option<Self> {
        let generator =
            data.child("WorldGenSettings")?.child("dimensions")?.child("minecraft:overworld")?.child("generator")?;
        let settings = generator.child("settings").filter(|_| generator.text("type") == Some("minecraft:flat"))?;
        let layers = settings
            .children("layers")
            .map(|layer| Some((layer.text("block")?.parse().ok()?, layer.int("height")?.clamp(0, 4096))));
        Some(Self {
            layers: layers.collect::<Option<_>>()?,
            floor: *HEIGHTS.start(),
            biome: settings.text("biome").unwrap_or("minecraft:plains").into(),
        })
    }

    /// One chunk of ground; the cells above it are unset.
    pub(super) fn chunk(&self, key: ChunkKey, data_version: i32) -> Volume {
        let (mut volume, mut y) = (Volume::new(data_version), self.floor);
        for (state, height) in &self.layers {
            let top = (y + height - 1).min(*HEIGHTS.end());
            if top >= y {
                volume.fill(
                    column(key, y..=top),
                    &Blocks(Version::of(data_version)).complete(state).unwrap_or_else(|_| state.clone()),
                );
            }
            y = top + 1;
        }
        volume
    }
}

/// The `Data` of a save's `level.dat`.
pub(super) fn read(folder: &Path) -> Result<Compound> {
    let path = folder.join("level.dat");
    let root = nbt::parse(&files::read(&path, LEVEL_BYTES)?, Edition::Java, LEVEL_BYTES);
    root.and_then(|root| root.child("Data").cloned().ok_or_else(|| missing("Data")))
        .map_err(|error| error.within(path.display()))
}

/// A creative world of `ground`. Some tags are there in two spellings, for older and newer releases.
pub(super) fn write(name: &str, version: Version, ground: &Flat, spawn: Pos) -> Result<Vec<u8>> {
    let layers = ground.layers.iter().map(|(state, height)| compound! { "block" => state.name(), "height" => *height });
    let flat = compound! {
        "type" => "minecraft:flat",
        "settings" => compound! {
            "biome" => ground.biome.as_str(), "layers" => Tag::from_iter(layers), "features" => false, "lakes" => false,
            "structure_overrides" => Vec::new(), "structures" => compound! { "structures" => Compound::new() },
        },
    };
    // Before 1.16 there was only the overworld's generator to describe.
    let options = flat.child("settings").cloned().unwrap_or_default();
    let noise = |settings: &str, biomes: Compound| {
        compound! { "type" => "minecraft:noise", "settings" => settings, "seed" => 0i64, "biome_source" => biomes }
    };
    let nether = noise(
        "minecraft:nether",
        compound! { "type" => "minecraft:multi_noise", "preset" => "minecraft:nether", "seed" => 0i64 },
    );
    let end = noise("minecraft:end", compound! { "type" => "minecraft:the_end", "seed" => 0i64 });
    let dimensions = [("minecraft:overworld", flat), ("minecraft:the_nether", nether), ("minecraft:the_end", end)]
        .map(|(id, generator)| (id.to_owned(), compound! { "type" => id, "generator" => generator }.into()));
    let mut data = compound! {
        UNPLAYED_KEY => true, "LevelName" => name, "version" => ANVIL, "DataVersion" => version.data_version(),
        "Version" => compound! { "Id" => version.data_version(), "Name" => version.to_string(), "Series" => "main", "Snapshot" => false },
        "WorldGenSettings" => compound! {
            "seed" => 0i64, "generate_features" => false, "bonus_chest" => false, "dimensions" => Compound::from(dimensions),
        },
        "DataPacks" => compound! { "Enabled" => vec!["vanilla".into()], "Disabled" => Vec::new() },
        "GameType" => CREATIVE, "allowCommands" => true, "Difficulty" => 0i8, "hardcore" => false, "initialized" => true,
        "Time" => 0i64, "DayTime" => NOON, "LastPlayed" => 0i64, "GameRules" => compound! { "spawnRadius" => "0" },
        "SpawnX" => spawn.x, "SpawnY" => spawn.y, "SpawnZ" => spawn.z, "SpawnAngle" => 0f32,
        "spawn" => compound! { "dimension" => "minecraft:overworld", "pos" => int_array(spawn), "yaw" => 0f32, "pitch" => 0f32 },
    };
    if version.data_version() < since::PADDED_WORDS {
        data.remove("WorldGenSettings");
        data.append(&mut compound! { "generatorName" => "flat", "generatorOptions" => options, "RandomSeed" => 0i64, "MapFeatures" => false });
    }
    nbt::gzip(&compound! { "Data" => data })
}
