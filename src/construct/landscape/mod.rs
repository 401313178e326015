//! What grows, floats and lies around the buildings. `woods` fells trees whole, `farms`, `allotments` and `gardens` plant, and
//! `vessels` moors boats. Last, `tidy` leaves nothing that would drop, fall or spill, `debris` nothing in the air,
//! `pockets` and `terraces` nothing dark, and `snow` covers what is new.

mod allotments;
mod debris;
mod farms;
mod gardens;
mod pockets;
mod snow;
mod terraces;
mod tidy;
mod vessels;
mod woods;

pub(super) use allotments::dig_allotments;
pub(super) use farms::farm;
pub(super) use gardens::{light_gardens, plant_gardens};
pub(super) use snow::snow;
pub(super) use tidy::tidy;
pub(super) use vessels::moor_vessels;
pub(super) use woods::Woods;
