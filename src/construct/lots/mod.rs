//! Buildings on their lots. `footing` makes the ground ready, `buildings` draws each and puts it there, and
//! `yards` stands its household's things around it. `alone` draws one with no ground.

pub(crate) mod alone;
mod buildings;
mod footing;
mod yards;

pub(crate) use buildings::OwnBuilder;
pub(super) use buildings::{is_snowy, put_up_buildings};
pub(super) use footing::prepare;
pub(super) use yards::furnish_yards;
