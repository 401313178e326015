//! How a build stands in a new flat world, of either edition.

use std::ops::RangeInclusive;

use super::flat::Flat;
use crate::base::{Error, Result};
use crate::format::{dense, limits};
use crate::voxel::{Bounds, Pos, Volume};

const GROUND_DEPTH: i32 = 4;

pub(in crate::format) struct Footing {
    /// Where the build is in the world.
    pub(in crate::format) bounds: Bounds,
    /// How far it has moved to get there.
    pub(in crate::format) by: Pos,
    pub(in crate::format) spawn: Pos,
    pub(super) ground: Flat,
}

impl Footing {
    /// The build keeps its coordinates, unless it has to move up or down to fit in the world.
    pub(in crate::format) fn of(volume: &Volume, heights: RangeInclusive<i32>) -> Result<Self> {
        let own = limits::check_box(dense::bounds_of(volume)?)?;
        let (floor, ceiling) = heights.into_inner();
        // A build at the very bottom would have no ground around it.
        let lift = (ceiling - own.max.y).min((floor + GROUND_DEPTH - own.min.y).max(0));
        if own.min.y + lift < floor {
            let (height, room) = (own.size().y, ceiling - floor + 1);
            return Err(Error::too_large(format!("the build is {height} blocks high, and this world {room}")));
        }

        let by = Pos::new(0, lift, 0);
        let bounds = own.moved(by);
        let spawn = bounds.min + volume.metadata.spawn.unwrap_or(Pos::new(bounds.size().x / 2, 0, -4));
        Ok(Self { bounds, by, spawn, ground: Flat::of_depth(bounds.min.y - floor) })
    }

    /// The ground's blocks from the bottom up, each with its thickness.
    pub(in crate::format) fn layers(&self) -> impl Iterator<Item = (&str, i32)> {
        self.ground.layers()
    }
}
