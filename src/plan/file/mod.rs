//! A plan as a GeoJSON FeatureCollection in `[x, z]` block coordinates. `write` makes one, and [`PlanFile`] reads
//! one: its `header`, and each `drawn` feature with its `geometry`. Nothing here looks at the ground.

mod drawn;
mod geometry;
mod header;
mod read;
mod write;

pub(super) use drawn::{Change, Drawn, Subject};
pub(super) use header::ground_print;
pub use read::PlanFile;
