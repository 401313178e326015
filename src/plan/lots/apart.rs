//! Buildings that choose their ground first, and then get a way to their door: landmarks, and those in the country.

use std::sync::Arc;

use rayon::prelude::*;

use super::fit::{self, Plot, Sited};
use super::proposal::{self, Proposal};
use crate::catalogue::{Feature, Kind, Stands};
use crate::plan::board::{Board, Claim};
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::{Origin, Rank};
use crate::plan::siting::Extent;
use crate::plan::{span, ways};
use crate::site::Point;
use crate::voxel::Direction;

/// How well a plot suits a building, if at all.
type Merit<'a> = &'a (dyn Fn(&Board, &Extent, Plot) -> Option<f32> + Sync);

/// Where to look for a building's ground.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) near: Point,
    pub(super) radius: f32,
    pub(super) merit: Merit<'a>,
    /// That of the lot that is found.
    pub(super) origin: Origin,
}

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
fn candidates(board: &Board, extent: &Extent, proposal: &Proposal, middle: Point, merit: Merit) -> Vec<Candidate> {
    let ([width, depth], door) = (proposal.size, proposal.doors()[0]);
    let (mut nearest_way, mut found) = (None, Vec::new());
    for front in Direction::HORIZONTAL {
        let doorstep = middle.step(front, depth / 2 + 1).step(front.turned(1), door - width / 2);
        let plot = Plot::behind(doorstep, front, proposal.size, door);
        if !plot.has_free_corners(board, proposal) {
            continue;
        }
        let Some(merit) = merit(board, extent, plot) else { continue };
        let Some(floors) = plot.floors(board, proposal) else { continue };
        let Some(approach) = board.way_heights(doorstep.step(front, 1), false) else { continue };
        let (lowest, highest) = (floors.lowest.max(*approach.start()), floors.highest.min(approach.end() + 1));
        if lowest > highest {
            continue;
        }

        let Some(way) = *nearest_way.get_or_insert_with(|| board.nearest_way(middle)) else { break };
        let floor = floors.best.clamp(lowest, highest);
        let distance = doorstep.distance(Point::of(way));
        let detour = DETOUR_WALK * (distance - middle.distance(Point::of(way))).max(0.0);
        let walk = distance + detour + CLIMB_WALK * (floor - way.y).abs() as f32;
        let Some(channel) = channel_merit(board, proposal, plot, floor) else { continue };
        let merit = merit + channel - WALK_COST * walk - RELIEF_COST * floors.relief as f32;
        found.push(Candidate { merit, plot, floor, approach: floor.min(*approach.end()) });
    }
    found
}

/// An aqueduct is the better for being long and for ending in a hill. Nothing for a building that has none.
fn channel_merit(board: &Board, proposal: &Proposal, plot: Plot, floor: i32) -> Option<f32> {
    const SHORTEST: i32 = 26;
    const FOR_EACH_BLOCK: f32 = 0.15;
    const FOR_A_HILL: f32 = 8.0;
    if !proposal.content.kind.has(Feature::Aqueduct) {
        return Some(0.0);
    }
    let span = span::behind(board, plot.footprint, plot.front, span::level(floor, proposal.storeys))?;
    if span.length < SHORTEST {
        return None;
    }
    Some(FOR_EACH_BLOCK * span.length as f32 + if span.meets_the_ground { FOR_A_HILL } else { 0.0 })
}

/// Best first.
fn all_candidates(board: &Board, draft: &Draft, proposal: &Proposal, search: Search) -> Vec<Candidate> {
    let Search { near, radius, merit, .. } = search;
    let stride = (2.0 * radius / SAMPLES).ceil().max(1.0) as i32;
    let mut middles: Vec<Point> =
        Point::default().disc(radius / stride as f32).map(|it| near.plus(it.x * stride, it.z * stride)).collect();
    middles.retain(|it| board.claim(*it) == Claim::Free && fit::has_room_for(board, draft, proposal, *it));

    let extent = &draft.extent;
    let mut options: Vec<Candidate> =
        middles.into_par_iter().flat_map_iter(|middle| candidates(board, extent, proposal, middle, merit)).collect();
    options.retain(|it| fit::has_room_for(board, draft, proposal, it.plot.footprint.centre()));
    options.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    options
}

/// Sites a building, and joins it to the network.
pub(super) fn site(board: &mut Board, draft: &mut Draft, proposal: &Proposal, search: Search) -> bool {
    let mut tried: Vec<Point> = Vec::new();
    for Candidate { plot, floor, approach, .. } in all_candidates(board, draft, proposal, search) {
        if tried.len() == MOST_ROUTES {
            break;
        }
        if tried.iter().any(|other| other.distance(plot.doorstep) < search.radius / 4.0) {
            continue;
        }
        tried.push(plot.doorstep);

        let mut before = plot.claim(board, proposal, floor);
        if proposal.content.kind.has(Feature::Aqueduct) {
            before.extend(span::reserve(board, plot.footprint, plot.front, span::level(floor, proposal.storeys)));
        }
        let rank = if plot.footprint.area() > LARGEST_ON_A_PATH { Rank::Street } else { Rank::Path };
        if let Some(course) = ways::to_network(board, plot.doorstep.step(plot.front, 1), Some(approach), rank)
            && board.is_worth_a_path(&course)
        {
            let way_origin = if proposal.content.kind.is_dwelling() { Origin::Repair } else { Origin::Rule };
            ways::add(board, &mut draft.features, &course, rank, way_origin);
            fit::add_lot(board, draft, proposal, Sited { plot, floor, path: Vec::new() }, search.origin);
            return true;
        }
        for (point, spot) in before.into_iter().rev() {
            board.spots[point] = spot;
        }
    }
    false
}

/// Sites the largest of a kind that fits.
pub(super) fn site_kind(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, search: Search) -> bool {
    let random = &mut Draw::BuildingApart.stream(draft.charter.seed, &[draft.features.lots.len()]);
    let mut proposal =
        Proposal { is_in_a_row: false, margin: 1, ..proposal::of_kind(draft, kind, search.near, random) };
    match kind.stands {
        Stands::River => proposal.may_stand_in_water = true,
        Stands::Height | Stands::Summit | Stands::Rock | Stands::Threat => proposal.may_stand_in_water = false,
        _ => {}
    }
    proposal.shrinking().any(|proposal| site(board, draft, &proposal, search))
}
