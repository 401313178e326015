//! The papers' experiments.

pub(crate) mod plot;
