//! Level paving, joined to the network.

use rustc_hash::FxHashSet;

use crate::grid::flood;
use crate::plan::board::{Board, Claim};
use crate::plan::claims;
use crate::plan::draft::Draft;
use crate::plan::features::{Features, Origin, Rank, Square, SquareKind};
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// A square ends where the ground is further than this from its level.
const MOST_LEVELLING: i32 = 3;
/// A square this far from the network is reached by a road, not a street.
const ANOTHER_PLACE: f32 = 45.0;

/// The middle of the place's first square, which is laid now if it has none.
pub(in crate::plan) fn centre(board: &mut Board, draft: &mut Draft) -> Option<Pos> {
    if draft.features.squares.is_empty() {
        lay(board, &mut draft.features, draft.charter.seat.centre.around(3), (SquareKind::Well, Origin::Rule));
    }
    draft.features.squares.first().map(|square| square.middle)
}

/// Paves about `rect`, with its corners rounded off, unless no way can reach it.
pub(in crate::plan) fn lay(board: &mut Board, features: &mut Features, rect: Rect, what: (SquareKind, Origin)) -> bool {
    let Some(middle) = easiest_middle(board, rect) else { return false };
    let half = [rect.width(), rect.depth()].map(|side| side as f32 / 2.0);
    let is_wanted = |board: &Board, point: Point| {
        let [x, z] = [(point.x - middle.x) as f32 / half[0], (point.z - middle.z) as f32 / half[1]];
        x.abs().powi(3) + z.abs().powi(3) < 1.0 && (board.on_stilts || !board.column(point).is_wet())
    };
    pave_level(board, features, middle, what, &is_wanted)
}

fn easiest_middle(board: &Board, rect: Rect) -> Option<Pos> {
    let is_possible = |point: &Point| board.way_heights(*point, false).is_some() && !board.column(*point).is_wet();
    let demerit = |point: &Point| (point.distance(rect.centre()) + 8.0 * board.column(*point).slope) as i32;
    let middle = rect.grown(-rect.width() / 4).points().filter(is_possible).min_by_key(demerit)?;

    let heights = board.way_heights(middle, false)?;
    let level = board.site.smooth[middle].round() as i32;
    Some(middle.at(level.clamp(*heights.start(), *heights.end())))
}

/// Joins `middle` to the network, and paves the columns around it that are wanted and can be levelled.
pub(in crate::plan) fn pave_level(
    board: &mut Board,
    features: &mut Features,
    middle: Pos,
    (kind, origin): (SquareKind, Origin),
    is_wanted: &dyn Fn(&Board, Point) -> bool,
) -> bool {
    if !board.waymarks.is_empty() {
        let Some((course, rank)) = approach(board, middle) else { return false };
        super::add(board, features, &course, rank, Origin::Rule);
    }

    let square = Square::new(kind, middle, level_ground(board, middle, is_wanted), origin);
    claims::square(board, &square);
    claims::mark_square(board, &square);
    features.squares.push(square);
    true
}

/// The columns around `middle` that are wanted, and can be brought to its height.
pub(in crate::plan) fn level_ground(
    board: &Board,
    middle: Pos,
    is_wanted: &dyn Fn(&Board, Point) -> bool,
) -> Vec<Point> {
    let can_be_levelled = |point: Point| {
        board.way_heights(point, false).is_some_and(|heights| heights.contains(&middle.y))
            && (board.column(point).surface - middle.y).abs() <= MOST_LEVELLING
            && board.claim(point) != Claim::Wall
    };
    let mut seen = FxHashSet::from_iter([Point::of(middle)]);
    flood(Point::of(middle), |point, cells| {
        for next in point.neighbours() {
            if can_be_levelled(next) && is_wanted(board, next) && seen.insert(next) {
                cells.push(next);
            }
        }
    })
}

fn approach(board: &Board, middle: Pos) -> Option<(Vec<Pos>, Rank)> {
    let start = Point::of(middle);
    let is_near = Point::of(board.nearest_way(start)?).distance(start) < ANOTHER_PLACE;
    if is_near && let Some(course) = super::to_network(board, start, Some(middle.y), Rank::Street) {
        return Some((course, Rank::Street));
    }
    Some((super::to_network(board, start, Some(middle.y), Rank::Road)?, Rank::Road))
}
