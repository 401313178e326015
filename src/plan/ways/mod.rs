//! The network of ways. `route` finds a course and `grade` its heights; this file lays it on the board.
//! `links` does so for the `mapped` road tiles of a generator once `repair` has joined them, `roads` for the main
//! roads, and `squares` paves level ground.
//!
//! Every way but the first starts or ends on another, so all of them can be walked to.

pub(super) mod grade;
mod links;
pub(super) mod mapped;
mod repair;
pub(super) mod roads;
mod route;
pub(super) mod squares;

pub(super) use route::Errand;

use rustc_hash::FxHashSet;

use super::board::{Board, Claim};
use super::claims;
use super::features::{Features, Origin, Rank, Street, Stretch, StretchKind};
use crate::site::Point;
use crate::voxel::Pos;

/// A road that has further to go tries the longest strides first.
const CROSS_COUNTRY: f32 = 300.0;

/// Lays a course. Returns the index of its street, unless all of it was there already.
pub(super) fn add(
    board: &mut Board,
    features: &mut Features,
    course: &[Pos],
    rank: Rank,
    origin: Origin,
) -> Option<usize> {
    features.streets.push(lay(board, course, rank, origin)?);
    Some(features.streets.len() - 1)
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
fn lay(board: &mut Board, course: &[Pos], rank: Rank, origin: Origin) -> Option<Street> {
    let is_new = |pos: &Pos| !board.spots[Point::of(*pos)].is_way();
    let (first, last) = (course.iter().position(is_new)?, course.iter().rposition(is_new)?);
    let own = &course[first.saturating_sub(1)..(last + 2).min(course.len())];

    let mut street = Street::new(own.to_vec(), rank, origin);
    claims::street(board, &street);
    claims::mark_street(board, &street);
    widen(board, &mut street);
    Some(street)
}

/// Gives a street that is on the board its verge, where the ground allows.
pub(super) fn widen(board: &mut Board, street: &mut Street) {
    let passes_walls = street.rank >= Rank::Avenue;
    let fits = |board: &Board, pos: Pos| {
        let point = Point::of(pos);
        let in_gateway = passes_walls && board.claim(point) == Claim::Wall;
        board.way_heights(point, in_gateway).is_some_and(|heights| heights.contains(&pos.y))
    };
    let wider = if street.rank == Rank::Path { 0 } else { board.streets.wider };
    street.width += 2 * i32::from(wider);
    // Half a block more fills the corners of a wide street's bends.
    let corners = if wider > 0 { 0.45 } else { 0.0 };
    widen_where(board, street, street.rank.radius() + f32::from(wider) + corners, fits);
}

/// Each column within `radius` of the course takes the height of its nearest block that `fits`.
pub(super) fn widen_where(board: &mut Board, street: &mut Street, radius: f32, fits: impl Fn(&Board, Pos) -> bool) {
    let mut offsets: Vec<Point> = Point::default().disc(radius).collect();
    offsets.sort_by_key(|offset| offset.x.pow(2) + offset.z.pow(2));

    let surface = claims::surface(street);
    let mut own: FxHashSet<Point> = street.course.iter().copied().map(Point::of).collect();
    for offset in offsets.into_iter().skip(1) {
        for pos in &street.course {
            let point = Point::of(*pos).plus(offset.x, offset.z);
            let adjoins = |it: &Point| board.is_thoroughfare(*it) && board.spots[*it].y == pos.y;
            if fits(board, point.at(pos.y)) && point.neighbours().iter().any(adjoins) && own.insert(point) {
                board.pave(point.at(pos.y), surface);
                street.verge.push(point.at(pos.y));
            }
        }
    }
}

/// The parts of a course that are stairs or cross water.
pub(super) fn stretches(board: &Board, course: &[Pos], on_stilts: bool) -> Vec<Stretch> {
    const SHORTEST: usize = 3;
    let kind_at = |index: usize| {
        let (before, after) = (course[index.saturating_sub(1)], course[(index + 1).min(course.len() - 1)]);
        if board.column(Point::of(course[index])).is_wet() {
            Some(if on_stilts { StretchKind::Boardwalk } else { StretchKind::Bridge })
        } else if (before.y - after.y).abs() == 2 {
            Some(StretchKind::Steps)
        } else {
            None
        }
    };
    let kinds: Vec<Option<StretchKind>> = (0..course.len()).map(kind_at).collect();

    let (mut stretches, mut first) = (Vec::new(), 0);
    for run in kinds.chunk_by(|a, b| a == b) {
        if let Some(kind) = run[0]
            && run.len() >= SHORTEST
        {
            stretches.push(Stretch { kind, first, last: first + run.len() - 1 });
        }
        first += run.len();
    }
    stretches
}
