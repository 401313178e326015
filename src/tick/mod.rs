//! A world that runs: pistons, redstone, water, lava, sand and TNT, by the rules of Minecraft 1.12.2.
//!
//! [`simulate`] and [`Simulation`] run a [`Volume`](crate::voxel::Volume), or many, with no server.
//!
//! ```
//! use voxwright::tick::simulate;
//! use voxwright::voxel::{Pos, Volume};
//!
//! let mut machine = Volume::default();
//! machine.set(Pos::new(0, 0, 0), &"redstone_block".parse()?);
//! machine.set(Pos::new(1, 0, 0), &"piston[facing=east]".parse()?);
//! machine.set(Pos::new(2, 0, 0), &"stone".parse()?);
//!
//! let after = simulate(&machine, 10)?;
//! assert_eq!(after.get(Pos::new(3, 0, 0)).unwrap().name(), "minecraft:stone");
//! # Ok::<(), voxwright::Error>(())
//! ```
//!
//! `block` says what the rules need to know of a state. `physics` is all that is under way, with its `schedule`, and
//! `stored` writes that into a volume and reads it back. A `world` is the two together, blocks and physics. `order` has
//! the order of a tick and of updates, and passes each to its mechanism: `piston` with `load`; `power`, `dust`, `torch`,
//! `diode` with `gauge`, `observer` and `switch`; `door`, `support`, `fluid`, `falling` and `tnt`, the last two on
//! `motion`. `edit` is how changes come in from outside.

mod block;
mod diode;
mod door;
mod dust;
mod edit;
mod falling;
mod fluid;
mod gauge;
mod load;
mod motion;
mod observer;
mod order;
mod physics;
mod piston;
mod power;
mod schedule;
mod simulation;
mod stored;
mod support;
mod switch;
mod tnt;
mod torch;
mod world;

pub(crate) use block::comes_down;
#[cfg(feature = "server")]
pub(crate) use block::{is_mechanism, is_unsimulated};
#[cfg(feature = "server")]
pub(crate) use edit::Spawned;
#[cfg(feature = "server")]
pub(crate) use physics::{Physics, Surroundings};
pub use simulation::{Simulation, Start, simulate};
pub(crate) use stored::as_seen;
#[cfg(feature = "server")]
pub(crate) use world::World;
