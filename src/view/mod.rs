//! Pictures and films of a build, and a page to explore it in.
//!
//! ```no_run
//! use voxwright::view::{Picture, Viewpoint};
//!
//! let build = voxwright::format::read("town.schem")?;
//! std::fs::write("town.png", Picture::default().viewpoint(Viewpoint::Top).width(800).png(&build)?).unwrap();
//! # Ok::<(), voxwright::Error>(())
//! ```
//!
//! Pictures and the page share what things look like: `appearance` gives each block its cuboids, a
//! `pattern` and the biome's `tint`, `figures` does so for entities, and `crop` leaves out deep rock.
//! For a picture, `faces` lists what can be seen, a `lens` (`parallel` or `perspective`) turns faces into
//! pixels, and `painter` lights them and adds the `route`. `page` hands the same data to JavaScript.
//! A `pack` puts the game's own models in place of the cuboids, and `model` writes their faces as glTF.
//! A `film` is pictures from a fixed camera, coded by `gif`. `drawing` is the door to all of these.

mod appearance;
mod crop;
mod drawing;
mod faces;
mod figures;
mod film;
mod gif;
mod grid;
mod image;
mod lens;
mod map;
mod model;
mod pack;
pub(crate) mod page;
mod painter;
mod parallel;
mod pattern;
mod perspective;
mod picture;
mod route;
mod street;
mod tint;
mod vectors;

#[cfg(feature = "server")]
pub(crate) use appearance::Looks;
pub use crop::is_a_site;
pub use drawing::{Drawing, Medium, write};
pub use film::Motion;
pub use grid::grid;
pub(crate) use image::columns_for;
pub(crate) use image::{Image, contact_sheet, pixel_map, tile_map};
pub use map::map;
pub use pack::Pack;
pub use picture::{Picture, Viewpoint};
pub use tint::tinted_biome;

/// The concrete or terracotta that is nearest to a red, green, blue and opacity; air if that is 0.
pub fn block_of_colour(colour: [u8; 4]) -> crate::voxel::BlockState {
    crate::game::paint::block(colour)
}
