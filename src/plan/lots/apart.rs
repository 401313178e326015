//! Buildings that choose their ground first, and then get a way to their door: landmarks, and those in the country.

use std::f32::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;

use super::fit::{self, Plot, Sited};
use super::proposal::{self, Proposal};
use crate::catalogue::{Kind, Stands};
use crate::plan::board::{Board, Claim};
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::{Origin, Rank};
use crate::plan::siting::Extent;
use crate::plan::tiling::Block;
use crate::plan::ways::{self, squares};
use crate::site::{Column, Point, Rect, Water};
use crate::voxel::Direction;

/// How well a footprint suits a building, if at all.
type Merit<'a> = &'a (dyn Fn(&Board, &Extent, Rect) -> Option<f32> + Sync);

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
        let Some(merit) = merit(board, extent, plot.footprint) else { continue };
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
        let merit = merit - WALK_COST * walk - RELIEF_COST * floors.relief as f32;
        found.push(Candidate { merit, plot, floor, approach: floor.min(*approach.end()) });
    }
    found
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

        let before = plot.claim(board, proposal, floor);
        let rank = if plot.footprint.area() > LARGEST_ON_A_PATH { Rank::Street } else { Rank::Path };
        if let Some(course) = ways::to_network(board, plot.doorstep.step(plot.front, 1), Some(approach), rank)
            && board.is_worth_a_path(&course)
        {
            let way_origin = if proposal.is_a_dwelling() { Origin::Repair } else { Origin::Rule };
            ways::add(board, &mut draft.features, &course, rank, way_origin);
            fit::add_lot(board, draft, proposal, Sited { plot, floor, path: Vec::new() }, search.origin);
            return true;
        }
        for (point, spot) in before {
            board.spots[point] = spot;
        }
    }
    false
}

/// Sites the largest of a kind that fits.
fn site_kind(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, search: Search) -> bool {
    let random = &mut Draw::BuildingApart.stream(draft.charter.seed, &[draft.features.lots.len()]);
    let mut proposal =
        Proposal { is_in_a_row: false, margin: 1, ..proposal::of_kind(draft, kind, search.near, random) };
    proposal.may_stand_in_water |= kind.stands == Stands::River;
    proposal.shrinking().any(|proposal| site(board, draft, &proposal, search))
}

/// Sites a kind on the first of a map's `plots` that takes it, which is then used up.
fn site_on_a_plot(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, plots: &mut Vec<Rect>) -> bool {
    let built_on = plots.iter().position(|&plot| {
        let near = plot.centre();
        let is_within = |_: &Board, _: &Extent, rect: Rect| {
            if plot.contains(rect.centre()) { Some(-0.3 * rect.centre().distance(near)) } else { None }
        };
        let radius = plot.width().min(plot.depth()) as f32 / 2.0;
        site_kind(board, draft, kind, Search { near, radius, merit: &is_within, origin: Origin::Map })
    });
    built_on.map(|index| plots.remove(index)).is_some()
}

/// Each as often as it is due.
fn kinds_that_stand(draft: &Draft, stands: Stands) -> Vec<Arc<Kind>> {
    let kinds = draft.brief.catalogue.kinds.iter().filter(|kind| kind.stands == stands);
    kinds.flat_map(|kind| std::iter::repeat_n(kind.clone(), proposal::due(draft, kind))).collect()
}

/// The keep that a map asks for, on its own tiles or near them.
pub(in crate::plan) fn site_keep(board: &mut Board, draft: &mut Draft, block: &Block, origin: Origin) {
    squares::centre(board, draft);
    let near = block.rect.centre();
    let ring = board.ring(near);
    let merit = |board: &Board, _: &Extent, rect: Rect| {
        if board.ring(rect.centre()) == ring { Some(-rect.centre().distance(near)) } else { None }
    };

    let brief = draft.brief;
    for (radius, origin) in [(6.0, origin), (40.0, Origin::Repair)] {
        let mut keeps = brief.catalogue.kinds.iter().rev().filter(|kind| kind.stands == Stands::Keep);
        if keeps.any(|kind| site_kind(board, draft, kind, Search { near, radius, merit: &merit, origin })) {
            draft.counts.tally(block.level.as_deref());
            return;
        }
    }
    draft.repairs.lots_dropped += 1;
}

/// What stands on the square, and a castle on the high ground.
pub(in crate::plan) fn site_landmarks(board: &mut Board, draft: &mut Draft) {
    let (centre, radius) = (draft.charter.seat.centre, draft.radius());
    let ring = board.ring(centre);
    let nearness = |board: &Board, _: &Extent, rect: Rect| {
        if board.ring(rect.centre()) == ring { Some(-0.3 * rect.nearest(centre).distance(centre)) } else { None }
    };
    let in_town = Search { near: centre, radius, merit: &nearness, origin: Origin::Rule };
    let mut plots = std::mem::take(&mut draft.wanted.landmarks);
    for kind in kinds_that_stand(draft, Stands::Square) {
        plots.sort_by_key(|plot| plot.area().abs_diff((kind.width[1] * kind.depth[1]) as usize));
        if site_on_a_plot(board, draft, &kind, &mut plots) {
            continue;
        }
        let by_the_square = Search { radius: 18.0 + kind.depth[1] as f32 * 0.7, ..in_town };
        if !site_kind(board, draft, &kind, by_the_square) && kind.width[0] > 12 {
            site_kind(board, draft, &kind, in_town);
        }
    }

    // A walled town's keep is its castle.
    if ring > 0 && draft.features.lots.iter().any(|lot| lot.content.stands() == Some(Stands::Keep)) {
        return;
    }
    let height = |board: &Board, _: &Extent, rect: Rect| {
        let from_centre = rect.centre().distance(centre);
        if from_centre > 0.45 * radius { Some(board.site.smooth[rect.centre()] + 0.06 * from_centre) } else { None }
    };
    for kind in kinds_that_stand(draft, Stands::Height) {
        site_kind(board, draft, &kind, Search { merit: &height, ..in_town });
    }
}

/// Mills, barns, works and the lighthouse, each where the land suggests it.
pub(in crate::plan) fn site_in_the_country(board: &mut Board, draft: &mut Draft) {
    use Stands::{Edge, Fields, Headland, River, Rock, Woods};
    let centre = draft.charter.seat.centre;
    let corners = draft.extent.bounds(Extent::COUNTRY, board.area()).corners();
    let country = 0.8 * corners.into_iter().map(|it| it.distance(centre)).fold(0.0, f32::max);
    let gates: Vec<Point> = draft.features.farms.iter().map(|farm| farm.gate).collect();

    let mut plots = std::mem::take(&mut draft.wanted.outlying);
    plots.sort_by_key(|plot| plot.centre().distance(centre) as i32);

    for stands in [Headland, River, Fields, Edge, Woods, Rock] {
        let merit =
            |board: &Board, extent: &Extent, rect: Rect| suitability(board, rect, stands, extent.reach(rect.centre()));
        for (number, kind) in kinds_that_stand(draft, stands).into_iter().enumerate() {
            let (near, radius) = match (stands, draft.features.quay()) {
                (Headland, Some(quay)) => (quay, 60.0),
                (Fields, _) if !gates.is_empty() => {
                    (gates[Draw::Fields.seed(draft.charter.seed, &[number]) as usize % gates.len()], 30.0)
                }
                (Headland | Fields, _) => continue,
                _ => (centre, country),
            };
            let may_take_a_plot = matches!(stands, Fields | Edge) && !kind.is_yard();
            if !may_take_a_plot || !site_on_a_plot(board, draft, &kind, &mut plots) {
                site_kind(board, draft, &kind, Search { near, radius, merit: &merit, origin: Origin::Rule });
            }
        }
    }
}

fn suitability(board: &Board, rect: Rect, stands: Stands, reach: f32) -> Option<f32> {
    let (middle, column) = (rect.centre(), board.column(rect.centre()));
    let height = 0.3 * board.site.smooth[middle];
    let is_out_of_town = reach > 0.95 && board.ring(middle) == 0;
    // Of sixteen columns in a circle `out` from its walls.
    let count = |out: i32, has: &dyn Fn(Column) -> bool| {
        let radius = (rect.width().max(rect.depth()) / 2 + out) as f32;
        let circle = (0..16).filter_map(|turn| board.site.column(middle.radial(turn as f32 * TAU / 16.0, radius)));
        circle.filter(|it| has(*it)).count() as f32
    };

    let (suits, merit) = match stands {
        Stands::Headland => {
            let sea = count(9, &|it| it.water == Some(Water::Sea));
            (sea >= 5.0 && !column.is_wet(), 1.5 * sea)
        }
        Stands::River => {
            let wet = rect.corners().into_iter().filter(|it| board.column(*it).water == Some(Water::River)).count();
            (wet == 2 && !column.is_wet() && reach < Extent::COUNTRY, -4.0 * reach)
        }
        Stands::Woods => {
            let trees = count(5, &|it| it.is_wooded);
            (trees >= 7.0 && is_out_of_town, trees)
        }
        Stands::Rock => {
            let rock = count(3, &|it| it.ground >= column.ground + 4);
            (rock >= 3.0 && is_out_of_town, rock)
        }
        Stands::Edge => (is_out_of_town && reach < 1.4, height - 6.0 * reach),
        Stands::Fields | Stands::Street | Stands::Square | Stands::Height | Stands::Keep => {
            (board.ring(middle) == 0, height)
        }
    };
    if suits { Some(merit) } else { None }
}
