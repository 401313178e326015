//! Ways to learn: evolution and gradients. Knows no Minecraft.

pub(crate) mod cma_me;
mod curve;
pub(crate) mod dense;
pub(crate) mod elites;
#[cfg(feature = "train")]
mod gradient;
pub(crate) mod neat;
pub(crate) mod novelty;
#[cfg(feature = "train")]
pub(crate) mod ppo;
pub(crate) mod tensors;
#[cfg(feature = "train")]
pub(crate) mod wgan;

pub(crate) use curve::Curve;

/// The index of the highest score; of equal ones, the first.
pub(crate) fn first_highest<T: PartialOrd>(scores: &[T]) -> usize {
    (0..scores.len()).fold(0, |best, next| if scores[next] > scores[best] { next } else { best })
}
