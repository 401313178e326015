//! The PCGNN paper's measures of a set of flat mazes or platform levels.

use serde::Serialize;

use super::distance::{compression_distance, mean_over_pairs};
use super::flat_maze::FlatMaze;
use super::platformer::Platformer;
use super::search::{self, Game, Solution};
use super::{CharGrid, Grid};

/// As in the paper, all but the first two count only the levels that can be solved. A measure is
/// `None` without one such level, or without two if it compares levels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Measures {
    pub(crate) levels: usize,
    pub(crate) solvability: f64,
    pub(crate) leniency: Option<f64>,
    /// The share of the states that A* expands off its final path.
    pub(crate) astar_difficulty: Option<f64>,
    /// The edit distance between two solutions' actions, over the longer one's length.
    pub(crate) astar_diversity: Option<f64>,
    pub(crate) compression_distance: Option<f64>,
}

/// What the measures take from one level that can be solved.
pub(crate) struct Solved {
    pub(crate) leniency: f64,
    pub(crate) difficulty: f64,
    actions: Vec<u8>,
    /// What is compressed.
    pub(crate) text: Vec<u8>,
}

impl Solved {
    pub(crate) fn flat_maze(level: &Grid) -> Option<Self> {
        let maze = FlatMaze(level);
        let text = level.cells().iter().map(|tile| b'0' + tile).collect();
        Some(Self::new(&maze, maze.solve()?, maze.leniency(), text))
    }

    pub(crate) fn platformer(level: &CharGrid) -> Option<Self> {
        let game = Platformer(level);
        Some(Self::new(&game, game.solve()?, game.leniency(), game.column_features()))
    }

    fn new<G: Game>(game: &G, solution: Solution<G::State>, leniency: f64, text: Vec<u8>) -> Self {
        let wasted = solution.expanded - solution.states.len();
        let difficulty = wasted as f64 / search::count_reachable(game, solution.states[0]) as f64;
        Self { leniency, difficulty, actions: solution.actions, text }
    }

    /// The A* diversity of two levels.
    pub(crate) fn diversity(&self, other: &Self) -> f64 {
        strsim::generic_levenshtein::<Vec<u8>, Vec<u8>, &u8, &u8>(&self.actions, &other.actions) as f64
            / self.actions.len().max(other.actions.len()).max(1) as f64
    }
}

impl Measures {
    pub(crate) fn of_flat_mazes(levels: &[Grid]) -> Self {
        Self::new(levels.len(), levels.iter().filter_map(Solved::flat_maze).collect())
    }

    pub(crate) fn of_platformers(levels: &[CharGrid]) -> Self {
        Self::new(levels.len(), levels.iter().filter_map(Solved::platformer).collect())
    }

    fn new(levels: usize, solved: Vec<Solved>) -> Self {
        let count = solved.len();
        let mean = |of: fn(&Solved) -> f64| {
            if count == 0 { None } else { Some(solved.iter().map(of).sum::<f64>() / count as f64) }
        };
        let texts: Vec<Vec<u8>> = solved.iter().map(|level| level.text.clone()).collect();
        Self {
            levels,
            solvability: count as f64 / levels.max(1) as f64,
            leniency: mean(|level| level.leniency),
            astar_difficulty: mean(|level| level.difficulty),
            astar_diversity: if count > 1 { Some(mean_over_pairs(&solved, Solved::diversity)) } else { None },
            compression_distance: if count > 1 { Some(compression_distance(&texts)) } else { None },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_ways_round_and_a_sealed_maze() {
        let mazes = ["...\n.#.\n.#.", ".##\n.##\n...", ".#.\n###\n..."];
        let measures = Measures::of_flat_mazes(
            &mazes.map(|text| CharGrid::parse(text).unwrap().map(|&tile| u8::from(tile == '#'))),
        );
        assert_eq!((measures.solvability, measures.astar_diversity), (2.0 / 3.0, Some(1.0)));
        assert_eq!((measures.leniency, measures.astar_difficulty), (Some((5.0 / 7.0 + 1.0) / 2.0), Some(0.0)));
    }

    #[test]
    fn a_tempting_dead_end_is_difficult() {
        // A* goes right first, and expands the three cells of the top row in vain.
        let maze = CharGrid::parse("....\n.###\n....").unwrap().map(|&tile| u8::from(tile == '#'));
        assert_eq!(Measures::of_flat_mazes(&[maze]).astar_difficulty, Some(3.0 / 9.0));
    }
}
