//! The height and colour of the land on a coarse grid: the page's map, and what it draws far away.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::base::{Error, Result};
use crate::game::Colour;
use crate::view::appearance::Appearance;
use crate::view::tint::Tint;
use crate::voxel::{Bounds, Pos, Section, Volume};

/// The grid has at most this many points each way.
const POINTS: u32 = 256;

/// Zlib in base64.
pub(super) fn packed(pieces: impl IntoIterator<Item = Vec<u8>>) -> Result<String> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::new(4));
    for piece in pieces {
        packer.write_all(&piece).map_err(Error::invalid)?;
    }
    Ok(STANDARD.encode(packer.finish().map_err(Error::invalid)?))
}

/// Each point is red, green, blue, an opacity that is 0 over nothing, and two bytes of height above the corner.
pub(super) fn of(volume: &Volume, bounds: Option<Bounds>, tint: Tint) -> Result<Value> {
    let Some(bounds) = bounds else { return Ok(Value::Null) };
    let top_colour = |state| {
        // Flowers and fences are too small to stand for a column.
        let parts = Appearance::of(state, tint).look.parts;
        parts
            .iter()
            .rev()
            .find(|it| it.cuboid[3] - it.cuboid[0] == 16 || it.cuboid[5] - it.cuboid[2] == 16)
            .map(|it| it.top)
    };
    let colours: Vec<Option<Colour>> = volume.palette().iter().map(top_colour).collect();

    let mut stacks: FxHashMap<[i32; 2], Vec<(i32, &Section)>> = FxHashMap::default();
    for (key, section) in volume.sections() {
        if !matches!(section, Section::Uniform(id) if colours[id.index()].is_none()) {
            stacks.entry([key.x, key.z]).or_default().push((key.y, section));
        }
    }
    for stack in stacks.values_mut() {
        stack.sort_unstable_by_key(|(level, _)| std::cmp::Reverse(*level));
    }

    let point = |x: i32, z: i32| {
        let stack = stacks.get(&[x >> 4, z >> 4])?.iter();
        let mut column = stack.flat_map(|(level, section)| (0..16).rev().map(move |y| (level * 16 + y, section)));
        column.find_map(|(y, section)| {
            let [red, green, blue, _] = colours[section.get(Section::cell(Pos::new(x, y, z))).index()]?;
            let [low, high] = u16::try_from((y - bounds.min.y).max(0)).unwrap_or(u16::MAX).to_le_bytes();
            Some([red, green, blue, u8::MAX, low, high])
        })
    };

    let Pos { x: width, z: depth, .. } = bounds.size();
    let step = width.max(depth).unsigned_abs().div_ceil(POINTS) as usize;
    let (xs, zs) = ((bounds.min.x..=bounds.max.x).step_by(step), (bounds.min.z..=bounds.max.z).step_by(step));
    let rows = zs.clone().map(|z| xs.clone().flat_map(|x| point(x, z).unwrap_or_default()).collect());
    Ok(json!({ "corner": bounds.min, "step": step, "size": [xs.clone().count(), zs.count()], "points": packed(rows)? }))
}
