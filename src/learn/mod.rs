//! Ways to learn: evolution and gradients. Knows no Minecraft.
//!
//! Evolution is `neat` with `novelty`, and `cma_me` over an archive of `elites`. Gradients, which
//! need the `train` feature, are `ppo` for an `actor` and `gan` for a `dense` network or an
//! `upsampler`. Trained networks run without a tensor library, and `tensors` stores them.

pub(crate) mod actor;
pub(crate) mod cma_me;
pub(crate) mod convolution;
mod curve;
pub(crate) mod dense;
pub(crate) mod elites;
#[cfg(feature = "train")]
pub(crate) mod gan;
#[cfg(feature = "train")]
mod gradient;
pub(crate) mod neat;
pub(crate) mod novelty;
#[cfg(feature = "train")]
pub(crate) mod ppo;
pub(crate) mod tensors;
pub(crate) mod upsampler;

pub(crate) use curve::Curve;

/// The index of the highest score; of equal ones, the first.
pub(crate) fn first_highest<T: PartialOrd>(scores: &[T]) -> usize {
    let mut best = 0;
    for (index, score) in scores.iter().enumerate() {
        if *score > scores[best] {
            best = index;
        }
    }
    best
}
