//! The course of an aqueduct, which runs straight from the back of its building until it meets a hill or an obstacle.

use super::board::{Board, Claim, Spot};
use super::features::Span;
use crate::catalogue::STOREY;
use crate::site::{Point, Rect};
use crate::voxel::Direction;

const LONGEST: i32 = 78;
const SHORTEST: i32 = 8;
/// No pier is taller.
const TALLEST: i32 = 34;
/// From a way to the water above it.
const CLEARANCE: i32 = 7;
/// An arch this far above the land, or the water, clears any way that may be laid under it.
const HIGH_ARCH: [i32; 2] = [11, 14];

/// The y of the water, just under the eaves of the building that it runs to.
pub(super) fn level(floor: i32, storeys: i32) -> i32 {
    floor + STOREY * storeys - 2
}

/// The columns across its course, so far `out` from the back wall.
fn across(footprint: Rect, front: Direction, out: i32, half_width: i32) -> impl Iterator<Item = Point> {
    let middle = footprint.side(front.opposite()).step(front, -out);
    (-half_width..=half_width).map(move |aside| middle.step(front.turned(1), aside))
}

pub(super) fn behind(board: &Board, footprint: Rect, front: Direction, level: i32) -> Option<Span> {
    let is_clear = |point: Point, out: i32| {
        if !board.area().grown(-3).contains(point) {
            return false;
        }
        let column = board.column(point);
        let is_free = match board.claim(point) {
            Claim::Free => true,
            Claim::Way(_) => board.spots[point].y + CLEARANCE <= level,
            Claim::Apron => out == 1,
            _ => false,
        };
        is_free && column.ceiling > level + 6 && level - column.ground <= TALLEST
    };

    let mut span = Span { length: 0, level, meets_the_ground: false };
    while span.length < LONGEST && !span.meets_the_ground {
        let out = span.length + 1;
        if !across(footprint, front, out, 1).all(|point| is_clear(point, out)) {
            break;
        }
        span.length = out;
        span.meets_the_ground = across(footprint, front, out, 1).any(|point| board.column(point).ground >= level - 1);
    }

    // Its last tower cannot stand in a road.
    let is_over_a_way = |out: i32| across(footprint, front, out, 1).any(|point| board.spots[point].is_way());
    while !span.meets_the_ground && span.length >= SHORTEST && (span.length - 2..=span.length).any(is_over_a_way) {
        span.length -= 1;
    }
    if span.length >= SHORTEST { Some(span) } else { None }
}

/// Keeps its course from being built on, but for the arches that a way can pass. Returns the columns as they were.
pub(super) fn reserve(board: &mut Board, footprint: Rect, front: Direction, level: i32) -> Vec<(Point, Spot)> {
    let Some(span) = behind(board, footprint, front, level) else { return Vec::new() };
    let mut before = Vec::new();
    for out in 1..=span.length {
        for point in across(footprint, front, out, 2) {
            let column = board.column(point);
            let is_high = level - column.surface >= HIGH_ARCH[usize::from(column.is_wet())];
            if board.claim(point) == Claim::Free && (span.has_pier(out) || !is_high) {
                before.push((point, board.spots[point]));
                board.spots[point].claim = Claim::Apron;
            }
        }
    }
    before
}

/// In a finished plan, all that is still free under it.
pub(super) fn claim(board: &mut Board, footprint: Rect, front: Direction, span: Span) {
    board.take((1..=span.length).flat_map(|out| across(footprint, front, out, 2)), Claim::Apron);
}
