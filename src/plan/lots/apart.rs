//! Buildings that choose their ground first, and then get a way to their door: landmarks, and those in the country.

use std::sync::Arc;

use rayon::prelude::*;

use super::Proposal;
use super::fit::Plot;
use crate::base::seed;
use crate::catalogue::{Kind, Stands};
use crate::plan::board::{Board, Claim};
use crate::plan::planner::Planner;
use crate::plan::siting::Extent;
use crate::plan::tiling::Block;
use crate::plan::{Content, Rank, SquareKind, ways};
use crate::site::{Column, Point, Rect, Water};
use crate::voxel::Direction;

/// How well a footprint suits a building, if at all.
type Merit<'a> = &'a (dyn Fn(&Board, Rect) -> Option<f32> + Sync);

/// Plots that a way is tried to, best first.
const MOST_ROUTES: usize = 5;
/// About this many spots are looked at along each axis.
const SAMPLES: f32 = 26.0;

/// What a block of walking to the nearest way, and a block of uneven ground, take from a plot's merit.
const WALK_COST: f32 = 0.12;
const RELIEF_COST: f32 = 0.6;
/// In blocks of walking: a door that faces away needs a path round the building, and a climb needs steps.
const DETOUR_WALK: f32 = 4.0;
const CLIMB_WALK: f32 = 2.0;
/// A building with more ground than this is reached by a street, and others by a path.
const LARGEST_ON_A_PATH: usize = 150;

/// A plot that the ground would take.
struct Candidate {
    merit: f32,
    plot: Plot,
    floor: i32,
    /// The height of the way before the doorstep.
    approach: i32,
}

/// The plots around one column, one for each way that the building may face.
fn candidates(board: &Board, proposal: &Proposal, middle: Point, merit: Merit) -> Vec<Candidate> {
    let (door, mut nearest_way, mut found) = (proposal.doors()[0], None, Vec::new());
    for front in Direction::HORIZONTAL {
        let doorstep = middle.step(front, proposal.size[1] / 2 + 1).step(front.turned(1), door - proposal.size[0] / 2);
        let plot = Plot::behind(doorstep, front, proposal.size, door);
        if !plot.has_free_corners(board, proposal) {
            continue;
        }
        let Some(merit) = merit(board, plot.footprint) else { continue };
        let Some(floors) = plot.floors(board, proposal) else { continue };
        let Some(approach) = board.way_heights(doorstep.step(front, 1), false) else { continue };
        let (lowest, highest) = (floors.lowest.max(*approach.start()), floors.highest.min(approach.end() + 1));
        let Some(way) = *nearest_way.get_or_insert_with(|| board.nearest_way(middle)) else { break };
        if lowest <= highest {
            let (floor, distance) = (floors.best.clamp(lowest, highest), doorstep.distance(Point::of(way)));
            let detour = DETOUR_WALK * (distance - middle.distance(Point::of(way))).max(0.0);
            let walk = distance + detour + CLIMB_WALK * (floor - way.y).abs() as f32;
            let merit = merit - WALK_COST * walk - RELIEF_COST * floors.relief as f32;
            found.push(Candidate { merit, plot, floor, approach: floor.min(*approach.end()) });
        }
    }
    found
}

impl Planner<'_> {
    /// Sites a building within `radius` of `near`, and joins it to the network.
    pub(super) fn site_apart(&mut self, proposal: &Proposal, near: Point, radius: f32, merit: Merit) -> bool {
        let (board, stride) = (&self.board, (2.0 * radius / SAMPLES).ceil().max(1.0) as i32);
        let middles = Point::default().disc(radius / stride as f32).map(|it| near.plus(it.x * stride, it.z * stride));
        let middles: Vec<Point> =
            middles.filter(|it| board.claim(*it) == Claim::Free && self.has_room_for(proposal, *it)).collect();
        let mut options: Vec<Candidate> =
            middles.into_par_iter().flat_map_iter(|middle| candidates(board, proposal, middle, merit)).collect();
        options.retain(|it| self.has_room_for(proposal, it.plot.footprint.centre()));
        options.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        let mut tried: Vec<Point> = Vec::new();
        for Candidate { plot, floor, approach, .. } in options {
            if tried.len() == MOST_ROUTES {
                break;
            } else if tried.iter().any(|other| other.distance(plot.doorstep) < radius / 4.0) {
                continue;
            }
            tried.push(plot.doorstep);
            let before = plot.claim(&mut self.board, proposal, floor);
            let rank = if plot.footprint.area() > LARGEST_ON_A_PATH { Rank::Street } else { Rank::Path };
            let course = ways::to_network(&self.board, plot.doorstep.step(plot.front, 1), Some(approach), rank);
            if let Some(course) = course.filter(|course| self.board.is_worth_a_path(course)) {
                self.add_street(&course, rank);
                self.add_lot(plot, proposal, floor);
                return true;
            }
            for (point, spot) in before {
                self.board.spots[point] = spot;
            }
        }
        false
    }

    /// Sites the largest of a kind that fits.
    fn site_kind(&mut self, kind: &Arc<Kind>, near: Point, radius: f32, merit: Merit) -> bool {
        let random = &mut seed::stream(self.seed, &[12, self.lots.len() as i64]);
        let proposal = Proposal { is_in_a_row: false, margin: 1, ..self.propose(kind, near, random) };
        let proposal =
            Proposal { may_stand_in_water: proposal.may_stand_in_water || kind.stands == Stands::River, ..proposal };
        proposal.shrinking().any(|proposal| self.site_apart(&proposal, near, radius, merit))
    }

    fn kinds_that_stand(&self, stands: Stands) -> Vec<Arc<Kind>> {
        let kinds = self.brief.catalogue.kinds.iter().filter(|kind| kind.stands == stands);
        kinds.flat_map(|kind| std::iter::repeat_n(kind.clone(), self.due(kind))).collect()
    }

    /// The keep that a map asks for, on its own tiles or near them.
    pub(in crate::plan) fn site_keep(&mut self, block: &Block) {
        self.centre();
        let (middle, catalogue) = (block.rect.centre(), self.brief.catalogue.clone());
        let ring = self.board.spots[middle].ring;
        let merit = |board: &Board, rect: Rect| {
            (board.spots[rect.centre()].ring == ring).then(|| -rect.centre().distance(middle))
        };
        let keeps = || catalogue.kinds.iter().rev().filter(|kind| kind.stands == Stands::Keep);
        if [6.0, 40.0].into_iter().any(|radius| keeps().any(|kind| self.site_kind(kind, middle, radius, &merit))) {
            self.counts.tally(block.level.as_deref());
        } else {
            self.repairs.lots_dropped += 1;
        }
    }

    /// What stands on the square, and a castle on the high ground.
    pub(in crate::plan) fn site_landmarks(&mut self) {
        let (centre, radius) = (self.seat.centre, (self.budget / std::f32::consts::PI).sqrt());
        let ring = self.board.spots[centre].ring;
        for kind in self.kinds_that_stand(Stands::Square) {
            let nearness = |board: &Board, rect: Rect| {
                (board.spots[rect.centre()].ring == ring).then(|| -0.3 * rect.nearest(centre).distance(centre))
            };
            let reach = 18.0 + kind.depth[1] as f32 * 0.7;
            if !self.site_kind(&kind, centre, reach, &nearness) && kind.width[0] > 12 {
                self.site_kind(&kind, centre, radius, &nearness);
            }
        }
        let has_keep = self.lots[self.start.lots..]
            .iter()
            .any(|it| matches!(&it.content, Content::Kind(kind) if kind.stands == Stands::Keep));
        for kind in self.kinds_that_stand(Stands::Height).into_iter().filter(|_| !has_keep || ring == 0) {
            let height = |board: &Board, rect: Rect| {
                let from_centre = rect.centre().distance(centre);
                (from_centre > 0.45 * radius).then(|| board.site.smooth[rect.centre()] + 0.06 * from_centre)
            };
            self.site_kind(&kind, centre, radius, &height);
        }
    }

    /// Mills, barns, works and the lighthouse, each where the land suggests it.
    pub(in crate::plan) fn site_in_the_country(&mut self) {
        use Stands::{Edge, Fields, Headland, River, Rock, Woods};
        let (centre, area) = (self.seat.centre, self.board.site.area());
        let radius = self
            .extent
            .bounds(Extent::COUNTRY, area)
            .corners()
            .into_iter()
            .map(|it| it.distance(centre))
            .fold(0.0, f32::max)
            * 0.8;
        let quay = self.squares[self.start.squares..]
            .iter()
            .find(|it| it.kind == SquareKind::Quay)
            .map(|it| Point::of(it.middle));
        let gates: Vec<Point> =
            self.farms.iter().map(|farm| farm.gate).filter(|it| self.extent.reach(*it) < 2.0).collect();
        for stands in [Headland, River, Fields, Edge, Woods, Rock] {
            for (number, kind) in self.kinds_that_stand(stands).into_iter().enumerate() {
                let (near, radius) = match (stands, quay) {
                    (Headland, Some(quay)) => (quay, 60.0),
                    (Fields, _) if !gates.is_empty() => {
                        (gates[seed::derive(self.seed, &[13, number as i64]) as usize % gates.len()], 30.0)
                    }
                    (Headland | Fields, _) => continue,
                    _ => (centre, radius),
                };
                let extent = std::mem::replace(&mut self.extent, Extent::whole(centre.around(0), centre));
                let merit = |board: &Board, rect: Rect| suitability(board, rect, stands, extent.reach(rect.centre()));
                self.site_kind(&kind, near, radius, &merit);
                self.extent = extent;
            }
        }
    }
}

fn suitability(board: &Board, rect: Rect, stands: Stands, reach: f32) -> Option<f32> {
    let (middle, column) = (rect.centre(), board.column(rect.centre()));
    let around = |out: i32| {
        let radius = (rect.width().max(rect.depth()) / 2 + out) as f32;
        (0..16).filter_map(move |turn| {
            board.site.column(middle.radial(turn as f32 * std::f32::consts::TAU / 16.0, radius))
        })
    };
    let share = |out: i32, has: &dyn Fn(Column) -> bool| around(out).filter(|it| has(*it)).count() as f32;
    let is_out_of_town = reach > 0.95 && board.spots[middle].ring == 0;
    match stands {
        Stands::Headland => Some(share(9, &|it| it.water == Some(Water::Sea)))
            .filter(|sea| *sea >= 5.0 && !column.is_wet())
            .map(|sea| 1.5 * sea),
        Stands::River => {
            let wet = rect.corners().into_iter().filter(|it| board.column(*it).water == Some(Water::River)).count();
            (wet == 2 && !column.is_wet() && reach < Extent::COUNTRY).then_some(-4.0 * reach)
        }
        Stands::Woods => Some(share(5, &|it| it.is_wooded)).filter(|trees| *trees >= 7.0 && is_out_of_town),
        Stands::Rock => {
            Some(share(3, &|it| it.ground >= column.ground + 4)).filter(|rock| *rock >= 3.0 && is_out_of_town)
        }
        Stands::Edge => (is_out_of_town && reach < 1.4).then(|| 0.3 * board.site.smooth[middle] - 6.0 * reach),
        _ => (board.spots[middle].ring == 0).then(|| 0.3 * board.site.smooth[middle]),
    }
}
