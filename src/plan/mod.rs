//! The second stage of a settlement: what goes where, heights included, before any block is chosen.
//!
//! A plan is its `features`. `finish` works out all that follows from them, with the raster that `claims` paints,
//! their `names` and their `figures`, and gives the `whole`. So a plan can be written to a `file`, read from one, and
//! `turn`ed. What a user drew or changed is laid by `given`.
//!
//! `order` chooses a seat by `siting`, and `region` adds villages. Each place has a `draft`, and claims columns on a
//! `board`, on which every way joins every other. `compose` lists the steps, which are functions of those two:
//! `reserve` sets tiles aside, `maps` runs the generators on a `tiling`, and `ways` routes their streets at a walkable
//! grade. `defences` draws walls, `harbour` quays, `lots` building plots, `farms` fields, and `districts` quarters.
//!
//! A draft starts with its `character`, and `livelihood` sites the great work and the marks that follow from that.
//! `span` keeps the ground under an aqueduct.
//!
//! `demand` sizes a recipe's numbers and `counts` holds it to them; `refusal` says why there is no plan. `pieces` seats
//! maps that ignore the ground, and `level` mazes and crypts.

mod board;
mod brief;
mod character;
mod claims;
mod compose;
mod counts;
mod defences;
mod demand;
mod districts;
mod draft;
mod draws;
mod farms;
mod features;
mod figures;
mod file;
mod finish;
mod given;
mod harbour;
pub(crate) mod level;
mod livelihood;
mod lots;
mod maps;
mod names;
mod order;
mod pieces;
mod refusal;
mod region;
mod reserve;
mod shape;
mod siting;
mod span;
mod tiling;
mod turn;
mod waymarks;
mod ways;
mod whole;

pub use crate::catalogue::{Farming, Purpose};
pub(crate) use board::{Claim, Spot, Surface};
pub(crate) use brief::Brief;
pub(crate) use demand::side_for_counts;
pub(crate) use features::Span;
pub use features::{
    District, Facing, Farm, Footing, Gate, Lot, Origin, Place, Rank, Reason, Square, SquareKind, Street, Stretch,
    StretchKind, Tower, Wall,
};
pub use figures::{Figures, Origins, Repairs, Shares};
pub use file::PlanFile;
pub(crate) use names::facts_of;
pub(crate) use order::plan;
pub use whole::{Plan, Use};
