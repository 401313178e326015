//! The ground that each kind of building would choose: by the square, on a height, under a rock, facing a threat.

use std::f32::consts::TAU;
use std::sync::Arc;

use super::apart::{Search, site_kind};
use super::fit::Plot;
use super::{proposal, waterworks};
use crate::base::seed;
use crate::catalogue::{Feature, Kind, Stands};
use crate::plan::board::Board;
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::Origin;
use crate::plan::siting::Extent;
use crate::plan::tiling::Block;
use crate::plan::ways::squares;
use crate::site::{Column, Offer, Point, Rect, Water};

/// What each block of distance from where it is wanted takes from a plot's merit.
const STRAYING: f32 = 0.3;
/// What each block of height is worth to a building that is there for the view.
const OUTLOOK: f32 = 1.8;
/// Above the centre.
const LOWEST_SUMMIT: f32 = 8.0;

/// Sites one of a kind by its own rule. `number` tells it from the others of that kind.
pub(in crate::plan) fn site(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, number: usize) -> bool {
    match kind.stands {
        Stands::Square | Stands::Street => by_the_square(board, draft, kind),
        Stands::Height => on_a_height(board, draft, kind),
        Stands::Ring => on_the_old_line(board, draft, kind, number),
        Stands::Threat => facing_the_threat(board, draft, kind, number),
        Stands::Bridge => waterworks::bridge(board, draft, kind),
        Stands::Mole => waterworks::mole(board, draft, kind),
        // Only a map has a place for one.
        Stands::Keep => false,
        Stands::Headland
        | Stands::River
        | Stands::Fields
        | Stands::Edge
        | Stands::Woods
        | Stands::Rock
        | Stands::Summit => in_the_country(board, draft, kind, number),
    }
}

/// Sites a kind on the first of a map's `plots` that takes it, which is then used up.
fn site_on_a_plot(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, plots: &mut Vec<Rect>) -> bool {
    let built_on = plots.iter().position(|&ground| {
        let near = ground.centre();
        let is_within = |_: &Board, _: &Extent, plot: Plot| {
            let middle = plot.footprint.centre();
            if ground.contains(middle) { Some(-STRAYING * middle.distance(near)) } else { None }
        };
        let radius = ground.width().min(ground.depth()) as f32 / 2.0;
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
    let merit = |board: &Board, _: &Extent, plot: Plot| {
        let middle = plot.footprint.centre();
        if board.ring(middle) == ring { Some(-middle.distance(near)) } else { None }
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
    let mut plots = std::mem::take(&mut draft.wanted.landmarks);
    for kind in kinds_that_stand(draft, Stands::Square) {
        plots.sort_by_key(|plot| plot.area().abs_diff(kind.width[1] as usize * kind.depth[1] as usize));
        if !site_on_a_plot(board, draft, &kind, &mut plots) {
            by_the_square(board, draft, &kind);
        }
    }

    // A walled town's keep is its castle.
    let is_walled = board.ring(draft.charter.seat.centre) > 0;
    if is_walled && draft.features.lots.iter().any(|lot| lot.content.kind.stands == Stands::Keep) {
        return;
    }
    for kind in kinds_that_stand(draft, Stands::Height) {
        on_a_height(board, draft, &kind);
    }
}

/// Mills, barns, works and the lighthouse, each where the land suggests it.
pub(in crate::plan) fn site_in_the_country(board: &mut Board, draft: &mut Draft) {
    use Stands::{Bridge, Edge, Fields, Headland, Mole, River, Rock, Summit, Woods};
    let mut plots = std::mem::take(&mut draft.wanted.outlying);
    plots.sort_by_key(|plot| plot.centre().distance(draft.charter.seat.centre) as i32);

    for stands in [Bridge, Mole, Headland, River, Summit, Fields, Edge, Woods, Rock] {
        for (number, kind) in kinds_that_stand(draft, stands).into_iter().enumerate() {
            if stands == Fields && draft.features.farms.is_empty() {
                continue;
            }
            let may_take_a_plot = matches!(stands, Fields | Edge) && !kind.is_yard();
            if !may_take_a_plot || !site_on_a_plot(board, draft, &kind, &mut plots) {
                site(board, draft, &kind, number);
            }
        }
    }
}

fn by_the_square(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>) -> bool {
    /// A narrower building belongs on the square or nowhere.
    const LARGE: i32 = 12;
    let centre = draft.charter.seat.centre;
    let ring = board.ring(centre);
    let nearness = |board: &Board, _: &Extent, plot: Plot| {
        let is_inside = board.ring(plot.footprint.centre()) == ring;
        if is_inside { Some(-STRAYING * plot.footprint.nearest(centre).distance(centre)) } else { None }
    };

    let in_town = Search { near: centre, radius: draft.radius(), merit: &nearness, origin: Origin::Rule };
    let beside_it = Search { radius: 18.0 + kind.depth[1] as f32 * 0.7, ..in_town };
    site_kind(board, draft, kind, beside_it) || (kind.width[0] > LARGE && site_kind(board, draft, kind, in_town))
}

fn on_a_height(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>) -> bool {
    let (centre, radius) = (draft.charter.seat.centre, draft.radius());
    let height = |board: &Board, _: &Extent, plot: Plot| {
        let middle = plot.footprint.centre();
        let from_centre = middle.distance(centre);
        if from_centre > 0.35 * radius { Some(OUTLOOK * board.site.smooth[middle] + 0.03 * from_centre) } else { None }
    };
    site_kind(board, draft, kind, Search { near: centre, radius: 1.2 * radius, merit: &height, origin: Origin::Rule })
}

/// Several make one circle round the centre, each with its length along it.
fn on_the_old_line(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, number: usize) -> bool {
    /// In radians.
    const APART: f32 = 1.25;
    let (centre, out) = (draft.charter.seat.centre, 0.52 * draft.radius());
    let near = centre.radial(TAU * seed::fraction(draft.character.seed, &[]) + APART * number as f32, out);
    let on_the_line = |_: &Board, _: &Extent, plot: Plot| {
        let middle = plot.footprint.centre();
        let off_the_line = (middle.distance(centre) - out).abs();
        if plot.front == middle.towards(centre) && off_the_line < 5.0 { Some(-off_the_line) } else { None }
    };
    site_kind(board, draft, kind, Search { near, radius: 0.6 * out, merit: &on_the_line, origin: Origin::Rule })
}

/// Between the houses and the nearest threat, with its back to that. Several stand side by side.
fn facing_the_threat(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, number: usize) -> bool {
    /// From the middle of one to that of the next.
    const APART: f32 = 20.0;
    let centre = draft.charter.seat.centre;
    let Some(threat) = board.site.threats.iter().min_by_key(|it| it.at.distance(centre) as i32) else { return false };

    let out = (threat.reach + 8.0).max(threat.at.distance(centre) - 1.2 * draft.radius());
    let aside = if kind.is_yard() { [1.0, -1.0, 2.0, -2.0][number % 4] } else { 0.0 };
    let near = threat.at.radial(threat.at.angle_to(centre) + aside * APART / out, out);
    let on_guard = |_: &Board, _: &Extent, plot: Plot| {
        let middle = plot.footprint.centre();
        if plot.front == threat.at.towards(middle) { Some(-STRAYING * middle.distance(near)) } else { None }
    };
    site_kind(board, draft, kind, Search { near, radius: APART, merit: &on_guard, origin: Origin::Rule })
}

fn in_the_country(board: &mut Board, draft: &mut Draft, kind: &Arc<Kind>, number: usize) -> bool {
    let (centre, farms) = (draft.charter.seat.centre, &draft.features.farms);
    let corners = draft.extent.bounds(Extent::COUNTRY, board.area()).corners();
    let country = 0.8 * corners.into_iter().map(|it| it.distance(centre)).fold(0.0, f32::max);
    let has_its_light = kind.has(Feature::Beacon) && draft.features.lots.iter().any(|lot| lot.has(Feature::Beacon));
    let (near, radius) = match (kind.stands, draft.features.quay()) {
        (Stands::Headland, _) if has_its_light => return false,
        (Stands::Headland, Some(quay)) => (quay, 60.0),
        (Stands::Headland, None) => return false,
        (Stands::Fields, _) if !farms.is_empty() => {
            (farms[Draw::Fields.seed(draft.charter.seed, &[number]) as usize % farms.len()].gate, 30.0)
        }
        _ => (centre, country),
    };

    // A link of the chain keeps near the great work.
    let is_a_link = draft.character.chain.contains(&kind.name);
    let work = if is_a_link { draft.character.work.map(|index| draft.features.lots[index].doorstep) } else { None };
    let merit = |board: &Board, extent: &Extent, plot: Plot| {
        let middle = plot.footprint.centre();
        // What needs a summit is not built at the foot of one.
        if kind.needs == Some(Offer::Summit) && board.site.smooth[middle] < board.site.smooth[centre] + LOWEST_SUMMIT {
            return None;
        }
        let straying = work.map_or(0.0, |door| STRAYING * door.distance(middle));
        Some(suitability(board, plot.footprint, kind.stands, extent.reach(middle))? - straying)
    };
    site_kind(board, draft, kind, Search { near, radius, merit: &merit, origin: Origin::Rule })
}

fn suitability(board: &Board, rect: Rect, stands: Stands, reach: f32) -> Option<f32> {
    let (middle, column) = (rect.centre(), board.column(rect.centre()));
    let height = board.site.smooth[middle];
    let is_out_of_town = reach > 0.95 && board.ring(middle) == 0;
    // Of sixteen columns in a circle `out` from its walls.
    let count = |out: i32, has: &dyn Fn(Column) -> bool| {
        let radius = (rect.width().max(rect.depth()) / 2 + out) as f32;
        let circle = (0..16).map(|turn| middle.radial(turn as f32 * TAU / 16.0, radius));
        circle.filter_map(|it: Point| board.site.column(it)).filter(|it| has(*it)).count() as f32
    };

    let (suits, merit) = match stands {
        Stands::Headland => {
            let sea = count(9, &|it| it.water == Some(Water::Sea) && it.leads_out);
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
            (rock >= 2.0 && is_out_of_town, rock)
        }
        Stands::Summit => (reach > 0.5 && board.ring(middle) == 0, OUTLOOK * height - 3.0 * reach.min(2.5)),
        Stands::Edge => (is_out_of_town && reach < 1.4, 0.3 * height - 6.0 * reach),
        _ => (is_out_of_town || (board.ring(middle) == 0 && reach > 0.8), 0.3 * height),
    };
    if suits { Some(merit) } else { None }
}
