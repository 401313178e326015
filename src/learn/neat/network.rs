//! A genome compiled to a flat list of sums, run on several inputs at once.

use serde::{Deserialize, Serialize};

use super::{Activation, Genome};
use crate::base::{Error, Result};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Neuron {
    activation: Activation,
    bias: f32,
    /// The slot and weight of each source.
    links: Vec<(u32, f32)>,
}

/// Values live in slots: first the inputs, then one for each neuron, in order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Network {
    inputs: usize,
    neurons: Vec<Neuron>,
    /// The slot of each output.
    outputs: Vec<u32>,
}

impl Network {
    /// Keeps only what reaches an output.
    pub(crate) fn compile(genome: &Genome) -> Self {
        let mut network = Self { inputs: genome.inputs as usize, neurons: Vec::new(), outputs: Vec::new() };
        let mut slots = vec![None; genome.nodes.len()];
        for id in genome.inputs..genome.inputs + genome.outputs {
            let slot = network.slot_for(id, genome, &mut slots);
            network.outputs.push(slot);
        }
        network
    }

    fn slot_for(&mut self, id: u32, genome: &Genome, slots: &mut [Option<u32>]) -> u32 {
        let Ok(index) = genome.nodes.binary_search_by_key(&id, |node| node.id) else { return id };
        if let Some(slot) = slots[index] {
            return slot;
        }
        let sources = genome.links.iter().filter(|link| link.enabled && link.to == id);
        let links = sources.map(|link| (self.slot_for(link.from, genome, slots), link.weight)).collect();
        let slot = self.slots() as u32;
        self.neurons.push(Neuron { activation: genome.nodes[index].activation, bias: genome.nodes[index].bias, links });
        slots[index] = Some(slot);
        slot
    }

    /// Fails unless a network read from a file has this shape and is safe to run.
    pub(crate) fn check(&self, inputs: usize, outputs: usize) -> Result<()> {
        let looks_back =
            |(slot, neuron): (usize, &Neuron)| neuron.links.iter().all(|&(source, _)| (source as usize) < slot);
        let sound = (self.inputs, self.outputs.len()) == (inputs, outputs)
            && (inputs..).zip(&self.neurons).all(looks_back)
            && self.outputs.iter().all(|&slot| (slot as usize) < self.slots());
        if sound { Ok(()) } else { Err(Error::invalid("the network is damaged or does not fit its settings")) }
    }

    pub(crate) fn slots(&self) -> usize {
        self.inputs + self.neurons.len()
    }

    pub(crate) fn outputs(&self) -> &[u32] {
        &self.outputs
    }

    /// Fills every slot after the inputs. Each of the `N` lanes is a separate run.
    #[inline]
    pub(crate) fn run<const N: usize>(&self, slots: &mut [[f32; N]]) {
        for (slot, neuron) in (self.inputs..).zip(&self.neurons) {
            let mut sum = [neuron.bias; N];
            for &(source, weight) in &neuron.links {
                let source = &slots[source as usize];
                for lane in 0..N {
                    sum[lane] += weight * source[lane];
                }
            }
            neuron.activation.apply(&mut sum);
            slots[slot] = sum;
        }
    }

    /// The outputs for one set of inputs.
    pub(crate) fn answer(&self, inputs: &[f32]) -> Vec<f32> {
        let mut slots: Vec<[f32; 1]> = inputs.iter().map(|&input| [input]).collect();
        slots.resize(self.slots(), [0.0]);
        self.run(&mut slots);
        self.outputs.iter().map(|&slot| slots[slot as usize][0]).collect()
    }
}
