//! A Bedrock behaviour pack, `.mcpack`, whose function loads the build in tiles where the player stands.

use std::hash::Hasher;

use serde_json::json;
use twox_hash::XxHash64;

use super::bedrock_blocks::BedrockBlocks;
use super::pack_names::{Namespace, label};
use super::{Function, dense, folder, limits, mcstructure};
use crate::base::{Result, seed};
use crate::game::translate::{Losses, bedrock};
use crate::voxel::{Pos, Volume};

/// The most that one structure may hold.
const TILE: Pos = Pos::new(64, 384, 64);

/// `stem` is the name of the pack's file.
pub(super) fn write(
    volume: &Volume,
    namespace: Option<Namespace>,
    stem: &str,
    losses: &mut Losses,
) -> Result<(Vec<u8>, Function)> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let blocks = BedrockBlocks::of(volume, losses)?;

    let mut tiles = Vec::new();
    let mut hasher = XxHash64::with_seed(0);
    for tile in bounds.tiles(TILE) {
        let file = mcstructure::write_part(&blocks, tile, losses)?;
        hasher.write(&file);
        tiles.push((tile.min - bounds.min, file));
    }

    let namespace = match namespace {
        Some(namespace) => namespace.to_string(),
        None => format!("{}_{:08x}", label(stem), hasher.finish() as u32),
    };
    hasher.write(namespace.as_bytes());
    let id = format!("{namespace}/build");
    let name = volume.metadata.name.as_deref().unwrap_or(&namespace);

    let file = folder::zip("", |add| {
        add("manifest.json", manifest(name, &id, hasher.finish()).as_bytes())?;
        let mut function = String::new();
        for (Pos { x, y, z }, file) in tiles {
            add(&format!("structures/{namespace}/{x}_{y}_{z}.mcstructure"), &file)?;
            function += &format!("structure load \"{namespace}:{x}_{y}_{z}\" ~{x} ~{y} ~{z}\n");
        }
        add(&format!("functions/{id}.mcfunction"), function.as_bytes())
    })?;
    Ok((file, Function { id, place: None, needs_a_witness: true }))
}

/// The game tells packs apart by their UUIDs, so these follow from the contents.
fn manifest(name: &str, function: &str, digest: u64) -> String {
    let uuid = |part: i64| {
        let [high, low] = [0, 1].map(|half| u128::from(seed::derive(digest, &[part, half])));
        uuid::Builder::from_random_bytes((high << 64 | low).to_be_bytes()).into_uuid().to_string()
    };
    let manifest = json!({
        "format_version": 2,
        "header": {
            "name": name, "description": format!("Made by voxwright. Run /function {function}"),
            "uuid": uuid(0), "version": [1, 0, 0], "min_engine_version": bedrock::RELEASE,
        },
        "modules": [{ "type": "data", "uuid": uuid(1), "version": [1, 0, 0] }],
    });
    format!("{manifest:#}\n")
}
