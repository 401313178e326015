//! PCGNN's maze: tile 0 is open, and the way runs from the first cell to the last.

use super::search::{self, Game, Solution};
use super::{Cell, Grid, flood};

pub(crate) struct FlatMaze<'a>(pub(crate) &'a Grid);

impl FlatMaze<'_> {
    pub(crate) const START: Cell = [0; 3];

    fn goal(&self) -> Cell {
        self.0.size().map(|side| side.saturating_sub(1))
    }

    pub(crate) fn solve(&self) -> Option<Solution<Cell>> {
        if self.0.cells().first() != Some(&0) || self.0.cells().last() != Some(&0) {
            return None;
        }
        search::solve(self, Self::START, usize::MAX)
    }

    /// The share of reachable cells that are not dead ends. A cell is one if walling up the
    /// shortest way to it cuts it off from the goal.
    pub(crate) fn leniency(&self) -> f64 {
        let mut parents = Grid::new(self.0.size(), None);
        parents[Self::START] = Some(Self::START);
        let reached = flood(Self::START, |cell, reached| {
            self.moves(cell, |_, onward| {
                if parents[onward].is_none() {
                    parents[onward] = Some(cell);
                    reached.push(onward);
                }
            });
        });

        let leads_on = |&&cell: &&Cell| {
            let mut walled = self.0.clone();
            let mut behind = cell;
            while behind != Self::START
                && let Some(parent) = parents[behind]
            {
                walled[parent] = 1;
                behind = parent;
            }
            search::solve(&FlatMaze(&walled), cell, usize::MAX).is_some()
        };
        reached.iter().filter(leads_on).count() as f64 / reached.len() as f64
    }
}

impl Game for FlatMaze<'_> {
    type State = Cell;

    fn estimate(&self, cell: Cell) -> u32 {
        (self.goal().iter().sum::<usize>() - cell.iter().sum::<usize>()) as u32
    }

    fn moves(&self, cell: Cell, mut visit: impl FnMut(u8, Cell)) {
        for (action, by) in (0..).zip([[1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 0, -1]]) {
            if let Some(next) = self.0.shifted(cell, by).filter(|&next| self.0[next] == 0) {
                visit(action, next);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::CharGrid;

    fn maze(text: &str) -> Grid {
        CharGrid::parse(text).unwrap().map(|&tile| u8::from(tile == '#'))
    }

    #[test]
    fn a_side_passage_is_a_dead_end() {
        let level = maze("...\n.##\n...");
        assert_eq!(FlatMaze(&level).solve().unwrap().actions, [1, 1, 0, 0]);
        assert_eq!(FlatMaze(&level).leniency(), 5.0 / 7.0);
        assert!(FlatMaze(&maze(".#\n#.")).solve().is_none());
    }
}
