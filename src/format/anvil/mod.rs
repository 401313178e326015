//! World saves: a `level.dat`, and for each dimension regions of 32×32 chunks.
//!
//! `create` writes a new save, and `save` and `edit` read and change one that is there. `layout` finds a
//! dimension's folder, in a `tree` that is on disk or in a zip archive. `region` and `chunk` are the
//! containers, `level` the fixed files, and `flat` the superflat ground that gives a new build its `footing`.
//! Beside its blocks a save keeps `biomes`, `entities`,
//! points of interest (`poi`), and some things `outside` any chunk.

mod biomes;
pub(crate) mod chunk;
mod create;
mod edit;
mod entities;
mod flat;
mod footing;
pub(crate) mod heightmap;
mod layout;
mod level;
mod older;
mod outside;
mod poi;
mod region;
mod save;
mod tree;

pub(super) use create::{NEW_SAVE, create};
pub(super) use footing::Footing;
pub(crate) use layout::Dimension;
pub(crate) use outside::{count_maps, note_maps};
pub(crate) use save::Save;

use std::collections::BTreeSet;

use crate::voxel::{Bounds, Entity, Pos};

/// The overworld's lowest and highest blocks since 1.18.
pub(crate) const HEIGHTS: std::ops::RangeInclusive<i32> = -64..=319;

/// The same before 1.18.
pub(super) const OLD_HEIGHTS: std::ops::RangeInclusive<i32> = 0..=255;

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

/// Mobs walk; this is how far along x and z they are looked for.
pub(crate) const ROAMING: i32 = 64;

/// The chunks within `reach` blocks of any of these entities.
pub(crate) fn chunks_around(entities: &[Entity], reach: i32) -> BTreeSet<ChunkKey> {
    let mut chunks = BTreeSet::new();
    for entity in entities {
        let feet = entity.block();
        chunks.extend(chunks_of(Bounds::new(feet, feet).grown(Pos::new(reach, 0, reach))));
    }
    chunks
}

/// Which of its section's 64 biome cells holds a position: x fastest, then z, then y.
pub(crate) fn biome_cell(pos: Pos) -> usize {
    ((pos.y & 12) << 2 | pos.z & 12 | (pos.x & 12) >> 2) as usize
}
