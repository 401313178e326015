//! `/chunks`, `/biomes` and `/buildarea`.

use std::sync::Mutex;

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::query::flattened;
use super::{Call, cells, reply};
use crate::base::Result;
use crate::format::anvil::{self, HEIGHTS, chunk};
use crate::format::nbt::{self, Edition, Writer, kind};
use crate::server::lock;
use crate::server::net::failure;
use crate::voxel::{Bounds, Fields, Pos, Tag, compound};

/// 1,024 blocks square, at any alignment.
pub(super) const MOST_CHUNKS: u64 = 66 * 66;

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
    let area = cells::area(call)?;
    let contents = call.shared.store.read();

    let mut known = FxHashMap::default();
    Ok(cells::list(area, |pos, kinds| {
        let biome = if HEIGHTS.contains(&pos.y) { contents.biome_at(pos) } else { "" };
        *known.entry(biome).or_insert_with(|| kinds.add(format!(r#""id":{}"#, json!(biome))))
    }))
}

/// NBT in the form that the request accepts: text, or binary and perhaps gzipped.
pub(super) fn nbt_reply(call: &Call, write: impl FnOnce(Writer) -> Result<Vec<u8>>) -> Result<Response> {
    /// Text takes many times the memory of binary, so one reply is made at a time.
    const MOST_TEXT_BYTES: u64 = 256 << 20;
    static PRINTING: Mutex<()> = Mutex::new(());

    if call.header_has(header::ACCEPT, "text/plain") {
        let _alone = lock(&PRINTING);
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
    let in_chunks = |area: Bounds| flattened(area.sections());
    let usual = call.shared.store.read().build_area.map(in_chunks);
    let keys = call.within_build_area(flattened(call.query.area(usual, MOST_CHUNKS)?), in_chunks);
    let mut first = Pos::default();
    let mut size = Pos::default();
    if let Some(keys) = keys {
        (keys.min * 16).checked()?;
        (keys.max * 16).checked()?;
        first = keys.min;
        size = keys.size();
    }

    nbt_reply(call, |mut out| {
        out.entries(&compound! { "ChunkX" => first.x, "ChunkZ" => first.z, "ChunkDX" => size.x, "ChunkDZ" => size.z });
        out.list("Chunks", kind::COMPOUND, keys.map_or(0, Bounds::cells));
        for Pos { x, z, .. } in keys.into_iter().flat_map(Bounds::positions) {
            let contents = call.shared.store.read();
            let mut tags = chunk::create(&contents.copy(anvil::column((x, z), HEIGHTS)), (x, z), &contents.biome);
            for section in tags.children_mut("sections") {
                let own = section.int("Y").and_then(|y| contents.biomes().section_tags(Pos::new(x, y, z)));
                section.put_some("biomes", own);
            }
            drop(contents);
            out.payload(&Tag::Compound(tags));
        }
        out.finish()
    })
}
