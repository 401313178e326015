//! Town walls. `ring` draws one for the ground, and this file claims it, or adopts one from a map's tiles. Only main
//! roads may cross a wall, so its gates come where they arrive. `works` then adds the gate towers, the moat and the
//! walkway's heights.

mod ring;
pub(super) mod works;

use std::f32::consts::PI;

use super::board::{Board, Claim, Zone};
use super::claims;
use super::demand::Demand;
use super::draft::Draft;
use super::features::{Features, Origin, Tower, Wall};
use super::shape::{self, patches};
use super::siting::{Extent, MOST_SEATS};
use super::tiling::Block;
use crate::base::{Error, Result, seed};
use crate::generate::mchamr::{Node, Part};
use crate::site::{Point, Rect};

/// A ring encloses this share of what an open town would cover, since it is built more tightly.
const WALLED_SHARE: f32 = 0.85;
/// A smaller ring would hold nothing.
const LEAST_RADIUS: f32 = 12.0;
const TOWER_RADIUS: i32 = 3;

/// The rings that have been drawn for one node.
struct Rings {
    centres: Vec<Point>,
    radius: f32,
    /// What each was to enclose.
    columns: f32,
    /// The rings and the farmland around them.
    covered: Rect,
}

/// Draws the rings of a place whose recipe asks for them, and ends it at them. Returns the area for its solver.
pub(super) fn wall_the_place(board: &mut Board, draft: &mut Draft, node: &Node) -> Result<Rect> {
    let area = board.area();
    let Some(demand) = Demand::of(node) else { return Ok(area) };
    if let Some(walled) = end_at_given_walls(board, draft) {
        return Ok(walled.grown(demand.belt(draft.radius())).clipped(area));
    }

    let budget = draft.charter.budget;
    let share = WALLED_SHARE * budget * libm::powf(budget / 10_000.0, 0.4).max(1.0);
    let rings = draw_rings(board, draft, &demand, area, draft.charter.seat.centre, share)?;

    if let Some(first) = rings.centres.first() {
        draft.charter.seat.centre = *first;
    }
    draft.extent = Extent::within_walls(board, &rings.centres, rings.radius);
    draft.charter.budget = rings.columns * rings.centres.len() as f32;
    Ok(rings.covered)
}

/// Ends a place at the walls that were drawn around its centre, if any were. Returns the box around them.
pub(super) fn end_at_given_walls(board: &Board, draft: &mut Draft) -> Option<Rect> {
    let centre = draft.charter.seat.centre;
    if !draft.has_given_walls() || board.ring(centre) == 0 {
        return None;
    }
    let inside: Vec<Point> = board.area().points().filter(|point| board.ring(*point) > 0).collect();
    draft.charter.budget = inside.len() as f32;
    draft.extent = Extent::within_walls(board, &[centre], draft.radius());
    Rect::enclosing(inside)
}

/// The same as [`wall_the_place`] for a part of a place, such as a citadel.
pub(super) fn wall_a_quarter(board: &mut Board, draft: &mut Draft, node: &Node, area: Rect) -> Result<Rect> {
    let Some(demand) = Demand::of(node) else { return Ok(area) };
    Ok(draw_rings(board, draft, &demand, area, area.centre(), 0.55 * area.area() as f32)?.covered)
}

/// Rings that enclose about `share` columns between them, or more if the counts need it.
fn draw_rings(
    board: &mut Board,
    draft: &mut Draft,
    demand: &Demand,
    area: Rect,
    heart: Point,
    share: f32,
) -> Result<Rings> {
    let [fewest, most] = demand.rings;
    let (width, depth) = (area.width(), area.depth());
    if fewest as usize > MOST_SEATS {
        return Err(Error::too_large(format!("{fewest} rings of wall are more than the limit of {MOST_SEATS}")));
    }
    if (width.min(depth) as f32) < 2.0 * LEAST_RADIUS {
        return Err(Error::impossible(format!(
            "a ring of wall needs a width of {} blocks, and its ground is {width}x{depth}; give a larger size",
            2.0 * LEAST_RADIUS
        )));
    }

    let columns = (share / most.max(1) as f32).max(demand.inside()) * 1.25f32.powi(draft.charter.shortfalls as i32);
    let radius = (columns / PI).sqrt().min(width.min(depth) as f32 * 0.5);
    let mut centres = vec![heart];
    if most != 1 {
        // Several rings are spread over the site, so none can have its middle.
        let seats = draft.prospect.seats(board.site, radius * 1.2, radius * 2.4, -0.5, draft.charter.seed);
        let inner = area.grown(-(radius * 0.7) as i32);
        centres = seats.iter().map(|seat| seat.centre).filter(|it| inner.contains(*it)).take(most as usize).collect();
    }
    if centres.len() < fewest as usize || radius < LEAST_RADIUS {
        return Err(Error::impossible(format!(
            "there is room for only {} of {fewest} rings of wall in {width}x{depth}; give a larger size",
            if radius < LEAST_RADIUS { 0 } else { centres.len() }
        )));
    }

    let mut covered = centres.first().map_or(area, |centre| centre.around(0));
    for centre in &centres {
        let course = ring::draw(board, *centre, radius, area, seed::derive(draft.charter.seed, &centre.key()));
        for bend in &course {
            covered = covered.union(bend.around(demand.belt(radius)));
        }
        let towers = round_towers(board, &course);
        add(board, &mut draft.features, Wall { towers, ..Wall::new(course, false, Origin::Rule) });
    }
    Ok(Rings { centres, radius, columns, covered: covered.clipped(area) })
}

/// One at each of these bends that has room for it.
pub(super) fn round_towers(board: &Board, bends: &[Point]) -> Vec<Tower> {
    let is_sound = |point: Point| board.site.column(point).is_some_and(|it| !it.is_closed());
    let footprints = bends.iter().map(|bend| bend.around(TOWER_RADIUS)).filter(|it| it.points().all(is_sound));
    footprints.map(|footprint| Tower { footprint, floor: 0, is_round: true }).collect()
}

pub(super) fn add(board: &mut Board, features: &mut Features, mut wall: Wall) {
    claims::wall(board, &wall, features.walls.len());
    wall.walkway = claims::walkway(board, &wall);
    features.walls.push(wall);
}

/// Makes walls of the wall, tower and gate tiles of a map, and notes where it has a moat.
pub(super) fn adopt_tiled_walls(board: &mut Board, features: &mut Features, blocks: &[Block]) {
    let rects = |parts: &'static [Part]| {
        blocks.iter().filter(|it| it.part().is_some_and(|part| parts.contains(&part))).map(|it| it.rect)
    };
    for mut body in patches(rects(&[Part::Wall, Part::Tower, Part::Gate]).flat_map(Rect::points).collect()) {
        body.sort_unstable();
        let towers = rects(&[Part::Tower]).filter(|rect| body.binary_search(&rect.min).is_ok());
        let towers = towers.map(|footprint| Tower { footprint, floor: 0, is_round: false }).collect();
        let course = shape::around(&body);
        add(board, features, Wall { towers, body, ..Wall::new(course, false, Origin::Map) });
    }
    for rect in rects(&[Part::Moat, Part::Bridge]) {
        board.set_zone(rect, Zone::Moat);
    }

    // A gate is open over its whole width, even under the battlements of the towers beside it.
    for gate in rects(&[Part::Gate]) {
        board.set_zone(gate.grown(1), Zone::Gate);
        for point in gate.grown(1).points() {
            let is_in_line =
                (gate.min.x..=gate.max.x).contains(&point.x) || (gate.min.z..=gate.max.z).contains(&point.z);
            if board.claim(point) == Claim::Tower && is_in_line && rects(&[Part::Tower]).all(|it| !it.contains(point)) {
                board.spots[point].claim = Claim::Wall;
            }
        }
    }
}
