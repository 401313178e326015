//! The paper's 3D neural cellular automaton: three convolutions that rewrite every tile at once.

use std::ops::Range;

use rand::Rng;
use rand_distr::StandardNormal;

use crate::base::seed::{self, Stream};
use crate::grid::{Cell, Grid, Tile};

pub(super) const CHANNELS: usize = 32;
/// A 3×3×3 convolution over two one-hot tiles, then two 1×1×1 convolutions; each with biases.
const LAYERS: [(usize, usize); 3] = [(27 * 2, CHANNELS), (CHANNELS, CHANNELS), (CHANNELS, 2)];
pub(super) const WEIGHTS: usize = 55 * CHANNELS + 33 * CHANNELS + 33 * 2;
/// The weights on a cell itself, and on the neighbours that follow it in raster order.
pub(super) const LATER_WEIGHTS: Range<usize> = 13 * 2 * CHANNELS..27 * 2 * CHANNELS;
pub(super) const STEPS: usize = 50;
/// A row of three cells has 27 states: each is padding (0), air (1) or solid (2).
const ROW_BITS: usize = 5;
const MEMORY_BITS: u32 = 14;

pub(super) type Channels = [f32; CHANNELS];

pub(super) fn random_genome(random: &mut Stream) -> Vec<f32> {
    random_weights(&LAYERS, random)
}

/// For layers of these inputs and outputs, with their biases.
pub(super) fn random_weights(layers: &[(usize, usize)], random: &mut Stream) -> Vec<f32> {
    let scale = |&(inputs, outputs): &(usize, usize)| vec![1.0 / (inputs as f32).sqrt(); (inputs + 1) * outputs];
    layers.iter().flat_map(scale).map(|scale| scale * random.sample::<f32, _>(StandardNormal)).collect()
}

/// A genome, arranged for speed.
pub(super) struct Automaton {
    /// For each of the nine rows of a neighbourhood, what each state adds to the first layer.
    rows: Box<[[Channels; 1 << ROW_BITS]; 9]>,
    first_biases: Channels,
    /// The last row is the biases.
    second: Vec<Channels>,
    /// How much more each channel, and then the bias, says "solid" than "air".
    verdict: Vec<f32>,
    /// Neighbourhoods met before, each with its answer in the lowest bit. Most recur many times.
    memory: Vec<u64>,
}

#[inline(always)]
pub(super) fn add_scaled(mut sums: Channels, scale: f32, values: &Channels) -> Channels {
    for channel in 0..CHANNELS {
        sums[channel] += scale * values[channel];
    }
    sums
}

/// The second layer, with a ReLU before and after it. The last row of its weights is the biases.
#[inline(always)]
pub(super) fn hidden_layer(first: &Channels, weights: &[Channels]) -> Channels {
    let mut active = (0..CHANNELS).fold(0u32, |bits, channel| bits | u32::from(first[channel] > 0.0) << channel);
    let mut second = weights[CHANNELS];
    while active != 0 {
        let channel = active.trailing_zeros() as usize;
        second = add_scaled(second, first[channel], &weights[channel]);
        active &= active - 1;
    }
    second.map(|value| if value > 0.0 { value } else { 0.0 })
}

impl Automaton {
    pub(super) fn new(genome: &[f32]) -> Self {
        let (first, rest) = genome.split_at(55 * CHANNELS);
        let (second, third) = rest.split_at(33 * CHANNELS);
        let first: &[Channels] = first.as_chunks().0;
        let added = |row: usize, state: usize| -> Channels {
            let cells = [state % 3, state / 3 % 3, state / 9 % 3];
            let lit = (0..3).filter(|&place| cells[place] > 0);
            let lit = lit.map(|place| &first[(3 * row + place) * 2 + cells[place] - 1]);
            lit.fold([0.0; CHANNELS], |sums, weights| add_scaled(sums, 1.0, weights))
        };
        Self {
            rows: Box::new(std::array::from_fn(|row| std::array::from_fn(|state| added(row, state)))),
            first_biases: first[54],
            second: second.as_chunks().0.to_vec(),
            verdict: third.chunks(2).map(|pair| pair[1] - pair[0]).collect(),
            memory: Vec::new(),
        }
    }

    /// `around` holds the state of each row of a neighbourhood.
    fn is_solid(&self, around: u64) -> bool {
        let mut first = self.first_biases;
        for (place, row) in self.rows.iter().enumerate() {
            first = add_scaled(first, 1.0, &row[(around >> (ROW_BITS * place)) as usize % row.len()]);
        }
        let second = hidden_layer(&first, &self.second);
        let mut votes = [0.0; 4];
        for (values, weights) in second.as_chunks::<4>().0.iter().zip(self.verdict.as_chunks::<4>().0) {
            votes = std::array::from_fn(|lane| votes[lane] + values[lane] * weights[lane]);
        }
        votes.iter().sum::<f32>() + self.verdict[CHANNELS] > 0.0
    }

    #[inline]
    fn next_tile(&mut self, around: u64) -> Tile {
        let slot = (around.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - MEMORY_BITS)) as usize;
        if self.memory[slot] >> 1 != around {
            self.memory[slot] = around << 1 | u64::from(self.is_solid(around));
        }
        self.memory[slot] as Tile & 1
    }

    /// Sets each cell once, in raster order. This is where it settles if its [`LATER_WEIGHTS`] are zero.
    pub(super) fn pass_once(&self, size: Cell) -> Grid {
        let mut cells = Grid::new(size.map(|side| side + 2), 0u8);
        let (line, layer) = (cells.index_of([0, 0, 1]), cells.index_of([0, 1, 0]));
        let earlier_rows = [layer + line, layer, layer - line, line, 0];
        let mut level = Grid::new(size, 0);
        for (cell, tile) in Grid::new(size, ()).places().zip(level.cells_mut()) {
            let (index, mut around) = (cells.index_of(cell.map(|at| at + 1)), 0);
            for (place, back) in earlier_rows.into_iter().enumerate() {
                let row = &cells.cells()[index - back - 1..];
                around |= u64::from(row[0] + 3 * row[1] + 9 * row[2]) << (ROW_BITS * place);
            }
            *tile = self.is_solid(around).into();
            cells.cells_mut()[index] = 1 + *tile;
        }
        level
    }

    /// Runs 50 steps from random tiles. `watch` sees the level before the first step and after each.
    pub(super) fn grow(&mut self, size: Cell, seed: u64, mut watch: impl FnMut(&dyn Fn() -> Grid)) -> Grid {
        self.memory.resize(1 << MEMORY_BITS, 0);
        let mut random = seed::stream(seed, &[]);
        let mut cells = Grid::new(size.map(|side| side + 2), 0u8);
        let inside: Vec<usize> =
            Grid::new(size, ()).places().map(|cell| cells.index_of(cell.map(|at| at + 1))).collect();
        for &index in &inside {
            cells.cells_mut()[index] = 1 + Tile::from(random.random::<bool>());
        }

        let (line, layer) = (cells.index_of([0, 0, 1]), cells.index_of([0, 1, 0]));
        let level = |cells: &Grid| Grid::from_fn(size, |cell| cells[cell.map(|at| at + 1)] - 1);
        let mut earlier = [Vec::new(), Vec::new()];
        let (mut rows, mut squares): (Vec<u16>, Vec<u16>) = Default::default();
        for step in 0..STEPS {
            // Most levels soon rest or blink, and then the last step's is known.
            if (STEPS - step).is_multiple_of(2) && earlier[step % 2] == cells.cells() {
                break;
            }
            cells.cells().clone_into(&mut earlier[step % 2]);
            watch(&|| level(&cells));

            rows.clear();
            rows.extend(cells.cells().windows(3).map(|row| u16::from(row[0] + 3 * row[1] + 9 * row[2])));
            let three_rows = rows.iter().zip(&rows[line..]).zip(&rows[2 * line..]);
            squares.clear();
            squares.extend(
                three_rows.map(|((north, middle), south)| north | middle << ROW_BITS | south << (2 * ROW_BITS)),
            );
            for &index in &inside {
                let square =
                    |up: usize| u64::from(squares[index - 1 - line - layer + up * layer]) << (3 * ROW_BITS * up);
                cells.cells_mut()[index] = 1 + self.next_tile(square(0) | square(1) | square(2));
            }
        }
        watch(&|| level(&cells));
        level(&cells)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::maze::{AIR, SOLID};
    use crate::learn::dense::{Dense, Layer, Scratch};

    #[test]
    fn the_tables_and_the_memory_equal_three_plain_convolutions() {
        for case in 0..4 {
            let genome: Vec<f32> = (0..WEIGHTS as i64).map(|index| seed::fraction(case, &[index]) - 0.5).collect();
            let mut rest = &genome[..];
            let mut take = |count: usize| rest.split_off(..count).unwrap().to_vec();
            let layers =
                LAYERS.map(|(inputs, outputs)| Layer { weights: take(inputs * outputs), biases: take(outputs) });
            let network = Dense { layers: layers.to_vec() };
            let mut first = None;
            let grown = Automaton::new(&genome).grow([4, 3, 5], case, |level| _ = first.get_or_insert_with(level));
            let step = |level: Grid, _| {
                Grid::from_fn(level.size(), |cell| {
                    let around =
                        Grid::new([3; 3], ()).places().map(|by| level.shifted(cell, by.map(|by| by as isize - 1)));
                    let one_hot = around.flat_map(|near| {
                        [AIR, SOLID].map(|tile| f32::from(near.map(|near| level[near]) == Some(tile)))
                    });
                    let outputs = network.run(&one_hot.collect::<Vec<_>>(), &mut Scratch::default()).to_vec();
                    Tile::from(outputs[1] > outputs[0])
                })
            };
            assert_eq!((0..STEPS).fold(first.unwrap(), step), grown);
        }
    }
}
