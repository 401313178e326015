//! Making one network of what was drawn. Every way that this adds is a repair.

use super::buildings;
use super::canvas::Canvas;
use crate::base::Result;
use crate::plan::board::{Board, Claim};
use crate::plan::claims;
use crate::plan::features::{Lot, Origin, Rank};
use crate::plan::figures::{UNREACHED, steps_from};
use crate::plan::file::Drawn;
use crate::plan::ways::{self, Errand};
use crate::site::{Field, Point};
use crate::voxel::Pos;

/// A way that was drawn is worth a longer search than one of ours.
const PATIENCE: f32 = 12.0;
/// The blocks of a stray street from which a link is tried.
const MOST_STARTS: usize = 6;

/// The ways that can be walked to from the first place's centre.
pub(super) struct Network {
    centre: Point,
    steps: Field<u32>,
}

impl Network {
    pub(super) fn new(board: &Board, centre: Point) -> Self {
        Self { centre, steps: steps_from(board, [centre]) }
    }

    pub(super) fn has(&self, point: Point) -> bool {
        self.steps.get(point).is_some_and(|steps| *steps != UNREACHED)
    }

    pub(super) fn refresh(&mut self, board: &Board) {
        *self = Self::new(board, self.centre);
    }

    /// A course to it from one of `starts`, by the first of the `ranks` that gets there.
    fn route(&self, board: &Board, starts: &[Pos], ranks: &[Rank]) -> Option<(Vec<Pos>, Rank)> {
        let marks = board.waymarks.only(|pos| self.has(Point::of(pos)));
        let mut errands: Vec<(Pos, Point)> =
            starts.iter().map(|start| (*start, marks.nearest(*start).map_or(self.centre, Point::of))).collect();
        errands.sort_by_key(|(start, towards)| towards.distance(Point::of(*start)) as i32);

        let arrived = |point: Point, _| self.has(point) && board.is_thoroughfare(point);
        for &rank in ranks {
            for &(start, towards) in errands.iter().step_by(errands.len().div_ceil(MOST_STARTS).max(1)) {
                let mut errand = Errand::new(Point::of(start), Some(start.y), towards, rank, &arrived);
                errand.patience *= PATIENCE;
                if let Some(course) = ways::find(board, &errand) {
                    return Some((course, rank));
                }
            }
        }
        None
    }

    /// Joins a street or square to it, by any of its blocks. Only a road can pass a wall.
    pub(super) fn join(&mut self, canvas: &mut Canvas, drawn: &Drawn, blocks: &[Pos], rank: Rank) -> Result<()> {
        if blocks.iter().any(|pos| self.has(Point::of(*pos))) {
            return Ok(());
        }
        let Some((course, rank)) = self.route(&canvas.board, blocks, &[rank.min(Rank::Street), Rank::Road]) else {
            return Err(drawn.error("no way can join it to the centre; draw a street to it"));
        };
        ways::add(&mut canvas.board, &mut canvas.features, &course, rank, Origin::Repair);
        self.refresh(&canvas.board);
        Ok(())
    }

    /// Leads a path to the door of a lot that is on the board, unless one is there.
    pub(super) fn reach(&mut self, canvas: &mut Canvas, lot: &Lot) -> bool {
        let mut approaches = buildings::approaches(lot);
        let is_there = |pos: &Pos| {
            let point = Point::of(*pos);
            self.has(point) && canvas.board.is_thoroughfare(point) && canvas.board.spots[point].y == pos.y
        };
        if approaches.iter().any(is_there) {
            return true;
        }

        // The strip under its eaves is open to its own path.
        for pos in &approaches {
            if canvas.board.claim(Point::of(*pos)) == Claim::Apron {
                canvas.board.spots[Point::of(*pos)].claim = Claim::Free;
            }
        }
        approaches.retain(|pos| canvas.board.way_heights(Point::of(*pos), false).is_some_and(|it| it.contains(&pos.y)));
        let route = self.route(&canvas.board, &approaches, &[Rank::Path, Rank::Road]);
        if let Some((course, rank)) = &route {
            ways::add(&mut canvas.board, &mut canvas.features, course, *rank, Origin::Repair);
            self.refresh(&canvas.board);
        }
        claims::apron(&mut canvas.board, lot);
        route.is_some()
    }
}
