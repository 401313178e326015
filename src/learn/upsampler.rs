//! The generator of a convolutional GAN, once trained: a projection of the latent vector, then
//! transposed convolutions that each double the sides. Batch normalisation is folded into the weights.
//!
//! A picture is its rows of cells, and a cell is its channels.

use super::dense::{Layer, Scratch};
use super::tensors::TensorFile;
use crate::base::{Error, Result};

pub(super) const DOUBLINGS: usize = 3;
/// A kernel is 4×4, with a stride of 2 and a padding of 1.
pub(super) const TAPS: usize = 16;

/// How the cells of a coarse picture lie over those of one twice as wide and high.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overlap {
    pub(super) coarse: [usize; 2],
    /// Of the fine picture.
    pub(super) channels: usize,
}

impl Overlap {
    /// For each row of a coarse cell's patch: where it starts in the patch, where in the fine picture, and its length.
    pub(super) fn rows(self, cell: usize) -> impl Iterator<Item = [usize; 3]> {
        let [width, height] = self.coarse;
        let (x, y) = (cell % width, cell / width);

        // A patch is four cells each way, less those that would lie outside the picture.
        let inside = |at: usize, length: usize| {
            let first = if at == 0 { 1 } else { 0 };
            let end = if at + 1 == length { 3 } else { 4 };
            first..end
        };
        let std::ops::Range { start: first, end } = inside(x, width);
        inside(y, height).map(move |row| {
            let fine = (2 * y + row - 1) * 2 * width + 2 * x + first - 1;
            [4 * row + first, fine, end - first].map(|cells| cells * self.channels)
        })
    }

    pub(super) fn add_patch(self, cell: usize, patch: &[f32], fine: &mut [f32]) {
        for [from, to, length] in self.rows(cell) {
            for (sum, value) in fine[to..][..length].iter_mut().zip(&patch[from..]) {
                *sum += value;
            }
        }
    }
}

/// The sides of the first picture, from which one of at least `size` grows.
pub(super) fn first_size(size: [usize; 2]) -> [usize; 2] {
    size.map(|side| side.div_ceil(1 << DOUBLINGS))
}

#[derive(Clone, Debug)]
pub(crate) struct Upsampler {
    /// The part of the last picture that is wanted.
    pub(super) size: [usize; 2],
    /// Each has a row of outputs for each input channel, and one bias for each output channel.
    pub(super) layers: Vec<Layer>,
}

impl Upsampler {
    /// The channels of each cell, after the last ReLU. Inputs beyond the latent vector are not read.
    pub(crate) fn run(&self, inputs: &[f32], scratch: &mut Scratch) -> Vec<f32> {
        let mut coarse = first_size(self.size);
        let mut channels = self.layers[0].biases.len();
        let mut picture = self.layers[0].biases.repeat(coarse[0] * coarse[1]);
        let latent = &inputs[..self.layers[0].weights.len() / picture.len()];
        let projected = scratch.product(latent, &self.layers[0].weights, |value| value != 0.0);
        for (sum, value) in picture.iter_mut().zip(projected) {
            *sum += value;
        }
        for layer in &self.layers[1..] {
            let overlap = Overlap { coarse, channels: layer.biases.len() };
            let mut fine = layer.biases.repeat(4 * coarse[0] * coarse[1]);
            for (cell, inputs) in picture.chunks(channels).enumerate() {
                overlap.add_patch(cell, scratch.product(inputs, &layer.weights, |value| value > 0.0), &mut fine);
            }
            picture = fine;
            coarse = coarse.map(|side| 2 * side);
            channels = overlap.channels;
        }
        let rows = picture.chunks(coarse[0] * channels).take(self.size[1]);
        rows.flat_map(|row| &row[..self.size[0] * channels]).map(|value| value.max(0.0)).collect()
    }

    pub(crate) fn take(file: &mut TensorFile, latent: usize, size: [usize; 2], tiles: usize) -> Result<Self> {
        let misfit = || Error::invalid(format!("the `upsampler` does not lead from {latent} inputs to {tiles} tiles"));
        let mut layers = Vec::new();
        let mut inputs = latent;
        for depth in 0..=DOUBLINGS {
            let mut take = |part: &str| file.tensors.remove(&format!("upsampler.{depth}.{part}")).ok_or_else(misfit);
            let (_, weights) = take("weight")?;
            let (_, biases) = take("bias")?;
            let cells = if depth == 0 { first_size(size).iter().product() } else { TAPS };
            if biases.is_empty() || Some(weights.len()) != (cells * inputs).checked_mul(biases.len()) {
                return Err(misfit());
            }
            inputs = biases.len();
            layers.push(Layer { weights, biases });
        }
        if inputs == tiles { Ok(Self { size, layers }) } else { Err(misfit()) }
    }

    #[cfg(feature = "train")]
    pub(crate) fn store(&self, file: &mut TensorFile) {
        for (depth, layer) in self.layers.iter().enumerate() {
            layer.store(file, &format!("upsampler.{depth}"));
        }
    }
}
