//! The reinforcement-learning environment: an agent sweeps over a level and picks each tile.

use super::doors::{self, Door};
use super::draft::{Draft, Survey};
use super::task::{AIR, Goal, Metrics, SOLID, Targets, Task};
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
    /// How much the loss of the paper's Table 1 fell.
    pub reward: f32,
    /// Whether the last sweep has ended, or the targets are met exactly.
    pub done: bool,
}

/// A level that starts empty, and a cursor that moves along x, then z, then y, three times over.
#[derive(Clone, Debug)]
pub struct Environment {
    pub(super) draft: Draft,
    pub(super) sweeps: usize,
    pub(super) steps: usize,
    pub(super) edits: Vec<(Cell, Tile)>,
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
        Ok(Self { draft, sweeps: USUAL_SWEEPS, steps: 0, edits: Vec::new(), previews: Default::default() })
    }

    /// Asks for a given path instead of the longest. Only [`Task::Diameter`] has targets.
    pub fn with_targets(mut self, targets: Targets) -> Result<Self> {
        if self.draft.goal.task != Task::Diameter {
            return Err(Error::invalid("only the diameter task has a target length and jumps"));
        }
        check_range("the target length", targets.length, 2..=100_000)?;
        check_range("the target number of jumps", targets.jumps.unwrap_or(0), 0..=(targets.length - 1) / 2)?;
        self.draft.goal.targets = Some(targets);
        Ok(self)
    }

    /// Sets how many times an episode visits each cell.
    pub fn with_sweeps(self, sweeps: usize) -> Result<Self> {
        Ok(Self { sweeps: check_range("`sweeps`", sweeps, 1..=100)?, ..self })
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

    pub(super) fn restart(&mut self, doors: Option<[Door; 2]>) {
        self.draft = Draft::new(self.draft.goal, Grid::new(self.level().size(), AIR), doors);
        (self.steps, self.previews) = Default::default();
        self.edits.clear();
    }

    /// Puts `tile` at the cursor and moves on. Fails for a tile that the task does not have.
    pub fn step(&mut self, tile: Tile) -> Result<Step> {
        check_range("the tile", usize::from(tile), 0..=self.draft.goal.task.tiles() - 1)?;
        let before = self.loss();
        self.place(tile);
        Ok(Step { reward: before - self.loss(), done: self.is_done() })
    }

    /// The cell that the next step sets.
    pub fn cursor(&self) -> Cell {
        self.level().place_of(self.steps % self.level().cells().len())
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

    fn loss(&self) -> f32 {
        self.draft.goal.loss(&self.metrics())
    }

    pub(super) fn is_done(&self) -> bool {
        self.steps >= self.sweeps * self.level().cells().len()
            || (self.draft.goal.targets.is_some() && self.loss() == 0.0)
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
