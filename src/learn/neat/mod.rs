//! NeuroEvolution of Augmenting Topologies (Stanley and Miikkulainen, 2002), for feed-forward networks.
//!
//! A `population` breeds each `genome` within its species. To be run, a genome is compiled to a `network`, whose
//! neurons each have an `activation`. The caller scores the networks, and hands the scores to [`Population::advance`].

mod activation;
mod genome;
mod network;
mod population;

pub(crate) use activation::Activation;
pub(crate) use genome::{Genome, Innovations, Mutation};
pub(crate) use network::Network;
pub(crate) use population::Population;
