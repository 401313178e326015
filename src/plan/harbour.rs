//! A quay along the shore, piers out into the water, and berths beside them.

use std::f32::consts::TAU;

use rustc_hash::FxHashSet;

use super::board::{Board, Claim};
use super::claims;
use super::draft::Draft;
use super::features::{Berth, Origin, Rank, Square, SquareKind, Street};
use super::siting::columns_of;
use super::ways::squares;
use crate::site::{Point, Rect, Water};
use crate::voxel::{Direction, Pos};

/// A harbour may lie a little beyond the houses, or outside the wall.
const FURTHEST: f32 = 1.25;
/// From the water's edge inland.
const QUAY_DEPTH: u8 = 4;
/// The open water that a pier leaves beyond its end.
const FAIRWAY: i32 = 7;
const PIER_SPACING: f32 = 15.0;
const SHORTEST_PIER: i32 = 4;
const HOUSES_PER_PIER: usize = 35;
const HOUSES_FOR_A_SHIP: usize = 30;

#[derive(Clone, Copy)]
pub(super) struct Vessel {
    pub(super) beam: i32,
    pub(super) length: i32,
    draught: i32,
}

const SHIP: Vessel = Vessel { beam: 7, length: 23, draught: 3 };
const BOAT: Vessel = Vessel { beam: 3, length: 7, draught: 1 };
pub(super) const VESSELS: [Vessel; 2] = [SHIP, BOAT];

#[derive(Clone, Copy)]
pub(super) struct Pier {
    /// The block of the quay that it starts from.
    pub(super) root: Pos,
    pub(super) out: Direction,
    pub(super) length: i32,
}

impl Pier {
    pub(super) fn deck(self) -> Rect {
        let (root, aside) = (Point::of(self.root), self.out.turned(1));
        Rect::spanning(root.step(self.out, 1).step(aside, -1), root.step(self.out, self.length).step(aside, 1))
    }

    pub(super) fn street(self) -> Street {
        let course: Vec<Pos> = (0..=self.length).map(|ahead| self.root + self.out.offset() * ahead).collect();
        let verge = self.deck().points().map(|point| point.at(self.root.y)).filter(|it| !course.contains(it)).collect();
        Street { width: 3, verge, is_pier: true, ..Street::new(course, Rank::Path, Origin::Rule) }
    }
}

/// Lays a quay at the best landing, if there is one and the place has no quay. Then gives its quay piers.
pub(super) fn lay(board: &mut Board, draft: &mut Draft) {
    if draft.features.quay().is_none() {
        lay_quay(board, draft);
    }
    let Some(quay) = draft.features.squares.iter().find(|square| square.kind == SquareKind::Quay) else { return };

    let piers = choose_piers(board, quay, draft.size());
    for pier in &piers {
        let street = pier.street();
        claims::street(board, &street);
        draft.features.streets.push(street);
    }

    let is_a_port = draft.size() >= HOUSES_FOR_A_SHIP;
    for pier in piers {
        let berths = &mut draft.features.berths;
        let wants_a_ship = is_a_port && berths.iter().all(|berth| berth.length < SHIP.length);
        moor(board, berths, pier, wants_a_ship);
    }
}

/// Gives a pier a vessel on each side that has room.
pub(super) fn moor(board: &mut Board, berths: &mut Vec<Berth>, pier: Pier, mut wants_a_ship: bool) {
    for aside in [pier.out.turned(1), pier.out.turned(3)] {
        let ship = if wants_a_ship { berth(board, pier, aside, SHIP) } else { None };
        wants_a_ship &= ship.is_none();
        if let Some(berth) = ship.or_else(|| berth(board, pier, aside, BOAT)) {
            claims::berth(board, berth);
            berths.push(berth);
        }
    }
}

/// A ship that banks, ice or bridges shut in becomes a boat.
pub(super) fn keep_ships_that_can_sail(board: &Board, berths: &mut [Berth]) {
    for berth in berths.iter_mut().filter(|berth| berth.length == SHIP.length) {
        if !can_sail(board, berth.hull().centre()) {
            (berth.length, berth.beam) = (BOAT.length, BOAT.beam);
        }
    }
}

/// Whether a channel as wide as a ship leads from here out of the site.
fn can_sail(board: &Board, start: Point) -> bool {
    let is_water = |point: Point| {
        let is_unbuilt = matches!(board.claim(point), Claim::Free | Claim::Kept);
        board.site.column(point).is_none_or(|column| column.leads_out && !column.is_snowy && is_unbuilt)
    };
    let is_fairway = |point: Point| point.around(SHIP.beam / 2).edge().step_by(2).all(is_water);

    let (mut seen, mut open) = (FxHashSet::from_iter([start]), vec![start]);
    while let Some(point) = open.pop() {
        if board.area().on_edge(point) {
            return true;
        }
        open.extend(point.neighbours().into_iter().filter(|next| seen.insert(*next) && is_fairway(*next)));
    }
    false
}

fn lay_quay(board: &mut Board, draft: &mut Draft) {
    let area = board.area();
    let mut landings = Vec::new();
    for point in draft.extent.cells(FURTHEST).flat_map(|cell| columns_of(cell).clipped(area).points().step_by(3)) {
        let is_shore = board.is_dry_and_free(point) && board.column(point).shore == 2 && area.grown(-8).contains(point);
        if is_shore && let Some((pos, merit)) = landing(board, point) {
            landings.push((merit - 9.0 * draft.extent.reach(point), pos));
        }
    }
    landings.sort_by(|a, b| b.0.total_cmp(&a.0));

    let radius = (9.0 + draft.size() as f32 / 8.0).min(28.0);
    for (_, middle) in landings.into_iter().step_by(4).take(4) {
        let along_shore = |board: &Board, point: Point| {
            let column = board.column(point);
            let widest = if column.is_wet() { 1 } else { QUAY_DEPTH };
            point.distance(Point::of(middle)) <= radius && column.shore <= widest
        };
        if squares::pave_level(board, &mut draft.features, middle, (SquareKind::Quay, Origin::Rule), &along_shore) {
            return;
        }
    }
}

/// The longest that keep apart, nearest the middle of the quay.
fn choose_piers(board: &Board, quay: &Square, houses: usize) -> Vec<Pier> {
    let (level, longest) = (quay.middle.y, (8 + houses as i32 / 8).min(20));
    let mut options = Vec::new();
    for &root in &quay.cells {
        for out in Direction::HORIZONTAL {
            let across = |ahead: i32| (-1..=1).map(move |aside| root.step(out, ahead).step(out.turned(1), aside));
            let is_water = |ahead: &i32| across(*ahead).all(|it| is_open_water(board, it, level - 1, 1));
            let length = (1..=longest + FAIRWAY).take_while(is_water).count() as i32 - FAIRWAY;
            if length >= SHORTEST_PIER && board.spots[root].y == level {
                options.push(Pier { root: root.at(level), out, length });
            }
        }
    }
    options.sort_by_key(|pier| (-pier.length, Point::of(pier.root).distance(Point::of(quay.middle)) as i32));

    let mut piers: Vec<Pier> = Vec::new();
    for pier in options {
        let is_apart = |other: &Pier| {
            Point::of(other.root).distance(Point::of(pier.root)) >= PIER_SPACING
                && other.deck().clipped(pier.deck()).area() == 0
        };
        if piers.len() <= houses / HOUSES_PER_PIER && piers.iter().all(is_apart) {
            piers.push(pier);
        }
    }
    piers
}

/// The place nearest the quay where a vessel floats beside a pier.
fn berth(board: &Board, pier: Pier, aside: Direction, vessel: Vessel) -> Option<Berth> {
    let water = pier.root.y - 1;
    let at = |ahead: i32| {
        let stern = Point::of(pier.root).step(pier.out, ahead).step(aside, 3 + vessel.beam / 2);
        Berth { stern: stern.at(water), heading: pier.out, length: vessel.length, beam: vessel.beam }
    };
    (2..pier.length - 1).map(at).find(|berth| floats(board, *berth, vessel))
}

pub(super) fn floats(board: &Board, berth: Berth, vessel: Vessel) -> bool {
    // A mast is about as tall as its hull is long.
    let (water, masthead) = (berth.stern.y, berth.stern.y + 1 + vessel.length);
    berth
        .hull()
        .points()
        .all(|it| is_open_water(board, it, water, vessel.draught) && board.column(it).ceiling > masthead)
}

fn is_open_water(board: &Board, point: Point, level: i32, depth: i32) -> bool {
    if !board.area().grown(-2).contains(point) || board.claim(point) != Claim::Free {
        return false;
    }
    let column = board.column(point);
    column.surface == level && column.surface - column.ground >= depth && column.ceiling > level + 5
}

/// The quay's block at a low shore, and how much open water lies before it.
fn landing(board: &Board, point: Point) -> Option<(Pos, f32)> {
    let navigable = |it: Point| board.site.column(it).filter(|it| matches!(it.water, Some(Water::River | Water::Sea)));
    let quay = point.around(2).points().find_map(navigable)?.surface + 1;
    if !board.way_heights(point, false)?.contains(&quay) || (board.column(point).ground - quay).abs() > 2 {
        return None;
    }

    let waters = (0..16).filter_map(|turn| navigable(point.radial(turn as f32 * TAU / 16.0, 13.0)));
    let openness: f32 = waters.take(8).map(|it| if it.water == Some(Water::Sea) { 1.3 } else { 0.8 }).sum();
    if openness < 2.4 {
        return None;
    }
    Some((point.at(quay), openness - 6.0 * board.column(point).slope))
}
