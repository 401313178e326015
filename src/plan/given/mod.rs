//! What a user drew, or what we wrote, laid on the ground. A feature that is as we wrote it keeps its heights. Any
//! other keeps its shape, and has its heights worked out. One that cannot be built is an error that names it.
//!
//! `lay` sets the order, on one `canvas`: `walls`, then `ways`, `buildings` and `grounds`, which `join` makes one
//! network. `whole` makes a plan of a file of ours, and `sketch` a start for the planner of any other.

mod buildings;
mod canvas;
mod grounds;
mod join;
mod lay;
pub(super) mod sketch;
mod uses;
mod walls;
mod ways;
pub(super) mod whole;

pub(super) use grounds::kept_out;
