//! The third stage of a settlement: each thing in a plan becomes blocks. Nothing here decides where.
//!
//! `settlement` sets the order of the works, which all write to one `land`, with the materials of a `kit`. There is a
//! folder for each thing that is made: `street`, `wall`, `building` (drawn alone, then put on its ground by `lots`),
//! `landscape`, `people`, and `level` for mazes and dungeons. `assembly` builds maps that take no notice of the ground.
//! `text` writes signs and books, `doors` hangs doors, `lights` sets those of walls and dark corners, `finish` completes
//! block states, `draws` names the random streams, and `summary` tells what was built.
//! `village` draws the pieces from which the game itself assembles one.

pub(crate) mod assembly;
mod building;
mod doors;
mod draws;
mod finish;
mod kit;
mod land;
mod landscape;
pub(crate) mod level;
mod lights;
mod lots;
mod people;
pub(crate) mod settlement;
mod street;
mod summary;
mod text;
pub(crate) mod village;
mod wall;

pub(crate) use finish::without_a_twin;
pub(crate) use kit::Kit;
pub use level::PlacedLevel;
pub(crate) use lots::{OwnBuilder, alone};
pub use summary::{Building, Summary};
