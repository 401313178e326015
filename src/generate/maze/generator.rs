//! The `pcgrl` generator: an agent's level, made sure of.

use serde::Deserialize;
use serde_json::json;

use super::delivery::{self, Delivery};
use super::draft::Draft;
use super::environment::USUAL_SWEEPS;
use super::task::Targets;
use super::{Agent, Door, Environment, Policy, Task, doors, polish};
use crate::base::{Progress, Result, seed};
use crate::generate::limits::check_range;
use crate::generate::model::{NetworkKind, model_source};
use crate::generate::{Generator, Layout, Recipe, Request, Size};
use crate::grid::Cell;

/// Episodes to play before a level is repaired instead.
const ATTEMPTS: u64 = 8;
/// The length to aim for when only the jumps are given.
const USUAL_LENGTH: u32 = 50;

/// What a random stream decides.
enum Draw {
    Doors = 0,
    Play = 1,
    Repair = 2,
    Polish = 3,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum AgentKind {
    #[default]
    Policy,
    Greedy,
    Random,
}

/// The keys of a `pcgrl` or `labyrinth` recipe.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    pub(super) task: Task,
    model: Option<String>,
    /// The model to use instead when there are targets.
    control_model: Option<String>,
    agent: AgentKind,
    target_length: Option<u32>,
    target_jumps: Option<u32>,
    pub(super) doors: Option<[Door; 2]>,
    pub(super) sweeps: Option<usize>,
    polish: u64,
    pub(super) repair: Option<bool>,
    trail: bool,

    #[serde(rename = "train_seed")]
    _train_seed: Option<u64>,
    pub(super) train_sizes: Option<Vec<Size>>,
    pub(super) control: bool,
    pub(super) preview: Option<bool>,
    pub(super) network: NetworkKind,
    pub(super) channels: Option<usize>,
    pub(super) steps: Option<u64>,
    pub(super) hidden: Option<Vec<usize>>,
    pub(super) learning_rate: Option<f32>,
    pub(super) entropy: Option<f32>,
    pub(super) discount: Option<f32>,
}

pub(crate) struct Pcgrl {
    pub(super) settings: Settings,
    targets: Option<Targets>,
    agent: Agent,
}

impl Pcgrl {
    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let asks = settings.control || settings.target_length.is_some() || settings.target_jumps.is_some();
        let length = settings.target_length.unwrap_or(USUAL_LENGTH);
        let targets = if asks { Some(Targets::new(length, settings.target_jumps)) } else { None };

        let mut generator = Self { settings, targets, agent: Agent::Random };
        check_range("`polish`", generator.settings.polish, 0..=100_000_000)
            .and_then(|_| generator.environment([7; 3]))
            .map_err(|error| recipe.error(error))?;
        generator.agent = match generator.settings.agent {
            AgentKind::Policy => Agent::Policy(generator.policy(recipe)?),
            AgentKind::Greedy => Agent::Greedy,
            AgentKind::Random => Agent::Random,
        };
        Ok(generator)
    }

    fn policy(&self, recipe: &Recipe) -> Result<Policy> {
        let read = |name: Option<&str>| Policy::read(&model_source(recipe, name)?);
        let mut policy = read(self.settings.model.as_deref())?;
        if self.targets.is_some() && !policy.header.control && self.settings.control_model.is_some() {
            policy = read(self.settings.control_model.as_deref())?;
        }
        match (policy.header.control, self.targets.is_some()) {
            _ if policy.header.task != self.settings.task => {
                let trained = json!(policy.header.task);
                Err(recipe.error(format!("the model was trained with task = {trained}, which is not this recipe's")))
            }
            (false, true) => Err(recipe.error("the model cannot follow targets; set `control_model` to one that can")),
            (true, false) => Err(recipe.error("the model follows targets; set `target_length` or `target_jumps`")),
            _ => Ok(policy),
        }
    }

    fn environment(&self, size: Cell) -> Result<Environment> {
        let sweeps = self.settings.sweeps.unwrap_or(USUAL_SWEEPS);
        let environment = Environment::new(self.settings.task, size)?.with_sweeps(sweeps)?;
        self.targets.into_iter().try_fold(environment, Environment::with_targets)
    }

    /// A level that can be solved, unless repair is off. Its doors are drawn if none are given.
    pub(super) fn deliver(
        &self,
        size: Cell,
        doors: Option<[Door; 2]>,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Delivery> {
        let mut environment = self.environment(size)?;
        match doors {
            Some(doors) => environment.reset_with_doors(doors)?,
            None => {
                for draw in 0..ATTEMPTS as i64 {
                    environment.reset(seed::derive(seed, &[Draw::Doors as i64, draw]));
                    if environment.doors().is_none_or(|doors| doors::can_be_joined(size, doors)) {
                        break;
                    }
                }
            }
        }

        let repair = self.settings.repair.unwrap_or(true);
        let mut resamples = 0;
        loop {
            self.agent.play(&mut environment, seed::derive(seed, &[Draw::Play as i64, resamples as i64]), progress)?;
            if !repair || environment.is_valid() || resamples + 1 == ATTEMPTS {
                break;
            }
            resamples += 1;
            environment.restart(environment.doors());
        }

        let Environment { draft, edits, .. } = environment;
        let mut delivery = Delivery::new(draft, edits, resamples);
        if repair {
            delivery.repair(seed::derive(seed, &[Draw::Repair as i64]), progress)?;
        }

        if self.settings.polish > 0 {
            delivery.unpolished = delivery.draft.survey.metrics.length;
            let on_target = |draft: &Draft| self.targets.is_some() && draft.shaped_loss() == 0.0;
            let polished = polish::anneal(
                delivery.draft.clone(),
                self.settings.polish,
                seed::derive(seed, &[Draw::Polish as i64]),
                on_target,
                progress,
            )?;
            delivery.continue_to(polished);
        }

        delivery.tidy();
        Ok(delivery)
    }

    /// Tells the builder where the doors are, and whether to mark the path.
    pub(super) fn add_hints(&self, layout: &mut Layout, doors: Option<[Door; 2]>) {
        delivery::add_hints(layout, self.settings.trail, doors);
    }
}

impl Generator for Pcgrl {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let delivery = self.deliver(request.size, self.settings.doors, request.seed, request.progress)?;
        Ok(delivery.into_layout(self.settings.trail))
    }
}
