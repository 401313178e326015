//! The reinforcement-learning environment: an agent sweeps over a level and picks each tile.

use super::doors::{self, Door};
use super::draft::{Draft, Survey};
use super::representation::Representation;
use super::task::{AIR, Goal, Metrics, SOLID, Targets, Task, Term, Terms};
use crate::base::{Error, Result, seed};
use crate::generate::limits::{check_range, check_size};
use crate::grid::{Cell, Grid, Tile};

/// Each step measures the whole level, so an episode's time grows with the square of this.
const MOST_TILES: usize = 32 * 32 * 32;
pub(super) const USUAL_SWEEPS: usize = 3;

/// What one step did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// How much the loss fell: that of the paper's Table 1, unless weights were given.
    pub reward: f32,
    /// Whether the last sweep has ended, or the targets are met exactly.
    pub done: bool,
    /// Whether there are targets, and they are met exactly.
    pub meets_targets: bool,
    /// Whether the episode has had all its steps.
    pub is_out_of_time: bool,
}

/// A level that starts empty, and a cursor that moves along x, then z, then y, three times over.
///
/// ```
/// use voxwright::generate::maze::{Environment, Representation, Task, Term};
///
/// let environment = Environment::new(Task::Diameter, [7, 7, 7])?.with_representation(Representation::Wide);
/// let mut environment = environment.with_weight(Term::Length, 2.5)?;
/// // The second action puts a block in the first corner.
/// assert_eq!((environment.actions(), environment.act(1)?.reward), (686, 2.5));
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Environment {
    pub(super) draft: Draft,
    pub(super) sweeps: usize,
    pub(super) steps: usize,
    pub(super) edits: Vec<(Cell, Tile)>,
    representation: Representation,
    /// The cursor, unless that is the narrow one, which follows from the steps.
    pointer: Cell,
    /// Those that stand in for the task's own.
    weights: Terms<Option<f32>>,
    /// For each tile: the step at which it was last tried, and what it would make of the level.
    previews: [(Option<usize>, Survey); 4],
}

impl Environment {
    /// An environment for a box of up to 32,768 tiles, reset with seed 0.
    pub fn new(task: Task, size: Cell) -> Result<Self> {
        check_size(size, MOST_TILES)
            .map_err(|error| Error::new(error.kind(), format!("{error}; `labyrinth` has no such limit")))?;
        let doors = if task == Task::Diameter { None } else { Some(doors::draw(size, &mut seed::stream(0, &[]))?) };
        let draft = Draft::new(Goal { task, targets: None }, Grid::new(size, AIR), doors);
        Ok(Self {
            draft,
            sweeps: USUAL_SWEEPS,
            steps: 0,
            edits: Vec::new(),
            representation: Representation::Narrow,
            pointer: [0; 3],
            weights: Terms::default(),
            previews: Default::default(),
        })
    }

    /// Asks for a given path instead of the longest. Only [`Task::Diameter`] has targets.
    pub fn with_targets(mut self, targets: Targets) -> Result<Self> {
        self.set_targets(Some(targets))?;
        Ok(self)
    }

    /// As [`Self::with_targets`], at any time. `None` asks for the longest path again.
    pub fn set_targets(&mut self, targets: Option<Targets>) -> Result<()> {
        if let Some(Targets { length, jumps }) = targets {
            if self.draft.goal.task != Task::Diameter {
                return Err(Error::invalid("only the diameter task has a target length and jumps"));
            }
            check_range("the target length", length, 2..=100_000)?;
            check_range("the target number of jumps", jumps.unwrap_or(0), 0..=(length - 1) / 2)?;
        }
        self.draft.goal.targets = targets;
        Ok(())
    }

    /// Sets how many steps an episode has for each cell.
    pub fn with_sweeps(self, sweeps: usize) -> Result<Self> {
        Ok(Self { sweeps: check_range("`sweeps`", sweeps, 1..=100)?, ..self })
    }

    /// Sets what the actions of [`Self::act`] stand for.
    #[must_use]
    pub fn with_representation(self, representation: Representation) -> Self {
        Self { representation, ..self }
    }

    /// Replaces one of the task's weights in the reward. Fails for a term that the task does not measure.
    pub fn with_weight(mut self, term: Term, weight: f32) -> Result<Self> {
        if !self.draft.goal.task.measures(term) {
            return Err(Error::invalid(format!("this task does not measure {}", serde_json::json!(term))));
        }
        self.weights[term as usize] = Some(check_range("a weight", weight, -1e6..=1e6)?);
        Ok(self)
    }

    /// Empties the level and, if the task has doors, draws new ones.
    pub fn reset(&mut self, seed: u64) {
        let size = self.level().size();
        self.restart(self.draft.doors.and_then(|_| doors::draw(size, &mut seed::stream(seed, &[])).ok()));
    }

    /// Empties the level and gives it this entrance and exit.
    pub fn reset_with_doors(&mut self, doors: [Door; 2]) -> Result<()> {
        if self.draft.doors.is_none() {
            return Err(Error::invalid("the diameter task has no doors"));
        }
        doors::check(self.level().size(), doors)?;
        self.restart(Some(doors));
        Ok(())
    }

    /// Starts an episode from this level, with the doors that there are. It must have the environment's size.
    pub fn reset_with_level(&mut self, level: Grid) -> Result<()> {
        let size @ [x, y, z] = self.level().size();
        if level.size() != size {
            return Err(Error::invalid(format!("the starting level must have the environment's size, {x}x{y}x{z}")));
        }
        self.check_tile(level.cells().iter().copied().max().unwrap_or(AIR))?;
        self.start(level, self.draft.doors);
        Ok(())
    }

    /// Takes up an episode at the [`Self::steps`] and [`Self::cursor`] that another environment had come to.
    pub fn resume(&mut self, steps: usize, cursor: Cell) -> Result<()> {
        check_range("the number of steps", steps, 0..=usize::MAX / 2)?;
        for (along, side) in cursor.into_iter().zip(self.level().size()) {
            check_range("a coordinate of the cursor", along, 0..=side - 1)?;
        }
        (self.steps, self.pointer, self.previews) = (steps, cursor, Default::default());
        Ok(())
    }

    pub(super) fn restart(&mut self, doors: Option<[Door; 2]>) {
        self.start(Grid::new(self.level().size(), AIR), doors);
    }

    fn start(&mut self, level: Grid, doors: Option<[Door; 2]>) {
        self.draft = Draft::new(self.draft.goal, level, doors);
        (self.steps, self.pointer, self.previews) = Default::default();
        self.edits.clear();
    }

    fn check_tile(&self, tile: Tile) -> Result<()> {
        check_range("the tile", usize::from(tile), 0..=self.draft.goal.task.tiles() - 1).map(drop)
    }

    /// Puts `tile` at the cursor, and a narrow one moves on. Fails for a tile that the task does not have.
    pub fn step(&mut self, tile: Tile) -> Result<Step> {
        self.check_tile(tile)?;
        let (goal, before) = (self.draft.goal, self.metrics());
        self.place(tile);

        // Term by term, since whole losses are too large for a small weight to show in them.
        let (before, after) = (goal.distances(&before), goal.distances(&self.metrics()));
        let mut reward = 0.0;
        for (term, usual) in goal.weights().into_iter().enumerate() {
            reward += self.weights[term].unwrap_or(usual) * (before[term] - after[term]);
        }
        let (meets_targets, is_out_of_time) = (self.meets_targets(), self.is_out_of_time());
        Ok(Step { reward, done: meets_targets || is_out_of_time, meets_targets, is_out_of_time })
    }

    /// How many actions the [`Representation`] has.
    pub fn actions(&self) -> usize {
        self.representation.actions(self.level(), self.draft.goal.task.tiles())
    }

    /// Takes one of the [`Self::actions`]. A turtle's move takes a step, as an edit does.
    pub fn act(&mut self, action: usize) -> Result<Step> {
        check_range("the action", action, 0..=self.actions() - 1)?;
        let (cell, tile) = self.representation.edit(action, self.level(), self.draft.goal.task.tiles(), self.cursor());
        self.pointer = cell;
        self.step(tile)
    }

    /// The cell that the next step sets. In the wide representation, it is the one that was set last.
    pub fn cursor(&self) -> Cell {
        if self.representation != Representation::Narrow {
            return self.pointer;
        }
        self.level().place_of(self.steps % self.level().cells().len())
    }

    /// How many steps this episode has taken.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The path that is asked for, unless that is the longest.
    pub fn targets(&self) -> Option<Targets> {
        self.draft.goal.targets
    }

    /// The tiles, without the walls around them.
    pub fn level(&self) -> &Grid {
        &self.draft.level
    }

    /// The entrance and the exit.
    pub fn doors(&self) -> Option<[Door; 2]> {
        self.draft.doors
    }

    /// The measures of the level as it is now.
    pub fn metrics(&self) -> Metrics {
        self.draft.survey.metrics
    }

    /// The cells that a player's feet pass along the task's path, if there is one.
    pub fn path(&self) -> Vec<Cell> {
        self.draft.path()
    }

    /// Whether the level can be solved and, for a dungeon, meets every constraint.
    pub fn is_valid(&self) -> bool {
        self.draft.is_met()
    }

    /// Every valid pair of an entrance and an exit, in either order.
    #[cfg(feature = "train")]
    pub(crate) fn door_pairs(size: Cell) -> Vec<[Door; 2]> {
        let all = doors::all(size);
        all.iter().flat_map(|&a| all.iter().map(move |&b| [a, b])).filter(|&pair| doors::are_apart(pair)).collect()
    }

    fn meets_targets(&self) -> bool {
        self.targets().is_some() && self.draft.goal.loss(&self.metrics()) == 0.0
    }

    fn is_out_of_time(&self) -> bool {
        self.steps >= self.sweeps * self.level().cells().len()
    }

    pub(super) fn is_done(&self) -> bool {
        self.is_out_of_time() || self.meets_targets()
    }

    /// The tile that an agent's action stands for: keep, toggle, chest or enemy. A chest or an
    /// enemy can go only where a player can stand.
    pub(super) fn tile_for(&self, action: usize) -> Option<Tile> {
        let (cell, tile) = (self.cursor(), action as Tile);
        match (action, self.level()[cell]) {
            (0, here) => Some(here),
            (1, AIR) => Some(SOLID),
            (1, _) => Some(AIR),
            (_, here) if action < self.draft.goal.task.tiles() && here != tile && self.draft.is_stand(cell) => {
                Some(tile)
            }
            _ => None,
        }
    }

    /// The metrics with `tile` at the cursor. If it is then placed, they are not measured again.
    pub(super) fn preview(&mut self, tile: Tile) -> Metrics {
        let cell = self.cursor();
        if self.level()[cell] == tile {
            return self.metrics();
        }
        let (step, survey) = &mut self.previews[usize::from(tile)];
        if step.replace(self.steps) != Some(self.steps) {
            self.draft.preview(&mut [(cell, tile)], survey);
        }
        survey.metrics
    }

    pub(super) fn place(&mut self, tile: Tile) {
        let cell = self.cursor();
        if self.level()[cell] != tile {
            self.preview(tile);
            self.draft.commit(&[(cell, tile)], &mut self.previews[usize::from(tile)].1);
            self.edits.push((cell, tile));
        }
        self.steps += 1;
    }
}
