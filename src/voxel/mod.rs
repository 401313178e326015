//! Positions, bounds, block states and [`Volume`]. x runs east, y up and z south.

mod bounds;
mod bulk;
mod pos;
mod section;
mod state;
mod tag;
mod volume;

pub use bounds::Bounds;
pub(crate) use pos::Direction;
pub use pos::Pos;
pub(crate) use section::{BlockId, SECTION_CELLS, Section};
pub use state::BlockState;
pub use tag::{BlockEntity, Compound, Entity, Tag};
pub(crate) use tag::{Fields, compound};
pub use volume::{Metadata, Volume};
