//! One layer of a convolutional GAN in training: a product, batch normalisation and a leaky ReLU.
//!
//! The gradients are written out, and candle only multiplies matrices: its transposed convolution
//! and its sums over a batch are plain loops, too slow for a processor.

use candle_core::{Result, Tensor};
use rand::Rng;
use rand_distr::StandardNormal;

use crate::base::seed::Stream;
use crate::learn::dense::Layer;
use crate::learn::gradient::matrix;
use crate::learn::upsampler::{Overlap, TAPS};

/// The deviation of the first weights, as in DCGAN (Radford et al., 2016).
const FIRST_SPREAD: f32 = 0.02;
/// These three are PyTorch's defaults.
const SQUARE_DECAY: f32 = 0.99;
const NORM_MOMENTUM: f32 = 0.1;
const NORM_EPSILON: f32 = 1e-5;

#[derive(Clone, Copy)]
pub(super) enum Product {
    /// Every input of a sample to every one of this many outputs.
    Whole(usize),
    /// A convolution, which halves the sides.
    Halving(Overlap),
    /// A transposed convolution.
    Doubling(Overlap),
}

/// Numbers that are trained by RMSprop.
#[derive(Clone)]
struct Weights {
    values: Vec<f32>,
    gradient: Vec<f32>,
    squares: Vec<f32>,
}

impl Weights {
    fn new(values: Vec<f32>) -> Self {
        Self { gradient: vec![0.0; values.len()], squares: vec![0.0; values.len()], values }
    }

    fn step(&mut self, rate: f32, limit: f32) {
        for ((value, gradient), square) in self.values.iter_mut().zip(&mut self.gradient).zip(&mut self.squares) {
            // The offset keeps the square of an unused weight from becoming subnormal, and slow.
            *square = SQUARE_DECAY * *square + (1.0 - SQUARE_DECAY) * *gradient * *gradient + 1e-30;
            *value = (*value - rate * std::mem::take(gradient) / (square.sqrt() + 1e-8)).clamp(-limit, limit);
        }
    }
}

#[derive(Clone)]
struct Norm {
    scales: Weights,
    shifts: Weights,
    /// Running means, for use after training.
    means: Vec<f32>,
    variances: Vec<f32>,
}

#[derive(Clone)]
pub(super) struct Stage {
    product: Product,
    /// The rows of the matrix of weights.
    inputs: usize,
    channels: usize,
    weights: Weights,
    norm: Option<Norm>,
    leak: f32,
}

/// What the way back needs of the way forward.
pub(super) struct Trace {
    rows: Tensor,
    /// Before the scales and shifts.
    normalised: Vec<f32>,
    inverse_deviations: Vec<f32>,
    pub(super) outputs: Vec<f32>,
}

/// The patch under each coarse cell of each picture.
fn unfold(overlap: Overlap, fine: &[f32]) -> Vec<f32> {
    let cells = overlap.coarse[0] * overlap.coarse[1];
    let mut patches = vec![0.0; fine.len() * TAPS / 4];
    for (index, patch) in patches.chunks_mut(TAPS * overlap.channels).enumerate() {
        let picture = &fine[index / cells * 4 * cells * overlap.channels..];
        for [to, from, length] in overlap.rows(index % cells) {
            patch[to..][..length].copy_from_slice(&picture[from..][..length]);
        }
    }
    patches
}

fn fold(overlap: Overlap, patches: &[f32]) -> Vec<f32> {
    let cells = overlap.coarse[0] * overlap.coarse[1];
    let mut fine = vec![0.0; patches.len() * 4 / TAPS];
    for (index, patch) in patches.chunks(TAPS * overlap.channels).enumerate() {
        overlap.add_patch(index % cells, patch, &mut fine[index / cells * 4 * cells * overlap.channels..]);
    }
    fine
}

fn numbers(tensor: &Tensor) -> Result<Vec<f32>> {
    tensor.flatten_all()?.to_vec1()
}

/// The mean of `term` in each channel.
fn channel_means(a: &[f32], b: &[f32], channels: usize, term: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let mut sums = vec![0.0; channels];
    for (a, b) in a.chunks(channels).zip(b.chunks(channels)) {
        for ((sum, &a), &b) in sums.iter_mut().zip(a).zip(b) {
            *sum += term(a, b);
        }
    }
    sums.into_iter().map(|sum| sum * channels as f32 / a.len() as f32).collect()
}

fn scale_and_shift(values: &mut [f32], scales: &[f32], shifts: &[f32]) {
    for cell in values.chunks_mut(scales.len()) {
        for ((value, scale), shift) in cell.iter_mut().zip(scales).zip(shifts) {
            *value = *value * scale + shift;
        }
    }
}

impl Norm {
    fn forward(&mut self, trace: &mut Trace) {
        let channels = self.means.len();
        let values = &mut trace.outputs;
        let means = channel_means(values, values, channels, |value, _| value);
        let squares = channel_means(values, values, channels, |a, b| a * b);

        let mut offsets = Vec::new();
        for (channel, (mean, square)) in means.into_iter().zip(squares).enumerate() {
            let variance = (square - mean * mean).max(0.0);
            self.means[channel] += NORM_MOMENTUM * (mean - self.means[channel]);
            self.variances[channel] += NORM_MOMENTUM * (variance - self.variances[channel]);
            trace.inverse_deviations.push(1.0 / (variance + NORM_EPSILON).sqrt());
            offsets.push(-mean * trace.inverse_deviations[channel]);
        }
        scale_and_shift(values, &trace.inverse_deviations, &offsets);
        trace.normalised.clone_from(values);
        scale_and_shift(values, &self.scales.values, &self.shifts.values);
    }

    fn backward(&mut self, trace: &Trace, gradient: &mut [f32], learns: bool) {
        let channels = self.means.len();
        let plain = channel_means(gradient, gradient, channels, |slope, _| slope);
        let weighted = channel_means(gradient, &trace.normalised, channels, |slope, value| slope * value);
        let count = if learns { (gradient.len() / channels) as f32 } else { 0.0 };
        let mut gains = Vec::new();
        for channel in 0..channels {
            self.shifts.gradient[channel] += count * plain[channel];
            self.scales.gradient[channel] += count * weighted[channel];
            gains.push(self.scales.values[channel] * trace.inverse_deviations[channel]);
        }

        for (slopes, values) in gradient.chunks_mut(channels).zip(trace.normalised.chunks(channels)) {
            let by_channel = gains.iter().zip(&plain).zip(&weighted);
            for ((slope, value), ((gain, plain), weighted)) in slopes.iter_mut().zip(values).zip(by_channel) {
                *slope = gain * (*slope - plain - value * weighted);
            }
        }
    }
}

impl Stage {
    /// From `inputs` channels, or all of a sample's values, to `channels`. A `leak` of 1 is no ReLU.
    pub(super) fn new(product: Product, [inputs, channels]: [usize; 2], leak: f32, random: &mut Stream) -> Self {
        let (inputs, columns) = match product {
            Product::Whole(outputs) => (inputs, outputs),
            Product::Halving(_) => (TAPS * inputs, channels),
            Product::Doubling(_) => (inputs, TAPS * channels),
        };
        let values = (0..inputs * columns).map(|_| FIRST_SPREAD * random.sample::<f32, _>(StandardNormal)).collect();
        Self { product, inputs, channels, weights: Weights::new(values), norm: None, leak }
    }

    pub(super) fn normalised(self) -> Self {
        let (means, variances) = (vec![0.0; self.channels], vec![1.0; self.channels]);
        let (scales, shifts) = (Weights::new(variances.clone()), Weights::new(means.clone()));
        Self { norm: Some(Norm { scales, shifts, means, variances }), ..self }
    }

    fn columns(&self) -> usize {
        self.weights.values.len() / self.inputs
    }

    pub(super) fn forward(&mut self, inputs: &[f32]) -> Result<Trace> {
        let rows = if let Product::Halving(overlap) = self.product { unfold(overlap, inputs) } else { inputs.to_vec() };
        let rows = matrix(rows, self.inputs)?;
        let sums = numbers(&rows.matmul(&matrix(self.weights.values.clone(), self.columns())?)?)?;
        let outputs = if let Product::Doubling(overlap) = self.product { fold(overlap, &sums) } else { sums };
        let mut trace = Trace { rows, normalised: Vec::new(), inverse_deviations: Vec::new(), outputs };
        if let Some(norm) = &mut self.norm {
            norm.forward(&mut trace);
        }
        for value in &mut trace.outputs {
            *value *= if *value > 0.0 { 1.0 } else { self.leak };
        }
        Ok(trace)
    }

    /// Takes the gradient of the outputs back to the product. If it `learns`, that of the weights is added up.
    pub(super) fn backward(&mut self, trace: &Trace, mut gradient: Vec<f32>, learns: bool) -> Result<Tensor> {
        for (slope, &output) in gradient.iter_mut().zip(&trace.outputs) {
            *slope *= if output > 0.0 { 1.0 } else { self.leak };
        }
        if let Some(norm) = &mut self.norm {
            norm.backward(trace, &mut gradient, learns);
        }
        let slopes = if let Product::Doubling(overlap) = self.product { unfold(overlap, &gradient) } else { gradient };
        let slopes = matrix(slopes, self.columns())?;
        if learns {
            for (sum, slope) in self.weights.gradient.iter_mut().zip(numbers(&trace.rows.t()?.matmul(&slopes)?)?) {
                *sum += slope;
            }
        }
        Ok(slopes)
    }

    /// The gradient of the inputs, from what [`Self::backward`] returned.
    pub(super) fn pass_back(&self, slopes: &Tensor) -> Result<Vec<f32>> {
        let rows = numbers(&slopes.matmul(&matrix(self.weights.values.clone(), self.columns())?.t()?)?)?;
        Ok(if let Product::Halving(overlap) = self.product { fold(overlap, &rows) } else { rows })
    }

    /// Applies the gradient, and keeps every weight within ±`limit`.
    pub(super) fn step(&mut self, rate: f32, limit: f32) {
        self.weights.step(rate, limit);
        if let Some(norm) = &mut self.norm {
            norm.scales.step(rate, limit);
            norm.shifts.step(rate, limit);
        }
    }

    /// The weights, with the running normalisation folded in.
    pub(super) fn into_layer(self) -> Layer {
        let mut layer = Layer { weights: self.weights.values, biases: vec![0.0; self.channels] };
        if let Some(Norm { scales, shifts, means, variances }) = self.norm {
            let gain = |channel: usize| scales.values[channel] / (variances[channel] + NORM_EPSILON).sqrt();
            let gains: Vec<f32> = (0..self.channels).map(gain).collect();
            scale_and_shift(&mut layer.weights, &gains, &layer.biases);
            layer.biases = (0..self.channels).map(|at| shifts.values[at] - gains[at] * means[at]).collect();
        }
        layer
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    #[test]
    fn the_gradients_of_each_product_foretell_a_small_change() {
        let noise = |key, count| (0..count as i64).map(|at| seed::fraction(key, &[at]) - 0.5).collect::<Vec<f32>>();
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(&a, &b)| f64::from(a * b)).sum::<f64>();
        let nudge = |values: &mut [f32], by: &[f32]| {
            for (at, by) in values.iter_mut().zip(by) {
                *at += 1e-4 * by;
            }
        };
        let overlap = |channels| Overlap { coarse: [3, 2], channels };
        for product in [Product::Whole(6), Product::Halving(overlap(2)), Product::Doubling(overlap(3))] {
            let mut stage = Stage::new(product, [2, 3], 0.2, &mut seed::stream(1, &[])).normalised();
            stage.weights.values = noise(1, stage.weights.values.len());
            let mut inputs = noise(2, 96);
            let trace = stage.forward(&inputs).unwrap();
            let slopes = noise(3, trace.outputs.len());
            let at_product = stage.backward(&trace, slopes.clone(), true).unwrap();
            let mut foretold = dot(&stage.pass_back(&at_product).unwrap(), &noise(4, 96));
            nudge(&mut inputs, &noise(4, 96));
            let norm = stage.norm.as_mut().unwrap();
            for (key, weights) in (5..).zip([&mut stage.weights, &mut norm.scales, &mut norm.shifts]) {
                let by = noise(key, weights.values.len());
                foretold += dot(&weights.gradient, &by);
                nudge(&mut weights.values, &by);
            }
            let change = 1e4 * (dot(&stage.forward(&inputs).unwrap().outputs, &slopes) - dot(&trace.outputs, &slopes));
            assert!(foretold.abs() > 0.1 && (change / foretold - 1.0).abs() < 0.05, "{change} against {foretold}");
        }
    }
}
