//! Recipes and the generators that they name.

pub(crate) mod archive;
pub(crate) mod cppn2gan;
pub(crate) mod hwfc;
mod layout;
pub(crate) mod learned;
pub mod maze;
pub(crate) mod mchamr;
pub mod pcgnn;
pub(crate) mod plan;
mod recipe;

pub use layout::{Generator, Layout, Request, TileKind};
pub use recipe::{Recipe, Size};

use crate::game::translate::{Losses, translate_in_place};

/// The blocks of a schematic in any format, in the version that builds are made in.
fn read_blocks(bytes: &[u8]) -> crate::base::Result<crate::voxel::Volume> {
    let mut volume = crate::format::decode(bytes)?.volume;
    translate_in_place(&mut volume, crate::game::Version::DEFAULT, &mut Losses::default());
    Ok(volume)
}
