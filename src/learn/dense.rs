//! A stack of dense layers with ReLU between them, run without a tensor library.

use super::tensors::TensorFile;
use crate::base::{Error, Result};

/// Outputs summed at once: as many as fit the vector registers of any 64-bit processor.
const BLOCK: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// One row of outputs for each input.
    pub(crate) weights: Vec<f32>,
    pub(crate) biases: Vec<f32>,
}

impl Layer {
    #[cfg(any(test, feature = "train"))]
    pub(super) fn inputs(&self) -> usize {
        self.weights.len() / self.biases.len()
    }

    #[cfg(any(test, feature = "train"))]
    pub(super) fn store(&self, file: &mut TensorFile, name: &str) {
        let width = self.biases.len();
        file.tensors.insert(format!("{name}.weight"), (vec![self.inputs(), width], self.weights.clone()));
        file.tensors.insert(format!("{name}.bias"), (vec![width], self.biases.clone()));
    }
}

/// Adds the row of `weights` of each active input, times its value, to `outputs`.
fn add_rows(weights: &[f32], active: &[(usize, f32)], outputs: &mut [f32]) {
    let width = outputs.len();
    let (blocks, rest) = outputs.as_chunks_mut::<BLOCK>();
    for (index, block) in blocks.iter_mut().enumerate() {
        let mut sums = *block;
        for &(input, value) in active {
            let row = &weights[input * width + index * BLOCK..][..BLOCK];
            for lane in 0..BLOCK {
                sums[lane] += value * row[lane];
            }
        }
        *block = sums;
    }
    let first = width - rest.len();
    for &(input, value) in active {
        for (sum, weight) in rest.iter_mut().zip(&weights[input * width + first..]) {
            *sum += value * weight;
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dense {
    pub(crate) layers: Vec<Layer>,
}

/// Memory that one thread reuses from run to run.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    active: Vec<(usize, f32)>,
    outputs: Vec<f32>,
}

impl Scratch {
    /// Inputs and ReLU outputs are mostly zero, and skipping those is most of the speed.
    fn gather(active: &mut Vec<(usize, f32)>, values: &[f32], keep: impl Fn(f32) -> bool) {
        active.resize(values.len(), (0, 0.0));
        let mut count = 0;
        for (index, &value) in values.iter().enumerate() {
            active[count] = (index, value);
            // A branch here would be mispredicted all the time, so an unwanted entry is overwritten by the next.
            count += usize::from(keep(value));
        }
        active.truncate(count);
    }

    /// The `inputs` that are kept, times a matrix with a row for each input.
    pub(super) fn product(&mut self, inputs: &[f32], weights: &[f32], keep: impl Fn(f32) -> bool) -> &[f32] {
        Self::gather(&mut self.active, inputs, keep);
        self.outputs.clear();
        self.outputs.resize(weights.len() / inputs.len(), 0.0);
        add_rows(weights, &self.active, &mut self.outputs);
        &self.outputs
    }
}

impl Dense {
    pub(crate) fn run<'a>(&self, inputs: &[f32], scratch: &'a mut Scratch) -> &'a [f32] {
        Scratch::gather(&mut scratch.active, inputs, |value| value != 0.0);
        for (depth, layer) in self.layers.iter().enumerate() {
            if depth > 0 {
                Scratch::gather(&mut scratch.active, &scratch.outputs, |value| value > 0.0);
            }
            scratch.outputs.clone_from(&layer.biases);
            add_rows(&layer.weights, &scratch.active, &mut scratch.outputs);
        }
        &scratch.outputs
    }

    /// Reads the tensors `NAME.0.weight`, `NAME.0.bias` and so on, which must chain from `inputs` to `outputs`.
    pub(crate) fn take(file: &mut TensorFile, name: &str, inputs: usize, outputs: usize) -> Result<Self> {
        let misfit =
            || Error::invalid(format!("the layers of `{name}` do not lead from {inputs} inputs to {outputs} outputs"));
        let mut layers = Vec::new();
        let mut width = inputs;
        while let Some((shape, weights)) = file.tensors.remove(&format!("{name}.{}.weight", layers.len())) {
            let (_, biases) = file.tensors.remove(&format!("{name}.{}.bias", layers.len())).ok_or_else(misfit)?;
            if shape != [width, biases.len()] || weights.is_empty() {
                return Err(misfit());
            }
            width = biases.len();
            layers.push(Layer { weights, biases });
        }
        if layers.is_empty() || width != outputs { Err(misfit()) } else { Ok(Self { layers }) }
    }

    #[cfg(any(test, feature = "train"))]
    pub(crate) fn store(&self, file: &mut TensorFile, name: &str) {
        for (depth, layer) in self.layers.iter().enumerate() {
            layer.store(file, &format!("{name}.{depth}"));
        }
    }
}

/// The softmax of the `logits` whose bit is set in `allowed`; the others get 0.
pub(crate) fn chances(logits: &[f32], allowed: u32) -> impl Iterator<Item = f32> + Clone {
    let open = logits
        .iter()
        .enumerate()
        .map(move |(action, &logit)| if allowed >> action & 1 == 1 { Some(logit) } else { None });
    let top = open.clone().flatten().fold(f32::MIN, f32::max);
    let weights = open.map(move |logit| logit.map_or(0.0, |logit| libm::expf(logit - top)));
    let total: f32 = weights.clone().sum();
    weights.map(move |weight| weight / total)
}

/// Draws an action from a policy's `logits`, given a `roll` in `0..1`. Returns it with its chance.
pub(crate) fn draw(logits: &[f32], allowed: u32, mut roll: f32) -> (usize, f32) {
    let mut drawn = (0, 1.0);
    for (action, chance) in chances(logits, allowed).enumerate().filter(|&(_, chance)| chance > 0.0) {
        drawn = (action, chance);
        roll -= chance;
        if roll < 0.0 {
            break;
        }
    }
    drawn
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_network_survives_its_file_and_a_wrong_shape_is_refused() {
        let layer = |weights: &[f32], biases: &[f32]| Layer { weights: weights.to_vec(), biases: biases.to_vec() };
        let network = Dense { layers: vec![layer(&[1.0, -1.0, 2.0, 0.1], &[0.0, 0.5]), layer(&[3.0, 7.0], &[-1.0])] };
        assert_eq!(network.run(&[1.0, 2.0], &mut Scratch::default()), [14.0]);
        let mut file = TensorFile::default();
        network.store(&mut file, "net");
        let bytes = file.to_bytes().unwrap();
        assert_eq!(Dense::take(&mut TensorFile::parse(&bytes).unwrap(), "net", 2, 1).unwrap(), network);
        assert!(Dense::take(&mut TensorFile::parse(&bytes).unwrap(), "net", 3, 1).is_err());
        assert!(TensorFile::parse(&bytes[..bytes.len() - 1]).is_err());
    }

    #[test]
    fn a_forbidden_action_is_never_drawn() {
        assert_eq!(draw(&[0.0, 9.0, 0.0], 0b101, 0.49), (0, 0.5));
        assert_eq!(draw(&[0.0, 9.0, 0.0], 0b101, 0.51), (2, 0.5));
    }
}
