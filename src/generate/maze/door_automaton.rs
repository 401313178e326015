//! The cellular automaton of the doors and dungeon tasks. It has the layers of `automaton`, and also sees the walls
//! and their doors, which it cannot change.

use rand::Rng;

use super::automaton::{CHANNELS, Channels, STEPS, add_scaled, hidden_layer, random_weights};
use super::doors::Door;
use super::task::{AIR, Task};
use crate::base::seed::{self, Stream};
use crate::grid::{Cell, Grid, Tile};
use crate::learn::first_highest;

/// What a cell may hold. 0 is the padding above and below the level, and a tile is 1 plus its number.
const WALL: u8 = 5;
/// Where a player's feet are in the entrance; the exit's is the next. Over each is air.
const ENTRANCE: u8 = 6;
const CELL_BITS: usize = 3;
const ROW_BITS: usize = 3 * CELL_BITS;
const MEMORY_BITS: u32 = 12;

/// The inputs and outputs of each layer. A cell is one-hot over the tiles, the wall and the two doors.
fn layers(task: Task) -> [(usize, usize); 3] {
    [(27 * (task.tiles() + 3), CHANNELS), (CHANNELS, CHANNELS), (CHANNELS, task.tiles())]
}

pub(super) fn weights(task: Task) -> usize {
    layers(task).iter().map(|(inputs, outputs)| (inputs + 1) * outputs).sum()
}

pub(super) fn random_genome(task: Task, random: &mut Stream) -> Vec<f32> {
    random_weights(&layers(task), random)
}

/// A genome, arranged for speed.
pub(super) struct DoorAutomaton {
    /// For each of the nine rows of a neighbourhood, what each state adds to the first layer.
    rows: Vec<Channels>,
    first_biases: Channels,
    /// In both, the last row is the biases.
    second: Vec<Channels>,
    third: Vec<[f32; 4]>,
    tiles: usize,
    /// Neighbourhoods met before, with their answers.
    memory: Vec<(u128, Tile)>,
}

impl DoorAutomaton {
    pub(super) fn new(task: Task, genome: &[f32]) -> Self {
        let (tiles, inputs) = (task.tiles(), layers(task)[0].0);
        let (first, rest) = genome.split_at((inputs + 1) * CHANNELS);
        let (second, third) = rest.split_at((CHANNELS + 1) * CHANNELS);
        let first: &[Channels] = first.as_chunks().0;

        let input_of = |state: usize| match state.checked_sub(WALL.into()) {
            Some(fixture) => Some(tiles + fixture),
            None => state.checked_sub(1).filter(|&tile| tile < tiles),
        };
        let mut rows = vec![[0.0; CHANNELS]; 9 << ROW_BITS];
        for (index, sums) in rows.iter_mut().enumerate() {
            for place in 0..3 {
                if let Some(input) = input_of((index >> (CELL_BITS * place)) % (1 << CELL_BITS)) {
                    *sums = add_scaled(*sums, 1.0, &first[(3 * (index >> ROW_BITS) + place) * (tiles + 3) + input]);
                }
            }
        }

        let padded = |row: &[f32]| std::array::from_fn(|tile| row.get(tile).copied().unwrap_or(0.0));
        Self {
            rows,
            first_biases: first[inputs],
            second: second.as_chunks().0.to_vec(),
            third: third.chunks(tiles).map(padded).collect(),
            tiles,
            memory: vec![(0, AIR); 1 << MEMORY_BITS],
        }
    }

    /// `around` holds the state of each row of a neighbourhood.
    fn decide(&self, around: u128) -> Tile {
        let mut first = self.first_biases;
        for (place, row) in self.rows.chunks(1 << ROW_BITS).enumerate() {
            first = add_scaled(first, 1.0, &row[(around >> (ROW_BITS * place)) as usize % (1 << ROW_BITS)]);
        }

        let mut votes = self.third[CHANNELS];
        for (value, weights) in hidden_layer(&first, &self.second).into_iter().zip(&self.third) {
            votes = std::array::from_fn(|tile| votes[tile] + value * weights[tile]);
        }
        first_highest(&votes[..self.tiles]) as Tile
    }

    fn next_tile(&mut self, around: u128) -> Tile {
        let folded = around as u64 ^ ((around >> 64) as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let slot = (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - MEMORY_BITS)) as usize;
        if self.memory[slot].0 != around {
            self.memory[slot] = (around, self.decide(around));
        }
        self.memory[slot].1
    }

    /// Runs 50 steps from random air and solid. `watch` sees the level before the first step and after each.
    pub(super) fn grow(
        &mut self,
        size: Cell,
        doors: [Door; 2],
        seed: u64,
        mut watch: impl FnMut(&dyn Fn() -> Grid),
    ) -> Grid {
        let mut cells = first_cells(size, doors, seed);
        let inside: Vec<usize> = Grid::new(size, ()).places().map(|it| cells.index_of(it.map(|at| at + 1))).collect();
        let (line, layer) = (cells.index_of([0, 0, 1]), cells.index_of([0, 1, 0]));
        let level = |cells: &Grid| Grid::from_fn(size, |cell| cells[cell.map(|at| at + 1)] - 1);

        let mut earlier = [Vec::new(), Vec::new()];
        let (mut rows, mut squares): (Vec<u32>, Vec<u32>) = Default::default();
        for step in 0..STEPS {
            // A level that rests or blinks is as it will be after the last step.
            if (STEPS - step).is_multiple_of(2) && earlier[step % 2] == cells.cells() {
                break;
            }
            cells.cells().clone_into(&mut earlier[step % 2]);
            watch(&|| level(&cells));

            let row = |three: &[u8]| three.iter().rev().fold(0, |row, &cell| row << CELL_BITS | u32::from(cell));
            rows.clear();
            rows.extend(cells.cells().windows(3).map(row));
            let square = |at: usize| rows[at] | rows[at + line] << ROW_BITS | rows[at + 2 * line] << (2 * ROW_BITS);
            squares.clear();
            squares.extend((0..rows.len() - 2 * line).map(square));
            for &index in &inside {
                let corner = index - 1 - line - layer;
                let slice = |up: usize| u128::from(squares[corner + up * layer]) << (3 * ROW_BITS * up);
                cells.cells_mut()[index] = 1 + self.next_tile(slice(0) | slice(1) | slice(2));
            }
        }
        watch(&|| level(&cells));
        level(&cells)
    }
}

/// A random level, with one cell more on every side.
fn first_cells(size: Cell, doors: [Door; 2], seed: u64) -> Grid {
    let mut random = seed::stream(seed, &[]);
    let mut cells = Grid::from_fn(size.map(|side| side + 2), |cell| {
        let is_within = |axis: usize| (1..=size[axis]).contains(&cell[axis]);
        if !is_within(1) {
            return 0;
        }
        if is_within(0) && is_within(2) { 1 + Tile::from(random.random::<bool>()) } else { WALL }
    });
    for (door, state) in doors.into_iter().zip(ENTRANCE..) {
        let [x, y, z] = door.map(|at| (at + 1) as usize);
        cells[[x, y, z]] = state;
        cells[[x, y + 1, z]] = 1 + AIR;
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::dense::{Dense, Layer, Scratch};

    #[test]
    fn the_tables_and_the_memory_equal_three_plain_convolutions() {
        let (size, doors) = ([4, 3, 5], [[-1, 0, 2], [1, 1, 5]]);
        for (case, task) in (0..6).zip([Task::Doors, Task::Dungeon].into_iter().cycle()) {
            let genome: Vec<f32> = (0..weights(task) as i64).map(|at| seed::fraction(case, &[at]) - 0.5).collect();
            let mut rest = &genome[..];
            let mut take = |count: usize| rest.split_off(..count).unwrap().to_vec();
            let layers = layers(task).map(|(from, to)| Layer { weights: take(from * to), biases: take(to) });
            let network = Dense { layers: layers.to_vec() };

            let states: Vec<u8> = (1..=task.tiles() as u8).chain(WALL..=ENTRANCE + 1).collect();
            let mut cells = first_cells(size, doors, case);
            for _ in 0..STEPS {
                let before = cells.clone();
                for [x, y, z] in Grid::new(size, ()).places() {
                    let around = Grid::from_fn([3; 3], |by| before[[x + by[0], y + by[1], z + by[2]]]);
                    let one_hot =
                        around.cells().iter().flat_map(|cell| states.iter().map(move |it| f32::from(it == cell)));
                    let mut scratch = Scratch::default();
                    let outputs = network.run(&one_hot.collect::<Vec<_>>(), &mut scratch);
                    cells[[x + 1, y + 1, z + 1]] = 1 + first_highest(outputs) as u8;
                }
            }
            let grown = DoorAutomaton::new(task, &genome).grow(size, doors, case, |_| {});
            assert_eq!(grown, Grid::from_fn(size, |cell| cells[cell.map(|at| at + 1)] - 1), "case {case}");
        }
    }
}
