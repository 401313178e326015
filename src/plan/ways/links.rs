//! Streets for the road tiles of a map. The tiles say which junctions are joined; the ground says where each
//! junction lies, and by what course.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::route::Errand;
use crate::grid::{Cell, Grid};
use crate::plan::board::Board;
use crate::plan::draft::Draft;
use crate::plan::features::{Origin, Rank, Street};
use crate::plan::tiling::Tiling;
use crate::site::Point;
use crate::voxel::Pos;

/// A straight run of tiles is routed in one piece up to this many blocks.
const LONGEST_LEG: i32 = 16;
/// A junction this near an existing way is put on it.
const SNAP: i32 = 3;
/// Junctions drift by up to this share of a tile, all together, so that straight rows of tiles curve.
const DRIFT: f32 = 0.42;

/// The roads of a map.
pub(super) struct Network<'a> {
    pub(super) tiling: &'a Tiling<'a>,
    /// For each tile, those that a street joins it to.
    pub(super) links: Grid<Vec<Cell>>,
    /// The tiles that have a way already.
    pub(super) paved: Grid<bool>,
    /// The tiles that only a repair has made roads.
    pub(super) repaired: Grid<bool>,
}

/// How far the laying has got.
#[derive(Default)]
struct Works {
    /// Where the streets of each tile meet, once it is on the network.
    junctions: FxHashMap<Cell, Point>,
    /// Tiles on the network whose links are still to be laid.
    queue: VecDeque<Cell>,
    /// Links that have been tried, in both directions.
    tried: FxHashSet<[Cell; 2]>,
    /// The street that a link would carry straight on.
    ends: FxHashMap<[Cell; 2], usize>,
}

impl Works {
    fn reach(&mut self, cell: Cell, junction: Point) {
        if self.junctions.insert(cell, junction).is_none() {
            self.queue.push_back(cell);
        }
    }
}

impl Network<'_> {
    fn rank(&self) -> Rank {
        if self.tiling.is_coarse() { Rank::Avenue } else { Rank::Street }
    }

    /// The tiles from a junction along one link, for as long as the street runs straight and nothing branches off.
    fn leg(&self, start: [Cell; 2]) -> Vec<Cell> {
        let mut leg = start.to_vec();
        while let [.., before, last] = leg[..] {
            let onward = beyond(before, last);
            let is_short = leg.len() as i32 * self.tiling.tile(last).width() <= LONGEST_LEG;
            if !is_short || self.paved[last] || self.links[last].len() != 2 || !self.links[last].contains(&onward) {
                break;
            }
            leg.push(onward);
        }
        leg
    }
}

fn beyond(before: Cell, last: Cell) -> Cell {
    std::array::from_fn(|axis| (2 * last[axis]).wrapping_sub(before[axis]))
}

/// Lays streets along the links, outwards from the tiles that have a way already. With `joins`, a street that the
/// links do not lead to is joined to the nearest way.
pub(super) fn lay(board: &mut Board, draft: &mut Draft, network: &Network, joins: bool) {
    let Network { tiling, links, paved, .. } = network;
    let mut linked: Vec<Cell> = links.places().filter(|cell| !links[*cell].is_empty()).collect();

    let mut works = Works::default();
    for &cell in linked.iter().filter(|cell| paved[**cell]) {
        let rect = tiling.tile(cell);
        let ways = rect.points().filter(|point| board.is_thoroughfare(*point));
        if let Some(point) = ways.min_by_key(|point| (4.0 * point.distance(rect.centre())) as i32) {
            works.reach(cell, point);
        }
    }
    spread(board, draft, network, &mut works);
    if !joins {
        return;
    }

    linked.sort_by_key(|cell| (draft.extent.reach(tiling.tile(*cell).centre()).min(9.0) * 100.0) as i32);
    for stray in linked {
        let has_work = links[stray].iter().any(|next| !works.tried.contains(&[stray, *next]));
        if works.junctions.contains_key(&stray) || !has_work {
            continue;
        }
        let Some(point) = junction(board, tiling, stray) else { continue };
        let Some(course) = super::to_network(board, point, None, network.rank()) else { continue };
        if super::add(board, &mut draft.features, &course, network.rank(), Origin::Repair).is_some() {
            draft.repairs.streets_joined += 1;
        }
        works.reach(stray, point);
        spread(board, draft, network, &mut works);
    }
}

/// Lays every link that can be reached from the tiles in the queue.
fn spread(board: &mut Board, draft: &mut Draft, network: &Network, works: &mut Works) {
    while let Some(from) = works.queue.pop_front() {
        for &first in &network.links[from] {
            if (network.paved[from] && network.paved[first]) || works.tried.contains(&[from, first]) {
                continue;
            }
            let leg = network.leg([from, first]);
            for pair in leg.windows(2) {
                works.tried.extend([[pair[0], pair[1]], [pair[1], pair[0]]]);
            }
            if lay_leg(board, &mut draft.features.streets, network, &leg, works).is_none() {
                draft.repairs.streets_dropped += 1;
            }
        }
    }
}

/// Where the streets of a tile meet: on a way that is near, or else on the easiest ground.
fn junction(board: &Board, tiling: &Tiling, cell: Cell) -> Option<Point> {
    let rect = tiling.tile(cell);
    let side = rect.width().min(rect.depth());
    let furthest = if board.streets.straight { 0.0 } else { DRIFT * side.min(16) as f32 };
    let drift = [2, 3].map(|layer| (furthest * board.noise(layer, 55.0, rect.centre())) as i32);
    let middle = rect.centre().plus(drift[0], drift[1]);

    let ways = middle.around(SNAP.min(side / 3)).points().filter(|point| board.is_thoroughfare(*point));
    if let Some(way) = ways.min_by_key(|point| (4.0 * point.distance(middle)) as i32) {
        return Some(way);
    }

    let demerit = |point: &Point| {
        let column = board.column(*point);
        let bump = (board.site.smooth[*point] - column.surface as f32).abs();
        let water = if column.is_wet() { 4.0 } else { 0.0 };
        (10.0 * (point.distance(middle) + 5.0 * column.slope + 2.0 * bump + water)) as i32
    };
    middle.around(side * 2 / 5).points().filter(|point| board.way_heights(*point, false).is_some()).min_by_key(demerit)
}

/// Routes from a leg's far end back to its junction on the network. `None` if the ground does not allow it.
fn lay_leg(
    board: &mut Board,
    streets: &mut Vec<Street>,
    network: &Network,
    leg: &[Cell],
    works: &mut Works,
) -> Option<()> {
    let (before, last) = (leg[leg.len() - 2], leg[leg.len() - 1]);
    let start = works.junctions[&leg[0]];
    let end = works.junctions.get(&last).copied().or_else(|| junction(board, network.tiling, last))?;

    let closes_a_loop = board.is_thoroughfare(end);
    let arrived = |point: Point, _| board.is_thoroughfare(point) && (!closes_a_loop || point.distance(start) < 2.5);
    let mut course = super::find(board, &Errand::new(end, None, start, network.rank(), &arrived))?;
    course.reverse();
    works.reach(last, end);

    let is_a_repair = leg[1..].iter().any(|cell| network.repaired[*cell]);
    let origin = if is_a_repair { Origin::Repair } else { Origin::Map };
    let Some(street) = super::lay(board, &course, network.rank(), origin) else { return Some(()) };

    // A leg that carries straight on is part of the same street.
    let index = match works.ends.remove(&[leg[0], leg[1]]) {
        Some(index) if extend(board, &mut streets[index], &street) => index,
        _ => {
            streets.push(street);
            streets.len() - 1
        }
    };
    works.ends.insert([last, beyond(before, last)], index);
    Some(())
}

/// Appends a street to another of the same origin, across the paving between them, if that can be walked.
fn extend(board: &Board, street: &mut Street, next: &Street) -> bool {
    let (Some(&last), Some(&first)) = (street.course.last(), next.course.first()) else { return false };
    if street.origin != next.origin {
        return false;
    }

    let mut between: Vec<Pos> = Vec::new();
    for point in Point::of(last).line_to(Point::of(first)) {
        if !board.is_thoroughfare(point) || (board.spots[point].y - between.last().unwrap_or(&last).y).abs() > 1 {
            return false;
        }
        between.push(point.at(board.spots[point].y));
    }
    street.course.extend(between.iter().chain(&next.course[1..]));
    street.verge.extend(&next.verge);
    true
}
