//! Who lives in a settlement. The `census` gives each lot a household before anything is drawn, so that signs and
//! graves can bear their names. `mobs` makes villagers of them, and the `chronicle` tells of what was built.

mod census;
mod chronicle;
mod mobs;

pub(super) use census::{Census, Household};
pub(super) use chronicle::chronicle;
pub(super) use mobs::mob;
