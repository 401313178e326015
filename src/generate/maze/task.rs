//! The paper's tasks: what is measured, and the loss of its Table 1.

use serde::{Deserialize, Serialize};

use crate::generate::TileKind;
use crate::grid::Tile;

/// The tile that a player passes through.
pub const AIR: Tile = 0;
/// The tile that a player stands on.
pub const SOLID: Tile = 1;
/// A dungeon's goal. It is passable, and counts only where a player can stand.
pub const CHEST: Tile = 2;
/// A dungeon's enemy. It is passable, and counts only where a player can stand.
pub const ENEMY: Tile = 3;
/// What our shaping adds while there is no path, so that any path beats a long walk to nowhere.
const UNSOLVED_COST: f32 = 30.0;
/// And for each step of the gap between the doors' sides, which gives an agent a slope towards joining them.
const DOORS_GAP_COST: f32 = 8.0;
const DUNGEON_GAP_COST: f32 = 6.0;
/// A dungeon with joined doors may still have no path, for want of a chest, so joining them has a reward of its own.
const APART_COST: f32 = 20.0;
/// And for each jump, chest and enemy too few or too many. The harder to come by, the more it weighs.
const CONSTRAINT_COSTS: [f32; 3] = [20.0, 10.0, 5.0];

/// Stands in for an infinite target. Rewards are differences, so its size does not matter.
const ENDLESS: f32 = 10_000.0;
const USUAL_JUMPS: u32 = 5;
/// A dungeon has this many jumps, and this many enemies.
const DUNGEON_RANGE: (u32, u32) = (2, 5);
const NEAREST_ENEMY: u32 = 5;
/// A jump is harder to come by than a step, so a jump that was asked for weighs more.
const CONTROLLED_JUMP_WEIGHT: f32 = 4.0;

/// What a level is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Task {
    /// The longest possible shortest path, with five jumps; or a path that meets [`Targets`].
    #[default]
    Diameter,
    /// A long path between two doors in the walls.
    Doors,
    /// A long path from one door to a chest and on to the other, past two to five enemies.
    Dungeon,
}

impl Task {
    pub(super) fn legend(self) -> Vec<TileKind> {
        let all = [("air", '.'), ("solid", '#'), ("chest", 'C'), ("enemy", 'E')];
        all[..self.tiles()].iter().map(|&(name, symbol)| TileKind::new(name, symbol)).collect()
    }

    pub(super) fn tiles(self) -> usize {
        if self == Self::Dungeon { 4 } else { 2 }
    }

    pub(super) fn measures(self, term: Term) -> bool {
        match term {
            Term::Length | Term::Jumps => true,
            Term::Reach => self != Self::Diameter,
            Term::Chests | Term::Enemies | Term::NearestEnemy => self == Self::Dungeon,
        }
    }
}

/// The path that a user asks of [`Task::Diameter`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Targets {
    /// The diameter.
    pub length: u32,
    /// The jumps along it; any number if `None`.
    pub jumps: Option<u32>,
}

impl Targets {
    /// A diameter of `length`, with `jumps` along it if that is given.
    pub fn new(length: u32, jumps: Option<u32>) -> Self {
        Self { length, jumps }
    }
}

/// What is known about a level. A path's length is 1 plus the costs of its moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metrics {
    /// The length of the task's path: the diameter, or the way from entrance (to chest) to exit.
    /// `None` if there is no such path.
    pub length: Option<u32>,
    /// The jumps along it or, while doors are not connected, along the longest path from the entrance.
    pub jumps: u32,
    /// The length of the longest shortest path from the entrance.
    pub reach: u32,
    /// Chests where a player can stand.
    pub chests: u32,
    /// Enemies where a player can stand.
    pub enemies: u32,
    /// The length of the path from the entrance to the nearest enemy; 0 if it reaches none.
    pub nearest_enemy: u32,
    /// How far apart the ground that each door leads to is; 0 once they are connected.
    pub(super) gap: u32,
}

/// One term of the loss: how far the [`Metrics`] field of that name is from what the task wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "each is named for its metric")]
#[non_exhaustive]
pub enum Term {
    Length,
    Jumps,
    Reach,
    Chests,
    Enemies,
    NearestEnemy,
}

/// A value for each [`Term`], in their order.
pub(super) type Terms<T = f32> = [T; 6];

fn outside(value: u32, (least, most): (u32, u32)) -> f32 {
    value.abs_diff(value.clamp(least, most)) as f32
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) task: Task,
    pub(super) targets: Option<Targets>,
}

impl Goal {
    /// Those of Table 1.
    pub(super) fn weights(self) -> Terms {
        match self.task {
            _ if self.targets.is_some() => [1.0, CONTROLLED_JUMP_WEIGHT, 0.0, 0.0, 0.0, 0.0],
            Task::Diameter => [1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            Task::Doors => [1.2, 1.5, 1.0, 0.0, 0.0, 0.0],
            Task::Dungeon => [1.0, 1.0, 0.0, 3.0, 1.0, 2.0],
        }
    }

    /// The distance from each target.
    pub(super) fn distances(self, metrics: &Metrics) -> Terms {
        if let Some(Targets { length, jumps }) = self.targets {
            let odd_jumps = jumps.map_or(0, |jumps| metrics.jumps.abs_diff(jumps));
            return [metrics.length.unwrap_or(0).abs_diff(length) as f32, odd_jumps as f32, 0.0, 0.0, 0.0, 0.0];
        }

        let short = ENDLESS - metrics.length.map_or(-1.0, |length| length as f32);
        let near = ENDLESS - metrics.reach as f32;
        if self.task == Task::Dungeon {
            let [jumps, chests, enemies, nearest] = Self::faults(metrics);
            return [short, jumps, near, chests, enemies, nearest];
        }
        [short, metrics.jumps.abs_diff(USUAL_JUMPS) as f32, near, 0.0, 0.0, 0.0]
    }

    /// The weighted distance from the targets of Table 1.
    pub(super) fn loss(self, metrics: &Metrics) -> f32 {
        self.weights().into_iter().zip(self.distances(metrics)).map(|(weight, distance)| weight * distance).sum()
    }

    /// How far a dungeon is from each of its constraints.
    fn faults(metrics: &Metrics) -> [f32; 4] {
        [
            outside(metrics.jumps, DUNGEON_RANGE),
            outside(metrics.chests, (1, 1)),
            outside(metrics.enemies, DUNGEON_RANGE),
            outside(metrics.nearest_enemy, (NEAREST_ENEMY, u32::MAX)),
        ]
    }

    /// What our agents lower: the loss, with a slope towards connecting the doors and more weight
    /// on a dungeon's constraints. Under Table 1 alone, a long path is worth more than either.
    pub(super) fn shaped_loss(self, metrics: &Metrics) -> f32 {
        self.loss(metrics) + self.shaping(metrics)
    }

    /// What we add to the loss. It is 0 for a level that meets its task.
    pub(super) fn shaping(self, metrics: &Metrics) -> f32 {
        let unsolved = if metrics.length.is_none() { UNSOLVED_COST } else { 0.0 };
        match self.task {
            Task::Diameter => 0.0,
            Task::Doors => unsolved + DOORS_GAP_COST * metrics.gap as f32,
            Task::Dungeon => {
                let [jumps, chests, enemies, nearest] = Self::faults(metrics);
                let apart = if metrics.gap > 0 { APART_COST + DUNGEON_GAP_COST * metrics.gap as f32 } else { 0.0 };
                let [jump_cost, chest_cost, enemy_cost] = CONSTRAINT_COSTS;
                unsolved + apart + jump_cost * jumps + chest_cost * chests + enemy_cost * enemies + nearest
            }
        }
    }

    /// Whether a player has somewhere to go, and can get there.
    pub(super) fn is_solvable(self, metrics: &Metrics) -> bool {
        metrics.length.is_some_and(|length| length > 1)
    }

    /// Whether the level is solvable and, for a dungeon, meets every constraint.
    pub(super) fn is_met(self, metrics: &Metrics) -> bool {
        self.is_solvable(metrics) && (self.task != Task::Dungeon || Self::faults(metrics) == [0.0; 4])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_are_those_of_table_1() {
        let good = Metrics { length: Some(20), jumps: 5, reach: 30, chests: 1, enemies: 2, nearest_enemy: 5, gap: 0 };
        let cost = |task, worse: Metrics| {
            let goal = Goal { task, targets: None };
            (10.0 * (goal.loss(&worse) - goal.loss(&good))).round() / 10.0
        };
        assert_eq!(cost(Task::Diameter, Metrics { length: Some(19), jumps: 7, ..good }), 3.0);
        assert_eq!(cost(Task::Doors, Metrics { length: None, ..good }), 25.2);
        assert_eq!(cost(Task::Doors, Metrics { jumps: 4, reach: 28, ..good }), 3.5);
        assert_eq!(cost(Task::Dungeon, Metrics { jumps: 2, enemies: 5, nearest_enemy: 50, ..good }), 0.0);
        assert_eq!(cost(Task::Dungeon, Metrics { jumps: 1, chests: 2, enemies: 7, nearest_enemy: 1, ..good }), 14.0);
    }
}
