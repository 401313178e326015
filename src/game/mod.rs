//! What each Minecraft version knows: blocks, renames, shapes, support, light, colour, rotation.

mod blocks;
mod body;
mod colour;
mod connect;
mod look;
mod support;
pub(crate) mod translate;
mod turn;
mod version;

pub(crate) use blocks::{Blocks, Definition};
pub(crate) use body::{Body, Cuboid, holds_water};
pub(crate) use colour::{Colour, colour};
pub(crate) use connect::connect;
pub(crate) use look::Look;
pub(crate) use support::{falls, holds, support};
pub(crate) use turn::Turn;
pub use version::Version;
