//! Recipes and the generators that they name.

mod layout;
pub(crate) mod learned;
pub mod pcgnn;
mod recipe;

pub use layout::{Generator, Layout, Request, TileKind};
pub use recipe::{Recipe, Size};
