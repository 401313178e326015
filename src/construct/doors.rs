//! Doors, which are two blocks.

use crate::voxel::{BlockState, Pos, Volume};

/// Sets both halves of a door, the lower one at `foot`.
pub(super) fn hang(volume: &mut Volume, foot: Pos, leaf: &BlockState) {
    volume.set(foot, &leaf.with("half", "lower"));
    volume.set(foot.up(1), &leaf.with("half", "upper"));
}
