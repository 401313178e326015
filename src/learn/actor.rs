//! The network of a policy: dense layers, with or without a convolution before them.

use super::convolution::{Convolution, Window};
use super::dense::{self, Dense, Layer};
use super::tensors::TensorFile;
use crate::base::{Error, Result};

/// Its outputs are the logit of each action, then the value of the state.
#[derive(Clone, Debug)]
pub(crate) struct Actor {
    pub(super) convolution: Option<Convolution>,
    pub(super) dense: Dense,
}

/// Memory that one thread reuses from run to run.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    features: Vec<f32>,
    dense: dense::Scratch,
}

impl Actor {
    pub(crate) fn run<'a>(&self, inputs: &[f32], scratch: &'a mut Scratch) -> &'a [f32] {
        let Some(convolution) = &self.convolution else {
            return self.dense.run(inputs, &mut scratch.dense);
        };
        scratch.features.clear();
        convolution.apply(inputs, &mut scratch.features);
        self.dense.run(&scratch.features, &mut scratch.dense)
    }

    /// Reads an actor of this many inputs, the first of which are `window` if it has a convolution.
    pub(crate) fn take(file: &mut TensorFile, window: Option<Window>, inputs: usize, actions: usize) -> Result<Self> {
        let mut take = |window| {
            let mut values = |name: &str| Some(file.tensors.remove(name)?.1);
            let layer = values("convolution.0.weight").zip(values("convolution.0.bias"));
            (layer.and_then(|(weights, biases)| Convolution::new(window, Layer { weights, biases })))
                .ok_or_else(|| Error::invalid("the `convolution` does not fit what the policy sees"))
        };
        let convolution = window.map(&mut take).transpose()?;
        let features = convolution.as_ref().map_or(inputs, |convolution| convolution.outputs(inputs));
        Ok(Self { convolution, dense: Dense::take(file, "policy", features, actions + 1)? })
    }

    #[cfg(feature = "train")]
    pub(crate) fn store(&self, file: &mut TensorFile) {
        self.dense.store(file, "policy");
        if let Some(convolution) = &self.convolution {
            convolution.layer.store(file, "convolution.0");
        }
    }

    /// In the order of their gradients.
    #[cfg(feature = "train")]
    pub(super) fn layers(&mut self) -> impl Iterator<Item = &mut Layer> {
        self.dense.layers.iter_mut().chain(self.convolution.as_mut().map(|convolution| &mut convolution.layer))
    }
}
