//! Fields in the farmland: each lies along its contour, ends where the ground steepens, and has a path.

use rand::Rng;
use rustc_hash::FxHashSet;

use super::board::{Board, Claim};
use super::districts::patches;
use super::planner::Planner;
use super::{Farm, Farming, Rank, outline, ways};
use crate::base::seed;
use crate::site::{Point, Rect};

/// A large tile of farmland has a field for each square of about this side.
const SPACING: i32 = 15;
const SMALLEST: usize = 48;
const STEEPEST: f32 = 0.62;
const HOUSES_PER_FIELD: usize = 3;

impl Planner<'_> {
    pub(super) fn lay_farms(&mut self) {
        let mut seeds: Vec<(Point, Option<String>)> = Vec::new();
        for (rect, level) in std::mem::take(&mut self.farmland) {
            let [across, down] =
                [rect.width(), rect.depth()].map(|side| if level.is_some() { 1 } else { (side / SPACING).max(1) });
            for Point { x, z } in Rect::sized(Point::default(), across, down).points() {
                let middle =
                    rect.min.plus((2 * x + 1) * rect.width() / (2 * across), (2 * z + 1) * rect.depth() / (2 * down));
                seeds.push((middle, level.clone()));
            }
        }
        // Fields near a road come first, and their paths then serve those behind.
        seeds.sort_by_cached_key(|(middle, _)| {
            self.board.nearest_way(*middle).map(|it| Point::of(it).distance(*middle) as i32)
        });
        let most = self.farms.len() + 3 + self.size() / HOUSES_PER_FIELD;
        for (middle, level) in seeds {
            let offsets = [(0, 0), (6, 0), (-6, 0), (0, 6), (0, -6), (14, 9), (-14, -9), (9, -14), (-9, 14)];
            let tries = if level.is_some() { offsets.len() } else { usize::from(self.farms.len() < most) };
            if offsets[..tries].iter().any(|(x, z)| self.lay_farm(middle.plus(*x, *z))) {
                self.counts.tally(level.as_deref());
            }
        }
    }

    fn lay_farm(&mut self, middle: Point) -> bool {
        let seed = seed::derive(self.seed, &middle.key());
        let random = &mut seed::stream(seed, &[]);
        let board = &self.board;
        if !is_arable(board, middle) {
            return false;
        }
        let [east, south] = board.site.smooth.gradient(middle);
        // On level ground neighbouring fields share a direction, as if they had been ploughed together.
        let uphill = if board.column(middle).slope > 0.12 {
            libm::atan2f(south, east)
        } else {
            1.5 * board.noise(5, 160.0, middle)
        };
        let (half_length, half_width) = (random.random_range(8.0..13.0f32), random.random_range(5.5..8.0f32));
        let is_within = |point: &Point| {
            let (x, z, (sin, cos)) = ((point.x - middle.x) as f32, (point.z - middle.z) as f32, libm::sincosf(uphill));
            (x * cos + z * sin).abs() <= half_width && (z * cos - x * sin).abs() <= half_length
        };
        let arable: FxHashSet<Point> =
            middle.around(16).points().filter(|it| is_within(it) && is_arable(board, *it)).collect();
        // Only what a square of five fits into is kept, so that a field has no tails.
        let cores = middle.around(16).points().filter(|it| it.around(2).points().all(|it| arable.contains(&it)));
        let cells = patches(cores.flat_map(|core| core.around(2).points()).collect()).into_iter().max_by_key(Vec::len);
        let (Some(cells), Some(way)) = (cells.filter(|it| it.len() >= SMALLEST), board.nearest_way(middle)) else {
            return false;
        };
        self.board.take(cells.iter().copied(), Claim::Farm);
        let board = &self.board;
        let mut gates: Vec<(Point, Point)> =
            cells.iter().flat_map(|gate| gate.neighbours().map(|outside| (*gate, outside))).collect();
        gates.retain(|(gate, outside)| {
            let inside = gate.step(outside.towards(*gate), 1);
            let is_level = |it: Point| board.column(it).ground == board.column(*gate).ground;
            board.is_dry_and_free(*outside)
                && board.claim(inside) == Claim::Farm
                && is_level(*outside)
                && is_level(inside)
        });
        gates.sort_by_key(|(gate, _)| gate.distance(Point::of(way)) as i32);
        let path = |&(gate, outside): &(Point, Point)| {
            Some((
                gate,
                ways::to_network(board, outside, Some(board.column(gate).ground), Rank::Path)
                    .filter(|it| board.is_worth_a_path(it))?,
            ))
        };
        let Some((gate, course)) = gates.iter().step_by(8).take(2).find_map(path) else {
            for cell in cells {
                self.board.spots[cell].claim = Claim::Free;
            }
            return false;
        };
        let is_even = cells.iter().all(|it| board.column(*it).slope < 0.3);
        let farming = match random.random_range(0..10) {
            0..3 if is_even => Farming::Pasture,
            3 | 4 => Farming::Orchard,
            _ => Farming::Crops,
        };
        self.add_street(&course, Rank::Path);
        self.farms.push(Farm { farming, outline: outline::around(&cells), gate, cells, seed });
        true
    }
}

fn is_arable(board: &Board, point: Point) -> bool {
    let is_clear = |it: Point| {
        board.is_dry_and_free(it) && board.spots[it].ring == 0 && board.column(it).ceiling > board.column(it).ground + 9
    };
    board.site.area().grown(-3).contains(point) && is_clear(point) && {
        let ground = board.column(point).ground;
        let is_even = |it: Point| is_clear(it) && (board.column(it).ground - ground).abs() <= 1;
        board.column(point).slope < STEEPEST && point.neighbours().into_iter().all(is_even)
    }
}
