//! Torches for dark ground that no lamp was planned for, such as a pocket between walls or a cave over a crypt.

use crate::voxel::{Direction, Pos};

/// Whether a torch stands within `reach` of `feet`, in a straight line that `is_open`.
pub(super) fn is_one_in_sight(
    feet: Pos,
    reach: i32,
    is_open: impl Fn(Pos) -> bool,
    is_torch: impl Fn(Pos) -> bool,
) -> bool {
    let line = |side: Direction| (1..=reach).map(move |out| feet + side.offset() * out).take_while(|it| is_open(*it));
    Direction::HORIZONTAL.into_iter().flat_map(line).any(is_torch)
}
