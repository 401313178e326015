//! The courses of the streets, as one network with a way out of the site.

use super::route::{STEP, route};
use crate::construct::land::{Claim, Land, Surface};
use crate::generate::plan::{Part, Plan, Street};
use crate::grid::flood;
use crate::site::{Field, Point};

/// Claims the plan's streets, joins their pieces and drops those that cannot be joined.
/// Returns the road out, from the edge of the site inwards.
pub(in crate::construct) fn lay_out(land: &mut Land, plan: &Plan) -> Vec<Point> {
    for &Street { ends: [from, to], half_width } in &plan.streets {
        let length = from.distance(to).max(1.0);
        let off_line = |point: Point| {
            let cross = (point.x - from.x) * (to.z - from.z) - (point.z - from.z) * (to.x - from.x);
            (cross.abs() as f32 / length * 5.0) as u32
        };
        let limit = (length as u32 + 6) * STEP * 8;
        let near = |end: Point| {
            end.around(2)
                .points()
                .filter(|it| land.claim(*it) != Claim::Solid)
                .min_by_key(|it| (it.distance(end) * 4.0) as u32)
        };
        if let (Some(from), Some(to)) = (near(from), near(to))
            && let Some(course) = route(land, &[from], |point| point == to, off_line, limit)
        {
            widen(land, &course, half_width, Surface::Street);
        }
    }
    if land.claim(plan.centre) != Claim::Solid && pieces(land).is_empty() {
        widen(land, &[plan.centre], 1, Surface::Street);
    }
    join_pieces(land);
    // Each gate near the edge of the site gets a road of its own.
    for bridge in plan.lots.iter().filter(|lot| lot.part() == Some(Part::Bridge)) {
        lead_out(land, &[bridge.rect.centre()], 60 * STEP);
    }
    let area = land.site.area();
    let to_edge = |point: &Point| {
        (point.x - area.min.x).min(area.max.x - point.x).min(point.z - area.min.z).min(area.max.z - point.z)
    };
    let mut roads: Vec<Point> = area.points().filter(|point| land.is_road(*point)).collect();
    // Searching from the whole of a large city would be slow, and from its middle pointless.
    let outermost = roads.iter().map(to_edge).min().unwrap_or(0);
    roads.retain(|point| to_edge(point) <= outermost + 100);
    let road_out = lead_out(land, &roads, u32::MAX / 2);
    join_pieces(land);
    road_out
}

fn widen(land: &mut Land, course: &[Point], half_width: i32, surface: Surface) {
    for &middle in course {
        let trespasses = land.claim(middle) == Claim::Planned;
        for point in middle.around(half_width).points() {
            // A corner that touches the road only at its tip would be a piece of its own.
            let attached = || {
                point == middle
                    || [Point::new(point.x, middle.z), Point::new(middle.x, point.z)]
                        .iter()
                        .any(|it| land.claim(*it) != Claim::Solid)
            };
            match land.claim(point) {
                Claim::Road(old) => land.claims[point] = Claim::Road(old.max(surface)),
                Claim::Solid => {}
                claim if point == middle || (attached() && (claim == Claim::Open || trespasses)) => {
                    land.claims[point] = Claim::Road(surface)
                }
                _ => {}
            }
        }
    }
}

/// The connected pieces of road, largest first.
fn pieces(land: &Land) -> Vec<Vec<Point>> {
    let mut seen = Field::from_fn(land.site.area(), |point| !land.is_road(point));
    let mut pieces = Vec::new();
    for start in land.site.area().points() {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        pieces.push(flood(start, |point, piece| {
            let roads = point.neighbours().into_iter().filter(|it| land.is_road(*it));
            piece.extend(roads.filter(|it| !std::mem::replace(&mut seen[*it], true)));
        }));
    }
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
    pieces
}

fn join_pieces(land: &mut Land) {
    /// Smaller pieces are slivers at the side of a street, not streets.
    const SLIVER: usize = 6;
    // Each round joins every piece to its nearest, which at least halves their number.
    loop {
        let (pieces, mut joined) = (pieces(land), false);
        let mut labels = Field::from_fn(land.site.area(), |_| u32::MAX);
        (0..).zip(&pieces).for_each(|(label, piece)| piece.iter().for_each(|point| labels[*point] = label));
        for (label, piece) in (0..).zip(&pieces).skip(1).filter(|(_, piece)| piece.len() >= SLIVER) {
            let is_other = |point: Point| {
                labels
                    .get(point)
                    .is_some_and(|&it| it != label && pieces.get(it as usize).is_some_and(|it| it.len() >= SLIVER))
            };
            if let Some(course) = route(land, piece, is_other, |_| 0, 400 * STEP) {
                widen(land, &course, 1, Surface::Street);
                joined = true;
            }
        }
        if !joined {
            return pieces.iter().skip(1).flatten().for_each(|point| land.claims[*point] = Claim::Open);
        }
    }
}

fn lead_out(land: &mut Land, starts: &[Point], limit: u32) -> Vec<Point> {
    let inside = land.site.area().grown(-2);
    let is_exit = |point: Point| !inside.contains(point) && !land.columns[point].is_wet();
    let course = route(land, starts, is_exit, |_| 0, limit).unwrap_or_default();
    widen(land, &course, 1, Surface::Street);
    course
}

/// Claims a footpath from `start` to the nearest road, if one is within about `reach` blocks.
pub(in crate::construct) fn lead_path(land: &mut Land, start: Point, reach: u32) -> bool {
    let course = route(land, &[start], |point| land.is_road(point), |_| 0, reach * STEP * 2);
    course.map(|course| widen(land, &course, 0, Surface::Path)).is_some()
}
