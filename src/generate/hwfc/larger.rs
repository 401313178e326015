//! Patterns of several sizes at once. Every window must hold one of the smallest, and larger ones are laid whole
//! wherever they fit.

use std::cmp::Reverse;

use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::patterns::{Patterns, Sample, count_windows, offset};
use super::wave::{Wave, members};
use crate::base::Result;
use crate::base::seed::Stream;
use crate::grid::{Cell, Grid};

/// How many patterns are compared for one place.
const TRIES: usize = 12;

/// The patterns of one larger size.
pub(super) struct Larger {
    /// How many of the smallest windows one of them holds along each axis.
    span: Cell,
    /// Each as the small pattern in each of those windows, with its weight.
    patterns: Vec<(Grid<usize>, u32)>,
}

impl Larger {
    /// `size` must hold that of the `small` patterns, which come from the same sources.
    pub(super) fn extract(sources: &[Sample], size: Cell, small: &Patterns, max_weight: u32) -> Result<Self> {
        let numbers: FxHashMap<&Grid, usize> = small.tiles.iter().zip(0..).collect();
        let span: Cell = std::array::from_fn(|axis| size[axis] - small.size[axis] + 1);

        let mut patterns = Vec::new();
        let (windows, counts) = count_windows(sources, size)?;
        for (tiles, count) in windows.iter().zip(counts) {
            // What only an element holds is left to the small patterns, which almost never choose it.
            if count == 0 {
                continue;
            }
            let part = |corner: Cell| numbers[&Grid::from_fn(small.size, |by| tiles[offset(corner, by)])];
            patterns.push((Grid::from_fn(span, part), count.min(max_weight).max(1)));
        }
        Ok(Self { span, patterns })
    }

    pub(super) fn count(&self) -> usize {
        self.patterns.len()
    }

    /// Lays a pattern over `window` and propagates it, if one fits. Returns the window's small pattern.
    ///
    /// A pattern that fits may still leave no large one for the windows that overlap it, so a few are compared.
    pub(super) fn lay(&self, wave: &mut Wave, window: usize, random: &mut Stream) -> Option<usize> {
        let corners = self.corners(wave, window, random);
        let corner = corners.into_iter().find(|corner| self.fitting(wave, *corner).next().is_some())?;
        let mut candidates: Vec<_> = self.fitting(wave, corner).collect();
        let open: Vec<Cell> =
            self.overlapping(wave, corner).filter(|it| self.fitting(wave, *it).next().is_some()).collect();

        let mark = wave.mark();
        let mut best: Option<(usize, &Grid<usize>)> = None;
        for _ in 0..TRIES {
            let weights = candidates.iter().map(|(_, weight)| u64::from(*weight));
            let Ok(weights) = WeightedIndex::new(weights) else { break };
            let (parts, _) = candidates.swap_remove(random.sample(weights));
            wave.work += (open.len() * self.patterns.len()) as u64;

            if self.stamp(wave, corner, parts) {
                let spoilt = open.iter().filter(|it| self.fitting(wave, **it).next().is_none()).count();
                if spoilt == 0 {
                    return members(wave.set(window)).next();
                }
                if best.is_none_or(|(fewest, _)| spoilt < fewest) {
                    best = Some((spoilt, parts));
                }
            }
            wave.undo(mark);
        }
        self.stamp(wave, corner, best?.1);
        members(wave.set(window)).next()
    }

    /// Whether it leaves every window a small pattern.
    fn stamp(&self, wave: &mut Wave, corner: Cell, parts: &Grid<usize>) -> bool {
        for (window, &part) in self.windows_from(wave, corner).into_iter().zip(parts.cells()) {
            wave.decide(window, part);
        }
        wave.propagate().is_ok()
    }

    fn fitting<'a>(&'a self, wave: &Wave, corner: Cell) -> impl Iterator<Item = &'a (Grid<usize>, u32)> {
        let windows = self.windows_from(wave, corner);
        let fits =
            move |parts: &Grid<usize>| windows.iter().zip(parts.cells()).all(|(&at, &part)| wave.may_hold(at, part));
        self.patterns.iter().filter(move |(parts, _)| fits(parts))
    }

    /// The corners of the large windows that share a small one with this.
    fn overlapping(&self, wave: &Wave, corner: Cell) -> impl Iterator<Item = Cell> {
        let shifts = Grid::new(self.span.map(|span| 2 * span - 1), ()).places();
        let shifted = move |by: Cell| {
            wave.windows.shifted(corner, [0, 1, 2].map(|axis| (by[axis] + 1) as isize - self.span[axis] as isize))
        };
        shifts.filter_map(shifted).filter(|corner| self.is_inside(wave, *corner))
    }

    fn is_inside(&self, wave: &Wave, corner: Cell) -> bool {
        (0..3).all(|axis| corner[axis] + self.span[axis] <= wave.windows.size()[axis])
    }

    /// The places that cover `window`. Those that overlap most of what is decided come first, since they continue it.
    fn corners(&self, wave: &Wave, window: usize, random: &mut Stream) -> Vec<Cell> {
        let place = wave.windows.place_of(window);
        let mut corners: Vec<Cell> = Grid::new(self.span, ())
            .places()
            .filter_map(|back| wave.windows.shifted(place, back.map(|by| -(by as isize))))
            .filter(|corner| self.is_inside(wave, *corner))
            .collect();
        corners.shuffle(random);

        let is_decided = |window: &usize| members(wave.set(*window)).nth(1).is_none();
        corners.sort_by_cached_key(|&it| Reverse(self.windows_from(wave, it).into_iter().filter(is_decided).count()));
        corners
    }

    fn windows_from(&self, wave: &Wave, corner: Cell) -> Vec<usize> {
        Grid::new(self.span, ()).places().map(|by| wave.windows.index_of(offset(corner, by))).collect()
    }
}
