//! The cheapest way across the land.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::construct::land::{Claim, Land};
use crate::site::Point;

/// The cost of one step on open, level ground.
pub(super) const STEP: u32 = 10;

fn cost(land: &Land, from: Point, to: Point) -> Option<u32> {
    let trespass = match land.claim(to) {
        Claim::Solid => return None,
        Claim::Road(_) => return Some(STEP - 3),
        Claim::Open => 0,
        Claim::Apron => 45,
        Claim::Planned | Claim::Yard => 90,
    };
    let climb = land.columns[to].surface.abs_diff(land.columns[from].surface).min(8);
    Some(STEP + trespass + climb * climb * 9 + if land.columns[to].is_wet() { 35 } else { 0 })
}

/// The columns from a goal back to one of `starts`, if the way costs at most `limit`.
/// `toll` adds to the cost of entering a column.
pub(super) fn route(
    land: &Land,
    starts: &[Point],
    is_goal: impl Fn(Point) -> bool,
    toll: impl Fn(Point) -> u32,
    limit: u32,
) -> Option<Vec<Point>> {
    let mut best: FxHashMap<Point, (u32, Option<Point>)> = starts.iter().map(|start| (*start, (0, None))).collect();
    let mut queue: BinaryHeap<_> = starts.iter().map(|start| Reverse((0, *start))).collect();
    while let Some(Reverse((spent, point))) = queue.pop() {
        if is_goal(point) {
            return Some(std::iter::successors(Some(point), |at| best[at].1).collect());
        }
        for next in point.neighbours().into_iter().filter(|_| spent == best[&point].0).collect::<Vec<_>>() {
            let total = cost(land, point, next).map(|step| spent + step + toll(next));
            if let Some(total) =
                total.filter(|total| *total <= limit && best.get(&next).is_none_or(|(known, _)| total < known))
            {
                best.insert(next, (total, Some(point)));
                queue.push(Reverse((total, next)));
            }
        }
    }
    None
}
