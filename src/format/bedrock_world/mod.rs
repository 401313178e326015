//! A new Bedrock world, `.mcworld`: the build, standing on flat land.
//!
//! It is a zip of `level.dat` and a LevelDB `database`, which has a few records for each `chunk` and one for each
//! entity. The game makes the chunks that the build does not touch.

mod chunk;
mod database;

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::json;

use super::anvil::{ChunkKey, Footing, HEIGHTS, chunks_of};
use super::bedrock_blocks::{self, BedrockBlocks};
use super::folder;
use super::nbt::{self, Edition};
use crate::base::Result;
use crate::game::translate::{Losses, bedrock};
use crate::voxel::{Compound, Fields, Pos, Tag, Volume, compound};
use chunk::Chunks;
use database::Database;

const STORAGE_VERSION: i32 = 10;
/// That of [`bedrock::RELEASE`].
const NETWORK_VERSION: i32 = 898;
const FLAT_GENERATOR: i32 = 2;
const CREATIVE: i32 = 1;
const EASY: i32 = 1;
/// Chunks are encoded this many at a time, so that they do not all wait in memory.
const CHUNKS_AT_ONCE: usize = 128;

pub(super) fn write(volume: &Volume, name: &str, losses: &mut Losses) -> Result<Vec<u8>> {
    let footing = Footing::of(volume, HEIGHTS)?;
    let blocks = BedrockBlocks::of(volume, losses)?;
    let chunks = Chunks::new(&blocks, &footing, losses)?;

    let mut holders: BTreeMap<ChunkKey, Vec<Pos>> = BTreeMap::new();
    for &pos in &blocks.holders {
        holders.entry((pos.x >> 4, pos.z >> 4)).or_default().push(pos);
    }

    // In the order of their keys, so that the database need never merge its files.
    let mut keys: Vec<ChunkKey> = chunks_of(footing.bounds).collect();
    keys.sort_by_key(|key| chunk::prefix(*key));
    let mut database = Database::new()?;
    for keys in keys.chunks(CHUNKS_AT_ONCE) {
        let encode = |key: &ChunkKey| chunks.records(*key, holders.get(key).map_or(&[], Vec::as_slice));
        for (records, own_losses) in keys.par_iter().map(encode).collect::<Result<Vec<_>>>()? {
            database.put_all(&records)?;
            losses.extend(&own_losses);
        }
    }
    database.put_all(&entity_records(&blocks.volume, footing.by, losses)?)?;

    let name = volume.metadata.name.as_deref().unwrap_or(name).replace(char::is_control, " ");
    folder::zip("", |add| {
        add("level.dat", &level(&name, &footing)?)?;
        add("levelname.txt", name.as_bytes())?;
        database.finish(add)
    })
}

/// An id counts the times that the world has been opened, and the entities made since. These are of the first time.
fn entity_records(volume: &Volume, by: Pos, losses: &mut Losses) -> Result<Vec<database::Record>> {
    let mut records = Vec::new();
    let mut lists: BTreeMap<ChunkKey, Vec<u8>> = BTreeMap::new();
    for (entity, number) in volume.entities.iter().zip(1i64..) {
        let Some(mut tags) = bedrock_blocks::entity(entity, by, losses) else { continue };
        tags.put("UniqueID", -1 << 32 | number);

        let id = (1 << 32 | number).to_be_bytes();
        records.push(([b"actorprefix", &id[..]].concat(), nbt::to_bytes(&tags, Edition::Bedrock)?));
        lists.entry((entity.block().x >> 4, entity.block().z >> 4)).or_default().extend(id);
    }

    records.extend(lists.into_iter().map(|(key, ids)| ([b"digp", &chunk::prefix(key)[..]].concat(), ids)));
    Ok(records)
}

fn level(name: &str, footing: &Footing) -> Result<Vec<u8>> {
    let layers: Vec<_> = footing.layers().map(|(name, count)| json!({ "block_name": name, "count": count })).collect();
    let flat = json!({
        "biome_id": chunk::PLAINS, "block_layers": layers, "encoding_version": 6,
        "structure_options": null, "world_version": "version.post_1_18",
    });
    let release = Tag::from_iter(bedrock::RELEASE.into_iter().chain([0, 0]));
    let Pos { x, y, z } = footing.spawn;

    let tags: Compound = compound! {
        "LevelName" => name, "StorageVersion" => STORAGE_VERSION, "NetworkVersion" => NETWORK_VERSION,
        "lastOpenedWithVersion" => release.clone(), "MinimumCompatibleClientVersion" => release,
        "InventoryVersion" => bedrock::RELEASE.map(|part| part.to_string()).join("."), "baseGameVersion" => "*",
        "Generator" => FLAT_GENERATOR, "FlatWorldLayers" => flat.to_string(), "RandomSeed" => 0i64,
        "GameType" => CREATIVE, "Difficulty" => EASY, "commandsEnabled" => true, "hasBeenLoadedInCreative" => true,
        "SpawnX" => x, "SpawnY" => y, "SpawnZ" => z, "spawnradius" => 0,
        "Time" => 1000i64, "currentTick" => 0i64, "LastPlayed" => 0i64, "worldStartCount" => 0xFFFF_FFFEi64,
        "spawnMobs" => true, "MultiplayerGame" => true, "LANBroadcast" => true,
    };
    let body = nbt::to_bytes(&tags, Edition::Bedrock)?;
    Ok([&STORAGE_VERSION.to_le_bytes()[..], &(body.len() as i32).to_le_bytes(), &body].concat())
}
