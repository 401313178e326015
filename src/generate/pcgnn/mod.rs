//! PCGNN (Beukman, Cleghorn and James, 2022): a network, evolved by NEAT and novelty search, that
//! rewrites a level tile by tile, at any size. With the extensions of MCHAMR's Appendix A.
//!
//! A [`Model`] is a network and the `scan` that runs it over a level; with `senses` it also sees the land. The
//! [`Trainer`] evolves one from a recipe's `settings`, and scores its levels by `fitness`, of which `streets` and
//! `land_use` are our own terms, on made `grounds` if the recipe asks. A `trial` scores whole plans. `solvable` draws a game's level again if it
//! cannot be won.
//!
//! ```
//! use voxwright::Silent;
//! use voxwright::generate::pcgnn::Trainer;
//! use voxwright::generate::{Generator, Recipe, Request};
//!
//! let mut recipe = Recipe::open("paper-layout")?;
//! recipe.set("generations", "3")?;
//! let model = Trainer::new(&recipe)?.train(1, &Silent)?;
//! let layout = model.generate(&Request::new([20, 1, 12], 7))?;
//! assert_eq!(layout.grid.size(), [20, 1, 12]);
//! # Ok::<(), voxwright::Error>(())
//! ```

mod fitness;
mod grounds;
mod land_use;
mod model;
mod scan;
mod senses;
mod settings;
mod solvable;
mod streets;
mod trainer;
mod trial;

pub use fitness::Fitness;
pub use model::Model;
#[cfg(feature = "train")]
pub(crate) use streets::score as street_score;
pub use trainer::Trainer;
pub(crate) use trial::{Proving, Trial};
