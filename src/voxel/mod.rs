//! Positions, bounds, block states and [`Volume`]. x runs east, y up and z south.
//!
//! A volume is a palette and sparse 16³ sections (`volume`, `section`, `cell`), with the block entities and
//! entities that carry [`Tag`]s (`entity`, `tag`). `paste`, `edit`, `erase`, `array` and `bulk` change many
//! cells at once, and `positions` finds the coordinates inside tags, so that they move with the blocks.
//! For large sites, `packed` keeps sections small and `table` finds them quickly. `ties` says what a volume's
//! coordinates and unset cells mean.
//!
//! A [`Tag`] converts to and from a `fastnbt::Value`, and so to and from any serde type.

mod array;
mod bounds;
mod bulk;
mod cell;
mod edit;
mod entity;
#[cfg(feature = "server")]
mod erase;
mod interchange;
mod packed;
mod paste;
mod pos;
pub(crate) mod positions;
mod section;
mod state;
mod table;
mod tag;
mod ties;
mod volume;

pub use bounds::Bounds;
pub(crate) use cell::{BlockId, SECTION_CELLS};
pub use entity::{BlockEntity, Entity};
pub(crate) use entity::{forget_uuid, put_uuid, uuid_in, uuids_of, with_uuids};
pub(crate) use pos::Direction;
pub use pos::Pos;
pub(crate) use section::Section;
pub use state::BlockState;
pub(crate) use table::{Marks, Window};
pub use tag::{Compound, Tag};
pub(crate) use tag::{Fields, compound};
pub(crate) use ties::{Home, Ties};
pub use volume::{Metadata, Volume};
pub(crate) use volume::{Region, Tick};
