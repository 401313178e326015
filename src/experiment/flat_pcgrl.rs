//! The PCGNN paper's PCGRL baseline (Khalifa, Bontrager, Earle and Togelius, 2020), on a random flat level. In
//! the narrow representation an agent is shown each tile and may replace it; as a turtle it chooses where to go.

use rand::Rng;

use crate::base::seed::{self, Stream};
use crate::base::{Progress, Result};
use crate::grid::flat_maze::FlatMaze;
use crate::grid::platformer::Platformer;
use crate::grid::{Cell, Grid, Tile};
use crate::learn::actor::{Actor, Scratch};
use crate::learn::dense;
use crate::learn::ppo::{self, Episode};

/// The agent sees this far to each side.
const SIGHT: isize = 3;
const MOVES: [[isize; 3]; 4] = [[-1, 0, 0], [1, 0, 0], [0, 0, -1], [0, 0, 1]];
pub(super) const PLATFORM_SYMBOLS: [char; 7] = ['-', 'X', 'E', 'S', '?', 'o', '['];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Game {
    Maze,
    Platformer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cursor {
    Narrow,
    Turtle,
}

impl Cursor {
    /// The first actions leave the level alone: one to keep the tile, or a turtle's moves. The others each set one type.
    fn idle_actions(self) -> usize {
        if self == Self::Turtle { MOVES.len() } else { 1 }
    }
}

impl Game {
    /// How many in a hundred tiles of a start level are of each type.
    fn start_shares(self) -> &'static [u32] {
        if self == Self::Maze { &[50, 50] } else { &[79, 11, 1, 4, 1, 2, 2] }
    }

    fn sweeps(self) -> usize {
        if self == Self::Maze { 3 } else { 1 }
    }

    /// An episode ends when this is 0.
    fn loss(self, level: &Grid) -> f32 {
        let outside = |value: usize, least: usize, most: usize| value.abs_diff(value.clamp(least, most)) as f32;
        if self == Self::Maze {
            let length = FlatMaze(level).solve().map_or(0, |solution| solution.states.len());
            return 5.0 * outside(level.region_sizes(|&tile| tile == 0).len(), 1, 1) + 2.0 * outside(length, 20, 80);
        }
        let symbols = level.map(|&tile| PLATFORM_SYMBOLS[usize::from(tile)]);
        let cells = symbols.cells();
        let width = level.size()[0];
        let count = |symbol: char| cells.iter().filter(|&&other| other == symbol).count();
        let floating =
            cells.iter().zip(&cells[width..]).filter(|&(&above, below)| above == 'E' && !"XS?[".contains(*below));
        let lone_pipes = cells.windows(3).filter(|row| row[1] == '[' && row[0] != '[' && row[2] != '[');
        2.0 * floating.count() as f32
            + lone_pipes.count() as f32
            + outside(count('E'), 10, 30)
            + outside(count('-'), cells.len() * 6 / 10, cells.len())
            + 30.0 * f32::from(Platformer(&symbols).solve().is_none())
    }
}

struct Editing {
    game: Game,
    level: Grid,
    loss: f32,
    steps: usize,
    kind: Cursor,
    cursor: Cell,
}

impl Editing {
    fn new(game: Game, kind: Cursor, size: Cell, random: &mut Stream) -> Self {
        let deck: Vec<Tile> =
            (0..).zip(game.start_shares()).flat_map(|(tile, &share)| vec![tile; share as usize]).collect();
        let level = Grid::from_fn(size, |_| deck[random.random_range(0..deck.len())]);
        let first = if kind == Cursor::Turtle { random.random_range(0..level.cells().len()) } else { 0 };
        Self { game, loss: game.loss(&level), cursor: level.place_of(first), level, steps: 0, kind }
    }

    fn move_on(&mut self, action: usize) {
        self.steps += 1;
        if self.kind == Cursor::Narrow {
            self.cursor = self.level.place_of(self.steps % self.level.cells().len());
        } else if let Some(next) = MOVES.get(action).and_then(|&by| self.level.shifted(self.cursor, by)) {
            self.cursor = next;
        }
    }
}

impl Episode for Editing {
    fn observe(&mut self, inputs: &mut Vec<f32>) -> u32 {
        let cursor = self.cursor;
        let tiles = self.game.start_shares().len() as Tile;
        for by in (-SIGHT..=SIGHT).flat_map(|dz| (-SIGHT..=SIGHT).map(move |dx| [dx, 0, dz])) {
            let seen = self.level.shifted(cursor, by).map(|cell| self.level[cell]);
            inputs.extend((0..tiles).map(|tile| f32::from(seen == Some(tile))));
        }
        u32::MAX
    }

    fn act(&mut self, action: usize) -> (f32, bool) {
        let (cursor, before) = (self.cursor, self.loss);
        let tile = action.checked_sub(self.kind.idle_actions()).map(|tile| tile as Tile);
        if let Some(tile) = tile.filter(|&tile| tile != self.level[cursor]) {
            self.level[cursor] = tile;
            self.loss = self.game.loss(&self.level);
        }
        self.move_on(action);
        (0.1 * (before - self.loss), self.loss == 0.0 || self.steps == self.game.sweeps() * self.level.cells().len())
    }

    fn outcome(&self) -> f64 {
        self.loss.into()
    }
}

pub(super) struct Agent {
    game: Game,
    cursor: Cursor,
    network: Actor,
}

impl Agent {
    pub(super) fn train(
        game: Game,
        cursor: Cursor,
        size: Cell,
        steps: u64,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let tiles = game.start_shares().len();
        let settings = ppo::Settings {
            inputs: (2 * SIGHT as usize + 1).pow(2) * tiles,
            convolution: None,
            hidden: vec![64, 32],
            actions: cursor.idle_actions() + tiles,
            steps,
            learning_rate: 2e-3,
            entropy: 0.005,
            discount: 0.99,
            caution: if game == Game::Maze || cursor == Cursor::Turtle { 0.0 } else { 4.0 },
        };
        let mut trainer = ppo::Trainer::new(settings, "loss", seed);
        while !trainer.is_done() {
            progress.check()?;
            trainer.round(|seed| Ok(Editing::new(game, cursor, size, &mut seed::stream(seed, &[]))))?;
        }
        Ok(Self { game, cursor, network: trainer.network })
    }

    pub(super) fn generate(&self, size: Cell, seed: u64) -> Grid {
        let mut random = seed::stream(seed, &[]);
        let mut scratch = Scratch::default();
        let mut inputs = Vec::new();
        let mut editing = Editing::new(self.game, self.cursor, size, &mut random);
        let actions = self.cursor.idle_actions() + self.game.start_shares().len();
        loop {
            inputs.clear();
            let allowed = editing.observe(&mut inputs);
            let logits = &self.network.run(&inputs, &mut scratch)[..actions];
            if editing.act(dense::draw(logits, allowed, random.random()).0).1 {
                return editing.level;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turtle_stops_at_the_edge_and_edits_only_where_it_is() {
        let mut editing = Editing::new(Game::Maze, Cursor::Turtle, [4, 1, 4], &mut seed::stream(1, &[]));
        let mut expected = editing.level.clone();
        expected[[0, 0, 2]] ^= 1;
        for action in [0, 0, 0, 0, 3, 3, 3, 3, 2, 4 + usize::from(expected[[0, 0, 2]])] {
            editing.act(action);
        }
        assert_eq!((editing.level, editing.cursor), (expected, [0, 0, 2]));
    }
}
