//! Buildings on their lots. `footing` makes the ground ready, `buildings` puts the `drawing` of each there, and
//! `yards` stands its household's things around it. `waterworks` adds an aqueduct or a mole. `alone` gives one with
//! no ground.

pub(crate) mod alone;
mod buildings;
mod drawing;
mod footing;
mod waterworks;
mod yards;

pub(crate) use buildings::OwnBuilder;
pub(super) use buildings::put_up_buildings;
pub(super) use footing::prepare;
pub(super) use waterworks::build_waterworks;
pub(super) use yards::furnish_yards;
