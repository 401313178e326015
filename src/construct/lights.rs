//! The lights that are no prop: on walls, and in dark corners such as a pocket between walls or a cave over a crypt.

use crate::catalogue::{Palette, Role};
use crate::game::{Body, Turn};
use crate::voxel::{BlockState, Direction, Pos};

/// For the outside of a wall that has this `facing`.
pub(super) fn on_a_wall(palette: &Palette, facing: Direction) -> BlockState {
    Turn::quarters(facing as u8).state(palette[Role::WallLight].block())
}

/// Where a floor light goes to light someone's `feet`. One that they would bump into is let into the floor.
pub(super) fn at_the_feet(light: &BlockState, feet: Pos) -> Pos {
    if Body::of(light).is_full_cube() { feet.up(-1) } else { feet }
}

/// Whether one is within `reach` of `feet`, in a straight line that `is_open`.
pub(super) fn is_one_in_sight(
    feet: Pos,
    reach: i32,
    is_open: impl Fn(Pos) -> bool,
    is_lit_at: impl Fn(Pos) -> bool,
) -> bool {
    let line = |side: Direction| (1..=reach).map(move |out| feet + side.offset() * out).take_while(|it| is_open(*it));
    Direction::HORIZONTAL.into_iter().flat_map(line).any(is_lit_at)
}
