//! What each Minecraft version knows: blocks, renames, shapes, support, light, colour, rotation.

mod blocks;
pub(crate) mod translate;
mod version;

pub(crate) use blocks::{Blocks, Definition};
pub use version::Version;
