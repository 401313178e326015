//! Recipes and the generators that they name.
//!
//! A [`Recipe`] names a [`Generator`], which answers a [`Request`] with a [`Layout`]: a map of named tiles, with no
//! blocks. On a site, the request also carries the `land`. `scale` says how large a level is in blocks.
//!
//! `hwfc` solves from examples, and `street_grid` is a baseline. [`pcgnn`], [`maze`] and `cppn2gan` are trained: `learned` loads them by
//! name, `model` stamps their files, `limits` checks their settings, `trained` is what training gives back, and
//! `archive` picks a cell of those that keep many. `mchamr` composes any of them into a tree.

pub(crate) mod archive;
pub(crate) mod cppn2gan;
pub(crate) mod hwfc;
mod land;
mod layout;
pub(crate) mod learned;
mod limits;
pub mod maze;
pub(crate) mod mchamr;
mod model;
pub mod pcgnn;
mod recipe;
pub(crate) mod scale;
mod size;
mod street_grid;
mod trained;

pub use land::{LandTile, LandTiles};
pub use layout::{Generator, Layout, Request, TileKind};
pub use recipe::Recipe;
pub use size::Size;
pub(crate) use street_grid::StreetGrid;
pub(crate) use trained::Trained;

use crate::game::translate::{Losses, translate_in_place};

impl Recipe {
    /// Reads the settings, examples and model of the built-in generator that this recipe names.
    pub fn to_generator(&self) -> crate::base::Result<Box<dyn Generator>> {
        match self.generator()?.as_str() {
            "hwfc" => Ok(Box::new(hwfc::Hwfc::load(self)?)),
            "grid" => Ok(Box::new(StreetGrid)),
            _ => learned::load(self),
        }
    }
}

/// The blocks of a schematic in any format, in the version that builds are made in.
pub(crate) fn read_blocks(bytes: &[u8]) -> crate::base::Result<crate::voxel::Volume> {
    let mut volume = crate::format::decode(bytes)?.volume;
    translate_in_place(&mut volume, crate::game::Version::DEFAULT, &mut Losses::default());
    Ok(volume)
}
