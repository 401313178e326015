//! The first stage of a settlement: the ground, read from blocks or made from noise.
//!
//! A [`Site`] is surveyed in three steps. `cover` says what each block is to a surveyor; `forest` gathers
//! what grows into whole plants; `column` reads heights, water and hollows. `terrain` makes ground where
//! there is no world. `offers` says what a place could live by, and `threats` what it must keep clear of.
//! `area` and `field` are the map geometry that the later stages share.

mod area;
mod caves;
mod column;
mod cover;
mod field;
mod forest;
mod lay;
mod materials;
mod offers;
mod survey;
mod terrain;
mod threats;
mod tree;

pub use area::{Point, Rect};
pub use column::{Column, Obstacle, Water};
pub(crate) use cover::Cover;
pub(crate) use field::Field;
pub(crate) use forest::Tree;
pub(crate) use lay::Lay;
pub(crate) use materials::Materials;
pub(crate) use offers::{Offer, Offers};
pub use survey::Site;
pub use terrain::Terrain;
pub(crate) use tree::{Species, plant};
