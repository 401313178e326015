//! Mazes and crypts in the world. `way_in` finds where one can be entered from its side, and `seat` where it and its
//! stairs go on open ground. `inner` has those that belong to a building: a tower's maze, and a church's crypt.

mod inner;
mod seat;
mod way_in;

pub(crate) use inner::{Crypt, DrawnLevel, InnerLevels, tower_maze};
pub(crate) use seat::{LevelSeat, flight, on_open_ground};
pub(crate) use way_in::{STAIRWELL, Shape, WayIn, with_a_way_in};
