//! Level paving, joined to the network.

use crate::grid::flood;
use crate::plan::board::{Board, Claim, Surface};
use crate::plan::planner::Planner;
use crate::plan::{Rank, Square, SquareKind, outline};
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// A square ends where the ground is further than this from its level.
const MOST_LEVELLING: i32 = 3;
/// A square this far from the network is reached by a road, not a street.
const ANOTHER_PLACE: f32 = 45.0;

impl Planner<'_> {
    /// Paves about `rect`, with its corners rounded off. Returns its middle, unless no way can reach it.
    pub(in crate::plan) fn lay_square(&mut self, rect: Rect, kind: SquareKind) -> Option<Pos> {
        let board = &self.board;
        let is_possible = |point: &Point| board.way_heights(*point, false).is_some() && !board.column(*point).is_wet();
        let demerit = |point: &Point| (point.distance(rect.centre()) + 8.0 * board.column(*point).slope) as i32;
        let middle = rect.grown(-rect.width() / 4).points().filter(is_possible).min_by_key(demerit)?;
        let heights = board.way_heights(middle, false)?;
        let level = board.site.smooth[middle].round() as i32;
        let middle = middle.at(level.clamp(*heights.start(), *heights.end()));
        let half = [rect.width(), rect.depth()].map(|side| side as f32 / 2.0);
        let is_within = |point: Point| {
            let [x, z] = [(point.x - middle.x) as f32 / half[0], (point.z - middle.z) as f32 / half[1]];
            x.abs().powi(3) + z.abs().powi(3) < 1.0
        };
        self.pave_level(middle, kind, &|board, point| {
            is_within(point) && (board.on_stilts || !board.column(point).is_wet())
        })
    }

    /// Joins `middle` to the network, and paves the columns around it that are `wanted` and can be levelled.
    pub(in crate::plan) fn pave_level(
        &mut self,
        middle: Pos,
        kind: SquareKind,
        wanted: &dyn Fn(&Board, Point) -> bool,
    ) -> Option<Pos> {
        let start = Point::of(middle);
        let approach = match self.board.waymarks.is_empty() {
            true => None,
            false => {
                let by = |rank| Some((super::to_network(&self.board, start, Some(middle.y), rank)?, rank));
                let is_near =
                    self.board.nearest_way(start).is_some_and(|it| Point::of(it).distance(start) < ANOTHER_PLACE);
                Some(is_near.then(|| by(Rank::Street)).flatten().or_else(|| by(Rank::Road))?)
            }
        };
        if let Some((course, rank)) = approach {
            self.add_street(&course, rank);
        }
        let board = &mut self.board;
        board.pave(middle, Surface::Paving);
        let mut seen = rustc_hash::FxHashSet::from_iter([start]);
        let cells = flood(start, |point, cells| {
            for next in point.neighbours() {
                let fits = board.way_heights(next, false).is_some_and(|heights| heights.contains(&middle.y));
                let is_near_level = fits && (board.column(next).surface - middle.y).abs() <= MOST_LEVELLING;
                if is_near_level && board.claim(next) != Claim::Wall && wanted(board, next) && seen.insert(next) {
                    cells.push(next);
                }
            }
        });
        for (index, cell) in cells.iter().enumerate() {
            board.pave(cell.at(middle.y), Surface::Paving);
            if index % 9 == 0 {
                board.waymarks.push(cell.at(middle.y));
            }
        }
        self.squares.push(Square { name: String::new(), kind, outline: outline::around(&cells), middle, cells });
        Some(middle)
    }
}
