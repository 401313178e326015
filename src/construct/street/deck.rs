//! Ways over water: stone bridges on piers, quays, and planks on posts. And rails wherever one could fall.

use rustc_hash::FxHashMap;

use crate::catalogue::{Role, Shape};
use crate::construct::land::Land;
use crate::plan::{Claim, Plan, Rank, StretchKind, Surface};
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos};

/// From one pier of a bridge to the next, in blocks of its course.
const ARCH: usize = 8;
const POST_SPACING: i32 = 4;
/// A quay is filled with stone down to a bed this deep.
const DEEPEST_QUAY: i32 = 9;
/// A fall of this many blocks gets a rail.
const DROP: i32 = 3;

/// What is under one column of a stone bridge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bearing {
    Pier,
    /// The foot of an arch, whose pier lies this way.
    Haunch(Direction),
    Span,
}

/// The columns of the streets' bridges and of their parapets.
pub(super) fn stone_bridges(plan: &Plan) -> FxHashMap<Point, Bearing> {
    let mut bearings = FxHashMap::default();
    for street in plan.streets().iter().filter(|street| street.rank > Rank::Path) {
        for stretch in street.stretches.iter().filter(|it| it.kind == StretchKind::Bridge) {
            let course = &street.course[stretch.first..=stretch.last];
            let along = Point::of(course[0]).towards(Point::of(course[course.len() - 1]));
            let middle = Point::of(course[course.len() / 2]);
            for point in course.iter().flat_map(|pos| Point::of(*pos).around(street.width / 2 + 1).points()) {
                let ahead = (point.x - middle.x) * along.offset().x + (point.z - middle.z) * along.offset().z;
                let bearing = match ahead.rem_euclid(ARCH as i32) as usize {
                    at if at == ARCH / 2 => Bearing::Pier,
                    at if at + 1 == ARCH / 2 => Bearing::Haunch(along),
                    at if at == ARCH / 2 + 1 => Bearing::Haunch(along.opposite()),
                    _ => Bearing::Span,
                };
                bearings.insert(point, bearing);
            }
        }
    }
    bearings
}

/// Carries one column of a way over water. Returns whether it is of stone.
pub(super) fn span(land: &mut Land, deck: Pos, surface: Surface, bearing: Option<Bearing>) -> bool {
    let point = Point::of(deck);
    let palette = land.civic(point);
    let column = land.column(point);
    for y in column.surface + 1..deck.y {
        land.clear(point.at(y));
    }

    if let Some(bearing) = bearing
        && surface != Surface::Pier
    {
        land.set(deck, palette[Role::Paving].at(deck));
        bear(land, deck, bearing);
        return true;
    }
    let is_quay = surface == Surface::Paving && column.shore <= 1 && column.surface - column.ground <= DEEPEST_QUAY;
    if is_quay {
        land.fill(point, column.ground + 1, deck.y, &palette[Role::Masonry]);
        land.ground[point] = deck.y;
        return true;
    }

    land.set(deck, palette[Role::Wood].block());
    let is_edge = point.neighbours().into_iter().any(|it| land.way(it).is_none());
    if is_edge && (point.x + point.z).rem_euclid(POST_SPACING) == 0 {
        for y in column.ground + 1..=deck.y {
            land.set(point.at(y), palette[Role::Frame].beam(Direction::Up));
        }
    }
    false
}

fn bear(land: &mut Land, deck: Pos, bearing: Bearing) {
    let point = Point::of(deck);
    let masonry = &land.civic(point)[Role::Masonry];
    let column = land.column(point);
    match bearing {
        Bearing::Pier => land.fill(point, column.ground + 1, deck.y - 1, masonry),
        Bearing::Haunch(pier) if deck.y - 1 > column.surface => land.set(deck.up(-1), &masonry.corbel(pier)),
        _ => {}
    }
}

/// Parapets on the bridges, fences above drops, and mooring posts and a ladder on each pier.
pub(in crate::construct) fn rail(land: &mut Land) {
    let plan = land.plan;
    let bridges = stone_bridges(plan);
    for point in verges(land) {
        rail_verge(land, point, bridges.get(&point).copied());
    }

    for street in plan.streets() {
        if let [_, .., end] = street.course[..]
            && land.claim(Point::of(end)) == Claim::Way(Surface::Pier)
        {
            fit_out_pier(land, &street.course);
        }
    }
}

/// The unbuilt columns that touch a way.
fn verges(land: &Land) -> Vec<Point> {
    let is_verge =
        |it: &Point| matches!(land.claim(*it), Claim::Free | Claim::Moat) && land.site.area().grown(-1).contains(*it);
    let mut verges = land.site.area().gather(|point, found| {
        if land.way(point).is_some() {
            found.extend(point.around(1).points().filter(is_verge));
        }
    });
    verges.sort_unstable();
    verges.dedup();
    verges
}

fn rail_verge(land: &mut Land, point: Point, bearing: Option<Bearing>) {
    let ways = point.around(1).points().filter_map(|it| Some((land.way(it)?, land.claim(it))));
    let Some((y, claim)) = ways.max_by_key(|(y, _)| *y) else { return };
    let pos = point.at(y);
    let column = land.column(point);
    let below = if column.is_wet() { land.ground[point].max(column.surface) } else { land.ground[point] };
    if !land.is_open(pos) || !land.is_open(pos.up(1)) || y <= below {
        return;
    }

    let palette = land.civic(point);
    if let Some(bearing) = bearing
        && column.is_wet()
        && claim != Claim::Way(Surface::Pier)
    {
        land.set(pos, palette[Role::Masonry].at(pos));
        land.set(pos.up(1), palette[Role::Masonry].shaped(Shape::Wall));
        bear(land, pos, bearing);
        land.occupy([point]);
    } else if y - below >= DROP || land.claim(point) == Claim::Moat {
        super::drops::fence_over(land, pos);
        land.occupy([point]);
    }
}

fn fit_out_pier(land: &mut Land, course: &[Pos]) {
    let end = course[course.len() - 1];
    let out = Point::of(course[0]).towards(Point::of(end));
    let palette = land.civic(Point::of(end));

    // Mooring posts on both sides, with lanterns on the last.
    for middle in course.iter().rev().step_by(POST_SPACING as usize) {
        for aside in [-2, 2] {
            let pos = *middle + out.turned(1).offset() * aside;
            let point = Point::of(pos);
            let is_free = land.claim(point) != Claim::Lot && land.way(point).is_none() && land.is_open(pos);
            if !is_free || !land.column(point).is_wet() {
                continue;
            }

            for y in land.column(point).ground + 1..=pos.y + 1 {
                land.set(point.at(y), palette[Role::Frame].beam(Direction::Up));
            }
            if Point::of(end).distance(point) < 3.0 {
                land.set(pos.up(2), palette[Role::Lamp].block());
            } else {
                land.set(pos.up(2), palette[Role::Wood].shaped(Shape::Slab));
            }
            land.occupy([point]);
        }
    }

    // A swimmer climbs out here.
    let foot = end.step(out);
    if land.is_open(foot) && land.get(foot.up(-1)).short_name() == "water" {
        let ladder = BlockState::named("ladder").with("facing", out.name());
        land.set(end.up(-1), palette[Role::Wood].block());
        land.set(foot.up(-1), &ladder.with("waterlogged", "true"));
        land.set(foot, &ladder);
        land.occupy([Point::of(foot)]);
    }
}
