//! Trains a [`Dense`] network: candle finds the gradients, and Adam applies them.
//!
//! candle's own optimisers keep their state private, so a checkpoint could not hold it.

use candle_core::backprop::GradStore;
use candle_core::{Device, Result, Tensor, Var};
use rand::Rng;
use rand_distr::StandardNormal;

use super::dense::{Dense, Layer};
use super::tensors::TensorFile;
use crate::base::Error;
use crate::base::seed::Stream;

pub(super) fn failed(cause: candle_core::Error) -> Error {
    Error::impossible(format!("training failed: {cause}"))
}

/// `values` as a matrix with rows of `width`.
pub(super) fn matrix(values: Vec<f32>, width: usize) -> Result<Tensor> {
    let rows = values.len() / width;
    Tensor::from_vec(values, (rows, width), &Device::Cpu)
}

/// A network with He's initial weights; those of the last layer are scaled by `last_gain`.
pub(super) fn random_network(widths: &[usize], last_gain: f32, random: &mut Stream) -> Dense {
    let layer = |(depth, pair): (usize, &[usize])| {
        let gain = if depth + 2 == widths.len() { last_gain } else { 1.0 };
        let scale = (2.0 / pair[0] as f32).sqrt() * gain;
        let weights = (0..pair[0] * pair[1]).map(|_| scale * random.sample::<f32, _>(StandardNormal)).collect();
        Layer { weights, biases: vec![0.0; pair[1]] }
    };
    Dense { layers: widths.windows(2).enumerate().map(layer).collect() }
}

/// A copy of a network whose uses candle records: the weights and biases of each layer.
pub(super) struct Traced(pub(super) Vec<[Var; 2]>);

impl Traced {
    pub(super) fn new(network: &Dense) -> Result<Self> {
        let trace = |layer: &Layer| {
            let variable = |values: &[f32], rows| Var::from_slice(values, (rows, layer.biases.len()), &Device::Cpu);
            Ok([variable(&layer.weights, layer.inputs())?, variable(&layer.biases, 1)?])
        };
        network.layers.iter().map(trace).collect::<Result<_>>().map(Self)
    }

    /// One layer, before its activation. A matrix product adds the biases, because candle sums
    /// the gradient of a broadcast many times more slowly.
    pub(super) fn layer(&self, depth: usize, inputs: &Tensor) -> Result<Tensor> {
        let [weights, biases] = &self.0[depth];
        let ones = matrix(vec![1.0; inputs.dim(0)?], 1)?;
        inputs.matmul(weights)? + ones.matmul(biases)?
    }

    pub(super) fn run(&self, inputs: &Tensor) -> Result<Tensor> {
        let mut values = self.layer(0, inputs)?;
        for depth in 1..self.0.len() {
            values = self.layer(depth, &values.relu()?)?;
        }
        Ok(values)
    }

    /// The gradient of each layer's weights and then its biases.
    pub(super) fn gradients(&self, found: &GradStore) -> Result<Vec<f32>> {
        let mut gradients = Vec::new();
        for variable in self.0.iter().flatten() {
            match found.get(variable) {
                Some(gradient) => gradients.extend(gradient.flatten_all()?.to_vec1::<f32>()?),
                None => gradients.resize(gradients.len() + variable.elem_count(), 0.0),
            }
        }
        Ok(gradients)
    }
}

/// Adam (Kingma and Ba, 2015), with the length of the gradient capped.
pub(super) struct Adam {
    decays: [f32; 2],
    longest_gradient: f32,
    /// The running means of each gradient and of its square.
    moments: [Vec<f32>; 2],
    /// Each decay to the power of the steps taken.
    faded: [f32; 2],
}

impl Adam {
    pub(super) fn new<'a>(
        layers: impl IntoIterator<Item = &'a mut Layer>,
        decays: [f32; 2],
        longest_gradient: f32,
    ) -> Self {
        let count = layers.into_iter().map(|layer| layer.weights.len() + layer.biases.len()).sum();
        Self { decays, longest_gradient, moments: [vec![0.0; count], vec![0.0; count]], faded: [1.0; 2] }
    }

    pub(super) fn step<'a>(
        &mut self,
        layers: impl IntoIterator<Item = &'a mut Layer>,
        mut gradients: Vec<f32>,
        rate: f32,
    ) -> Result<()> {
        let length = gradients.iter().map(|gradient| gradient * gradient).sum::<f32>().sqrt();
        if !length.is_finite() {
            return Err(candle_core::Error::Msg("it diverged; lower `learning_rate`".to_owned()));
        }

        let scale = (self.longest_gradient / length).min(1.0);
        let [first, second] = self.decays;
        self.faded =
            [self.faded[0] * first, self.faded[1] * second].map(|faded| if faded < 1e-9 { 0.0 } else { faded });
        let rate = rate * (1.0 - self.faded[1]).sqrt() / (1.0 - self.faded[0]);

        let [means, squares] = &mut self.moments;
        // The offset keeps the moments of an unused weight from becoming subnormal, and slow.
        for ((gradient, mean), square) in gradients.iter_mut().zip(means).zip(squares) {
            let capped = *gradient * scale + 1e-15;
            *mean = first * *mean + (1.0 - first) * capped;
            *square = second * *square + (1.0 - second) * capped * capped;
            *gradient = rate * *mean / (square.sqrt() + 1e-7);
        }

        let mut changes = &gradients[..];
        for values in layers.into_iter().flat_map(|layer| [&mut layer.weights, &mut layer.biases]) {
            for (value, change) in values.iter_mut().zip(changes) {
                *value -= change;
            }
            changes = &changes[values.len()..];
        }
        Ok(())
    }

    pub(super) fn store(&self, file: &mut TensorFile) {
        let state = [&self.faded[..], &self.moments[0], &self.moments[1]].concat();
        file.tensors.insert("adam".to_owned(), (vec![state.len()], state));
    }

    pub(super) fn restore(&mut self, file: &TensorFile) -> crate::base::Result<()> {
        let count = self.moments[0].len();
        let state = file.tensors.get("adam").map(|(_, state)| state).filter(|state| state.len() == 2 + 2 * count);
        let state = state.ok_or_else(|| Error::invalid("the optimiser's state does not fit the network"))?;
        self.faded = [state[0], state[1]];
        self.moments = [state[2..2 + count].to_vec(), state[2 + count..].to_vec()];
        Ok(())
    }
}
