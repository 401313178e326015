//! `/chunks`, `/heightmap`, `/biomes` and `/buildarea`.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::{Call, blocks, json_text, reply};
use crate::base::{Error, Result};
use crate::format::anvil::{self, HEIGHTS, chunk, heightmap};
use crate::format::nbt::{self, Edition, Writer, kind};
use crate::game::translate::short;
use crate::server::net::failure;
use crate::voxel::{BlockState, Bounds, Compound, Pos, Tag, compound};

/// 1,024 blocks square, at any alignment.
const MOST_CHUNKS: u64 = 66 * 66;
const MOST_COLUMNS: u64 = 2048 * 2048;

fn no_build_area() -> Response {
    failure(
        StatusCode::NOT_FOUND,
        "No build area is specified. Use the setbuildarea command, or start the server with --build-area.",
    )
}

pub(super) fn build_area(call: &Call) -> Response {
    let Some(Bounds { min, max }) = call.shared.store.read().build_area else { return no_build_area() };
    Json(json!({ "xFrom": min.x, "yFrom": min.y, "zFrom": min.z, "xTo": max.x, "yTo": max.y, "zTo": max.z }))
        .into_response()
}

pub(super) fn biomes(call: &Call) -> Result<Response> {
    let biome = json!(call.shared.store.read().biome).to_string();
    let entry = |Pos { x, y, z }| {
        format!(r#"{{"id":{},"x":{x},"y":{y},"z":{z}}}"#, if HEIGHTS.contains(&y) { &biome } else { r#""""# })
    };
    Ok(json_text(format!("[{}]", blocks::listed(call)?.map(entry).collect::<Vec<_>>().join(","))))
}

/// A box with only its x and z.
fn flattened(bounds: Bounds) -> Bounds {
    Bounds::new(Pos { y: 0, ..bounds.min }, Pos { y: 0, ..bounds.max })
}

/// NBT in the form that the request accepts: text, or binary and perhaps gzipped.
pub(super) fn nbt_reply(call: &Call, write: impl FnOnce(Writer) -> Result<Vec<u8>>) -> Result<Response> {
    /// Text takes many times the memory of binary.
    const MOST_TEXT_BYTES: u64 = 256 << 20;
    if call.header_has(header::ACCEPT, "text/plain") {
        let root = nbt::parse(&write(Writer::plain(Edition::Java))?, Edition::Java, MOST_TEXT_BYTES)?;
        Ok(reply("text/plain; charset=UTF-8", nbt::text::print(&root)))
    } else if call.header_has(header::ACCEPT_ENCODING, "gzip") {
        Ok(([(header::CONTENT_ENCODING, "gzip")], reply("application/octet-stream", write(Writer::gzipped(""))?))
            .into_response())
    } else {
        Ok(reply("application/octet-stream", write(Writer::plain(Edition::Java))?))
    }
}

pub(super) fn chunks(call: &Call) -> Result<Response> {
    let (usual, biome) = {
        let contents = call.shared.store.read();
        (contents.build_area.map(|area| flattened(area.sections())), contents.biome.clone())
    };
    let keys = call.query.area(usual, MOST_CHUNKS)?.map(flattened);
    let (first, size) = keys.map_or_else(Default::default, |keys| (keys.min, keys.size()));
    keys.map_or(Ok(()), |keys| [keys.min, keys.max].iter().try_for_each(|key| (*key * 16).checked().map(drop)))?;
    nbt_reply(call, |mut out| {
        out.entries(&compound! { "ChunkX" => first.x, "ChunkZ" => first.z, "ChunkDX" => size.x, "ChunkDZ" => size.z });
        out.list("Chunks", kind::COMPOUND, keys.map_or(0, Bounds::cells));
        for Pos { x, z, .. } in keys.into_iter().flat_map(Bounds::positions) {
            let blocks = call.shared.store.read().copy(anvil::column((x, z), HEIGHTS));
            let tags: Compound = chunk::create(&blocks, (x, z), &biome);
            out.payload(&Tag::Compound(tags));
        }
        out.finish()
    })
}

pub(super) fn heightmap(call: &Call) -> Result<Response> {
    let usual = call.shared.store.read().build_area.map(flattened);
    if usual.is_none() && call.query.text("dx").is_none() {
        return Ok(no_build_area());
    }
    let Some(area) = call.query.area(usual, MOST_COLUMNS)?.map(flattened) else { return Ok(json_text("[]".into())) };
    if area.sections().cells() > 4 * MOST_CHUNKS {
        return Err(Error::too_large(format!("the area crosses more than the limit of {} chunks", 4 * MOST_CHUNKS)));
    }
    let kind = call.query.text("type").unwrap_or("WORLD_SURFACE").to_ascii_uppercase();
    heightmap::Traits::of(&BlockState::air())
        .count_in(&kind)
        .ok_or_else(|| Error::invalid(format!("heightmap type {kind} does not exist")))?;
    let ignored: Option<Vec<&str>> =
        call.query.text("blocks").map(|names| names.split(',').map(|name| short(name.trim())).collect());
    if ignored.iter().flatten().any(|name| name.starts_with('#')) {
        return Err(Error::invalid("this server has no block tags; list the blocks by name"));
    }
    let counts = |state: &BlockState| match &ignored {
        Some(ignored) => !ignored.contains(&state.short_name()),
        None => heightmap::Traits::of(state).count_in(&kind) == Some(true),
    };
    let (low, high) =
        call.query.text("ybounds").map_or(("", ""), |range| range.split_once("..").unwrap_or((range, range)));
    let limit = |text: &str, usual: i32| {
        if text.is_empty() { Ok(usual) } else { text.parse().map_err(|_| Error::invalid("write yBounds as MIN..MAX")) }
    };
    let inside = |y: i32| y.clamp(*HEIGHTS.start(), *HEIGHTS.end());
    let heights = inside(limit(low, i32::MIN)?)..=inside(limit(high, i32::MAX)?);

    let mut rows = vec![vec![0; area.size().z as usize]; area.size().x as usize];
    for key in anvil::chunks_of(area) {
        let blocks = call.shared.store.read().copy(anvil::column(key, HEIGHTS));
        let tops =
            heightmap::columns(&blocks, key, heights.clone(), &blocks.palette().iter().map(counts).collect::<Vec<_>>());
        for (pos, top) in anvil::column(key, 0..=0).positions().zip(tops).filter(|(pos, _)| area.contains(*pos)) {
            rows[(pos.x - area.min.x) as usize][(pos.z - area.min.z) as usize] = top;
        }
    }
    Ok(Json(rows).into_response())
}
