//! World saves: a `level.dat`, and regions of 32×32 chunks.

pub(crate) mod chunk;
mod create;
pub(crate) mod heightmap;
mod level;
mod older;
mod region;
mod save;

pub(super) use create::{create, is_unplayed};
pub(crate) use save::Save;

use crate::voxel::{Bounds, Pos};

/// The overworld's lowest and highest blocks since 1.18.
pub(crate) const HEIGHTS: std::ops::RangeInclusive<i32> = -64..=319;

/// A chunk's x and z.
pub(crate) type ChunkKey = (i32, i32);

/// The blocks of a chunk between two heights.
pub(crate) fn column((x, z): ChunkKey, heights: std::ops::RangeInclusive<i32>) -> Bounds {
    Bounds::new(Pos::new(x * 16, *heights.start(), z * 16), Pos::new(x * 16 + 15, *heights.end(), z * 16 + 15))
}

/// The chunks that a box touches, x fastest.
pub(crate) fn chunks_of(bounds: Bounds) -> impl Iterator<Item = ChunkKey> {
    let keys = bounds.sections();
    (keys.min.z..=keys.max.z).flat_map(move |z| (keys.min.x..=keys.max.x).map(move |x| (x, z)))
}
