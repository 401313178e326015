//! Ways. `pave` gives them their surface and steps, and `deck` carries them over water and rails their edges.
//! `squares` furnishes the markets and quays, `signs` names the streets, and `lamps` lights them all.

mod deck;
mod lamps;
mod pave;
mod signs;
mod squares;

pub(super) use deck::rail;
pub(super) use lamps::light;
pub(super) use pave::{pave, step};
pub(super) use signs::signposts;
pub(super) use squares::{furnish_squares, lectern, spawn};
