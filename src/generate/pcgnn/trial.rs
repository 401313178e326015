//! Fitness that no single level can give: a network is put to work, and what comes of it is judged.

use std::sync::Arc;

use crate::base::{Progress, Result};
use crate::generate::{Generator, Recipe};
use crate::site::Terrain;

/// What a recipe says of the plans that its networks are judged by.
#[derive(Clone)]
pub(crate) struct Proving {
    /// The recipe that is trained, beside which the settlement's is looked for.
    pub(crate) recipe: Recipe,
    pub(crate) settlement: String,
    pub(crate) terrains: Vec<Terrain>,
    /// For each generation.
    pub(crate) sites: usize,
    /// The first generation that is judged so. Plans are slow, and tell little of a network that is still noise.
    pub(crate) from: usize,
}

/// The planner is above the generators, so whoever has both supplies this.
pub(crate) trait Trial: Send + Sync {
    /// A score from 0 to 1 for each generator, on sites that `seed` and the `round` decide.
    fn scores(
        &self,
        generators: &[Arc<dyn Generator>],
        seed: u64,
        round: usize,
        progress: &dyn Progress,
    ) -> Result<Vec<f64>>;
}
