//! Buildings that stand in the water, with the bridge or the mole that is laid for them.

use std::sync::Arc;

use super::fit::{self, Plot, Sited};
use super::proposal::{self, Proposal};
use crate::catalogue::Kind;
use crate::plan::board::{Board, Claim};
use crate::plan::claims;
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::{Origin, Rank};
use crate::plan::harbour::{self, Pier};
use crate::plan::siting::columns_of;
use crate::plan::ways::{self, Errand, grade};
use crate::site::{Column, Point, Rect, Water};
use crate::voxel::{Direction, Pos};

/// The least and the most water that a bridge with houses crosses.
const RIVER: [i32; 2] = [12, 52];
/// From the water to its deck.
const DECK: i32 = 4;
/// Its length on each bank.
const RAMP: i32 = 4;
const MOST_HOUSES: usize = 6;
/// The least and the most length of a mole.
const MOLE: [i32; 2] = [14, 34];
/// The open water that a mole leaves beyond its tower.
const FAIRWAY: i32 = 8;
/// Landings that are tried, best first.
const MOST_TRIES: usize = 5;

/// A column of the shore, and the water that lies straight before it.
#[derive(Clone, Copy)]
struct Landing {
    bank: Point,
    out: Direction,
    water: i32,
    merit: f32,
}

impl Landing {
    /// From `first` to `last` columns out from the bank, and so far to each side.
    fn strip(self, [first, last]: [i32; 2], half_width: i32) -> Rect {
        let aside = self.out.turned(1);
        let corner = |out: i32, side: i32| self.bank.step(self.out, out).step(aside, side * half_width);
        Rect::spanning(corner(first, -1), corner(last, 1))
    }

    fn surface(self, board: &Board) -> i32 {
        board.column(self.bank.step(self.out, 1)).surface
    }
}

/// The landings in and near a place that have any `merit`, best first and apart from each other.
fn landings(board: &Board, draft: &Draft, furthest: i32, merit: impl Fn(Landing) -> Option<f32>) -> Vec<Landing> {
    let is_water = |point: Point| board.claim(point) == Claim::Free && board.column(point).is_wet();
    let mut found = Vec::new();
    for bank in draft.extent.cells(1.3).flat_map(|cell| columns_of(cell).clipped(board.area().grown(-8)).points()) {
        if !board.is_dry_and_free(bank) || board.column(bank).shore != 1 {
            continue;
        }
        for out in Direction::HORIZONTAL {
            let water = (1..=furthest).take_while(|ahead| is_water(bank.step(out, *ahead))).count() as i32;
            let landing = Landing { bank, out, water, merit: 0.0 };
            if water > 0
                && let Some(merit) = merit(landing)
            {
                found.push(Landing { merit: merit - 12.0 * draft.extent.reach(bank), ..landing });
            }
        }
    }
    found.sort_by(|a, b| b.merit.total_cmp(&a.merit));

    let mut apart: Vec<Landing> = Vec::new();
    for landing in found {
        if apart.len() < MOST_TRIES && apart.iter().all(|other| other.bank.distance(landing.bank) > 8.0) {
            apart.push(landing);
        }
    }
    apart
}

fn is_all(board: &Board, rect: Rect, has: impl Fn(Column) -> bool) -> bool {
    rect.points().all(|point| board.claim(point) == Claim::Free && has(board.column(point)))
}

/// Lays a street from `start` to the network, which keeps off `reserved`.
fn join(board: &mut Board, draft: &mut Draft, start: Pos, reserved: Rect) -> bool {
    let kept: Vec<Point> = reserved.points().filter(|it| board.claim(*it) == Claim::Free).collect();
    board.take(kept.iter().copied(), Claim::Kept);
    let mut course = ways::to_network(board, Point::of(start), Some(start.y), Rank::Street);
    course.take_if(|course| !board.is_worth_a_path(course));
    if let Some(course) = &course {
        ways::add(board, &mut draft.features, course, Rank::Street, Origin::Rule);
    }

    for point in kept {
        board.spots[point].claim = Claim::Free;
    }
    course.is_some()
}

fn afloat(draft: &Draft, kind: &Arc<Kind>, near: Point) -> Proposal {
    let random = &mut Draw::BuildingApart.stream(draft.charter.seed, &[draft.features.lots.len()]);
    let proposal = proposal::of_kind(draft, kind, near, random);
    Proposal { may_stand_in_water: true, is_in_a_row: kind.attached, margin: 0, stilts: 0, ..proposal }
}

/// Builds with its doorstep here, if it fits at this height.
fn build(board: &mut Board, draft: &mut Draft, proposal: &Proposal, doorstep: Pos, front: Direction) -> bool {
    let plot = Plot::behind(Point::of(doorstep), front, proposal.size, proposal.doors()[0]);
    let fits =
        plot.floors(board, proposal).is_some_and(|floors| (floors.lowest..=floors.highest).contains(&doorstep.y));
    if !fits || !fit::has_room_for(board, draft, proposal, plot.footprint.centre()) {
        return false;
    }
    plot.claim(board, proposal, doorstep.y);
    fit::add_lot(board, draft, proposal, Sited { plot, floor: doorstep.y, path: Vec::new() }, Origin::Rule);
    true
}

/// A straight bridge with houses on both sides, and a road that leads on from it.
pub(super) fn bridge(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>) -> bool {
    let half_width = kind.depth[1] + 3;
    let merit = |landing: Landing| {
        let far_bank = landing.bank.step(landing.out, landing.water + 1);
        let is_a_crossing = (RIVER[0]..=RIVER[1]).contains(&landing.water) && board.is_dry_and_free(far_bank);
        let has_room = is_a_crossing && is_all(board, landing.strip([1, landing.water], half_width), |_| true);
        if has_room { Some(0.2 * landing.water.min(28) as f32) } else { None }
    };
    if board.on_stilts || !fit::has_room_for(board, draft, &afloat(draft, kind, board.area().min), board.area().min) {
        return false;
    }

    for landing in landings(board, draft, RIVER[1] + 1, merit) {
        let Some(course) = deck(board, landing) else { continue };
        let beyond_the_start = landing.strip([1 - RAMP, landing.water + RAMP], half_width);
        if !join(board, draft, course[0], beyond_the_start) {
            continue;
        }
        let Some(street) = ways::add(board, &mut draft.features, &course, Rank::Road, Origin::Rule) else { continue };

        let to_a_door = draft.features.streets[street].width / 2 + 1;
        let houses = line_with_houses(board, draft, kind, landing, to_a_door);
        lead_on(board, draft, course[course.len() - 1], landing.out);
        return houses > 0;
    }
    false
}

/// The course of a bridge: level over the water, with a ramp on each bank.
fn deck(board: &Board, landing: Landing) -> Option<Vec<Pos>> {
    let points: Vec<Point> = (-RAMP..=landing.water + RAMP).map(|out| landing.bank.step(landing.out, out)).collect();
    if !points.iter().all(|point| board.area().contains(*point)) {
        return None;
    }
    let level = landing.surface(board) + DECK;
    let heights = |index: usize| {
        let heights = board.way_heights(points[index], false)?;
        if !board.column(points[index]).is_wet() {
            return Some(heights);
        }
        if heights.contains(&level) { Some(level..=level) } else { None }
    };
    grade::best_heights(board, &points, Rank::Road, heights).ok()
}

fn line_with_houses(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, landing: Landing, to_a_door: i32) -> usize {
    let (level, mut houses) = (landing.surface(board) + DECK, 0);
    for out in 3..landing.water - 1 {
        for side in [landing.out.turned(1), landing.out.turned(3)] {
            let doorstep = landing.bank.step(landing.out, out).step(side, to_a_door);
            let is_on_the_deck =
                board.spots.get(doorstep.step(side, -1)).is_some_and(|it| it.is_way() && it.y == level);
            let proposal = afloat(draft, kind, doorstep);
            if houses < MOST_HOUSES
                && is_on_the_deck
                && build(board, draft, &proposal, doorstep.at(level), side.opposite())
            {
                houses += 1;
            }
        }
    }
    houses
}

/// From a bridge's far end to the edge of the site, or as far as a road goes before it is out of sight.
fn lead_on(board: &mut Board, draft: &mut Draft, end: Pos, out: Direction) {
    const FAR: i32 = 160;
    let (area, start) = (board.area(), Point::of(end));
    let towards = area.nearest(start.step(out, FAR));
    let arrived = |point: Point, _| area.on_edge(point) || point.distance(towards) < 4.0;
    if let Some(course) = ways::find(board, &Errand::new(start, Some(end.y), towards, Rank::Road, &arrived)) {
        ways::add(board, &mut draft.features, &course, Rank::Road, Origin::Rule);
    }
}

/// A stone pier out into open water, with a building at its head and a ship in its lee.
pub(super) fn mole(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>) -> bool {
    let head = kind.depth[1] + 1 + FAIRWAY;
    let length_of = |landing: Landing| (landing.water - head).min(MOLE[1]);
    let is_sea = |it: Column| it.leads_out && matches!(it.water, Some(Water::Sea | Water::River));
    let merit = |landing: Landing| {
        let length = length_of(landing);
        let has_room =
            length >= MOLE[0] && is_all(board, landing.strip([5, length + head - 4], kind.width[1] / 2 + 2), is_sea);
        if has_room { Some(0.3 * length as f32 - 6.0 * board.column(landing.bank).slope) } else { None }
    };

    for landing in landings(board, draft, MOLE[1] + head, merit) {
        let pier =
            Pier { root: landing.bank.at(landing.surface(board) + 1), out: landing.out, length: length_of(landing) };
        let doorstep = pier.root + pier.out.offset() * (pier.length + 1);
        let stands = |proposal: &Proposal| {
            let plot = Plot::behind(Point::of(doorstep), pier.out.opposite(), proposal.size, proposal.doors()[0]);
            plot.floors(board, proposal).is_some() && fit::has_room_for(board, draft, proposal, Point::of(doorstep))
        };
        let Some(proposal) = afloat(draft, kind, Point::of(doorstep)).shrinking().find(stands) else { continue };
        let is_level =
            pier.deck().points().all(|it| board.way_heights(it, false).is_some_and(|it| it.contains(&pier.root.y)));
        if !is_level || !join(board, draft, pier.root, landing.strip([1, pier.length + head], kind.width[1])) {
            continue;
        }

        let street = pier.street();
        claims::street(board, &street);
        draft.features.streets.push(street);
        let is_built = build(board, draft, &proposal, doorstep, pier.out.opposite());
        harbour::moor(board, &mut draft.features.berths, pier, true);
        return is_built;
    }
    false
}
