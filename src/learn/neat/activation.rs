//! Activation functions, in plain `f32` arithmetic: they vectorise, and give the same bits on
//! every platform, which the system's `exp` and `sin` do not.

use std::f32::consts::{LN_2, LOG2_E, TAU};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Activation {
    /// sigmoid(5z)
    SteepSigmoid,
    /// sin(5z)
    SteepSine,
    /// exp(−5z²)
    SteepGaussian,
    Sawtooth,
    /// z, held within ±1.
    Piecewise,
    Identity,
    Square,
    Cosine,
    Sine,
    Sigmoid,
    Gaussian,
    Triangle,
    Absolute,
}

impl Activation {
    pub(crate) const PCGNN: &[Self] = &[Self::SteepSigmoid, Self::SteepSine, Self::SteepGaussian];
    #[cfg(any(test, feature = "train"))]
    pub(crate) const CPPN: &[Self] = &[
        Self::Sawtooth,
        Self::Piecewise,
        Self::Identity,
        Self::Square,
        Self::Cosine,
        Self::Sine,
        Self::Sigmoid,
        Self::Gaussian,
        Self::Triangle,
        Self::Absolute,
    ];

    /// Applies the function to every lane.
    #[inline(always)]
    pub(super) fn apply<const N: usize>(self, lanes: &mut [f32; N]) {
        #[inline(always)]
        fn each<const N: usize>(lanes: &mut [f32; N], function: impl Fn(f32) -> f32) {
            for lane in lanes {
                *lane = function(*lane);
            }
        }
        match self {
            Self::SteepSigmoid => each(lanes, |z| 1.0 / (1.0 + exp(-5.0 * z))),
            Self::SteepSine => each(lanes, |z| sine_of_turns(z * (5.0 / TAU))),
            Self::SteepGaussian => each(lanes, |z| exp(-5.0 * z * z)),
            Self::Sawtooth => each(lanes, |z| 2.0 * wrap(z)),
            Self::Piecewise => each(lanes, |z| within(z, 1.0)),
            Self::Identity => {}
            Self::Square => each(lanes, |z| 1f32.copysign(wrap(z))),
            Self::Cosine => each(lanes, |z| sine_of_turns(z / TAU + 0.25)),
            Self::Sine => each(lanes, |z| sine_of_turns(z / TAU)),
            Self::Sigmoid => each(lanes, |z| 2.0 / (1.0 + exp(-z)) - 1.0),
            Self::Gaussian => each(lanes, |z| 2.0 * exp(-z * z) - 1.0),
            Self::Triangle => each(lanes, |z| 4.0 * wrap(z).abs() - 1.0),
            Self::Absolute => each(lanes, f32::abs),
        }
    }
}

/// Adding 1.5 × 2²³ rounds a small number to an integer, which lands in the low bits.
const ROUNDER: f32 = 12_582_912.0;

#[inline(always)]
fn within(value: f32, limit: f32) -> f32 {
    let capped = if value < limit { value } else { limit };
    if capped > -limit { capped } else { -limit }
}

/// The distance from the nearest integer, in ±0.5.
#[inline(always)]
fn wrap(value: f32) -> f32 {
    let value = within(value, 1e6);
    value - ((value + ROUNDER) - ROUNDER)
}

/// Limited to e^±60, so that no product with a weight is subnormal, and slow.
#[inline(always)]
fn exp(value: f32) -> f32 {
    let twos = within(value, 60.0) * LOG2_E;
    let rounded = twos + ROUNDER;
    let rest = (twos - (rounded - ROUNDER)) * LN_2;
    let series = 1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest * (1.0 / 24.0 + rest * (1.0 / 120.0)))));
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

#[inline(always)]
fn sine_of_turns(turns: f32) -> f32 {
    let turns = wrap(turns);
    let angle = (0.25 - (turns.abs() - 0.25).abs()).copysign(turns) * TAU;
    let square = angle * angle;
    angle
        * (1.0 + square * (-1.0 / 6.0 + square * (1.0 / 120.0 + square * (-1.0 / 5040.0 + square * (1.0 / 362_880.0)))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_approximations_match_the_real_functions() {
        for step in -800..800 {
            let z = step as f32 / 100.0;
            let exact = [1.0 / (1.0 + (-5.0 * z).exp()), (5.0 * z).sin(), (-5.0 * z * z).exp(), z.cos()];
            for (function, exact) in Activation::PCGNN.iter().chain(&[Activation::Cosine]).zip(exact) {
                let mut lanes = [z];
                function.apply(&mut lanes);
                assert!((lanes[0] - exact).abs() < 2e-5, "{function:?}({z}) = {}", lanes[0]);
            }
        }
    }
}
