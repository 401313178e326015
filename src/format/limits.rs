//! How large a file may be. `docs/formats.md` states the same figures.

use crate::base::{Error, Result};
use crate::voxel::{Bounds, Pos};

/// A file on disk.
pub(crate) const FILE_BYTES: u64 = 1 << 30;
/// The memory that one file's tags may take once unpacked.
pub(crate) const UNPACKED_BYTES: u64 = 2 << 30;
/// The game's own limit on lists and compounds inside one another.
pub(crate) const NESTING: usize = 512;
/// 16³ sections in one box: 2048 × 512 × 2048 blocks.
const SECTIONS: u64 = 1 << 19;

/// The box of `size` blocks at `min`, if it is one that we can hold.
pub(crate) fn checked_box(min: Pos, size: Pos) -> Result<Bounds> {
    if size.x < 1 || size.y < 1 || size.z < 1 {
        return Err(Error::invalid(format!("the size {}×{}×{} is not positive", size.x, size.y, size.z)));
    }
    if size.checked().is_err() {
        return Err(too_large(size));
    }
    check_box(Bounds::sized(min.checked()?, size))
}

/// Refuses a box with more blocks than can be read or written in one piece.
pub(crate) fn check_box(bounds: Bounds) -> Result<Bounds> {
    let at_origin = bounds.moved(-bounds.min);
    if at_origin.sections().cells() > SECTIONS { Err(too_large(bounds.size())) } else { Ok(bounds) }
}

impl Bounds {
    /// Fails for a box that is beyond the world's edge, or larger than a file or a placement may be.
    pub fn checked(self) -> Result<Self> {
        check_box(Self::new(self.min.checked()?, self.max.checked()?))
    }
}

fn too_large(Pos { x, y, z }: Pos) -> Error {
    Error::too_large(format!(
        "the size {x}×{y}×{z} is over the limit of 2048×512×2048 blocks, or as many in another shape"
    ))
}
