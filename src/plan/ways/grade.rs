//! The heights of a course that move the least earth and make the fewest steps, by dynamic programming.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::route::Errand;
use crate::plan::board::Board;
use crate::plan::features::Rank;
use crate::site::Point;
use crate::voxel::Pos;

/// A step costs as much as digging this many blocks, so that single bumps are levelled.
const STEP_COST: f32 = 0.5;
/// What the first step of a flight costs besides, so that a climb is gathered into flights between level runs.
const FLIGHT_COST: f32 = 1.5;
/// And a step at a bend, where it cannot lie square across the street.
const BEND_COST: f32 = 2.5;
/// A bridge rises by one for each so many blocks from its nearer end, up to `HIGHEST_ARCH`.
const ARCH_RUN: usize = 3;
const HIGHEST_ARCH: usize = 2;

/// One height that a column could have.
#[derive(Clone, Copy)]
struct Choice {
    y: i32,
    /// From the column before: -1, 0 or 1.
    rise: i32,
    /// The least cost of getting here.
    cost: f32,
    /// The index of the choice that leads here, for the column before.
    before: usize,
}

/// The course without loops and with its best heights, keeping those of its ends. `None` if it cannot be walked.
pub(super) fn settle(board: &Board, found: &[Pos], errand: &Errand) -> Option<Vec<Pos>> {
    let points = without_loops(found);
    let (start, end) = (found.first()?.y, found.last()?.y);
    let heights = |index: usize| {
        let heights = board.way_heights(points[index], errand.passes_walls())?;
        let fixed = match index {
            0 => start,
            _ if index + 1 == points.len() => end,
            _ => return Some(heights),
        };
        if heights.contains(&fixed) { Some(fixed..=fixed) } else { None }
    };
    best_heights(board, &points, errand.rank, heights).ok()
}

/// The points with one of their `heights` each. The error is the first point that no walkable course gets to.
pub(in crate::plan) fn best_heights(
    board: &Board,
    points: &[Point],
    rank: Rank,
    heights: impl Fn(usize) -> Option<RangeInclusive<i32>>,
) -> Result<Vec<Pos>, Point> {
    let mut table: Vec<Vec<Choice>> = Vec::with_capacity(points.len());
    for (index, wished) in easiest_heights(board, points, rank).into_iter().enumerate() {
        let near = &points[index.saturating_sub(2)..(index + 2).min(points.len())];
        let is_straight = near.iter().all(|it| it.x == near[0].x) || near.iter().all(|it| it.z == near[0].z);
        let step_cost = if is_straight || rank == Rank::Path { STEP_COST } else { STEP_COST + BEND_COST };

        let mut row = Vec::new();
        for y in heights(index).ok_or(points[index])? {
            let earthwork = (y as f32 - wished).powi(2);
            let Some(before) = table.last() else {
                row.push(Choice { y, rise: 0, cost: earthwork, before: 0 });
                continue;
            };
            for choice in (-1..=1).filter_map(|rise| cheapest_step(before, y, rise, step_cost)) {
                row.push(Choice { cost: choice.cost + earthwork, ..choice });
            }
        }
        if row.is_empty() {
            return Err(points[index]);
        }
        table.push(row);
    }

    let Some(last) = table.last() else { return Ok(Vec::new()) };
    let mut at = (0..last.len()).min_by(|a, b| last[*a].cost.total_cmp(&last[*b].cost)).unwrap_or(0);
    let mut course = Vec::with_capacity(points.len());
    for (point, row) in points.iter().zip(&table).rev() {
        course.push(point.at(row[at].y));
        at = row[at].before;
    }
    course.reverse();
    Ok(course)
}

fn cheapest_step(row: &[Choice], y: i32, rise: i32, step_cost: f32) -> Option<Choice> {
    let mut cheapest: Option<Choice> = None;
    for (before, choice) in row.iter().enumerate().filter(|(_, choice)| choice.y + rise == y) {
        let cost = match rise {
            0 => choice.cost,
            _ if rise == choice.rise => choice.cost + step_cost,
            _ => choice.cost + step_cost + FLIGHT_COST,
        };
        if cheapest.is_none_or(|it| cost < it.cost) {
            cheapest = Some(Choice { y, rise, cost, before });
        }
    }
    cheapest
}

fn without_loops(found: &[Pos]) -> Vec<Point> {
    let last_visits: FxHashMap<Point, usize> = found.iter().map(|pos| Point::of(*pos)).zip(0..).collect();
    let (mut points, mut index) = (Vec::new(), 0);
    while let Some(pos) = found.get(index) {
        points.push(Point::of(*pos));
        index = last_visits[&Point::of(*pos)] + 1;
    }
    points
}

/// Between the ground and its smoothed form; over a river, an arch.
fn easiest_heights(board: &Board, points: &[Point], rank: Rank) -> Vec<f32> {
    let is_wet = |point: &Point| board.column(*point).is_wet();
    let mut heights = Vec::with_capacity(points.len());
    for run in points.chunk_by(|a, b| is_wet(a) == is_wet(b)) {
        for (index, point) in run.iter().enumerate() {
            let easy = board.easy_height(*point);
            if !is_wet(point) {
                heights.push((easy + board.column(*point).ground as f32) / 2.0);
            } else if board.on_stilts || rank == Rank::Path {
                heights.push(easy);
            } else {
                let from_bank = index.min(run.len() - 1 - index) + 1;
                heights.push(easy + (from_bank / ARCH_RUN).min(HIGHEST_ARCH) as f32);
            }
        }
    }
    heights
}
