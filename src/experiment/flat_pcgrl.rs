//! The PCGNN paper's PCGRL baseline (Khalifa, Bontrager, Earle and Togelius, 2020), in the narrow
//! representation: an agent visits each tile of a random flat level and may replace it.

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
pub(super) const PLATFORM_SYMBOLS: [char; 7] = ['-', 'X', 'E', 'S', '?', 'o', '['];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Game {
    Maze,
    Platformer,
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
}

impl Editing {
    fn new(game: Game, size: Cell, random: &mut Stream) -> Self {
        let deck: Vec<Tile> =
            (0..).zip(game.start_shares()).flat_map(|(tile, &share)| vec![tile; share as usize]).collect();
        let level = Grid::from_fn(size, |_| deck[random.random_range(0..deck.len())]);
        Self { game, loss: game.loss(&level), level, steps: 0 }
    }

    fn cursor(&self) -> Cell {
        self.level.place_of(self.steps % self.level.cells().len())
    }
}

impl Episode for Editing {
    fn observe(&mut self, inputs: &mut Vec<f32>) -> u32 {
        let cursor = self.cursor();
        let tiles = self.game.start_shares().len() as Tile;
        for by in (-SIGHT..=SIGHT).flat_map(|dz| (-SIGHT..=SIGHT).map(move |dx| [dx, 0, dz])) {
            let seen = self.level.shifted(cursor, by).map(|cell| self.level[cell]);
            inputs.extend((0..tiles).map(|tile| f32::from(seen == Some(tile))));
        }
        u32::MAX
    }

    /// Action 0 keeps the tile; the others each set one type.
    fn act(&mut self, action: usize) -> (f32, bool) {
        let cursor = self.cursor();
        let before = self.loss;
        if let Some(tile) = (action as Tile).checked_sub(1).filter(|&tile| tile != self.level[cursor]) {
            self.level[cursor] = tile;
            self.loss = self.game.loss(&self.level);
        }
        self.steps += 1;
        (0.1 * (before - self.loss), self.loss == 0.0 || self.steps == self.game.sweeps() * self.level.cells().len())
    }

    fn outcome(&self) -> f64 {
        self.loss.into()
    }
}

pub(super) struct Agent {
    game: Game,
    network: Actor,
}

impl Agent {
    pub(super) fn train(game: Game, size: Cell, steps: u64, seed: u64, progress: &dyn Progress) -> Result<Self> {
        let tiles = game.start_shares().len();
        let settings = ppo::Settings {
            inputs: (2 * SIGHT as usize + 1).pow(2) * tiles,
            convolution: None,
            hidden: vec![64, 32],
            actions: tiles + 1,
            steps,
            learning_rate: 2e-3,
            entropy: 0.005,
            discount: 0.99,
            caution: if game == Game::Maze { 0.0 } else { 4.0 },
        };
        let mut trainer = ppo::Trainer::new(settings, "loss", seed);
        while !trainer.is_done() {
            progress.check()?;
            trainer.round(|seed| Ok(Editing::new(game, size, &mut seed::stream(seed, &[]))))?;
        }
        Ok(Self { game, network: trainer.network })
    }

    pub(super) fn generate(&self, size: Cell, seed: u64) -> Grid {
        let mut random = seed::stream(seed, &[]);
        let mut scratch = Scratch::default();
        let mut inputs = Vec::new();
        let mut editing = Editing::new(self.game, size, &mut random);
        loop {
            inputs.clear();
            let allowed = editing.observe(&mut inputs);
            let logits = &self.network.run(&inputs, &mut scratch)[..=self.game.start_shares().len()];
            if editing.act(dense::draw(logits, allowed, random.random()).0).1 {
                return editing.level;
            }
        }
    }
}
