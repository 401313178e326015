//! Proximal Policy Optimisation (Schulman et al., 2017), with generalised advantage estimation.
//!
//! Each round plays whole episodes from its own seeds, so a run resumed from a checkpoint gives
//! the same weights as one that was never stopped.

use candle_core::{D, Device, Tensor, Var};
use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::Curve;
use super::actor::{Actor, Scratch};
use super::convolution::{Convolution, Window};
use super::dense::{self, Layer};
use super::gradient::{self, Adam, Traced, matrix};
use super::tensors::TensorFile;
use crate::base::{Error, Result, seed};

const CLIP: f32 = 0.2;
const VALUE_WEIGHT: f64 = 0.5;
const GAE_LAMBDA: f32 = 0.95;
const EPOCHS: usize = 2;
const MINIBATCH: usize = 512;
const ENVIRONMENTS: usize = 16;
/// Each environment starts episodes until it has taken this many steps in the round.
const HORIZON: usize = 768;
/// Added to the logit of a forbidden action.
const FORBIDDEN: f32 = -1e4;
/// Adam's usual decays, and the length that a gradient is capped at.
const DECAYS: [f32; 2] = [0.9, 0.999];
const LONGEST_GRADIENT: f32 = 1.0;
/// The last layer starts this small, so that the first policy is nearly uniform.
const LAST_GAIN: f32 = 0.01;

/// One episode of a task, from its start.
pub(crate) trait Episode {
    /// Appends what the agent sees, and returns a bit for each action that it may take.
    fn observe(&mut self, inputs: &mut Vec<f32>) -> u32;

    /// Returns the reward, and whether the episode is over.
    fn act(&mut self, action: usize) -> (f32, bool);

    /// The figure to plot for a finished episode.
    fn outcome(&self) -> f64;
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) inputs: usize,
    /// The first inputs, and the channels of a convolution over them.
    pub(crate) convolution: Option<(Window, usize)>,
    pub(crate) hidden: Vec<usize>,
    pub(crate) actions: usize,
    pub(crate) steps: u64,
    /// Falls to zero over the run, as does the weight of the entropy.
    pub(crate) learning_rate: f32,
    pub(crate) entropy: f32,
    pub(crate) discount: f32,
    /// The initial logit of action 0, where that action leaves the level alone.
    pub(crate) caution: f32,
}

struct Sample {
    allowed: u32,
    action: usize,
    chance: f32,
    value: f32,
    /// The reward, until the episode ends and it becomes the advantage.
    advantage: f32,
}

#[derive(Default)]
struct Rollout {
    inputs: Vec<f32>,
    samples: Vec<Sample>,
    /// The total reward and the outcome of each episode.
    results: Vec<[f64; 2]>,
}

pub(crate) struct Trainer {
    settings: Settings,
    seed: u64,
    pub(crate) network: Actor,
    optimiser: Adam,
    /// One row for each round.
    pub(crate) curve: Curve,
}

/// Names each of a trainer's random streams. A checkpoint goes on as it began only while the numbers stay.
enum Draw {
    FirstWeights = 0,
    Episodes = 1,
    Minibatches = 2,
}

impl Trainer {
    pub(crate) fn new(settings: Settings, outcome: &str, seed: u64) -> Self {
        let mut random = seed::stream(seed, &[Draw::FirstWeights as i64]);
        let convolution = settings.convolution.and_then(|(window, channels)| {
            let layer = gradient::random_network(&[window.taps(), channels], 1.0, &mut random).layers.remove(0);
            Convolution::new(window, layer)
        });
        let features = convolution.as_ref().map_or(settings.inputs, |convolution| convolution.outputs(settings.inputs));
        let widths = [&[features], &settings.hidden[..], &[settings.actions + 1]].concat();
        let mut network = Actor { convolution, dense: gradient::random_network(&widths, LAST_GAIN, &mut random) };
        network.dense.layers[widths.len() - 2].biases[0] = settings.caution;
        let optimiser = Adam::new(network.layers(), DECAYS, LONGEST_GRADIENT);
        Self { settings, seed, network, optimiser, curve: Curve::new(&["step", outcome, "reward"]) }
    }

    pub(crate) fn steps_taken(&self) -> u64 {
        self.curve.last(0) as u64
    }

    pub(crate) fn is_done(&self) -> bool {
        self.steps_taken() >= self.settings.steps
    }

    /// Plays episodes, which `start` makes from a seed, and learns from them.
    pub(crate) fn round<E: Episode>(&mut self, start: impl Fn(u64) -> Result<E> + Sync) -> Result<()> {
        let round = self.curve.rows.len() as i64;
        let play = |environment: usize| {
            self.play(&start, seed::derive(self.seed, &[Draw::Episodes as i64, round, environment as i64]))
        };
        let rollouts: Vec<Rollout> = (0..ENVIRONMENTS).into_par_iter().map(play).collect::<Result<_>>()?;
        let mut samples: Vec<(&[f32], &Sample)> =
            rollouts.iter().flat_map(|own| own.inputs.chunks(self.settings.inputs).zip(&own.samples)).collect();
        let left = 1.0 - self.steps_taken() as f32 / self.settings.steps as f32;
        let mut random = seed::stream(self.seed, &[Draw::Minibatches as i64, round]);
        for _ in 0..EPOCHS {
            samples.shuffle(&mut random);
            for batch in samples.chunks_exact(MINIBATCH) {
                self.learn(batch, left).map_err(gradient::failed)?;
            }
        }
        let results: Vec<&[f64; 2]> = rollouts.iter().flat_map(|own| &own.results).collect();
        let mean = |column: usize| results.iter().map(|result| result[column]).sum::<f64>() / results.len() as f64;
        self.curve.rows.push(vec![(self.steps_taken() + samples.len() as u64) as f64, mean(1), mean(0)]);
        Ok(())
    }

    fn play<E: Episode>(&self, start: &impl Fn(u64) -> Result<E>, seed: u64) -> Result<Rollout> {
        let mut rollout = Rollout::default();
        let mut scratch = Scratch::default();
        let mut random = seed::stream(seed, &[]);
        rollout.inputs.reserve(2 * HORIZON * self.settings.inputs);
        while rollout.samples.len() < HORIZON {
            let mut episode = start(random.random())?;
            let first = rollout.samples.len();
            loop {
                let seen = rollout.inputs.len();
                let allowed = episode.observe(&mut rollout.inputs);
                let (logits, value) =
                    self.network.run(&rollout.inputs[seen..], &mut scratch).split_at(self.settings.actions);
                let (action, chance) = dense::draw(logits, allowed, random.random());
                let (reward, done) = episode.act(action);
                rollout.samples.push(Sample { allowed, action, chance, value: value[0], advantage: reward });
                if done {
                    break;
                }
            }
            let samples = &mut rollout.samples[first..];
            rollout.results.push([samples.iter().map(|sample| f64::from(sample.advantage)).sum(), episode.outcome()]);
            estimate_advantages(samples, self.settings.discount);
        }
        Ok(rollout)
    }

    /// One step of the optimiser, with this share of the run `left`.
    fn learn(&mut self, batch: &[(&[f32], &Sample)], left: f32) -> candle_core::Result<()> {
        let Actor { convolution, dense } = &self.network;
        let traced = Traced::new(dense)?;
        let width = dense.layers[0].inputs();
        let mut features = Vec::with_capacity(batch.len() * width);
        for (inputs, _) in batch {
            match convolution {
                Some(convolution) => convolution.apply(inputs, &mut features),
                None => features.extend_from_slice(inputs),
            }
        }
        // candle has no 3D convolution, so it finds the gradient only as far back as these.
        let traced_features = Var::from_slice(&features, (batch.len(), width), &Device::Cpu)?;
        let outputs = traced.run(&traced_features)?;
        let found = self.loss(&outputs, batch, self.settings.entropy * left)?.backward()?;
        let mut gradients = traced.gradients(&found)?;
        if let Some((convolution, slopes)) = convolution.as_ref().zip(found.get(&traced_features)) {
            let Layer { weights, biases } = &convolution.layer;
            let mut total = Layer { weights: vec![0.0; weights.len()], biases: vec![0.0; biases.len()] };
            let mut slopes = slopes.flatten_all()?.to_vec1()?;
            for (((inputs, _), outputs), slopes) in
                batch.iter().zip(features.chunks(width)).zip(slopes.chunks_mut(width))
            {
                convolution.add_gradient(inputs, outputs, slopes, &mut total);
            }
            gradients.extend(total.weights.into_iter().chain(total.biases));
        }
        self.optimiser.step(self.network.layers(), gradients, self.settings.learning_rate * left)
    }

    fn loss(&self, outputs: &Tensor, batch: &[(&[f32], &Sample)], entropy_weight: f32) -> candle_core::Result<Tensor> {
        let actions = self.settings.actions;
        let count = batch.len() as f32;
        let column =
            |value: &dyn Fn(&Sample) -> f32| matrix(batch.iter().map(|(_, sample)| value(sample)).collect(), 1);
        let by_action = |value: &dyn Fn(&Sample, usize) -> f32| {
            let rows = batch.iter().flat_map(|&(_, sample)| (0..actions).map(move |action| value(sample, action)));
            matrix(rows.collect(), actions)
        };
        let mean = batch.iter().map(|(_, sample)| sample.advantage).sum::<f32>() / count;
        let spread = (batch.iter().map(|(_, sample)| (sample.advantage - mean).powi(2)).sum::<f32>() / count).sqrt();
        let advantages = column(&|sample| (sample.advantage - mean) / (spread + 1e-6))?;

        let mask = by_action(&|sample, action| if sample.allowed >> action & 1 == 1 { 0.0 } else { FORBIDDEN })?;
        let log_chances = candle_nn::ops::log_softmax(&(outputs.narrow(1, 0, actions)? + mask)?, D::Minus1)?;
        let chances = log_chances.exp()?;
        let taken = by_action(&|sample, action| f32::from(action == sample.action) / sample.chance)?;
        let ratios = (&chances * taken)?.sum_keepdim(1)?;

        let clipped = (ratios.clamp(1.0 - CLIP, 1.0 + CLIP)? * &advantages)?;
        let gain = (ratios * advantages)?.minimum(&clipped)?.mean_all()?;
        let value_error = (outputs.narrow(1, actions, 1)? - column(&|sample| sample.value + sample.advantage)?)?;
        let certainty = ((chances * log_chances)?.sum_all()? * f64::from(entropy_weight / count))?;
        ((value_error.sqr()?.mean_all()? * VALUE_WEIGHT)? + certainty)? - gain
    }

    /// Adds all that [`Self::restore`] needs to a checkpoint.
    pub(crate) fn store(&self, file: &mut TensorFile) -> Result<()> {
        self.network.store(file);
        self.optimiser.store(file);
        file.appendix = serde_json::to_string(&self.curve).map_err(Error::invalid)?;
        Ok(())
    }

    pub(crate) fn restore(&mut self, mut file: TensorFile) -> Result<()> {
        let window = self.settings.convolution.map(|(window, _)| window);
        self.network = Actor::take(&mut file, window, self.settings.inputs, self.settings.actions)?;
        self.optimiser = Adam::new(self.network.layers(), DECAYS, LONGEST_GRADIENT);
        self.optimiser.restore(&file)?;
        self.curve = serde_json::from_str(&file.appendix).map_err(Error::invalid)?;
        Ok(())
    }
}

/// Turns the rewards of a finished episode into advantages.
fn estimate_advantages(episode: &mut [Sample], discount: f32) {
    let mut next_value = 0.0;
    let mut next_advantage = 0.0;
    for sample in episode.iter_mut().rev() {
        let surprise = sample.advantage + discount * next_value - sample.value;
        sample.advantage = surprise + discount * GAE_LAMBDA * next_advantage;
        next_value = sample.value;
        next_advantage = sample.advantage;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first action must repeat a cue, and is paid for only after the second.
    struct Recall {
        cue: usize,
        answer: Option<usize>,
    }

    impl Episode for Recall {
        fn observe(&mut self, inputs: &mut Vec<f32>) -> u32 {
            inputs.extend([self.cue == 0, self.cue == 1, self.answer.is_some()].map(f32::from));
            0b011
        }

        fn act(&mut self, action: usize) -> (f32, bool) {
            assert!(action < 2);
            let done = self.answer.is_some();
            self.answer.get_or_insert(action);
            (if done { self.outcome() as f32 } else { 0.0 }, done)
        }

        fn outcome(&self) -> f64 {
            f64::from(self.answer == Some(self.cue))
        }
    }

    #[test]
    fn it_learns_from_a_delayed_reward() {
        let settings = Settings {
            inputs: 3,
            convolution: None,
            hidden: vec![16],
            actions: 3,
            steps: 100_000,
            learning_rate: 0.01,
            entropy: 0.01,
            discount: 0.99,
            caution: 0.0,
        };
        let mut trainer = Trainer::new(settings, "right", 1);
        while !trainer.is_done() {
            trainer.round(|seed| Ok(Recall { cue: (seed % 2) as usize, answer: None })).unwrap();
        }
        assert!((0.45..0.55).contains(&trainer.curve.rows[0][1]));
        assert!(trainer.curve.last(1) > 0.95, "{:?}", trainer.curve);
    }

    #[test]
    fn advantages_follow_the_formula() {
        let sample = |value, reward| Sample { allowed: 1, action: 0, chance: 1.0, value, advantage: reward };
        let mut episode = [sample(1.0, 0.0), sample(2.0, 4.0)];
        estimate_advantages(&mut episode, 0.5);
        assert_eq!(episode.map(|sample| sample.advantage), [0.5 * GAE_LAMBDA * 2.0, 2.0]);
    }
}
