//! Pictures of a build, and a page to explore it in. Shapes and colours come from `game::Look`.
//!
//! ```no_run
//! use voxwright::view::{Picture, Viewpoint};
//!
//! let build = voxwright::format::read("town.schem")?;
//! std::fs::write("town.png", Picture::default().viewpoint(Viewpoint::Top).width(800).png(&build)?).unwrap();
//! # Ok::<(), voxwright::Error>(())
//! ```

mod faces;
mod image;
pub(crate) mod page;
mod picture;
mod raster;

pub(crate) use image::{Image, contact_sheet, tile_map};
pub use picture::{Picture, Viewpoint};
