//! The `pcgrl` generator: an agent's level, made sure of.

use serde::Deserialize;
use serde_json::json;

use super::draft::{self, Draft};
use super::environment::USUAL_SWEEPS;
use super::task::{AIR, CHEST, Targets};
use super::{Agent, Door, Environment, Policy, Task, carve, doors, polish};
use crate::base::{Error, Progress, Result, seed};
use crate::generate::limits::check_range;
use crate::generate::model::{NetworkKind, model_source};
use crate::generate::{Generator, Layout, Recipe, Request, Size};
use crate::grid::{Cell, Tile};

/// The key of a layout's hint that holds its entrance and exit, as two [`Door`]s.
pub(crate) const DOORS_HINT: &str = "doors";
/// The key of the hint that asks for the path to be marked.
pub(crate) const TRAIL_HINT: &str = "trail";

/// Episodes to play before a level is repaired instead.
const ATTEMPTS: u64 = 8;
const REPAIR_STEPS: u64 = 100_000;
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

/// A level and how it came about.
pub(super) struct Delivery {
    pub(super) draft: Draft,
    pub(super) edits: Vec<(Cell, Tile)>,
    pub(super) resamples: u64,
    pub(super) repaired_tiles: usize,
    /// The length of the path before any polish.
    unpolished: Option<u32>,
}

impl Delivery {
    /// Goes on from the current level to `draft`. Returns how many tiles that changed.
    fn continue_to(&mut self, draft: Draft) -> usize {
        let before = self.edits.len();
        let changed = draft.level.places().filter(|&cell| draft.level[cell] != self.draft.level[cell]);
        self.edits.extend(changed.map(|cell| (cell, draft.level[cell])));
        self.draft = draft;
        self.edits.len() - before
    }
}

/// Joins the doors, puts a missing chest on the way, and searches for whatever else the task asks.
fn mend(draft: &Draft, seed: u64, progress: &dyn Progress) -> Result<Draft> {
    let with_level = |level| Draft::new(draft.goal, level, draft.doors);
    let mut mended = draft.clone();
    if let Some(doors) = draft.doors
        && draft.survey.metrics.gap > 0
        && let Some(joined) = carve::join(&draft.level, doors)
    {
        mended = with_level(joined);
    }

    if draft.goal.task == Task::Dungeon && mended.survey.metrics.length.is_none() {
        let mut level = mended.level.map(|&tile| if tile == CHEST { AIR } else { tile });
        let way = &mended.survey.path;
        if let Some(cell) = way.get(way.len() / 2).and_then(|&middle| doors::unwalled(&level, middle)) {
            level[cell] = CHEST;
        }
        mended = with_level(level);
    }
    polish::anneal(mended, REPAIR_STEPS, seed, Draft::is_met, progress)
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
        let mut delivery = Delivery { draft, edits, resamples, repaired_tiles: 0, unpolished: None };
        if repair && !delivery.draft.is_met() {
            let mended = mend(&delivery.draft, seed::derive(seed, &[Draw::Repair as i64]), progress)?;
            delivery.repaired_tiles = delivery.continue_to(mended);
            if !delivery.draft.goal.is_solvable(&delivery.draft.survey.metrics) {
                let [x, y, z] = size;
                return Err(Error::impossible(format!(
                    "found no level of {x}x{y}x{z} that can be solved; make it wider or taller, or try another seed"
                )));
            }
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

        let mut tidy = delivery.draft.level.clone();
        for cell in delivery.draft.strays() {
            tidy[cell] = AIR;
        }
        delivery.continue_to(Draft::new(delivery.draft.goal, tidy, delivery.draft.doors));
        Ok(delivery)
    }

    /// Tells the builder where the doors are, and whether to mark the path.
    pub(super) fn add_hints(&self, layout: &mut Layout, doors: Option<[Door; 2]>) {
        layout.hints.insert(TRAIL_HINT.to_owned(), self.settings.trail.into());
        layout.hints.extend(doors.map(|doors| (DOORS_HINT.to_owned(), json!(doors))));
    }
}

impl Generator for Pcgrl {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let Delivery { draft, edits, resamples, repaired_tiles, unpolished } =
            self.deliver(request.size, self.settings.doors, request.seed, request.progress)?;
        let (task, metrics) = (self.settings.task, draft.survey.metrics);
        let mut layout = Layout::new(draft.level.clone(), task.legend());
        (layout.path, layout.edits) = (draft.path(), edits);
        self.add_hints(&mut layout, draft.doors);

        layout.note("diameter", draft::measure(&draft.level).length.unwrap_or(0));
        layout.note("jumps", metrics.jumps);
        layout.note("solvable", draft.goal.is_solvable(&metrics));
        layout.note("resamples", resamples);
        layout.note("repaired_tiles", repaired_tiles);
        if let Some(length) = unpolished {
            layout.note("length_before_polish", length);
        }
        if let Some(targets) = self.targets {
            layout.note("target_length", targets.length);
            if let Some(jumps) = targets.jumps {
                layout.note("target_jumps", jumps);
            }
        }
        if let Some(doors) = draft.doors {
            layout.note("path_length", metrics.length.map_or(-1, i64::from));
            layout.note("doors", json!(doors));
        }
        if task == Task::Dungeon {
            layout.note("chests", metrics.chests);
            layout.note("enemies", metrics.enemies);
            layout.note("nearest_enemy", metrics.nearest_enemy);
            layout.note("meets_constraints", draft.is_met());
        }
        Ok(layout)
    }
}
