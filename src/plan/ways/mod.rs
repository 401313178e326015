//! The network of ways. `route` finds a course and `grade` its heights; this file lays it on the board.
//! `links` does so for the `mapped` road tiles of a generator once `repair` has joined them, `roads` for the main
//! roads, and `squares` paves level ground.
//!
//! Every way but the first starts or ends on another, so all of them can be walked to.

mod grade;
pub(super) mod links;
mod mapped;
mod repair;
pub(super) mod roads;
mod route;
pub(super) mod squares;

pub(super) use route::Errand;

use super::board::{Board, Claim, Surface};
use super::planner::Planner;
use super::{Rank, Street, Stretch, StretchKind};
use crate::site::Point;
use crate::voxel::Pos;

/// A road that has further to go tries the longest strides first.
const CROSS_COUNTRY: f32 = 300.0;

impl Rank {
    /// From the middle line to the edge.
    fn radius(self) -> f32 {
        match self {
            Self::Path => 0.0,
            Self::Street => 1.0,
            Self::Road => 1.5,
            Self::Avenue => 2.3,
        }
    }

    fn surface(self) -> Surface {
        match self {
            Self::Path => Surface::Path,
            Self::Street | Self::Road => Surface::Street,
            Self::Avenue => Surface::Paving,
        }
    }
}

impl Planner<'_> {
    /// Lays a course. Returns the index of its street, unless all of it was there already.
    pub(in crate::plan) fn add_street(&mut self, course: &[Pos], rank: Rank) -> Option<usize> {
        self.streets.push(lay(&mut self.board, course, rank)?);
        Some(self.streets.len() - 1)
    }
}

/// A walkable course for the errand, if there is one.
pub(super) fn find(board: &Board, errand: &Errand) -> Option<Vec<Pos>> {
    // Long strides are quick and run straight; short ones slip through narrow places.
    let strides: &[i32] = match errand.rank {
        Rank::Path => &[1],
        _ if errand.start.distance(errand.towards) > CROSS_COUNTRY => &[4, 2, 1],
        _ => &[2, 1],
    };
    strides.iter().find_map(|stride| grade::settle(board, &route::search(board, errand, *stride)?, errand))
}

/// A course from `start` to the nearest part of the network.
pub(super) fn to_network(board: &Board, start: Point, height: Option<i32>, rank: Rank) -> Option<Vec<Pos>> {
    let towards = Point::of(board.nearest_way(start)?);
    find(board, &Errand::new(start, height, towards, rank, &|point, _| board.is_thoroughfare(point)))
}

/// Lays a course at its rank's width. Returns the street, less the ends that were ways already.
pub(super) fn lay(board: &mut Board, course: &[Pos], rank: Rank) -> Option<Street> {
    let is_new = |pos: &Pos| !board.spots[Point::of(*pos)].is_way();
    let (first, last) = (course.iter().position(is_new)?, course.iter().rposition(is_new)?);
    let own = &course[first.saturating_sub(1)..(last + 2).min(course.len())];
    for (index, pos) in own.iter().enumerate() {
        board.pave(*pos, rank.surface());
        if index % 3 == 1 {
            board.waymarks.push(*pos);
        }
    }
    widen(board, own, rank);
    let width = 2 * rank.radius() as i32 + 1;
    Some(Street { name: None, rank, width, course: own.to_vec(), stretches: Vec::new() })
}

/// Gives the columns beside a course the height of its nearest block, where the ground allows.
pub(super) fn widen(board: &mut Board, course: &[Pos], rank: Rank) {
    let mut offsets: Vec<Point> = Point::default().disc(rank.radius()).collect();
    offsets.sort_by_key(|offset| offset.x.pow(2) + offset.z.pow(2));
    for offset in offsets {
        for pos in course {
            let point = Point::of(*pos).plus(offset.x, offset.z);
            let in_gateway = board.claim(point) == Claim::Wall && rank >= Rank::Avenue;
            let fits = board.way_heights(point, in_gateway).is_some_and(|heights| heights.contains(&pos.y));
            let adjoins = |it: &Point| board.is_thoroughfare(*it) && board.spots[*it].y == pos.y;
            if fits && point.neighbours().iter().any(adjoins) {
                board.pave(point.at(pos.y), rank.surface());
            }
        }
    }
}

/// The parts of a course that are stairs or cross water.
pub(super) fn stretches(board: &Board, course: &[Pos], on_stilts: bool) -> Vec<Stretch> {
    const SHORTEST: usize = 3;
    let kind_at = |index: usize| {
        let (before, after) = (course[index.saturating_sub(1)], course[(index + 1).min(course.len() - 1)]);
        match board.column(Point::of(course[index])).is_wet() {
            true => Some(if on_stilts { StretchKind::Boardwalk } else { StretchKind::Bridge }),
            false => ((before.y - after.y).abs() == 2).then_some(StretchKind::Steps),
        }
    };
    let kinds: Vec<(usize, Option<StretchKind>)> = (0..course.len()).map(|index| (index, kind_at(index))).collect();
    let runs = kinds.chunk_by(|a, b| a.1 == b.1).filter(|run| run.len() >= SHORTEST);
    runs.filter_map(|run| Some(Stretch { kind: run[0].1?, first: run[0].0, last: run[run.len() - 1].0 })).collect()
}
