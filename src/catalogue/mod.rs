//! Who a settlement's people are and what they build, as data that users can copy and extend.
//!
//! A `Catalogue` is a culture: each `kind` of building with its rooms, each `prop`, `creature` and `trade`, its ways of
//! `life`, and its `words`. `load` reads it from its files, and `check` holds them to their rules. A `style` gives the
//! shapes and the `palette`, and a `custom` is a user's own schematic.

mod check;
mod creature;
mod culture;
mod custom;
mod file;
mod kind;
mod life;
mod lines;
mod load;
mod palette;
mod prop;
mod style;
mod trade;
mod words;

pub(crate) use creature::creature;
pub(crate) use culture::{Catalogue, WORKPLACE};
pub(crate) use custom::Custom;
pub use kind::Purpose;
pub(crate) use kind::{CATHEDRAL_DEPTH, CATHEDRAL_WIDTH, Feature, Form, GREAT_MILL, Kind, STOREY, Stands};
pub use life::Farming;
pub(crate) use life::{Breed, Event, Livelihood};
pub(crate) use palette::{Material, Palette, Role, Shape};
pub(crate) use prop::{Prop, Tries};
pub(crate) use style::{Roof, Streets, Style};
pub(crate) use trade::{Items, Trade};
pub(crate) use words::{Facts, Words};
