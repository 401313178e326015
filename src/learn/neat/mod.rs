//! NeuroEvolution of Augmenting Topologies (Stanley and Miikkulainen, 2002), for feed-forward networks.

mod activation;
mod genome;
mod network;
mod population;

pub(crate) use activation::Activation;
pub(crate) use genome::{Genome, Innovations, Mutation};
pub(crate) use network::Network;
pub(crate) use population::Population;
