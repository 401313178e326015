//! The windows that examples contain, how often, and which may overlap.

use rustc_hash::FxHashMap;

use crate::base::{Error, Result};
use crate::grid::{Cell, Grid, Tile};

pub(super) type ShortSet = [u64; 2];

/// A grid to take patterns from. Windows with an open cell are skipped.
pub(super) struct Sample {
    pub(super) tiles: Grid<Option<Tile>>,
    pub(super) periodic: bool,
    /// Whether its windows add to the frequencies, or are only made possible.
    pub(super) is_counted: bool,
}

pub(super) struct Patterns {
    /// The window's sides.
    pub(super) size: Cell,
    pub(super) tiles: Vec<Grid>,
    pub(super) weights: Vec<f32>,
    /// `weight × ln(weight)`, for the entropy.
    pub(super) information: Vec<f32>,
    /// For each axis, and its low and high end: a number for the part of each pattern that the
    /// next window shares. Two patterns may be neighbours if these numbers are equal.
    pub(super) faces: [[Vec<u32>; 2]; 3],
    /// While sets are short: for each axis and end, each byte of a set and each value of that byte,
    /// the patterns that may lie beside those eight. Looking these up beats visiting each pattern.
    pub(super) beside: Option<[[Vec<ShortSet>; 2]; 3]>,
    /// The words in a set of patterns.
    pub(super) words: usize,
    /// For each cell of the window and each tile: the set of patterns with that tile there.
    holders: Vec<u64>,
    tile_count: usize,
}

impl Patterns {
    const MOST: usize = 50_000;
    const LEAST_WEIGHT: f32 = 0.001;
    const LONGEST_SIDE: usize = 6;

    pub(super) fn extract(sources: &[Sample], size: Cell, tile_count: usize, max_weight: u32) -> Result<Self> {
        let (tiles, counts) = count_windows(sources, size)?;
        let weights: Vec<f32> =
            counts.iter().map(|count| ((*count).min(max_weight) as f32).max(Self::LEAST_WEIGHT)).collect();
        let words = tiles.len().div_ceil(64);
        let mut holders = vec![0; size.iter().product::<usize>() * tile_count * words];
        for (number, pattern) in tiles.iter().enumerate() {
            for (offset, &tile) in pattern.cells().iter().enumerate() {
                holders[(offset * tile_count + usize::from(tile)) * words + number / 64] |= 1 << (number % 64);
            }
        }

        let information = weights.iter().map(|weight| weight * libm::logf(*weight)).collect();
        let faces: [_; 3] = std::array::from_fn(|axis| faces_along(&tiles, axis));
        let mut beside = None;
        if words <= 2 {
            beside = Some(faces.each_ref().map(|[low, high]| [neighbours(low, high), neighbours(high, low)]));
        }
        Ok(Self { size, tiles, weights, information, faces, beside, words, holders, tile_count })
    }

    pub(super) fn count(&self) -> usize {
        self.tiles.len()
    }

    /// The set of patterns that have `tile` at this cell of the window.
    pub(super) fn holding(&self, offset: Cell, tile: Tile) -> &[u64] {
        let start = (self.tiles[0].index_of(offset) * self.tile_count + usize::from(tile)) * self.words;
        &self.holders[start..start + self.words]
    }
}

pub(super) fn offset(corner: Cell, by: Cell) -> Cell {
    std::array::from_fn(|axis| corner[axis] + by[axis])
}

/// Each different window of this size, and how often the sources that are counted hold it.
pub(super) fn count_windows(sources: &[Sample], size: Cell) -> Result<(Vec<Grid>, Vec<u32>)> {
    if size.iter().any(|side| !(1..=Patterns::LONGEST_SIDE).contains(side)) {
        return Err(Error::invalid(format!("`n` must be from 1 to {}", Patterns::LONGEST_SIDE)));
    }

    let mut numbers: FxHashMap<Grid, usize> = FxHashMap::default();
    let (mut tiles, mut counts) = (Vec::new(), Vec::<u32>::new());
    for &Sample { tiles: ref source, periodic, is_counted } in sources {
        let extent = source.size();
        for corner in source.places() {
            // Only the ground wraps: the sky does not continue into the floor.
            let fits = |axis: usize| (periodic && axis != 1) || corner[axis] + size[axis] <= extent[axis];
            let at = |cell: Cell| source[std::array::from_fn(|axis| (corner[axis] + cell[axis]) % extent[axis])];
            let window = Grid::from_fn(size, at);
            if !(0..3).all(fits) || window.cells().contains(&None) {
                continue;
            }

            let number = *numbers.entry(window.map(|tile| tile.unwrap_or(0))).or_insert_with_key(|window| {
                tiles.push(window.clone());
                counts.push(0);
                tiles.len() - 1
            });
            if is_counted {
                counts[number] += 1;
            }
            if tiles.len() > Patterns::MOST {
                let limit = Patterns::MOST;
                return Err(Error::too_large(format!(
                    "more than {limit} patterns; use a smaller `n` or a simpler example"
                )));
            }
        }
    }
    if tiles.is_empty() {
        let [x, y, z] = size;
        return Err(Error::invalid(format!("no example holds a whole window of {x}×{y}×{z}; use a smaller `n`")));
    }
    Ok((tiles, counts))
}

fn faces_along(patterns: &[Grid], axis: usize) -> [Vec<u32>; 2] {
    let mut numbers: FxHashMap<Vec<Tile>, u32> = FxHashMap::default();
    [false, true].map(|high| {
        let face = |pattern: &Grid| {
            let left_out = if high { 0 } else { pattern.size()[axis] - 1 };
            let next = numbers.len() as u32;
            let shared = pattern.places().filter(|cell| cell[axis] != left_out).map(|cell| pattern[cell]);
            *numbers.entry(shared.collect()).or_insert(next)
        };
        patterns.iter().map(face).collect()
    })
}

fn neighbours(own_faces: &[u32], next_faces: &[u32]) -> Vec<ShortSet> {
    let mut table = vec![ShortSet::default(); own_faces.len().div_ceil(64) * 8 * 256];
    for (own, face) in own_faces.iter().enumerate() {
        let mut matching = ShortSet::default();
        for next in (0..next_faces.len()).filter(|next| next_faces[*next] == *face) {
            matching[next / 64] |= 1 << (next % 64);
        }
        for byte in (0..256).filter(|byte| byte >> (own % 8) & 1 == 1) {
            let entry = &mut table[own / 8 * 256 + byte];
            *entry = [entry[0] | matching[0], entry[1] | matching[1]];
        }
    }
    table
}
