//! Platform levels in the symbols of the Video Game Level Corpus, under the simplified physics
//! of the CPPN2GAN paper. A level is seen from the side: x runs right and z runs down.

use super::CharGrid;
use super::search::{self, Game, Solution};
use crate::base::{Error, Result};

/// How many tiles a jump rises.
const JUMP_HEIGHT: u8 = 4;
/// The level is entered from, and left onto, a ledge this many rows above its bottom.
const LEDGE_HEIGHT: i32 = 2;

/// Every symbol that a level may hold, with its name.
pub(crate) const TILES: [(char, &str); 13] = [
    ('-', "air"),
    ('X', "ground"),
    ('S', "brick"),
    ('?', "prize"),
    ('Q', "coin-block"),
    ('o', "coin"),
    ('E', "enemy"),
    ('<', "pipe-top-left"),
    ('>', "pipe-top-right"),
    ('[', "pipe-left"),
    (']', "pipe-right"),
    ('B', "cannon"),
    ('b', "cannon-base"),
];

pub(crate) fn check_symbols(level: &CharGrid) -> Result<()> {
    match level.places().find(|&cell| TILES.iter().all(|tile| tile.0 != level[cell])) {
        Some(cell @ [x, _, row]) => Err(Error::invalid(format!(
            "row {}, column {}: `{}` is no tile of a platform level; use one of {}",
            row + 1,
            x + 1,
            level[cell],
            String::from_iter(TILES.map(|tile| tile.0))
        ))),
        None => Ok(()),
    }
}

pub(crate) fn is_passable(symbol: char) -> bool {
    matches!(symbol, '-' | 'o')
}

/// Where the player is, and for how many more steps it rises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Runner {
    x: i32,
    row: i32,
    rising: u8,
}

impl Runner {
    /// Its column and row. It starts in column −1.
    pub(crate) fn place(self) -> [i32; 2] {
        [self.x, self.row]
    }
}

pub(crate) struct Platformer<'a>(pub(crate) &'a CharGrid);

impl Platformer<'_> {
    fn width(&self) -> i32 {
        self.0.size()[0] as i32
    }

    fn height(&self) -> i32 {
        self.0.size()[2] as i32
    }

    pub(crate) fn start(&self) -> Runner {
        Runner { x: -1, row: (self.height() - LEDGE_HEIGHT - 1).max(0), rising: 0 }
    }

    pub(crate) fn solve(&self) -> Option<Solution<Runner>> {
        search::solve(self, self.start(), usize::MAX)
    }

    /// The sky above the level is shut, or every level could be crossed along its top.
    fn is_open(&self, x: i32, row: i32) -> bool {
        if x < -1 || row < 0 {
            false
        } else if x == -1 || x >= self.width() {
            row <= self.start().row
        } else {
            row >= self.height() || is_passable(self.0.cells()[(row * self.width() + x) as usize])
        }
    }

    /// The rows of a column from the top.
    fn column(&self, x: usize) -> impl DoubleEndedIterator<Item = char> {
        (0..self.0.size()[2]).map(move |row| self.0[[x, 0, row]])
    }

    /// The height of the ground that stands on the bottom row, 0 at a gap.
    fn ground(&self, x: usize) -> usize {
        self.column(x).rev().take_while(|&symbol| !is_passable(symbol) && symbol != 'E').count()
    }

    /// The mean over the level's challenges, from 0 to 1: a gap or an enemy counts 0, and a rise
    /// with no gap 1 (after Smith et al., 2010, and Shaker et al., 2012).
    pub(crate) fn leniency(&self) -> f64 {
        let heights: Vec<usize> = (0..self.0.size()[0]).map(|x| self.ground(x)).collect();
        let gaps = heights.chunk_by(|a, b| a == b).filter(|run| run[0] == 0).count();
        let rises = heights.windows(2).filter(|pair| pair[0] > 0 && pair[1] > pair[0]).count();
        let enemies = self.0.cells().iter().filter(|&&symbol| symbol == 'E').count();
        if gaps + enemies == 0 { 1.0 } else { rises as f64 / (rises + gaps + enemies) as f64 }
    }

    /// One character for each column: how the ground changes, and what is above it (Shaker et al., 2012).
    pub(crate) fn column_features(&self) -> Vec<u8> {
        let feature = |x: usize| {
            let (before, here) = (self.ground(x.saturating_sub(1)), self.ground(x));
            let holds = |symbols: &str| self.column(x).any(|symbol| symbols.contains(symbol));
            let flags = [here > before, here < before, here == 0, holds("E"), holds("S?Qo")];
            flags.iter().fold(0, |bits, &flag| bits << 1 | u8::from(flag)) + b'A'
        };
        (0..self.0.size()[0]).map(feature).collect()
    }
}

impl Game for Platformer<'_> {
    type State = Runner;

    fn estimate(&self, runner: Runner) -> u32 {
        (self.width() - runner.x) as u32
    }

    /// The actions are right, jump and left. After each, the player rises or falls one tile.
    fn moves(&self, runner: Runner, mut visit: impl FnMut(u8, Runner)) {
        let row = runner.row;
        let grounded = !self.is_open(runner.x, row + 1);
        for (action, step) in (0..).zip([1, 0, -1]) {
            let x = if self.is_open(runner.x + step, row) { runner.x + step } else { runner.x };
            let rising = if step == 0 && grounded { JUMP_HEIGHT } else { runner.rising };
            let (row, rising) = match rising {
                1.. if self.is_open(x, row - 1) => (row - 1, rising - 1),
                0 if self.is_open(x, row + 1) => (row + 1, 0),
                _ => (row, 0),
            };
            if row < self.height() && x <= self.width() {
                visit(action, Runner { x, row, rising });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_wall(height: usize) -> CharGrid {
        CharGrid::from_fn([8, 1, 10], |[x, _, row]| if row >= 8 || (x == 4 && row >= 8 - height) { 'X' } else { '-' })
    }

    fn with_gap(width: usize) -> CharGrid {
        CharGrid::from_fn([30, 1, 10], |[x, _, row]| if row >= 8 && !(3..3 + width).contains(&x) { 'X' } else { '-' })
    }

    #[test]
    fn a_jump_clears_four_tiles_and_no_more() {
        assert_eq!(Platformer(&with_wall(0)).solve().unwrap().actions, [0; 9]);
        assert!(Platformer(&with_wall(4)).solve().is_some());
        assert!(Platformer(&with_wall(5)).solve().is_none());
    }

    #[test]
    fn a_wide_gap_kills_and_any_gap_lowers_leniency() {
        assert!(Platformer(&with_gap(7)).solve().is_some());
        assert!(Platformer(&with_gap(8)).solve().is_none());
        assert_eq!((Platformer(&with_gap(2)).leniency(), Platformer(&with_wall(2)).leniency()), (0.0, 1.0));
    }
}
