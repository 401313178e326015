//! CPPN2GAN (Schrum, Volz and Risi, 2020): a GAN draws each room or screen, a CPPN picks its
//! latent vector from its place in the level, and MAP-Elites collects CPPNs of every kind.
//!
//! `corpus` reads the levels of a `domain`, and `evolution` trains the `gan` on them and fills the archive. An `encoding`
//! gives the latent vectors, `dungeon` and `platform` join and judge the segments, and `generator` builds from a model,
//! with `crypt` to make a dungeon playable.

#[cfg(feature = "train")]
mod corpus;
mod crypt;
mod domain;
pub(crate) mod dungeon;
mod encoding;
#[cfg(feature = "train")]
mod evolution;
mod gan;
mod generator;
mod platform;

pub(crate) use generator::Cppn2Gan;
#[cfg(feature = "train")]
pub(crate) use {evolution::Training, evolution::train, gan::Gan};
