//! A finished level on its way out: repaired, tidied, and told of in a layout.

use serde_json::json;

use super::doors::{self, Door};
use super::draft::{self, Draft};
use super::task::{AIR, CHEST, Task};
use super::{carve, polish};
use crate::base::{Error, Progress, Result};
use crate::generate::Layout;
use crate::grid::{Cell, Tile};

/// The key of a layout's hint that holds its entrance and exit, as two [`Door`]s.
pub(crate) const DOORS_HINT: &str = "doors";
/// The key of the hint that asks for the path to be marked.
pub(crate) const TRAIL_HINT: &str = "trail";
const REPAIR_STEPS: u64 = 100_000;

/// A level and how it came about.
pub(super) struct Delivery {
    pub(super) draft: Draft,
    pub(super) edits: Vec<(Cell, Tile)>,
    pub(super) resamples: u64,
    pub(super) repaired_tiles: usize,
    /// The length of the path before any polish.
    pub(super) unpolished: Option<u32>,
}

impl Delivery {
    pub(super) fn new(draft: Draft, edits: Vec<(Cell, Tile)>, resamples: u64) -> Self {
        Self { draft, edits, resamples, repaired_tiles: 0, unpolished: None }
    }

    /// Goes on from the current level to `draft`. Returns how many tiles that changed.
    pub(super) fn continue_to(&mut self, draft: Draft) -> usize {
        let before = self.edits.len();
        let changed = draft.level.places().filter(|&cell| draft.level[cell] != self.draft.level[cell]);
        self.edits.extend(changed.map(|cell| (cell, draft.level[cell])));
        self.draft = draft;
        self.edits.len() - before
    }

    /// Makes the level meet its task if it can, and fails if it cannot even be solved.
    pub(super) fn repair(&mut self, seed: u64, progress: &dyn Progress) -> Result<()> {
        if self.draft.is_met() {
            return Ok(());
        }
        self.repaired_tiles = self.continue_to(mend(&self.draft, seed, progress)?);
        if !self.draft.goal.is_solvable(&self.draft.survey.metrics) {
            let [x, y, z] = self.draft.level.size();
            return Err(Error::impossible(format!(
                "found no level of {x}x{y}x{z} that can be solved; make it wider or taller, or try another seed"
            )));
        }
        Ok(())
    }

    /// Clears away the chests and enemies that do not count.
    pub(super) fn tidy(&mut self) {
        let mut tidy = self.draft.level.clone();
        for cell in self.draft.strays() {
            tidy[cell] = AIR;
        }
        self.continue_to(Draft::new(self.draft.goal, tidy, self.draft.doors));
    }

    /// With its figures, and the hints for its builder.
    pub(super) fn into_layout(self, has_trail: bool) -> Layout {
        let Self { draft, edits, resamples, repaired_tiles, unpolished } = self;
        let (task, metrics) = (draft.goal.task, draft.survey.metrics);
        let mut layout = Layout::new(draft.level.clone(), task.legend());
        (layout.path, layout.edits) = (draft.path(), edits);
        add_hints(&mut layout, has_trail, draft.doors);

        layout.note("diameter", draft::measure(&draft.level).length.unwrap_or(0));
        layout.note("jumps", metrics.jumps);
        layout.note("solvable", draft.goal.is_solvable(&metrics));
        layout.note("resamples", resamples);
        layout.note("repaired_tiles", repaired_tiles);
        if let Some(length) = unpolished {
            layout.note("length_before_polish", length);
        }
        if let Some(targets) = draft.goal.targets {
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
        layout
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

/// Tells the builder whether to mark the path, and where the doors are.
pub(super) fn add_hints(layout: &mut Layout, has_trail: bool, doors: Option<[Door; 2]>) {
    layout.hints.insert(TRAIL_HINT.to_owned(), has_trail.into());
    layout.hints.extend(doors.map(|doors| (DOORS_HINT.to_owned(), json!(doors))));
}
