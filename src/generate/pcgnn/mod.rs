//! PCGNN (Beukman, Cleghorn and James, 2022): a network, evolved by NEAT and novelty search, that
//! rewrites a level tile by tile, at any size. With the extensions of MCHAMR's Appendix A.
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
mod model;
mod scan;
mod settings;
mod solvable;
mod streets;
mod trainer;

pub use fitness::Fitness;
pub use model::Model;
pub use trainer::Trainer;
