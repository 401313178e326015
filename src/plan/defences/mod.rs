//! Town walls. `ring` draws one for the ground, and this file claims it, or adopts one from a map's tiles. Only main
//! roads may cross a wall, so its gates come where they arrive. `works` then adds the gate towers, the moat and the
//! walkway's heights.

mod ring;
mod works;

use std::collections::BTreeSet;
use std::f32::consts::PI;

use super::board::{Claim, Zone};
use super::demand::Demand;
use super::districts::patches;
use super::planner::Planner;
use super::siting::{Extent, MOST_SEATS};
use super::tiling::Block;
use super::{Tower, Wall, outline};
use crate::base::{Error, Result, seed};
use crate::generate::mchamr::{Node, Part};
use crate::grid::flood;
use crate::site::{Field, Point, Rect};

/// A ring encloses this share of what an open town would cover, since it is built more tightly.
const WALLED_SHARE: f32 = 0.85;
/// A smaller ring would hold nothing.
const LEAST_RADIUS: f32 = 12.0;
const TOWER_RADIUS: i32 = 3;

impl Planner<'_> {
    /// Draws the rings of a recipe that asks for them. Returns the area that its solver is to fill.
    pub(super) fn draw_rings(&mut self, node: &Node, area: Rect, is_root: bool) -> Result<Option<Rect>> {
        let Some(demand) = Demand::of(node) else { return Ok(None) };
        let [fewest, most] = demand.rings;
        if fewest as usize > MOST_SEATS {
            return Err(Error::too_large(format!("{fewest} rings of wall are more than the limit of {MOST_SEATS}")));
        }
        let (width, depth) = (area.width(), area.depth());
        if (width.min(depth) as f32) < 2.0 * LEAST_RADIUS {
            return Err(Error::impossible(format!(
                "a ring of wall needs a width of {} blocks, and its ground is {width}x{depth}; give a larger size",
                2.0 * LEAST_RADIUS
            )));
        }

        let share = if is_root {
            WALLED_SHARE * self.budget * libm::powf(self.budget / 10_000.0, 0.4).max(1.0)
        } else {
            0.55 * area.area() as f32
        };
        let columns = (share / most.max(1) as f32).max(demand.inside()) * 1.25f32.powi(self.shortfalls as i32);
        let radius = (columns / PI).sqrt().min(width.min(depth) as f32 * 0.5);
        let mut centres = vec![if is_root { self.seat.centre } else { area.centre() }];
        if most != 1 {
            // Several rings are spread over the site, so none can have its middle.
            let seats = self.prospect.seats(self.board.site, radius * 1.2, radius * 2.4, -0.5, self.seed);
            let inner = area.grown(-(radius * 0.7) as i32);
            centres =
                seats.iter().map(|seat| seat.centre).filter(|it| inner.contains(*it)).take(most as usize).collect();
        }
        if centres.len() < fewest as usize || radius < LEAST_RADIUS {
            return Err(Error::impossible(format!(
                "there is room for only {} of {fewest} rings of wall in {width}x{depth}; give a larger size",
                if radius < LEAST_RADIUS { 0 } else { centres.len() }
            )));
        }
        let mut covered = centres.first().map_or(area, |centre| centre.around(0));
        for centre in &centres {
            let course = ring::draw(&self.board, *centre, radius, area, seed::derive(self.seed, &centre.key()));
            covered = course.iter().fold(covered, |covered, bend| covered.union(bend.around(demand.belt(radius))));
            self.claim_ring(course);
        }
        if is_root {
            self.seat.centre = centres.first().copied().unwrap_or(self.seat.centre);
            self.extent = Extent::within_walls(&self.board, &centres, radius);
            self.budget = columns * centres.len() as f32;
        }
        Ok(Some(covered.clipped(area)))
    }

    fn claim_ring(&mut self, course: Vec<Point>) {
        let stretches = course.iter().zip(course.iter().cycle().skip(1));
        let line: Vec<Point> = stretches.flat_map(|(from, to)| from.line_to(*to)).collect();
        let body = line.iter().flat_map(|point| point.around(1).points()).collect();
        let towers = course.iter().map(|bend| Tower { footprint: bend.around(TOWER_RADIUS), floor: 0, is_round: true });
        let is_sound = |tower: &Tower| {
            tower.footprint.points().all(|it| self.board.site.column(it).is_some_and(|it| !it.is_closed()))
        };
        let towers = towers.filter(is_sound).collect();
        self.claim_wall(course, body, towers);
    }

    /// Makes walls of the wall, tower and gate tiles of a map, and notes where it has a moat.
    pub(super) fn adopt_tiled_walls(&mut self, blocks: &[Block]) {
        let rects = |parts: &'static [Part]| {
            blocks.iter().filter(|it| it.part().is_some_and(|part| parts.contains(&part))).map(|it| it.rect)
        };
        for body in patches(rects(&[Part::Wall, Part::Tower, Part::Gate]).flat_map(Rect::points).collect()) {
            let course = outline::around(&body);
            let body: BTreeSet<Point> = body.into_iter().collect();
            let towers = rects(&[Part::Tower]).filter(|rect| body.contains(&rect.min));
            let towers = towers.map(|footprint| Tower { footprint, floor: 0, is_round: false }).collect();
            self.claim_wall(course, body, towers);
        }
        for rect in rects(&[Part::Moat, Part::Bridge]) {
            self.board.set_zone(rect, Zone::Moat);
        }
        for gate in rects(&[Part::Gate]) {
            self.board.set_zone(gate.grown(1), Zone::Gate);
            for point in gate.grown(1).clipped(self.board.site.area()).points() {
                let spot = &mut self.board.spots[point];
                let is_in_line =
                    (gate.min.x..=gate.max.x).contains(&point.x) || (gate.min.z..=gate.max.z).contains(&point.z);
                if spot.claim == Claim::Tower && is_in_line && rects(&[Part::Tower]).all(|it| !it.contains(point)) {
                    spot.claim = Claim::Wall;
                }
            }
        }
    }

    fn claim_wall(&mut self, course: Vec<Point>, mut body: BTreeSet<Point>, towers: Vec<Tower>) {
        let (board, number) = (&mut self.board, (self.walls.len() % 255) as u8 + 1);
        let area = board.site.area();
        for tower in &towers {
            board.take(tower.cells().flat_map(|cell| cell.around(1).points()), Claim::Tower);
        }
        let band: Vec<Point> = body.iter().flat_map(|cell| cell.around(1).points()).collect();
        let Some(rect) = Rect::enclosing(band.iter().copied()).map(|rect| rect.grown(1)) else { return };
        let mut is_inside = Field::from_fn(rect, |_| true);
        for point in &band {
            is_inside[*point] = false;
        }
        flood(rect.min, |point, outside| {
            if is_inside.get(point) == Some(&true) {
                is_inside[point] = false;
                outside.extend(point.neighbours());
            }
        });
        for point in rect.clipped(area).points().filter(|point| is_inside[*point]) {
            (board.spots[point].ring, board.spots[point].zone) = (number, Zone::Yard);
        }
        board.take(band, Claim::Wall);
        // What people have built stays, and the wall ends at it on both sides.
        body.retain(|cell| {
            area.grown(-1).contains(*cell) && cell.around(1).points().all(|it| !board.column(it).is_closed())
        });
        let walkway = body.into_iter().map(|cell| cell.at(0)).collect();
        self.walls.push(Wall { course, towers, gates: Vec::new(), walkway, moat: Vec::new() });
    }
}
