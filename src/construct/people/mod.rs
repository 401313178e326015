//! Who lives in a settlement. The `census` gives each lot a `household` before anything is drawn, so that signs, graves
//! and letters can bear their names. `lodging` moves them in, as `mobs` with their `stores`, and `guards` posts the
//! golems. The `chronicle` tells why the place is as it is.

mod census;
mod chronicle;
mod guards;
mod household;
mod lodging;
mod mobs;
mod stores;

pub(super) use census::Census;
pub(super) use chronicle::chronicle;
pub(super) use guards::post_guards;
pub(super) use household::Household;
pub(super) use lodging::survey;
pub(super) use mobs::{Hosts, mob};
