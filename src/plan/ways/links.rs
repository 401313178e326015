//! Streets for the road tiles of a map. The tiles say which junctions are joined; the ground says where each
//! junction lies, and by what course.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Errand;
use crate::grid::{Cell, Grid};
use crate::plan::Rank;
use crate::plan::planner::Planner;
use crate::plan::tiling::Tiling;
use crate::site::Point;
use crate::voxel::Pos;

/// A straight run of tiles is routed in one piece up to this many blocks.
const LONGEST_LEG: i32 = 16;
/// A junction this near an existing way is put on it.
const SNAP: i32 = 3;
/// Junctions drift by up to this share of a tile, all together, so that straight rows of tiles curve.
const DRIFT: f32 = 0.42;

impl Planner<'_> {
    /// Lays streets along `links`, outwards from the tiles that have a way already. With `joins`, a street that the
    /// links do not lead to is joined to the nearest way.
    pub(in crate::plan) fn lay_links(
        &mut self,
        tiling: &Tiling,
        links: &Grid<Vec<Cell>>,
        paved: &Grid<bool>,
        joins: bool,
    ) {
        let rank = if tiling.is_coarse() { Rank::Avenue } else { Rank::Street };
        let mut junctions: FxHashMap<Cell, Point> = FxHashMap::default();
        let mut queue: VecDeque<Cell> = VecDeque::new();
        for cell in links.places().filter(|cell| paved[*cell] && !links[*cell].is_empty()) {
            let (rect, board) = (tiling.rect([cell; 2]), &self.board);
            let ways = rect.points().filter(|point| board.is_thoroughfare(*point));
            if let Some(point) = ways.min_by_key(|point| (4.0 * point.distance(rect.centre())) as i32) {
                junctions.insert(cell, point);
                queue.push_back(cell);
            }
        }
        let mut strays: Vec<Cell> = links.places().filter(|cell| !links[*cell].is_empty()).collect();
        strays.sort_by_key(|cell| -(self.extent.reach(tiling.rect([*cell; 2]).centre()).min(9.0) * 100.0) as i32);
        let (mut done, mut ends) = (FxHashSet::default(), FxHashMap::default());
        loop {
            while let Some(from) = queue.pop_front() {
                for &first in &links[from] {
                    if (paved[from] && paved[first]) || done.contains(&[from, first]) {
                        continue;
                    }
                    let leg = leg(tiling, links, paved, [from, first]);
                    done.extend(leg.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]));
                    let (to, start) = (leg[leg.len() - 1], junctions[&from]);
                    let end = junctions.get(&to).copied().or_else(|| self.junction(tiling, to));
                    let Some(end) = end.filter(|end| self.lay_leg([start, *end], rank, &leg, &mut ends)) else {
                        self.repairs.streets_dropped += 1;
                        continue;
                    };
                    if junctions.insert(to, end).is_none() {
                        queue.push_back(to);
                    }
                }
            }
            let has_work = |cell: &Cell| links[*cell].iter().any(|next| !done.contains(&[*cell, *next]));
            let stray =
                std::iter::from_fn(|| strays.pop()).find(|cell| !junctions.contains_key(cell) && has_work(cell));
            let Some(stray) = stray.filter(|_| joins) else { return };
            let Some(point) = self.junction(tiling, stray) else { continue };
            if let Some(course) = super::to_network(&self.board, point, None, rank) {
                self.repairs.streets_joined += usize::from(self.add_street(&course, rank).is_some());
                junctions.insert(stray, point);
                queue.push_back(stray);
            }
        }
    }

    /// Where the streets of a tile meet: on a way that is near, or else on the easiest ground.
    fn junction(&self, tiling: &Tiling, cell: Cell) -> Option<Point> {
        let (board, rect) = (&self.board, tiling.rect([cell; 2]));
        let side = rect.width().min(rect.depth());
        let drift = [2, 3].map(|layer| (DRIFT * side.min(16) as f32 * board.noise(layer, 55.0, rect.centre())) as i32);
        let middle = rect.centre().plus(drift[0], drift[1]);
        let snap = middle.around(SNAP.min(side / 3)).points().filter(|point| board.is_thoroughfare(*point));
        let demerit = |point: &Point| {
            let column = board.column(*point);
            let bump = (board.site.smooth[*point] - column.surface as f32).abs();
            (10.0 * (point.distance(middle) + 5.0 * column.slope + 2.0 * bump + 4.0 * f32::from(column.is_wet())))
                as i32
        };
        let is_possible = |point: &Point| board.way_heights(*point, false).is_some();
        let free = || middle.around(side * 2 / 5).points().filter(is_possible).min_by_key(demerit);
        snap.min_by_key(|point| (4.0 * point.distance(middle)) as i32).or_else(free)
    }

    /// Routes from a leg's far end back to its junction on the network. A leg that carries straight on
    /// extends the street that `ends` there.
    fn lay_leg(
        &mut self,
        [start, end]: [Point; 2],
        rank: Rank,
        leg: &[Cell],
        ends: &mut FxHashMap<[Cell; 2], usize>,
    ) -> bool {
        let board = &self.board;
        let closes_a_loop = board.is_thoroughfare(end);
        let arrived = |point: Point, _| board.is_thoroughfare(point) && (!closes_a_loop || point.distance(start) < 2.5);
        let Some(mut course) = super::find(board, &Errand::new(end, None, start, rank, &arrived)) else { return false };
        course.reverse();
        let Some(street) = super::lay(&mut self.board, &course, rank) else { return true };
        let before = ends.remove(&[leg[0], leg[1]]).filter(|index| self.extend_street(*index, &street.course));
        let index = before.unwrap_or_else(|| {
            self.streets.push(street);
            self.streets.len() - 1
        });
        if let [.., before, last] = *leg {
            ends.insert([last, std::array::from_fn(|axis| (2 * last[axis]).wrapping_sub(before[axis]))], index);
        }
        true
    }

    /// Appends a course to a street, across the paving between them, if that can be walked.
    fn extend_street(&mut self, index: usize, course: &[Pos]) -> bool {
        let (board, own) = (&self.board, &mut self.streets[index].course);
        let (Some(&last), Some(&first)) = (own.last(), course.first()) else { return false };
        let mut bridge = vec![last];
        for point in Point::of(last).line_to(Point::of(first)) {
            if !board.is_thoroughfare(point) || (board.spots[point].y - bridge[bridge.len() - 1].y).abs() > 1 {
                return false;
            }
            bridge.push(point.at(board.spots[point].y));
        }
        own.extend(bridge[1..].iter().chain(&course[1..]));
        true
    }
}

/// The tiles from a junction along one link, for as long as the street runs straight and nothing branches off.
fn leg(tiling: &Tiling, links: &Grid<Vec<Cell>>, paved: &Grid<bool>, start: [Cell; 2]) -> Vec<Cell> {
    let mut leg = start.to_vec();
    while let [.., before, last] = leg[..] {
        let onward: Cell = std::array::from_fn(|axis| (2 * last[axis]).wrapping_sub(before[axis]));
        let is_short = leg.len() as i32 * tiling.rect([last; 2]).width() <= LONGEST_LEG;
        if !is_short || paved[last] || links[last].len() != 2 || !links[last].contains(&onward) {
            break;
        }
        leg.push(onward);
    }
    leg
}
