//! A level being edited, and the measuring of it.

use std::cell::RefCell;

use super::doors::{self, Door, walled, walled_door};
use super::task::{AIR, CHEST, ENEMY, Goal, Metrics, SOLID, Task};
use crate::grid::moves::Terrain;
use crate::grid::routes::{Router, Span};
use crate::grid::{Cell, Grid, Tile};

/// Growing a router's buffers costs an eighth of a small level's time. A larger level's are not worth keeping.
const MOST_CELLS_KEPT: usize = 4096;

/// The exact diameter of a level, as `length`, and the jumps along it. Of equally short paths
/// between two cells the one with the fewest jumps counts, and of equally long diameters the one with the most.
pub fn measure(level: &Grid) -> Metrics {
    measure_with(level.size(), |cell| level[cell] == SOLID)
}

/// As [`measure`], for a level that is kept in some other form.
pub fn measure_with(size: Cell, is_solid: impl Fn(Cell) -> bool) -> Metrics {
    thread_local!(static ROUTER: RefCell<Router> = RefCell::default());
    let diameter = |router: &mut Router| {
        router.survey(&Terrain::new(size, |cell| !is_solid(cell)));
        router.diameter().map(|(span, _)| of_path(span)).unwrap_or_default()
    };
    if size.iter().product::<usize>() <= MOST_CELLS_KEPT {
        ROUTER.with_borrow_mut(diameter)
    } else {
        diameter(&mut Router::default())
    }
}

fn of_path(span: Span) -> Metrics {
    Metrics { length: Some(span.length), jumps: span.jumps, ..Metrics::default() }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    pub(super) metrics: Metrics,
    /// Counted from the corner of the walls. While doors are apart, it leads from the entrance
    /// to the stand that is nearest to the exit's side.
    pub(super) path: Vec<Cell>,
    /// The ends of the path or, while doors are apart, the two stands that have to be joined.
    pub(super) ends: [Cell; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub(super) goal: Goal,
    pub(super) doors: Option<[Door; 2]>,
    pub(super) level: Grid,
    /// Includes the walls.
    pub(super) terrain: Terrain,
    pub(super) survey: Survey,
    /// Where the chests and enemies are, sorted.
    objects: Vec<Cell>,
    router: Router,
    exit_side: Vec<Cell>,
}

impl Draft {
    /// `doors` must be valid, and given unless the task is [`Task::Diameter`].
    pub(super) fn new(goal: Goal, level: Grid, doors: Option<[Door; 2]>) -> Self {
        let is_air = |cell| doors::unwalled(&level, cell).is_some_and(|cell| level[cell] != SOLID);
        let mut terrain = Terrain::new(doors::walled_size(level.size()), is_air);
        for [x, y, z] in doors.into_iter().flatten().map(walled_door) {
            terrain.set([x, y, z], true);
            terrain.set([x, y + 1, z], true);
        }
        let mut objects: Vec<Cell> = level.places().filter(|&cell| level[cell] > SOLID).collect();
        objects.sort_unstable();
        let (router, exit_side) = (Router::default(), Vec::new());
        let mut draft = Self { goal, doors, level, terrain, survey: Survey::default(), objects, router, exit_side };
        let mut survey = Survey::default();
        draft.measure(&mut survey);
        Self { survey, ..draft }
    }

    pub(super) fn shaped_loss(&self) -> f32 {
        self.goal.shaped_loss(&self.survey.metrics)
    }

    pub(super) fn is_met(&self) -> bool {
        self.goal.is_met(&self.survey.metrics)
    }

    pub(super) fn is_stand(&self, cell: Cell) -> bool {
        self.terrain.is_stand(walled(cell))
    }

    /// Measures the level as it would be after `edits`. They are lent to hold the old tiles meanwhile.
    pub(super) fn preview(&mut self, edits: &mut [(Cell, Tile)], survey: &mut Survey) {
        for (cell, tile) in edits.iter_mut() {
            *tile = self.put(*cell, *tile);
        }
        self.measure(survey);
        for (cell, tile) in edits.iter_mut().rev() {
            *tile = self.put(*cell, *tile);
        }
    }

    /// Makes the edits that gave `survey`, which is left holding the old one.
    pub(super) fn commit(&mut self, edits: &[(Cell, Tile)], survey: &mut Survey) {
        for &(cell, tile) in edits {
            self.put(cell, tile);
        }
        std::mem::swap(&mut self.survey, survey);
    }

    /// Chests and enemies that have lost their footing, and so do not count.
    pub(super) fn strays(&self) -> Vec<Cell> {
        self.objects.iter().copied().filter(|&cell| !self.is_stand(cell)).collect()
    }

    /// The part of the path that is inside the level.
    pub(super) fn path(&self) -> Vec<Cell> {
        if self.survey.metrics.length.is_none() {
            return Vec::new();
        }
        self.survey.path.iter().filter_map(|&cell| doors::unwalled(&self.level, cell)).collect()
    }

    fn put(&mut self, cell: Cell, tile: Tile) -> Tile {
        self.terrain.set(walled(cell), tile != SOLID);
        match (self.objects.binary_search(&cell), tile) {
            (Ok(index), AIR | SOLID) => drop(self.objects.remove(index)),
            (Err(index), CHEST | ENEMY) => self.objects.insert(index, cell),
            _ => {}
        }
        std::mem::replace(&mut self.level[cell], tile)
    }

    fn measure(&mut self, survey: &mut Survey) {
        self.router.survey(&self.terrain);
        survey.path.clear();
        (survey.metrics, survey.ends) = Default::default();
        if let Some(doors) = self.doors {
            self.measure_between(doors.map(walled_door), survey);
        } else if let Some((span, ends)) = self.router.diameter() {
            (survey.metrics, survey.ends) = (of_path(span), ends);
            self.router.explore(ends[0]);
            self.router.trace(ends[1], &mut survey.path);
        }
    }

    fn measure_between(&mut self, [entrance, exit]: [Cell; 2], survey: &mut Survey) {
        let Self { router, exit_side, level, terrain, objects, goal, .. } = self;
        let Survey { metrics, path, ends } = survey;
        *ends = [entrance, exit];
        router.explore(entrance);
        let farthest = router.farthest().map(|(span, _)| span).unwrap_or_default();
        let through = router.span_to(exit);
        (metrics.reach, metrics.jumps) = (farthest.length, through.unwrap_or(farthest).jumps);

        let standing = |tile: Tile| {
            let (level, terrain) = (&*level, &*terrain);
            objects
                .iter()
                .filter(move |&&cell| level[cell] == tile)
                .map(|&cell| walled(cell))
                .filter(|&cell| terrain.is_stand(cell))
        };
        (metrics.chests, metrics.enemies) = (standing(CHEST).count() as u32, standing(ENEMY).count() as u32);
        metrics.nearest_enemy =
            standing(ENEMY).filter_map(|cell| Some(router.span_to(cell)?.length)).min().unwrap_or(0);

        if through.is_none() {
            exit_side.clear();
            router.explore(exit);
            exit_side.extend(router.reached());
            router.explore(entrance);
            (metrics.gap, *ends) = narrowest_gap(router.reached(), exit_side).unwrap_or((1, *ends));
            return router.trace(ends[0], path);
        }
        router.trace(exit, path);
        if goal.task != Task::Dungeon {
            metrics.length = through.map(|span| span.length);
        } else if let Some((chest, there)) = standing(CHEST).find_map(|cell| Some((cell, router.span_to(cell)?))) {
            path.clear();
            router.trace(chest, path);
            router.explore(chest);
            if let Some(onward) = router.span_to(exit) {
                path.pop();
                router.trace(exit, path);
                (metrics.length, metrics.jumps) = (Some(there.length + onward.length - 1), there.jumps + onward.jumps);
            }
        }
    }
}

/// The two stands, one from each side, that the fewest stairs and steps could join.
fn narrowest_gap(near: impl Iterator<Item = Cell>, far: &[Cell]) -> Option<(u32, [Cell; 2])> {
    let mut best: Option<(u32, [Cell; 2])> = None;
    for a in near {
        for &b in far {
            let rise = a[1].abs_diff(b[1]);
            let gap = ((a[0].abs_diff(b[0]) + a[2].abs_diff(b[2])).max(rise) + rise).max(1) as u32;
            if best.is_none_or(|(least, _)| gap < least) {
                best = Some((gap, [a, b]));
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dungeon_path_goes_by_the_chest_and_floating_enemies_do_not_count() {
        let mut level = Grid::new([5, 3, 5], AIR);
        (level[[2, 0, 4]], level[[3, 0, 0]], level[[1, 1, 1]]) = (CHEST, ENEMY, ENEMY);
        let draft = Draft::new(Goal { task: Task::Dungeon, targets: None }, level, Some([[-1, 0, 0], [5, 0, 0]]));
        let Metrics { length, chests, enemies, nearest_enemy, .. } = draft.survey.metrics;
        assert_eq!((length, chests, enemies, nearest_enemy), (Some(15), 1, 1, 5));
        assert_eq!((draft.path().len(), draft.strays()), (13, vec![[1, 1, 1]]));
    }

    #[test]
    fn a_high_door_needs_a_stair() {
        let goal = Goal { task: Task::Doors, targets: None };
        let mut draft = Draft::new(goal, Grid::new([3, 5, 1], AIR), Some([[-1, 0, 0], [3, 2, 0]]));
        let mut survey = Survey::default();
        for (cell, length) in [([1, 0, 0], None), ([2, 1, 0], Some(7))] {
            draft.preview(&mut [(cell, SOLID)], &mut survey);
            assert_eq!(draft.survey.metrics.length, None);
            draft.commit(&[(cell, SOLID)], &mut survey);
            assert_eq!(draft.survey.metrics.length, length);
        }
    }
}
