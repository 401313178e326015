//! A network's genes, and how they mutate and cross.

use rand::Rng;
use rand::seq::{IndexedMutRandom, IndexedRandom};
use rand_distr::StandardNormal;
use rustc_hash::FxHashMap;

use super::Activation;
use crate::base::seed::Stream;
use crate::grid::flood;

const LARGEST_WEIGHT: f32 = 30.0;
const DISJOINT_COEFFICIENT: f32 = 1.0;
const WEIGHT_COEFFICIENT: f32 = 0.5;

/// How likely each kind of change is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mutation {
    activations: &'static [Activation],
    add_node: f64,
    add_link: f64,
    /// Of a node, and separately of a link.
    delete: f64,
    change_one_activation: f64,
    // The rest apply to each gene.
    change_activation: f64,
    toggle: f64,
    perturb_weight: f64,
    perturb_bias: f64,
    replace: f64,
    deviation: f32,
}

impl Mutation {
    /// The rates in the code of PCGNN and MCHAMR.
    pub(crate) const PCGNN: Self = Self {
        activations: Activation::PCGNN,
        add_node: 0.6,
        add_link: 0.6,
        delete: 0.3,
        change_one_activation: 0.0,
        change_activation: 0.5,
        toggle: 0.1,
        perturb_weight: 0.8,
        perturb_bias: 0.7,
        replace: 0.1,
        deviation: 0.5,
    };

    /// Children resemble their parents, so long runs keep improving.
    pub(crate) const GENTLE: Self = Self {
        add_node: 0.08,
        add_link: 0.3,
        delete: 0.05,
        change_one_activation: 0.05,
        change_activation: 0.0,
        toggle: 0.005,
        perturb_weight: 0.12,
        perturb_bias: 0.12,
        replace: 0.005,
        deviation: 0.35,
        ..Self::PCGNN
    };

    /// The rates of the CPPN2GAN paper.
    #[cfg(any(test, feature = "train"))]
    pub(crate) const CPPN: Self = Self {
        activations: Activation::CPPN,
        add_node: 0.2,
        add_link: 0.4,
        delete: 0.0,
        change_one_activation: 0.3,
        change_activation: 0.0,
        toggle: 0.0,
        perturb_weight: 0.05,
        perturb_bias: 0.05,
        replace: 0.0,
        deviation: 1.0,
    };

    fn activation(&self, random: &mut Stream) -> Activation {
        self.activations[random.random_range(0..self.activations.len())]
    }

    fn vary(&self, value: &mut f32, rate: f64, random: &mut Stream) {
        let roll: f64 = random.random();
        if roll < rate {
            *value = (*value + self.deviation * normal(random)).clamp(-LARGEST_WEIGHT, LARGEST_WEIGHT);
        } else if roll < rate + self.replace {
            *value = normal(random);
        }
    }
}

fn normal(random: &mut Stream) -> f32 {
    random.sample(StandardNormal)
}

/// Gives the same number to the same structural change in any genome of a run.
#[derive(Debug)]
pub(crate) struct Innovations {
    inputs: u32,
    outputs: u32,
    links: FxHashMap<(u32, u32), u32>,
    splits: FxHashMap<u32, u32>,
}

impl Innovations {
    pub(crate) fn new(inputs: usize, outputs: usize) -> Self {
        Self {
            inputs: inputs as u32,
            outputs: outputs as u32,
            links: FxHashMap::default(),
            splits: FxHashMap::default(),
        }
    }

    fn link(&mut self, from: u32, to: u32, weight: f32) -> Link {
        let next = self.links.len() as u32;
        Link { innovation: *self.links.entry((from, to)).or_insert(next), from, to, weight, enabled: true }
    }

    fn node_splitting(&mut self, link: &Link) -> u32 {
        let next = self.inputs + self.outputs + self.splits.len() as u32;
        *self.splits.entry(link.innovation).or_insert(next)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) id: u32,
    pub(super) bias: f32,
    pub(super) activation: Activation,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    innovation: u32,
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) weight: f32,
    pub(super) enabled: bool,
}

/// Node ids count inputs, then outputs, then hidden nodes. Inputs have no gene.
#[derive(Clone, Debug)]
pub(crate) struct Genome {
    pub(super) inputs: u32,
    pub(super) outputs: u32,
    /// Sorted by id.
    pub(super) nodes: Vec<Node>,
    /// Sorted by innovation number. Enabled or not, they form no cycle.
    pub(super) links: Vec<Link>,
}

impl Genome {
    /// Every input linked to every output, with no hidden node.
    pub(crate) fn new(innovations: &mut Innovations, rates: &Mutation, random: &mut Stream) -> Self {
        let (inputs, outputs) = (innovations.inputs, innovations.outputs);
        let mut genome = Self { inputs, outputs, nodes: Vec::new(), links: Vec::new() };
        for id in inputs..inputs + outputs {
            genome.nodes.push(Node { id, bias: normal(random), activation: rates.activation(random) });
            for from in 0..inputs {
                genome.insert(innovations.link(from, id, normal(random)));
            }
        }
        genome
    }

    /// The structure of `self`, the fitter parent; each gene that both have takes its values from either.
    pub(crate) fn crossed(&self, other: &Self, random: &mut Stream) -> Self {
        fn either<T: Copy>(mine: &mut T, theirs: T, random: &mut Stream) {
            if random.random() {
                *mine = theirs;
            }
        }
        let mut child = self.clone();
        for (mine, theirs) in matching(&self.nodes, &other.nodes, |node| node.id) {
            either(&mut child.nodes[mine].bias, theirs.bias, random);
            either(&mut child.nodes[mine].activation, theirs.activation, random);
        }
        for (mine, theirs) in matching(&self.links, &other.links, |link| link.innovation) {
            either(&mut child.links[mine].weight, theirs.weight, random);
            either(&mut child.links[mine].enabled, theirs.enabled, random);
        }
        child
    }

    /// The compatibility distance that decides species.
    pub(super) fn distance(&self, other: &Self) -> f32 {
        fn part<T>(ours: &[T], theirs: &[T], key: fn(&T) -> u32, apart: fn(&T, &T) -> f32) -> f32 {
            let mut shared = 0;
            let mut sum = 0.0;
            for (mine, gene) in matching(ours, theirs, key) {
                shared += 1;
                sum += apart(&ours[mine], gene);
            }
            let disjoint = (ours.len() + theirs.len() - 2 * shared) as f32;
            (WEIGHT_COEFFICIENT * sum + DISJOINT_COEFFICIENT * disjoint) / ours.len().max(theirs.len()).max(1) as f32
        }

        let nodes = |a: &Node, b: &Node| (a.bias - b.bias).abs() + f32::from(a.activation != b.activation);
        let links = |a: &Link, b: &Link| (a.weight - b.weight).abs() + f32::from(a.enabled != b.enabled);
        part(&self.nodes, &other.nodes, |node| node.id, nodes)
            + part(&self.links, &other.links, |link| link.innovation, links)
    }

    pub(crate) fn mutate(&mut self, innovations: &mut Innovations, rates: &Mutation, random: &mut Stream) {
        if random.random_bool(rates.add_node) {
            self.split_link(innovations, rates, random);
        }
        if random.random_bool(rates.delete) && self.nodes.len() > self.outputs as usize {
            let gone = self.nodes.remove(random.random_range(self.outputs as usize..self.nodes.len())).id;
            self.links.retain(|link| link.from != gone && link.to != gone);
        }
        if random.random_bool(rates.add_link) {
            self.add_link(innovations, random);
        }
        if random.random_bool(rates.delete) && !self.links.is_empty() {
            self.links.remove(random.random_range(0..self.links.len()));
        }
        if random.random_bool(rates.change_one_activation)
            && let Some(node) = self.nodes.choose_mut(random)
        {
            node.activation = rates.activation(random);
        }
        for link in &mut self.links {
            rates.vary(&mut link.weight, rates.perturb_weight, random);
            if random.random_bool(rates.toggle) {
                link.enabled = random.random();
            }
        }
        for node in &mut self.nodes {
            rates.vary(&mut node.bias, rates.perturb_bias, random);
            if random.random_bool(rates.change_activation) {
                node.activation = rates.activation(random);
            }
        }
    }

    fn split_link(&mut self, innovations: &mut Innovations, rates: &Mutation, random: &mut Stream) {
        let Some(link) = self.links.choose_mut(random) else { return };
        let id = innovations.node_splitting(link);
        let Err(place) = self.nodes.binary_search_by_key(&id, |node| node.id) else { return };
        link.enabled = false;
        let Link { from, to, weight, .. } = *link;
        self.nodes.insert(place, Node { id, bias: normal(random), activation: rates.activation(random) });
        self.insert(innovations.link(from, id, 1.0));
        self.insert(innovations.link(id, to, weight));
    }

    fn add_link(&mut self, innovations: &mut Innovations, random: &mut Stream) {
        let Some(to) = self.nodes.choose(random).map(|node| node.id) else { return };
        let source = random.random_range(0..self.inputs + self.nodes.len() as u32);
        let from = source.checked_sub(self.inputs).map_or(source, |index| self.nodes[index as usize].id);
        let is_output = |id: u32| (self.inputs..self.inputs + self.outputs).contains(&id);
        if !(self.leads(to, from) || (is_output(from) && is_output(to))) {
            self.insert(innovations.link(from, to, normal(random)));
        }
    }

    fn insert(&mut self, link: Link) {
        match self.links.binary_search_by_key(&link.innovation, |link| link.innovation) {
            Ok(known) => self.links[known].enabled = true,
            Err(place) => self.links.insert(place, link),
        }
    }

    fn leads(&self, start: u32, end: u32) -> bool {
        let reached = flood(start, |node, reached| {
            for link in self.links.iter().filter(|link| link.from == node) {
                if !reached.contains(&link.to) {
                    reached.push(link.to);
                }
            }
        });
        reached.contains(&end)
    }
}

/// For each key in both sorted lists: its index in `ours`, and its gene in `theirs`.
fn matching<'a, T>(ours: &'a [T], theirs: &'a [T], key: fn(&T) -> u32) -> impl Iterator<Item = (usize, &'a T)> {
    let mut theirs = theirs.iter().peekable();
    ours.iter().enumerate().filter_map(move |(index, gene)| {
        while theirs.next_if(|other| key(other) < key(gene)).is_some() {}
        theirs.next_if(|other| key(other) == key(gene)).map(|other| (index, other))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    #[test]
    fn the_same_split_gets_the_same_numbers_in_two_genomes() {
        let (mut innovations, mut random) = (Innovations::new(1, 1), seed::stream(1, &[]));
        let mut grown = || {
            let mut genome = Genome::new(&mut innovations, &Mutation::PCGNN, &mut random);
            genome.split_link(&mut innovations, &Mutation::PCGNN, &mut random);
            genome.links.iter().map(|link| (link.innovation, link.from, link.to, link.enabled)).collect::<Vec<_>>()
        };
        assert_eq!(grown(), [(0, 0, 1, false), (1, 0, 2, true), (2, 2, 1, true)]);
        assert_eq!(grown(), grown());
    }

    #[test]
    fn mutation_never_makes_a_cycle() {
        let (mut innovations, mut random) = (Innovations::new(2, 2), seed::stream(2, &[]));
        let mut genome = Genome::new(&mut innovations, &Mutation::CPPN, &mut random);
        for _ in 0..300 {
            genome.mutate(&mut innovations, &Mutation::CPPN, &mut random);
        }
        assert!(genome.nodes.len() > 20);
        assert!(genome.links.iter().all(|link| !genome.leads(link.to, link.from)));
    }
}
