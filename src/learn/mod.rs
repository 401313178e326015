//! Ways to learn: evolution and gradients. Knows no Minecraft.

mod curve;
pub(crate) mod neat;
pub(crate) mod novelty;

pub(crate) use curve::Curve;
