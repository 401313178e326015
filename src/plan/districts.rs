//! The parts of a place. Each has a heart, and every column belongs to the nearest.

use rustc_hash::FxHashSet;

use super::planner::Planner;
use super::siting::{CELL, cell_of, columns_of};
use super::{Content, District, Purpose, SquareKind, outline};
use crate::catalogue::Stands;
use crate::grid::flood;
use crate::site::Point;

/// A district for about this many houses.
const HOUSES_IN_A_DISTRICT: usize = 26;
/// One district in this many is given to crafts.
const CRAFT_ONE_IN: usize = 3;

impl Planner<'_> {
    pub(super) fn divide_into_districts(&mut self) {
        let mut hearts = vec![(self.seat.centre, if self.is_village() { Purpose::Hamlet } else { Purpose::Centre })];
        let quay = self.squares[self.start.squares..].iter().find(|square| square.kind == SquareKind::Quay);
        hearts.extend(quay.map(|quay| (Point::of(quay.middle), Purpose::Harbour)));
        let is_castle = |content: &Content| matches!(content, Content::Kind(kind) if kind.stands == Stands::Height);
        let castle = self.lots[self.start.lots..].iter().find(|lot| is_castle(&lot.content));
        hearts.extend(castle.map(|lot| (lot.footprint.centre(), Purpose::Castle)));
        let area = self.board.site.area();
        let spots: Vec<Point> = self.extent.cells(0.8).map(|cell| area.nearest(columns_of(cell).centre())).collect();
        for number in 0..if self.is_village() { 0 } else { (self.size() / HOUSES_IN_A_DISTRICT).max(2) } {
            let remoteness = |spot: &&Point| hearts.iter().map(|(heart, _)| heart.distance(**spot) as i32).min();
            let Some(&heart) = spots.iter().filter(|it| !self.board.column(**it).is_wet()).max_by_key(remoteness)
            else {
                break;
            };
            hearts.push((heart, if number % CRAFT_ONE_IN == 1 { Purpose::Craft } else { Purpose::Residential }));
        }
        for (heart, purpose) in hearts {
            self.districts.push(District {
                name: String::new(),
                purpose,
                outline: Vec::new(),
                place: self.places.len(),
                heart,
            });
        }
    }

    /// The index of a column's district, in the place that is being planned.
    pub(super) fn district_at(&self, point: Point) -> usize {
        let distance = |index: &usize| {
            let district = &self.districts[*index];
            // The centre is the largest, and a castle's precinct the smallest.
            let scale = match district.purpose {
                Purpose::Centre => 0.75,
                Purpose::Castle | Purpose::Harbour => 1.15,
                _ => 1.0,
            };
            (8.0 * scale * district.heart.distance(point)) as i32
        };
        (self.start.districts..self.districts.len()).min_by_key(distance).unwrap_or(0)
    }

    /// Gives the place's lots their districts and the districts their outlines, and adds its farmland.
    pub(super) fn outline_districts(&mut self) {
        if self.districts.len() == self.start.districts {
            self.divide_into_districts();
        }
        let mut cells = vec![Vec::new(); self.districts.len()];
        for cell in self.extent.cells(1.0) {
            cells[self.district_at(columns_of(cell).centre())].push(cell);
        }
        for index in self.start.lots..self.lots.len() {
            self.lots[index].district = self.district_at(self.lots[index].footprint.centre());
        }
        for (index, own) in cells.into_iter().enumerate().skip(self.start.districts) {
            let largest = patches(own).into_iter().max_by_key(Vec::len);
            self.districts[index].outline =
                self.outline_of(&largest.unwrap_or(vec![cell_of(self.districts[index].heart)]));
        }
        let is_ours = |gate: Point| {
            self.districts.iter().all(|it| it.purpose != Purpose::Farmland) || self.extent.reach(gate).is_finite()
        };
        let fields = self.farms.iter().filter(|farm| is_ours(farm.gate)).flat_map(|farm| &farm.cells);
        let around_fields = fields.step_by(3).flat_map(|column| cell_of(*column).around(1).points());
        for patch in patches(around_fields.filter(|cell| self.extent.reach(columns_of(*cell).centre()) > 1.0).collect())
        {
            let (outline, heart) = (self.outline_of(&patch), columns_of(patch[patch.len() / 2]).centre());
            if patch.len() > 24 {
                self.districts.push(District {
                    name: String::new(),
                    purpose: Purpose::Farmland,
                    outline,
                    place: self.places.len(),
                    heart,
                });
            }
        }
    }

    fn outline_of(&self, cells: &[Point]) -> Vec<Point> {
        let mut corners = self.board.site.area();
        corners.max = corners.max.plus(1, 1);
        outline::around(cells).into_iter().map(|it| corners.nearest(Point::new(it.x * CELL, it.z * CELL))).collect()
    }
}

/// The pieces that these cells fall into.
pub(super) fn patches(mut cells: Vec<Point>) -> Vec<Vec<Point>> {
    let mut left: FxHashSet<Point> = FxHashSet::default();
    cells.retain(|cell| left.insert(*cell));
    cells.sort_unstable();
    let mut patches = Vec::new();
    for first in cells {
        if left.remove(&first) {
            patches.push(flood(first, |cell, patch| {
                patch.extend(cell.neighbours().into_iter().filter(|it| left.remove(it)))
            }));
        }
    }
    patches
}
