//! How a network turns a start level into a finished one.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::senses::Sense;
use crate::base::{Error, Result, seed, text};
use crate::generate::limits::check_range;
use crate::generate::{LandTiles, TileKind};
use crate::grid::{Cell, Grid, Tile};
use crate::learn::neat::Network;

/// What the network reads beyond the level's edge. It is no tile, so its one-hot form is all zeros.
const PADDING: f32 = -1.0;
/// How many levels one run of the network works on in training.
const LANES: usize = 8;
const MOST_LINKS: usize = 200_000;

/// The settings that a trained network depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Scan {
    pub(super) tiles: Vec<TileKind>,
    /// Whether the network also sees the layers above and below.
    pub(super) volumetric: bool,
    /// How many tiles it sees on each side.
    pub(super) context: usize,
    /// The side of the block of tiles that it writes at once.
    pub(super) predict: usize,
    pub(super) passes: usize,
    /// Whether it sees the tiles that it is about to replace.
    pub(super) centre: bool,
    pub(super) one_hot: bool,
    /// Inputs drawn once for each level.
    pub(super) random_inputs: usize,
    /// Every input moves by up to this much, afresh at each tile.
    pub(super) perturbation: f32,
    /// The tile that fills the start level; random tiles if there is none.
    pub(super) start: Option<Tile>,
    /// What it is told of the ground under the tile that it writes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) senses: Vec<Sense>,
}

/// The site under a map: the cells that it has taken, and the lie of the rest.
#[derive(Clone, Copy, Default)]
pub(super) struct Surroundings<'a> {
    pub(super) blocked: Option<&'a Grid<bool>>,
    pub(super) land: Option<&'a LandTiles>,
}

impl Scan {
    pub(super) fn check(&self) -> Result<()> {
        check_range("the number of `tiles`", self.tiles.len(), 2..=64)?;
        check_range("`context`", self.context, 1..=8)?;
        check_range("`predict`", self.predict, 1..=8)?;
        check_range("`passes`", self.passes, 1..=100)?;
        check_range("`random_inputs`", self.random_inputs, 0..=64)?;
        check_range("the number of `senses`", self.senses.len(), 0..=8)?;
        check_range("the start tile", self.start.map_or(0, usize::from), 0..=self.tiles.len() - 1)?;
        check_range("`perturbation`", self.perturbation, 0.0..=100.0)?;

        if self.inputs() * self.outputs() > MOST_LINKS {
            return Err(Error::too_large(format!(
                "the network would start with more than {MOST_LINKS} links; lower `context` or `predict`"
            )));
        }
        Ok(())
    }

    /// Whether a network that was trained under `other` has the same inputs and outputs under this scan.
    pub(super) fn fits_the_network_of(&self, other: &Self) -> bool {
        self.tiles.len() == other.tiles.len()
            && self.context == other.context
            && self.predict == other.predict
            && self.centre == other.centre
            && self.one_hot == other.one_hot
            && self.senses == other.senses
            && self.inputs() == other.inputs()
    }

    /// A length along each axis, which is `flat` upwards unless the network is volumetric.
    fn spread(&self, length: usize, flat: usize) -> Cell {
        [length, if self.volumetric { length } else { flat }, length]
    }

    /// The cells that the network writes and those that it reads, counted from its window's corner.
    fn window(&self) -> (Vec<Cell>, Vec<Cell>) {
        let (margin, block) = (self.spread(self.context, 0), self.spread(self.predict, 1));
        let whole = Grid::new(self.spread(self.predict + 2 * self.context, 1), ());
        let is_written =
            |cell: &Cell| (0..3).all(|axis| (margin[axis]..margin[axis] + block[axis]).contains(&cell[axis]));
        let read = whole.places().filter(|cell| self.centre || !is_written(cell));
        (whole.places().filter(is_written).collect(), read.collect())
    }

    pub(super) fn inputs(&self) -> usize {
        let (_, read) = self.window();
        let per_cell = if self.one_hot { self.tiles.len() } else { 1 };
        read.len() * per_cell + self.random_inputs + self.sensed()
    }

    fn sensed(&self) -> usize {
        self.senses.iter().map(|sense| sense.inputs()).sum()
    }

    pub(super) fn outputs(&self) -> usize {
        let (written, _) = self.window();
        written.len() * self.tiles.len()
    }

    /// One level. Blocked cells read as padding, and come out as tile 0. Where the land has a road
    /// already, the tile named `road` is fixed.
    pub(super) fn level(&self, network: &Network, size: Cell, seed: u64, surroundings: Surroundings) -> Grid {
        let mut canvas = Canvas::new(self, size, [seed], surroundings);
        canvas.rewrite(network);
        canvas.level(0)
    }

    /// The level of each seed, the same as [`Self::level`] gives, several at a time.
    pub(super) fn levels(&self, network: &Network, size: Cell, seeds: &[u64], surroundings: Surroundings) -> Vec<Grid> {
        let mut levels = Vec::with_capacity(seeds.len());
        for batch in seeds.chunks(LANES) {
            // A short batch repeats its seeds in the lanes that are left.
            let lanes: [u64; LANES] = std::array::from_fn(|lane| batch[lane % batch.len()]);
            let mut canvas = Canvas::new(self, size, lanes, surroundings);
            canvas.rewrite(network);
            levels.extend((0..batch.len()).map(|lane| canvas.level(lane)));
        }
        levels
    }
}

/// `N` levels in the making, side by side in each cell and with padding all round.
struct Canvas<'a, const N: usize> {
    scan: &'a Scan,
    size: Cell,
    tiles: Grid<[f32; N]>,
    /// The cells that the network may not rewrite.
    is_fixed: Grid<bool>,
    /// What it senses at each cell, one after another.
    sensed: Vec<f32>,
    random_inputs: Vec<[f32; N]>,
    /// A xorshift generator for each level, which unlike a stream can run in vector registers.
    noise: [u32; N],
}

impl<'a, const N: usize> Canvas<'a, N> {
    fn new(scan: &'a Scan, size: Cell, seeds: [u64; N], Surroundings { blocked, land }: Surroundings) -> Self {
        let mut streams = seeds.map(|seed| seed::stream(seed, &[]));
        let mut draw_inputs = || streams.each_mut().map(|stream| stream.random());
        let random_inputs = (0..scan.random_inputs).map(|_| draw_inputs()).collect();
        let noise = streams.each_mut().map(|stream| stream.random::<u32>() | 1);

        let margin = scan.spread(scan.context, 0);
        let block = scan.spread(scan.predict, 1);
        let padded = std::array::from_fn(|axis| size[axis].next_multiple_of(block[axis]) + 2 * margin[axis]);
        let tiles = Grid::new(padded, [PADDING; N]);
        let sensed = vec![0.0; tiles.cells().len() * scan.sensed()];
        let mut canvas = Self { scan, size, tiles, is_fixed: Grid::new(padded, true), sensed, random_inputs, noise };

        let road = scan.tiles.iter().position(|tile| tile.name == "road");
        for cell in Grid::new(size, ()).places().filter(|&cell| !blocked.is_some_and(|blocked| blocked[cell])) {
            let place = canvas.padded(cell);
            canvas.tiles[place] = match scan.start {
                Some(tile) => [tile.into(); N],
                None => streams.each_mut().map(|stream| stream.random_range(0..scan.tiles.len() as u32) as f32),
            };
            if let Some(road) = road
                && land.is_some_and(|land| land.is_road(cell))
            {
                canvas.tiles[place] = [road as f32; N];
            } else {
                canvas.is_fixed[place] = false;
            }

            let inputs = canvas.sensed[canvas.tiles.index_of(place) * scan.sensed()..].iter_mut();
            for (input, value) in inputs.zip(scan.senses.iter().flat_map(|sense| sense.read(land, cell))) {
                *input = value;
            }
        }
        canvas
    }

    fn padded(&self, cell: Cell) -> Cell {
        let margin = self.scan.spread(self.scan.context, 0);
        std::array::from_fn(|axis| cell[axis] + margin[axis])
    }

    fn level(&self, lane: usize) -> Grid {
        Grid::from_fn(self.size, |cell| self.tiles[self.padded(cell)][lane] as Tile)
    }

    fn rewrite(&mut self, network: &Network) {
        let (written, read) = self.scan.window();
        let [written, read] =
            [written, read].map(|cells| cells.into_iter().map(|cell| self.tiles.index_of(cell)).collect::<Vec<_>>());
        let block = self.scan.spread(self.scan.predict, 1);
        let blocks = Grid::new(std::array::from_fn(|axis| self.size[axis].div_ceil(block[axis])), ());
        let corner = |place: Cell| self.tiles.index_of(std::array::from_fn(|axis| place[axis] * block[axis]));
        let corners: Vec<usize> = blocks.places().map(corner).collect();

        let mut slots = vec![[0.0; N]; network.slots()];
        for _ in 0..self.scan.passes {
            let mut changed = false;
            for &corner in &corners {
                // Noise is drawn at every cell, so that a seed's level does not depend on what is skipped.
                if self.scan.perturbation == 0.0 && written.iter().all(|it| self.is_fixed.cells()[corner + it]) {
                    continue;
                }
                self.observe(corner, &read, written[0], &mut slots);
                network.run(&mut slots);
                for (offset, outputs) in written.iter().zip(network.outputs().chunks(self.scan.tiles.len())) {
                    let cell = &mut self.tiles.cells_mut()[corner + offset];
                    if !self.is_fixed.cells()[corner + offset] {
                        let choice = strongest(outputs, &slots);
                        changed |= *cell != choice;
                        *cell = choice;
                    }
                }
            }
            // Without noise, a pass that changes nothing would only be repeated.
            if !changed && self.scan.perturbation == 0.0 {
                break;
            }
        }
    }

    #[inline]
    fn observe(&mut self, corner: usize, read: &[usize], written: usize, slots: &mut [[f32; N]]) {
        let mut filled = 0;
        for offset in read {
            let tiles = self.tiles.cells()[corner + offset];
            if self.scan.one_hot {
                for kind in 0..self.scan.tiles.len() as u8 {
                    slots[filled] = std::array::from_fn(|lane| f32::from(tiles[lane] == f32::from(kind)));
                    filled += 1;
                }
            } else {
                slots[filled] = tiles;
                filled += 1;
            }
        }
        for input in &self.random_inputs {
            slots[filled] = *input;
            filled += 1;
        }
        let count = self.scan.sensed();
        for value in &self.sensed[(corner + written) * count..][..count] {
            slots[filled] = [*value; N];
            filled += 1;
        }

        if self.scan.perturbation > 0.0 {
            let scale = self.scan.perturbation / i32::MAX as f32;
            let mut noise = self.noise;
            for slot in &mut slots[..filled] {
                for (value, state) in slot.iter_mut().zip(&mut noise) {
                    *state ^= *state << 13;
                    *state ^= *state >> 17;
                    *state ^= *state << 5;
                    *value += *state as i32 as f32 * scale;
                }
            }
            self.noise = noise;
        }
    }
}

/// The index of the largest output in each lane; the first of equals.
#[inline]
fn strongest<const N: usize>(outputs: &[u32], slots: &[[f32; N]]) -> [f32; N] {
    let mut best = [f32::NEG_INFINITY; N];
    let mut choice = [0.0; N];
    for (tile, &slot) in (0u8..).zip(outputs) {
        let values = &slots[slot as usize];
        // Both are written in every case, so that the lanes run in vector registers.
        for lane in 0..N {
            let better = values[lane] > best[lane];
            best[lane] = if better { values[lane] } else { best[lane] };
            choice[lane] = if better { tile.into() } else { choice[lane] };
        }
    }
    choice
}

pub(super) fn tile_named(tiles: &[TileKind], name: &str) -> Result<Tile> {
    let index = tiles.iter().position(|tile| tile.name == name);
    index.map(|index| index as Tile).ok_or_else(|| text::unknown("tile", name, tiles.iter().map(|tile| &*tile.name)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::neat::{Genome, Innovations, Mutation};

    fn scan_and_network(volumetric: bool, predict: usize) -> (Scan, Network) {
        let scan = Scan {
            tiles: "abc".chars().map(|symbol| TileKind::new(symbol, symbol)).collect(),
            volumetric,
            context: 1,
            predict,
            passes: 2,
            centre: true,
            one_hot: true,
            random_inputs: 2,
            perturbation: 0.1,
            start: None,
            senses: Vec::new(),
        };
        let mut innovations = Innovations::new(scan.inputs(), scan.outputs());
        let genome = Genome::new(&mut innovations, &Mutation::PCGNN, &mut seed::stream(3, &[]));
        (scan, Network::compile(&genome))
    }

    #[test]
    fn a_level_is_the_same_alone_and_in_a_batch() {
        for (volumetric, predict, inputs) in [(false, 1, 29), (true, 1, 83), (false, 2, 50), (true, 2, 194)] {
            let (scan, network) = scan_and_network(volumetric, predict);
            assert_eq!(scan.inputs(), inputs);
            let seeds: Vec<u64> = (0..11).collect();
            let alone: Vec<Grid> =
                seeds.iter().map(|&seed| scan.level(&network, [5, 3, 4], seed, Surroundings::default())).collect();
            assert_eq!(scan.levels(&network, [5, 3, 4], &seeds, Surroundings::default()), alone);
            assert_ne!(alone[0], alone[1]);
        }
    }

    #[test]
    fn blocked_cells_act_as_the_edge() {
        let (mut scan, network) = scan_and_network(false, 1);
        scan.perturbation = 0.0;
        let blocked = Grid::from_fn([9, 1, 6], |[x, _, _]| x >= 5);
        let (beside, alone) = (
            scan.level(&network, [9, 1, 6], 4, Surroundings { blocked: Some(&blocked), land: None }),
            scan.level(&network, [5, 1, 6], 4, Surroundings::default()),
        );
        assert!(alone.places().all(|cell| alone[cell] == beside[cell]));
    }
}
