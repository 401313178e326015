//! 3D PCGRL (Jiang, Earle, Green and Togelius, 2022): mazes and dungeons that a player runs by
//! walking, climbing stairs and jumping, built tile by tile by a trained agent.
//!
//! A `task` says what is wanted of a `draft`, which an `environment` lets an `agent` edit from its `observation`,
//! in some `representation`; `training` teaches the agent.
//! `generator` makes a `delivery` of a level, with `carve` and `polish` as its repairs, and `labyrinth` joins several by
//! their `doors`. `nca` evolves an `automaton` instead, from the stepping stones of `one_pass`, or a `door_automaton`.
//!
//! ```
//! use voxwright::generate::maze::{self, Environment, Task};
//!
//! let mut environment = Environment::new(Task::Diameter, [7, 7, 7])?;
//! assert_eq!(environment.metrics().length, Some(13));
//! // A block in the corner of the floor puts a stair at one end of the longest path.
//! assert_eq!(environment.step(maze::SOLID)?.reward, 1.0);
//! # Ok::<(), voxwright::Error>(())
//! ```

mod agent;
mod automaton;
mod carve;
mod delivery;
mod door_automaton;
mod doors;
mod draft;
mod environment;
mod generator;
mod labyrinth;
pub(crate) mod nca;
mod observation;
mod one_pass;
mod polish;
mod representation;
mod task;
#[cfg(feature = "train")]
mod training;

pub(crate) use agent::{Agent, Policy};
pub(crate) use delivery::{DOORS_HINT, TRAIL_HINT};
pub use doors::Door;
pub use draft::{measure, measure_with};
pub use environment::{Environment, Step};
pub(crate) use generator::Pcgrl;
pub(crate) use labyrinth::Labyrinth;
pub use representation::Representation;
pub use task::{AIR, CHEST, ENEMY, Metrics, SOLID, Targets, Task, Term};
#[cfg(feature = "train")]
pub(crate) use training::train;
