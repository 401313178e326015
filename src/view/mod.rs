//! Pictures of a build, and a page to explore it in.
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

mod appearance;
mod crop;
mod faces;
mod figures;
mod image;
mod lens;
mod map;
pub(crate) mod page;
mod painter;
mod parallel;
mod pattern;
mod perspective;
mod picture;
mod route;
mod street;
mod tint;

pub(crate) use image::{Image, contact_sheet, pixel_map, tile_map};
pub use map::map;
pub use picture::{Picture, Viewpoint};
pub(crate) use tint::tinted_biome;
