//! The patterns that each window may still hold, with propagation and undo.

use std::collections::VecDeque;

use super::patterns::Patterns;
use crate::base::{Error, Result};
use crate::grid::{Cell, Grid, Tile};

pub(super) const BOUNDARY_DISAGREES: &str = "the boundary does not agree with the example";

/// The window that was left with no pattern.
pub(super) struct Contradiction(pub(super) usize);

#[derive(Clone)]
pub(super) struct Wave<'a> {
    pub(super) patterns: &'a Patterns,
    /// One entry for each window, set while it waits in the queue.
    pub(super) windows: Grid<bool>,
    /// A set of patterns for each window.
    sets: Vec<u64>,
    queue: VecDeque<u32>,
    /// Each window that changed, oldest first, and its set before that.
    trail: Vec<u32>,
    trail_sets: Vec<u64>,
    /// For each face, the last visit in which a pattern showed it.
    shown: Vec<u64>,
    visits: u64,
    /// Patterns looked at so far. Effort is counted, not timed, so that results are reproducible.
    pub(super) work: u64,
}

/// The numbers in a set.
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|rest| *rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

impl<'a> Wave<'a> {
    /// The solver holds three or four copies of the sets.
    const LARGEST_BYTES: usize = 256 << 20;

    /// Every pattern everywhere, less those that can have no neighbour or cannot stand on the `bottom` tile.
    pub(super) fn new(patterns: &'a Patterns, tiles: Cell, bottom: Option<Tile>) -> Result<Self> {
        if (0..3).any(|axis| tiles[axis] < patterns.size[axis]) {
            let [x, y, z] = patterns.size;
            return Err(Error::invalid(format!("the size must be at least one pattern of {x}x{y}x{z} tiles")));
        }
        let size: Cell = std::array::from_fn(|axis| tiles[axis] - patterns.size[axis] + 1);
        let count = size.into_iter().fold(1, usize::saturating_mul);
        if count.saturating_mul(patterns.words * size_of::<u64>()) > Self::LARGEST_BYTES {
            let [x, y, z] = tiles;
            let message = format!("{} patterns in {x}x{y}x{z} tiles are too many", patterns.count());
            return Err(Error::too_large(format!("{message}; use a smaller size, a smaller `n` or a simpler example")));
        }

        let unfit = "the example's patterns cannot fill this size";
        // What the layers rule out is the same in every column, so it is worked out for one.
        let all = (0..patterns.words).map(|word| u64::MAX >> (64 - (patterns.count() - word * 64).min(64)));
        let mut column = Self::unsettled(patterns, [1, size[1], 1], all.collect::<Vec<_>>().repeat(size[1]));
        column.spread(false).map_err(|place| column.explain(&place, unfit))?;
        if let Some(tile) = bottom {
            for cell in Grid::new([patterns.size[0], 1, patterns.size[2]], ()).places() {
                column.fix(cell, tile, true);
            }
            column.spread(false).map_err(|place| column.explain(&place, BOUNDARY_DISAGREES))?;
        }

        let sets = column.sets.chunks(patterns.words).flat_map(|set| set.repeat(size[0] * size[2]));
        let mut wave = Self::unsettled(patterns, size, sets.collect());
        // Nothing here is ever undone, and a trail of it could be many times the size of the wave.
        wave.spread(false).map_err(|place| wave.explain(&place, unfit))?;
        Ok(wave)
    }

    /// With every window waiting in the queue.
    fn unsettled(patterns: &'a Patterns, size: Cell, sets: Vec<u64>) -> Self {
        Self {
            patterns,
            windows: Grid::new(size, true),
            sets,
            queue: (0..size.iter().product::<usize>() as u32).collect(),
            trail: Vec::new(),
            trail_sets: Vec::new(),
            shown: vec![0; patterns.count() * 2],
            visits: 0,
            work: 0,
        }
    }

    /// The work after which a search gives up: a few seconds, plus many times a clean run's.
    pub(super) fn budget(&self) -> u64 {
        800_000_000 + 150 * (self.windows.cells().len() * (self.patterns.count() + 20)) as u64
    }

    pub(super) fn explain(&self, Contradiction(window): &Contradiction, what: &str) -> Error {
        let [x, y, z] = self.windows.place_of(*window);
        Error::impossible(format!("{what}: no pattern fits at tile {x},{y},{z}"))
    }

    pub(super) fn set(&self, window: usize) -> &[u64] {
        &self.sets[window * self.patterns.words..][..self.patterns.words]
    }

    pub(super) fn snapshot(&self) -> Vec<u64> {
        self.sets.clone()
    }

    /// A window that covers a tile, and the tile's place in it.
    pub(super) fn window_of(&self, cell: Cell) -> (usize, Cell) {
        let corner: Cell = std::array::from_fn(|axis| cell[axis].min(self.windows.size()[axis] - 1));
        (self.windows.index_of(corner), std::array::from_fn(|axis| cell[axis] - corner[axis]))
    }

    /// The tile at a cell, once its window is decided.
    pub(super) fn tile(&self, cell: Cell) -> Tile {
        let (window, offset) = self.window_of(cell);
        members(self.set(window)).next().map_or(0, |pattern| self.patterns.tiles[pattern][offset])
    }

    pub(super) fn allows(&self, cell: Cell, tile: Tile) -> bool {
        let (window, offset) = self.window_of(cell);
        self.set(window).iter().zip(self.patterns.holding(offset, tile)).any(|(own, holding)| own & holding != 0)
    }

    pub(super) fn may_hold(&self, window: usize, pattern: usize) -> bool {
        self.set(window)[pattern / 64] >> (pattern % 64) & 1 == 1
    }

    /// Leaves a window this one pattern. Call [`Self::propagate`] next.
    pub(super) fn decide(&mut self, window: usize, pattern: usize) {
        self.change(window, |index, _| if index == pattern / 64 { 1 << (pattern % 64) } else { 0 });
    }

    /// Requires a tile at a cell, or with `wanted` false forbids it. Call [`Self::propagate`] next.
    pub(super) fn fix(&mut self, cell: Cell, tile: Tile, wanted: bool) {
        let (window, offset) = self.window_of(cell);
        let holding = self.patterns.holding(offset, tile);
        self.change(window, |index, word| word & if wanted { holding[index] } else { !holding[index] });
    }

    /// Rewrites each word of a window's set. Call [`Self::propagate`] next.
    #[inline]
    pub(super) fn change(&mut self, window: usize, new: impl Fn(usize, u64) -> u64) {
        if self.set(window).iter().enumerate().any(|(index, &word)| new(index, word) != word) {
            self.remember(window);
            let set = &mut self.sets[window * self.patterns.words..][..self.patterns.words];
            for (index, word) in set.iter_mut().enumerate() {
                *word = new(index, *word);
            }
            self.enqueue(window);
        }
    }

    fn remember(&mut self, window: usize) {
        self.trail.push(window as u32);
        self.trail_sets.extend_from_slice(&self.sets[window * self.patterns.words..][..self.patterns.words]);
    }

    pub(super) fn enqueue(&mut self, window: usize) {
        if !std::mem::replace(&mut self.windows.cells_mut()[window], true) {
            self.queue.push_back(window as u32);
        }
    }

    /// Removes every pattern that has lost all its possible neighbours on some side.
    pub(super) fn propagate(&mut self) -> Result<(), Contradiction> {
        self.spread(true)
    }

    fn spread(&mut self, undoable: bool) -> Result<(), Contradiction> {
        let [width, _, depth] = self.windows.size();
        let strides = [1, width * depth, width];
        while let Some(window) = self.queue.pop_front().map(|window| window as usize) {
            self.windows.cells_mut()[window] = false;
            if self.set(window).iter().all(|word| *word == 0) {
                for waiting in self.queue.drain(..) {
                    self.windows.cells_mut()[waiting as usize] = false;
                }
                return Err(Contradiction(window));
            }
            let place = self.windows.place_of(window);
            for axis in (0..3).filter(|axis| self.patterns.size[*axis] > 1) {
                if place[axis] > 0 {
                    self.revise(window, window - strides[axis], axis, 0, undoable);
                }
                if place[axis] + 1 < self.windows.size()[axis] {
                    self.revise(window, window + strides[axis], axis, 1, undoable);
                }
            }
        }
        Ok(())
    }

    /// Keeps the patterns of `next` that overlap some pattern of `window`, which it touches at `end`.
    #[inline]
    fn revise(&mut self, window: usize, next: usize, axis: usize, end: usize, undoable: bool) {
        let (words, faces) = (self.patterns.words, &self.patterns.faces[axis]);
        if let Some(beside) = &self.patterns.beside {
            let (mut allowed, mut rows) = ([0; 2], beside[axis][end].chunks_exact(256));
            for word in self.set(window) {
                for (byte, row) in word.to_le_bytes().into_iter().zip(&mut rows) {
                    let [low, high] = row[usize::from(byte)];
                    allowed = [allowed[0] | low, allowed[1] | high];
                }
            }
            self.work += 8 * words as u64;
            return self.change(next, |index, word| word & allowed[index]);
        }

        // Mark the faces that the window still shows.
        let (own_faces, next_faces) = (&faces[end], &faces[1 - end]);
        self.visits += 1;
        self.work += 8 + words as u64;
        for index in 0..words {
            let mut rest = self.sets[window * words + index];
            self.work += u64::from(rest.count_ones());
            while rest != 0 {
                self.shown[own_faces[index * 64 + rest.trailing_zeros() as usize] as usize] = self.visits;
                rest &= rest - 1;
            }
        }

        // Take from its neighbour the patterns that meet none of them.
        let mut changed = false;
        for index in 0..words {
            let (mut rest, mut lost) = (self.sets[next * words + index], 0);
            self.work += u64::from(rest.count_ones());
            while rest != 0 {
                let bit = rest.trailing_zeros() as usize;
                lost |= u64::from(self.shown[next_faces[index * 64 + bit] as usize] != self.visits) << bit;
                rest &= rest - 1;
            }
            if lost != 0 {
                if !std::mem::replace(&mut changed, true) && undoable {
                    self.remember(next);
                }
                self.sets[next * words + index] &= !lost;
            }
        }
        if changed {
            self.enqueue(next);
        }
    }

    /// A moment to [`Self::undo`] back to.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The windows that changed since `mark`, some more than once.
    pub(super) fn changed_since(&self, mark: usize) -> &[u32] {
        &self.trail[mark..]
    }

    pub(super) fn undo(&mut self, mark: usize) {
        let words = self.patterns.words;
        for (index, window) in self.trail.drain(mark..).enumerate().rev() {
            let old = &self.trail_sets[(mark + index) * words..][..words];
            self.sets[window as usize * words..][..words].copy_from_slice(old);
        }
        self.trail_sets.truncate(mark * words);
    }

    /// Makes every change so far permanent.
    pub(super) fn forget(&mut self) {
        self.trail.clear();
        self.trail_sets.clear();
    }
}
