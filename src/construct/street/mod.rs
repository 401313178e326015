//! Ways. `pave` gives them their surface and steps, `kerbs` their lanes and traffic, and `deck` carries them over water.
//! `drops` fences their edges, `squares` furnishes the markets and quays, `signs` names the streets, and `lamps` lights
//! them all. `trails` and `railway` show where a livelihood's goods go.

mod deck;
mod drops;
mod kerbs;
mod lamps;
mod pave;
mod railway;
mod signs;
mod squares;
mod trails;

pub(super) use deck::rail;
pub(super) use drops::fence_drops;
pub(super) use kerbs::{park_traffic, pave_forecourts};
pub(super) use lamps::light;
pub(super) use pave::{pave, step};
pub(super) use railway::lay_rails;
pub(super) use signs::signposts;
pub(super) use squares::{furnish_squares, lectern, spawn};
pub(super) use trails::mark_trails;
