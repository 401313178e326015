//! The search for a course: A* in up to 24 directions, which carries a height that changes by at most one a block.
//! Climbing costs by the square of the grade and turning by its angle, so a steep slope is taken in hairpins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::plan::board::{Board, Claim, Spot, Zone};
use crate::plan::features::Rank;
use crate::site::{Column, Point};
use crate::voxel::Pos;

/// Where a way is to go.
pub(in crate::plan) struct Errand<'a> {
    pub(super) start: Point,
    /// The height at the start, unless any will do.
    pub(super) height: Option<i32>,
    pub(super) towards: Point,
    pub(super) rank: Rank,
    /// Whether a course may end at this column and height.
    pub(super) arrived: &'a dyn Fn(Point, i32) -> bool,
    /// The most columns to look at.
    pub(in crate::plan) patience: f32,
}

impl<'a> Errand<'a> {
    pub(in crate::plan) fn new(
        start: Point,
        height: Option<i32>,
        towards: Point,
        rank: Rank,
        arrived: &'a dyn Fn(Point, i32) -> bool,
    ) -> Self {
        let detour = if rank == Rank::Road { 70.0 } else { 14.0 };
        Self { start, height, towards, rank, arrived, patience: 1.5 * (start.distance(towards) + detour).powi(2) }
    }

    pub(super) fn passes_walls(&self) -> bool {
        self.rank == Rank::Road
    }
}

/// Costs, in blocks of level road.
const GRADE_COST: f32 = 14.0;
const EARTHWORK_COST: f32 = 0.3;
const U_TURN_COST: f32 = 14.0;
const BRIDGE_COST: f32 = 3.5;
const BOARDWALK_COST: f32 = 0.6;
const GATEWAY_COST: f32 = 12.0;
/// For a block that slants or turns where a way should run straight.
const CROOKED_COST: f32 = 5.0;
/// Steps make a flight only along an axis.
const SLANTING_STEP_COST: f32 = 1.5;
/// For a block through what the generator meant for houses, or for a garden.
const TRESPASS_COST: f32 = 0.7;
/// The cost of a block that the search expects. Above the cheapest, it trades the best course for speed.
const EXPECTED_COST: f32 = 1.6;
/// In steps from column to column.
const LONGEST_BRIDGE: u16 = 64;
const LONGEST_BOARDWALK: u16 = 130;
/// Above this slope, the search also tries the directions that barely climb.
const TRAVERSE_SLOPE: f32 = 0.45;

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    y: i32,
    /// The move that led here. A course that has arrived may have ended before the move's end.
    by: Point,
    parent: u32,
    cost: f32,
    /// Steps since dry land.
    afloat: u16,
    has_arrived: bool,
}

/// The first 4 are along the axes, the first 8 include the diagonals, and the last 8 are the traverses.
fn moves() -> [Point; 24] {
    let firsts = [(1, 0), (1, 1), (2, 1), (1, 2), (3, 1), (1, 3)];
    std::array::from_fn(|index| (0..index % 4).fold(firsts[index / 4], |(x, z), _| (-z, x)))
        .map(|(x, z)| Point::new(x, z))
}

/// The columns of a course, with heights at which they could be walked.
pub(super) fn search(board: &Board, errand: &Errand, stride: i32) -> Option<Vec<Pos>> {
    let heights = board.way_heights(errand.start, errand.passes_walls())?;
    let y = errand
        .height
        .unwrap_or((board.easy_height(errand.start).round() as i32).clamp(*heights.start(), *heights.end()));
    if !heights.contains(&y) {
        return None;
    }

    let has_arrived = (errand.arrived)(errand.start, y);
    let mut nodes =
        vec![Node { point: errand.start, y, by: Point::default(), parent: 0, cost: 0.0, afloat: 0, has_arrived }];
    let mut cheapest = FxHashMap::from_iter([(errand.start, 0.0)]);
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    let (moves, mut patience) = (moves(), errand.patience / (stride * stride) as f32);
    while patience > 0.0
        && let Some(Reverse((_, index))) = queue.pop()
    {
        let node = nodes[index as usize];
        if node.has_arrived {
            return Some(course(board, errand, &nodes, index));
        }
        if cheapest[&node.point] < node.cost {
            continue;
        }

        patience -= 1.0;
        let count = match stride {
            1 => 8,
            _ if board.streets.straight => 4,
            _ if board.column(node.point).slope > TRAVERSE_SLOPE => 24,
            _ => 16,
        };
        for by in moves[..count].iter().map(|by| Point::new(by.x * stride, by.z * stride)) {
            // No move costs less than half its length, so most need not be walked.
            let bound = node.cost + 0.5 * by.distance(Point::default());
            if cheapest.get(&node.point.plus(by.x, by.z)).is_some_and(|known| *known <= bound) {
                continue;
            }
            let Some(next) = walk(board, errand, node, by, |_| {}) else { continue };
            if next.has_arrived || cheapest.get(&next.point).is_none_or(|known| next.cost < *known) {
                if !next.has_arrived {
                    cheapest.insert(next.point, next.cost);
                }
                let left = if next.has_arrived { 0.0 } else { EXPECTED_COST * next.point.distance(errand.towards) };
                queue.push(Reverse(((16.0 * (next.cost + left)) as u32, nodes.len() as u32)));
                nodes.push(Node { parent: index, ..next });
            }
        }
    }
    None
}

/// Makes one move, column by column, and shows each block to `visit`.
#[inline]
fn walk(board: &Board, errand: &Errand, from: Node, by: Point, mut visit: impl FnMut(Pos)) -> Option<Node> {
    let length = by.distance(Point::default());
    let step = length / (by.x.abs() + by.z.abs()) as f32;
    let longest_span = if board.on_stilts { LONGEST_BOARDWALK } else { LONGEST_BRIDGE };

    let is_slanting = by.x != 0 && by.z != 0;
    let is_crooked = is_slanting || (from.by != by && from.by != Point::default());

    let mut node = Node { by, ..from };
    for point in from.point.line_to(from.point.plus(by.x, by.z)) {
        let heights = board.way_heights(point, errand.passes_walls())?;
        let (low, high) = ((*heights.start()).max(node.y - 1), (*heights.end()).min(node.y + 1));
        if low > high || node.afloat > longest_span {
            return None;
        }
        let (spot, column) = (board.spots[point], board.column(point));
        (node.point, node.y) = (point, (board.easy_height(point).round() as i32).clamp(low, high));
        node.afloat = if column.is_wet() && !spot.is_way() { node.afloat + 1 } else { 0 };
        node.cost += step * block_cost(spot, column, node.y, board.on_stilts);
        if is_crooked && !spot.is_way() && must_be_square(board, errand, point, column) {
            node.cost += CROOKED_COST;
        }
        visit(point.at(node.y));
        if (errand.arrived)(point, node.y) {
            node.has_arrived = true;
            break;
        }
    }

    let grade = (board.easy_height(node.point) - board.easy_height(from.point)) / length;
    node.cost += GRADE_COST * grade * grade * length;
    if is_slanting && errand.rank > Rank::Path {
        node.cost += SLANTING_STEP_COST * (node.y - from.y).abs() as f32;
    }
    if is_slanting && board.streets.straight {
        node.cost += CROOKED_COST;
    }
    if from.by != Point::default() {
        let cosine = (from.by.x * by.x + from.by.z * by.z) as f32 / (length * from.by.distance(Point::default()));
        node.cost += U_TURN_COST * (1.0 - cosine) / 2.0;
    }
    Some(node)
}

/// Bridges and gatehouses are built along the axes, so a road turns to meet them.
#[inline]
fn must_be_square(board: &Board, errand: &Errand, point: Point, column: Column) -> bool {
    const GATEHOUSE: i32 = 3;
    if column.is_wet() {
        return !board.on_stilts;
    }
    let is_wall = |it: Point| board.claim(it) == Claim::Wall;
    errand.passes_walls() && (is_wall(point) || point.around(GATEHOUSE).corners().into_iter().any(is_wall))
}

#[inline]
fn block_cost(spot: Spot, column: Column, y: i32, on_stilts: bool) -> f32 {
    if spot.is_way() {
        return 1.0;
    }
    if spot.claim == Claim::Wall && spot.zone != Zone::Gate {
        return GATEWAY_COST;
    }

    let mut cost = f32::from(spot.toll) / 16.0 + EARTHWORK_COST * ((y - column.surface) as f32).powi(2);
    if matches!(spot.zone, Zone::Houses | Zone::Garden) {
        cost += TRESPASS_COST;
    }
    if column.is_wet() {
        cost += if on_stilts { BOARDWALK_COST } else { BRIDGE_COST };
    }
    cost
}

fn course(board: &Board, errand: &Errand, nodes: &[Node], last: u32) -> Vec<Pos> {
    let trail: Vec<u32> = std::iter::successors(Some(last), |index| Some(nodes[*index as usize].parent))
        .take_while(|it| *it != 0)
        .collect();
    let mut course = vec![nodes[0].point.at(nodes[0].y)];
    for node in trail.into_iter().rev().map(|index| nodes[index as usize]) {
        walk(board, errand, nodes[node.parent as usize], node.by, |pos| course.push(pos));
    }
    course
}
