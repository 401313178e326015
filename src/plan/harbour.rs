//! A quay along the shore, piers out into the water, and berths beside them.

use super::board::{Board, Claim, Surface};
use super::planner::Planner;
use super::siting::columns_of;
use super::{Berth, Rank, SquareKind, Street};
use crate::site::{Point, Rect, Water};
use crate::voxel::{Direction, Pos};

/// A harbour may lie a little beyond the houses, or outside the wall.
const FURTHEST: f32 = 1.25;
/// From the water's edge inland.
const QUAY_DEPTH: u8 = 4;
/// The open water that a pier leaves beyond its end.
const FAIRWAY: i32 = 7;
const PIER_SPACING: f32 = 15.0;
/// The beam, length and draught of a ship, then of a boat.
const VESSELS: [[i32; 3]; 2] = [[7, 23, 3], [3, 7, 1]];

impl Planner<'_> {
    pub(super) fn lay_harbour(&mut self) {
        let (board, area) = (&self.board, self.board.site.area());
        let mut landings = Vec::new();
        for point in self.extent.cells(FURTHEST).flat_map(|cell| columns_of(cell).clipped(area).points().step_by(3)) {
            if board.is_dry_and_free(point) && board.column(point).shore == 2 && area.grown(-8).contains(point) {
                landings
                    .extend(landing(board, point).map(|(pos, merit)| (merit - 9.0 * self.extent.reach(point), pos)));
            }
        }
        landings.sort_by(|a, b| b.0.total_cmp(&a.0));
        let radius = (9.0 + self.size() as f32 / 8.0).min(28.0);
        for (_, middle) in landings.into_iter().step_by(4).take(4) {
            let along_shore = |board: &Board, point: Point| {
                let column = board.column(point);
                point.distance(Point::of(middle)) <= radius
                    && column.shore <= if column.is_wet() { 1 } else { QUAY_DEPTH }
            };
            if self.pave_level(middle, SquareKind::Quay, &along_shore).is_some() {
                return self.run_piers(middle);
            }
        }
    }

    fn run_piers(&mut self, quay: Pos) {
        let longest = (8 + self.size() as i32 / 8).min(20);
        let mut options = Vec::new();
        for &root in &self.squares[self.squares.len() - 1].cells {
            for out in Direction::HORIZONTAL {
                let across = |ahead: i32| (-1..=1).map(move |aside| root.step(out, ahead).step(out.turned(1), aside));
                let is_water = |ahead: &i32| across(*ahead).all(|it| is_open_water(&self.board, it, quay.y - 1, 1));
                let run = (1..=longest + FAIRWAY).take_while(is_water).count() as i32;
                if run >= FAIRWAY + 4 && self.board.spots[root].y == quay.y {
                    options.push((run - FAIRWAY, root, out));
                }
            }
        }
        options.sort_by_key(|(length, root, _)| (-length, root.distance(Point::of(quay)) as i32));
        let mut piers: Vec<(i32, Point, Direction)> = Vec::new();
        for (length, root, out) in options {
            let deck = Rect::spanning(
                root.step(out, 1).step(out.turned(1), -1),
                root.step(out, length).step(out.turned(1), 1),
            );
            let is_apart = piers.iter().all(|(_, other, _)| other.distance(root) >= PIER_SPACING);
            if piers.len() > self.size() / 35
                || !is_apart
                || deck.points().any(|it| self.board.claim(it) != Claim::Free)
            {
                continue;
            }
            for point in deck.points() {
                self.board.pave(point.at(quay.y), Surface::Pier);
            }
            let course = (0..=length).map(|ahead| root.step(out, ahead).at(quay.y)).collect();
            self.streets.push(Street { name: None, rank: Rank::Path, width: 3, course, stretches: Vec::new() });
            piers.push((length, root, out));
        }
        let mut has_ship = self.size() < 30;
        for (length, root, out) in piers {
            for aside in [1, 3].map(|quarters| out.turned(quarters)) {
                for [beam, long, draught] in VESSELS.into_iter().skip(usize::from(has_ship)) {
                    let stern = |ahead: i32| root.step(out, ahead).step(aside, 3 + beam / 2);
                    let hull = |ahead: i32| {
                        Rect::spanning(
                            stern(ahead).step(aside, -beam / 2),
                            stern(ahead + long - 1).step(aside, beam / 2),
                        )
                    };
                    let floats = |ahead: &i32| {
                        hull(*ahead).points().all(|it| {
                            is_open_water(&self.board, it, quay.y - 1, draught)
                                && self.board.column(it).ceiling > quay.y + long
                        })
                    };
                    if let Some(ahead) = (2..length - 1).find(floats) {
                        self.board.take(hull(ahead).grown(1).points(), Claim::Kept);
                        self.berths.push(Berth { stern: stern(ahead).at(quay.y - 1), heading: out, length: long });
                        has_ship |= long == VESSELS[0][1];
                        break;
                    }
                }
            }
        }
    }
}

fn is_open_water(board: &Board, point: Point, level: i32, depth: i32) -> bool {
    board.site.area().grown(-2).contains(point) && board.claim(point) == Claim::Free && {
        let column = board.column(point);
        column.surface == level && column.surface - column.ground >= depth && column.ceiling > level + 5
    }
}

/// The quay's block at a low shore, and how much open water lies before it.
fn landing(board: &Board, point: Point) -> Option<(Pos, f32)> {
    let navigable = |it: Point| board.site.column(it).filter(|it| matches!(it.water, Some(Water::River | Water::Sea)));
    let quay = point.around(2).points().find_map(navigable)?.surface + 1;
    let fits = board.way_heights(point, false)?.contains(&quay) && (board.column(point).ground - quay).abs() <= 2;
    let waters = (0..16).filter_map(|turn| navigable(point.radial(turn as f32 * std::f32::consts::TAU / 16.0, 13.0)));
    let openness: f32 = waters.take(8).map(|it| if it.water == Some(Water::Sea) { 1.3 } else { 0.8 }).sum();
    (fits && openness >= 2.4).then_some((point.at(quay), openness - 6.0 * board.column(point).slope))
}
