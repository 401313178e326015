//! The line of a wall. Each bend lies on a ray from the centre, and dynamic programming picks how far out, so that
//! the stretches between keep to ridges and shores and the ring takes in good land rather than water.

use std::f32::consts::TAU;

use rand::Rng;

use crate::base::seed;
use crate::plan::board::{Board, Claim};
use crate::site::{Obstacle, Point, Rect, Water};

/// About this many blocks of wall lie between two towers.
const STRETCH: f32 = 27.0;
/// The distances that are tried on each ray, as shares of the radius.
const NEAREST: f32 = 0.4;
const FURTHEST: f32 = 1.45;
const CHOICES: usize = 15;
/// A wall keeps this far inside the site, which leaves room for its towers and a way round.
const INSET: i32 = 6;

// Costs, where a block of wall on open, level ground costs `PLAIN_WALL`.
const PLAIN_WALL: f32 = 0.55;
/// What is saved for each block that the wall stands above the land around, and just behind a shore.
const RIDGE_SAVING: f32 = 0.13;
const SHORE_SAVING: f32 = 0.35;
const WALL_IN_WATER: f32 = 1.3;
const WALL_OVER_A_HOLLOW: f32 = 6.0;
const WALL_UNDER_A_TREE: f32 = 8.0;
/// High enough to be a last resort, and finite so that some ring is always found.
const WALL_THROUGH_AN_OBSTACLE: f32 = 60.0;
/// For each block of a climb that the walkway cannot follow.
const CLIMB_COST: f32 = 1.5;
/// For the square of a bend's distance from the oval, as a share of the radius.
const STRAYING_COST: f32 = 90.0;

/// The bends of a ring, clockwise on the map.
pub(super) fn draw(board: &Board, centre: Point, radius: f32, area: Rect, seed: u64) -> Vec<Point> {
    let random = &mut seed::stream(seed, &[]);
    let count = ((TAU * radius / STRETCH) as usize + random.random_range(0..2)).clamp(6, 48);
    let (first, stretch): (f32, f32) = (random.random_range(0.0..TAU), random.random_range(0.0..TAU));
    let inner = area.clipped(board.area()).grown(-INSET);

    // For each ray and distance: the bend, and the cost of having it there.
    let mut bends: Vec<Vec<(Point, f32)>> = Vec::new();
    for ray in 0..count {
        let angle = first + TAU * (ray as f32 + random.random_range(-0.25..0.25)) / count as f32;
        // Even on a plain the ring is a lopsided oval.
        let wished = radius * (1.0 + 0.13 * libm::cosf(2.0 * (angle - stretch)) + random.random_range(-0.09..0.09));
        let bend = |choice: usize| {
            let distance = radius * (NEAREST + (FURTHEST - NEAREST) * choice as f32 / (CHOICES - 1) as f32);
            let point = inner.nearest(centre.radial(angle, distance));
            let wedge = |it: Point| enclosure_cost(board, it) * it.distance(centre) * TAU / count as f32;
            let enclosed: f32 = centre.line_to(point).map(wedge).sum::<f32>() * 0.8;
            let footing: f32 = point.around(3).corners().into_iter().map(|it| 2.0 * wall_cost(board, it)).sum();
            (point, STRAYING_COST * ((distance - wished) / radius).powi(2) + enclosed + footing)
        };
        bends.push((0..CHOICES).map(bend).collect());
    }

    let stretch_costs = |ray: usize| -> Vec<Vec<f32>> {
        let onward = |from: Point| {
            bends[(ray + 1) % count].iter().map(|(to, own)| own + stretch_cost(board, from, *to)).collect()
        };
        bends[ray].iter().map(|(from, _)| onward(*from)).collect()
    };
    let costs: Vec<Vec<Vec<f32>>> = (0..count).map(stretch_costs).collect();
    let rounds = (0..CHOICES).map(|start| cheapest_round(&costs, start));
    let best = rounds.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choices)| choices).unwrap_or_default();
    let mut course: Vec<Point> = best.into_iter().zip(&bends).map(|(choice, ray)| ray[choice].0).collect();

    // Where the site's edge has pushed bends together, one tower is enough.
    course.dedup_by(|next, kept| next.distance(*kept) < 10.0);
    if course.len() > 3 && course[0].distance(course[course.len() - 1]) < 10.0 {
        course.pop();
    }
    course
}

/// The cheapest choices for all rays that start and end with `start`.
fn cheapest_round(costs: &[Vec<Vec<f32>>], start: usize) -> (f32, Vec<usize>) {
    let mut ways: Vec<(f32, Vec<usize>)> =
        (0..CHOICES).map(|it| (if it == start { 0.0 } else { f32::INFINITY }, Vec::new())).collect();
    for ray in costs {
        let arrive = |to: usize| {
            let total = |from: usize| ways[from].0 + ray[from][to];
            let from = (0..CHOICES).min_by(|a, b| total(*a).total_cmp(&total(*b))).unwrap_or(0);
            (total(from), [&ways[from].1[..], &[from]].concat())
        };
        ways = (0..CHOICES).map(arrive).collect();
    }
    ways.swap_remove(start)
}

/// For having a column inside the wall: good land pays a little, and what cannot be built on is wall wasted.
fn enclosure_cost(board: &Board, point: Point) -> f32 {
    let Some(column) = board.site.column(point) else { return 0.0 };
    match (column.obstacle, column.water) {
        _ if board.ring(point) > 0 => 1.0,
        (Some(Obstacle::Building | Obstacle::Lava), _) => 0.25,
        (Some(_), _) => 0.05,
        (_, Some(Water::Sea)) if board.on_stilts && column.shore < 10 => 0.05,
        (_, Some(Water::Sea)) => 0.2,
        (_, Some(_)) => 0.05,
        _ if column.slope > 1.1 => 0.04,
        _ => -0.012,
    }
}

/// For building a column of wall.
fn wall_cost(board: &Board, point: Point) -> f32 {
    let Some(column) = board.site.column(point) else { return WALL_THROUGH_AN_OBSTACLE };
    let smooth = &board.site.smooth;
    let around = point.around(7).corners().map(|it| smooth[smooth.rect().nearest(it)]);
    let ridge = (smooth[point] - around.into_iter().sum::<f32>() / 4.0).clamp(-3.0, 3.0);
    match board.claim(point) {
        Claim::Kept if column.obstacle == Some(Obstacle::Hollow) => WALL_OVER_A_HOLLOW,
        Claim::Free if column.ceiling < column.surface + 10 => WALL_UNDER_A_TREE,
        Claim::Free if column.is_wet() => WALL_IN_WATER + 0.08 * (column.surface - column.ground) as f32,
        Claim::Free => {
            PLAIN_WALL - RIDGE_SAVING * ridge - if (3..=7).contains(&column.shore) { SHORE_SAVING } else { 0.0 }
        }
        _ => WALL_THROUGH_AN_OBSTACLE,
    }
}

fn stretch_cost(board: &Board, from: Point, to: Point) -> f32 {
    let (mut cost, mut before) = (0.0, from);
    for point in from.line_to(to) {
        let climb = (board.column(point).surface - board.column(before).surface).abs();
        cost += wall_cost(board, point) + CLIMB_COST * (climb - 1).max(0) as f32;
        before = point;
    }
    // A slanting stretch has more columns for its length, and should not pay for that.
    cost * from.distance(to) / ((from.x - to.x).abs() + (from.z - to.z).abs()).max(1) as f32
}
