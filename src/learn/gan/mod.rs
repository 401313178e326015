//! Trains Wasserstein GANs (Arjovsky et al., 2017) over grids of tiles.
//!
//! [`dense`] is quick to train and makes the shipped models. [`convolutional`] is the network of
//! the CPPN2GAN paper, built of the layers in `stage`.

pub(crate) mod convolutional;
pub(crate) mod dense;
mod stage;

use super::Curve;
use crate::base::{Progress, Result};

const BATCH: usize = 32;
const CRITIC_STEPS: usize = 5;
/// The slope of the critic's leaky ReLUs below zero.
const LEAK: f32 = 0.2;
const ROWS_IN_CURVE: usize = 100;

pub(crate) struct Settings {
    /// The generator has this many inputs.
    pub(crate) latent: usize,
    /// The widths of its inner layers, or the channels of its inner pictures.
    pub(crate) hidden: Vec<usize>,
    /// The width and depth of a grid.
    pub(crate) size: [usize; 2],
    /// It has this many outputs for each cell.
    pub(crate) tiles: usize,
    /// Of the generator.
    pub(crate) steps: usize,
    pub(crate) learning_rate: f32,
}

/// Plays a `round` for each step, and records the distance that it returns.
fn play(
    steps: usize,
    progress: &dyn Progress,
    mut round: impl FnMut(usize) -> candle_core::Result<f64>,
) -> Result<Curve> {
    let mut curve = Curve::new(&["step", "Wasserstein distance"]);
    progress.stage("training the GAN", steps as u64);
    for step in 0..steps {
        progress.check()?;
        let distance = round(step).map_err(super::gradient::failed)?;
        if (step + 1) % steps.div_ceil(ROWS_IN_CURVE) == 0 {
            curve.rows.push(vec![(step + 1) as f64, distance]);
            progress.status(&format!("distance {distance:.2}"));
        }
        progress.advance(1);
    }
    Ok(curve)
}
