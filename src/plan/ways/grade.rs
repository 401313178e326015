//! The heights of a course that move the least earth and make the fewest steps, by dynamic programming.

use rustc_hash::FxHashMap;

use super::Errand;
use crate::plan::Rank;
use crate::plan::board::Board;
use crate::site::Point;
use crate::voxel::Pos;

/// A step costs as much as digging this many blocks, so that single bumps are levelled.
const STEP_COST: f32 = 1.3;
/// A bridge rises by one for each so many blocks from its nearer end, up to `HIGHEST_ARCH`.
const ARCH_RUN: usize = 3;
const HIGHEST_ARCH: usize = 2;

/// The course without loops and with its best heights, keeping those of its ends. `None` if it cannot be walked.
pub(super) fn settle(board: &Board, found: &[Pos], errand: &Errand) -> Option<Vec<Pos>> {
    let points = without_loops(found);
    let ends = [found.first()?.y, found.last()?.y];
    // For each column and height: the least cost of getting there, and the index of the height before.
    let mut table: Vec<Vec<(i32, f32, usize)>> = Vec::with_capacity(points.len());
    for (index, (point, wished)) in points.iter().zip(easiest_heights(board, &points, errand.rank)).enumerate() {
        let mut row = Vec::new();
        for y in board.way_heights(*point, errand.passes_walls())? {
            if (index == 0 && y != ends[0]) || (index + 1 == points.len() && y != ends[1]) {
                continue;
            }
            let before = table.last().into_iter().flatten().enumerate().filter(|(_, it)| (it.0 - y).abs() <= 1);
            let costs = before.map(|(at, it)| (it.1 + STEP_COST * f32::from(it.0 != y), at));
            if let Some((cost, at)) = costs.min_by(|a, b| a.0.total_cmp(&b.0)).or((index == 0).then_some((0.0, 0))) {
                row.push((y, cost + (y as f32 - wished).powi(2), at));
            }
        }
        table.push(row);
    }
    let (mut course, mut at) = (Vec::with_capacity(points.len()), 0);
    for (point, row) in points.iter().zip(&table).rev() {
        let (y, _, before) = *row.get(at)?;
        course.push(point.at(y));
        at = before;
    }
    course.reverse();
    Some(course)
}

fn without_loops(found: &[Pos]) -> Vec<Point> {
    let last_visits: FxHashMap<Point, usize> = found.iter().map(|pos| Point::of(*pos)).zip(0..).collect();
    let onward = |index: &usize| Some(last_visits[&Point::of(*found.get(index + 1)?)]);
    let first = found.first().map(|pos| last_visits[&Point::of(*pos)]);
    std::iter::successors(first, onward).map(|index| Point::of(found[index])).collect()
}

/// Between the ground and its smoothed form; over a river, an arch.
fn easiest_heights(board: &Board, points: &[Point], rank: Rank) -> Vec<f32> {
    let is_wet = |point: &Point| board.column(*point).is_wet();
    let mut easiest_heights = Vec::with_capacity(points.len());
    for run in points.chunk_by(|a, b| is_wet(a) == is_wet(b)) {
        for (index, point) in run.iter().enumerate() {
            let easy = board.easy_height(*point);
            easiest_heights.push(match is_wet(point) {
                false => (easy + board.column(*point).ground as f32) / 2.0,
                true if board.on_stilts || rank == Rank::Path => easy,
                true => easy + ((index.min(run.len() - 1 - index) + 1) / ARCH_RUN).min(HIGHEST_ARCH) as f32,
            });
        }
    }
    easiest_heights
}
