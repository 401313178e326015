//! `/heightmap`.

use std::ops::RangeInclusive;

use axum::Json;
use axum::response::{IntoResponse, Response};

use super::Call;
use super::query::flattened;
use super::terrain::MOST_CHUNKS;
use crate::base::{Error, Result};
use crate::format::anvil::{self, HEIGHTS, heightmap};
use crate::game::translate::{full, short};
use crate::game::{Version, holds_water};
use crate::server::command::split_balanced;
use crate::server::edit::parse_block;
use crate::server::tables::BlockTag;
use crate::voxel::{BlockState, Bounds};

const MOST_COLUMNS: u64 = 2048 * 2048;

/// One entry of `blocks`: something to look through.
enum Transparent {
    Block(String),
    State(BlockState),
    Tag(BlockTag),
    /// The fluid tag, which waterlogged blocks have too.
    Water,
}

impl Transparent {
    fn parse_list(mut list: &str, version: Version) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        while !list.is_empty() {
            let (entry, rest) = split_balanced(list, &[',']);
            all.push(match entry.trim().strip_prefix('#').map(short) {
                Some("water") => Self::Water,
                Some("lava") => Self::Block(full("lava")),
                Some(tag) => Self::Tag(BlockTag::named(tag, version)?),
                None if entry.contains('=') => Self::State(parse_block(entry.trim(), version)?.0),
                None => Self::Block(full(entry.trim().trim_end_matches("[]"))),
            });
            list = rest.strip_prefix(',').unwrap_or(rest);
        }
        Ok(all)
    }

    fn covers(&self, state: &BlockState) -> bool {
        match self {
            Self::Block(name) => state.name() == name,
            Self::State(own) => state == own,
            Self::Tag(tag) => tag.contains(state),
            Self::Water => holds_water(state),
        }
    }
}

/// The heights to search. With `blocks`, the mod leaves out the upper bound.
fn heights(call: &Call) -> Result<RangeInclusive<i32>> {
    let given = call.query.text("ybounds");
    let (low, high) = given.map_or(("", ""), |range| range.split_once("..").unwrap_or((range, range)));
    let limit = |text: &str, usual: i32| {
        let y = if text.is_empty() {
            Ok(usual)
        } else {
            text.parse().map_err(|_| Error::invalid("write yBounds as MIN..MAX"))
        };
        y.map(|y| y.clamp(*HEIGHTS.start(), *HEIGHTS.end() + 1))
    };

    let low = limit(low, i32::MIN)?.min(*HEIGHTS.end());
    let mut high = limit(high, i32::MAX)?;
    if call.query.text("blocks").is_some() && low < high {
        high -= 1;
    }
    Ok(low..=high.min(*HEIGHTS.end()))
}

pub(super) fn get(call: &Call) -> Result<Response> {
    let usual = call.shared.store.read().build_area.map(flattened);
    let area = flattened(call.query.area(usual, MOST_COLUMNS)?);
    let area: Bounds = call.within_build_area(area, flattened).unwrap_or(area);
    if area.sections().cells() > 4 * MOST_CHUNKS {
        return Err(Error::too_large(format!("the area crosses more than the limit of {} chunks", 4 * MOST_CHUNKS)));
    }

    let version = call.shared.store.version;
    let transparent = call.query.text("blocks").map(|list| Transparent::parse_list(list, version)).transpose()?;
    let kind = call.query.text("type").unwrap_or("WORLD_SURFACE").to_ascii_uppercase();
    let kind = kind.trim_end_matches("_WG");
    if transparent.is_none() && heightmap::Traits::of(&BlockState::air()).count_in(kind).is_none() {
        return Err(Error::invalid(format!("heightmap type {kind} does not exist")));
    }
    let counts = |state: &BlockState| match &transparent {
        Some(transparent) => !transparent.iter().any(|entry| entry.covers(state)),
        None => heightmap::Traits::of(state).count_in(kind) == Some(true),
    };

    let heights = heights(call)?;
    // Where it finds nothing, the mod's own search ends one above its floor.
    let least = if transparent.is_some() { heights.start() + 1 } else { *heights.start() };

    let mut rows = vec![vec![0; area.size().z as usize]; area.size().x as usize];
    for key in anvil::chunks_of(area) {
        let blocks = call.shared.store.read().copy(anvil::column(key, HEIGHTS));
        let tops =
            heightmap::columns(&blocks, key, heights.clone(), &blocks.palette().iter().map(counts).collect::<Vec<_>>());
        for (pos, top) in anvil::column(key, 0..=0).positions().zip(tops).filter(|(pos, _)| area.contains(*pos)) {
            rows[(pos.x - area.min.x) as usize][(pos.z - area.min.z) as usize] = top.max(least);
        }
    }
    Ok(Json(rows).into_response())
}
