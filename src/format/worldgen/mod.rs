//! Datapacks whose structures the game generates in new chunks, from jigsaw pieces.
//!
//! A `pack` holds structures, pools and templates, whose connectors are `jigsaw` blocks. `single` makes one of any
//! volume. `write` lays it out for a release, with its chests as `loot` tables, and `read` takes in anyone's. `assemble`
//! picks pieces by the game's rules, and `draw` gives their blocks.
//!
//! ```
//! use voxwright::format::worldgen::{Pack, Settings};
//! use voxwright::voxel::Volume;
//!
//! let mut hut = Volume::default();
//! hut.fill("0,0,0:4,3,4".parse()?, &"bricks".parse()?);
//! let settings = Settings::new("huts".parse()?).spacing(12).biomes(["desert"]);
//! assert_eq!(Pack::of_volume(&hut, &settings)?.structures(), ["huts:structure"]);
//! # Ok::<(), voxwright::Error>(())
//! ```

mod assemble;
mod draw;
mod jigsaw;
mod loot;
mod pack;
mod read;
mod settings;
mod single;
mod write;

pub use assemble::Piece;
pub(crate) use jigsaw::Jigsaw;
pub use pack::Pack;
pub(crate) use pack::{Element, Structure};
pub use settings::Settings;
