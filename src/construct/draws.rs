//! The random streams of the works.

use crate::base::seed::{self, Stream};

/// What a stream decides. Each has its own number, so that one more draw for one changes nothing of another.
#[derive(Clone, Copy)]
pub(super) enum Draw {
    /// A building's palette, or a farm's border and crop.
    Materials = 1,
    /// A building's wings, ornaments and rooms.
    Design = 2,
    WallTowerRoofs = 14,
    Quarter = 15,
    LoneBuilding = 16,
    YardProps = 17,
    Names = 18,
    MovingIn = 19,
    Gardens = 20,
    RoadsideTrees = 21,
    Chronicle = 22,
    Papers = 23,
    Traffic = 24,
}

impl Draw {
    pub(super) fn stream(self, seed: u64) -> Stream {
        seed::stream(seed, &[self as i64])
    }
}
