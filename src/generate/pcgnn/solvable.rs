//! A model whose levels are games: one that cannot be solved is drawn again.

use super::{Fitness, Model};
use crate::base::{Result, seed};
use crate::generate::{Generator, Layout, Request};

pub(super) const ATTEMPTS: i64 = 32;

pub(super) struct Solvable {
    pub(super) model: Model,
    /// Scores 1 for a level that can be solved, and else 0.
    pub(super) test: Box<dyn Fitness>,
    pub(super) attempts: i64,
}

impl Generator for Solvable {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let (mut layout, mut resamples) = (self.model.generate(request)?, 0);
        while self.test.score(&layout.grid) == 0.0 && resamples + 1 < self.attempts {
            resamples += 1;
            layout =
                self.model.generate(&Request { seed: seed::derive(request.seed, &[resamples]), ..request.clone() })?;
        }
        layout.note("solvable", self.test.score(&layout.grid) > 0.0);
        layout.note("resamples", resamples);
        Ok(layout)
    }
}
