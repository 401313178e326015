//! What each Minecraft version knows: blocks, renames, shapes, support, light, colour, rotation.
//!
//! The facts are tables in `data/`. `version` lists the releases, and `blocks` the blocks of each with their
//! properties. The rest answer questions about one block state: `body` what a player and light meet, `support` what
//! holds it in place, `colour` and `look` how it is drawn. `paint` goes from a colour back to a block, and
//! `materials` from a block to the items that place it. `placing` orders blocks for a game that is running. A mod's
//! block answers as its `twin` does. `villagers` knows their workstations and their food.
//!
//! Four parts change whole volumes: `connect` joins fences and stairs to their neighbours, `turn` rotates and mirrors,
//! `replace` swaps blocks and their families, and `translate` carries a volume to another release or edition.

mod blocks;
mod body;
mod colour;
mod connect;
mod light;
mod look;
mod materials;
pub(crate) mod paint;
pub(crate) mod placing;
mod replace;
mod stacks;
mod support;
pub(crate) mod translate;
mod turn;
pub(crate) mod twin;
mod version;
mod villagers;

pub(crate) use blocks::{Blocks, Definition};
pub(crate) use body::{Body, Cuboid, blast_resistance, holds_water};
pub(crate) use colour::{Colour, colour};
pub(crate) use connect::connect;
pub(crate) use light::{Light, Shade};
pub(crate) use look::Look;
pub use materials::Material;
pub(crate) use materials::items_for;
pub use replace::{Replaced, Replacement};
pub(crate) use stacks::stack_size;
pub(crate) use support::{falls, holds, support};
pub use turn::Turn;
pub use version::Version;
pub(crate) use villagers::{JOB_SITES, is_a_crop, is_also_furniture, profession_at};
