//! A model whose levels are games: one that cannot be solved is drawn again.

use super::Fitness;
use crate::base::{Result, seed};
use crate::generate::{Generator, Layout, Request};

pub(super) const ATTEMPTS: i64 = 32;

pub(super) struct Solvable {
    pub(super) model: Box<dyn Generator>,
    /// Scores 1 for a level that can be solved, and else 0.
    pub(super) test: Box<dyn Fitness>,
    pub(super) attempts: i64,
}

impl Generator for Solvable {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let draw = |seed: u64| -> Result<(bool, Layout)> {
            let layout = self.model.generate(&Request { seed, ..request.clone() })?;
            Ok((self.test.score(&layout.grid) > 0.0, layout))
        };

        let (mut is_solvable, mut layout) = draw(request.seed)?;
        let mut resamples = 0;
        while !is_solvable && resamples + 1 < self.attempts {
            resamples += 1;
            (is_solvable, layout) = draw(seed::derive(request.seed, &[resamples]))?;
        }
        layout.note("solvable", is_solvable);
        layout.note("resamples", resamples);
        Ok(layout)
    }
}
