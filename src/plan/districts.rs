//! The parts of a place. Each has a heart, and every column belongs to the nearest.

use super::board::Board;
use super::draft::Draft;
use super::features::District;
use super::shape::{self, patches};
use super::siting::{CELL, cell_of, columns_of};
use crate::catalogue::{Purpose, Stands};
use crate::site::Point;

/// A district for about this many houses.
const HOUSES_IN_A_DISTRICT: usize = 26;
/// One district in this many is given to crafts.
const CRAFT_ONE_IN: usize = 3;
/// Fewer cells of farmland get no name.
const SMALLEST_FARMLAND: usize = 25;

pub(super) fn unnamed(purpose: Purpose, heart: Point) -> District {
    District { name: String::new(), purpose, outline: Vec::new(), place: 0, heart }
}

/// Gives a place its districts, unless it has them.
pub(super) fn divide(board: &Board, draft: &mut Draft) {
    if draft.features.districts.iter().any(|district| district.purpose != Purpose::Farmland) {
        return;
    }
    let (is_village, features) = (draft.charter.is_village, &draft.features);
    let first = if is_village { Purpose::Hamlet } else { Purpose::Centre };
    let mut districts = vec![unnamed(first, draft.charter.seat.centre)];
    if let Some(quay) = features.quay() {
        districts.push(unnamed(Purpose::Harbour, quay));
    }
    if let Some(castle) = features.lots.iter().find(|lot| lot.content.kind.stands == Stands::Height) {
        districts.push(unnamed(Purpose::Castle, castle.footprint.centre()));
    }

    // Each of the others is as far as it can be from those before it.
    let others = if is_village { 0 } else { (draft.size() / HOUSES_IN_A_DISTRICT).max(2) };
    let mut spots: Vec<Point> =
        draft.extent.cells(0.8).map(|cell| board.area().nearest(columns_of(cell).centre())).collect();
    spots.retain(|spot| !board.column(*spot).is_wet());
    for number in 0..others {
        let remoteness = |spot: &&Point| districts.iter().map(|it| it.heart.distance(**spot) as i32).min();
        let Some(&heart) = spots.iter().max_by_key(remoteness) else { break };
        let purpose = if number % CRAFT_ONE_IN == 1 { Purpose::Craft } else { Purpose::Residential };
        districts.push(unnamed(purpose, heart));
    }
    draft.features.districts.extend(districts);
}

/// The index of a column's district. Farmland is nobody's address.
pub(super) fn index_at(districts: &[District], point: Point) -> usize {
    let distance = |index: &usize| {
        let district = &districts[*index];
        // The centre is the largest, and a castle's precinct the smallest.
        let scale = match district.purpose {
            Purpose::Farmland => return i32::MAX,
            Purpose::Centre => 0.75,
            Purpose::Castle | Purpose::Harbour => 1.15,
            Purpose::Craft | Purpose::Residential | Purpose::Hamlet => 1.0,
        };
        (8.0 * scale * district.heart.distance(point)) as i32
    };
    (0..districts.len()).min_by_key(distance).unwrap_or(0)
}

/// Gives the districts their outlines, and adds the place's farmland.
pub(super) fn outline(board: &Board, draft: &mut Draft) {
    let districts = &mut draft.features.districts;
    let mut cells = vec![Vec::new(); districts.len()];
    for cell in draft.extent.cells(1.0) {
        cells[index_at(districts, columns_of(cell).centre())].push(cell);
    }
    for (district, own) in districts.iter_mut().zip(cells) {
        let largest = patches(own).into_iter().max_by_key(Vec::len);
        district.outline = outline_of(board, &largest.unwrap_or(vec![cell_of(district.heart)]));
    }

    let fields = draft.features.farms.iter().flat_map(|farm| &farm.cells);
    let mut farmland: Vec<Point> = fields.step_by(3).flat_map(|column| cell_of(*column).around(1).points()).collect();
    farmland.retain(|cell| columns_of(*cell).clipped(board.area()).area() > 0);
    farmland.retain(|cell| draft.extent.reach(columns_of(*cell).centre()) > 1.0);
    for patch in patches(farmland).into_iter().filter(|patch| patch.len() >= SMALLEST_FARMLAND) {
        let heart = board.area().nearest(columns_of(patch[patch.len() / 2]).centre());
        districts.push(District { outline: outline_of(board, &patch), ..unnamed(Purpose::Farmland, heart) });
    }
}

fn outline_of(board: &Board, cells: &[Point]) -> Vec<Point> {
    let mut corners = board.area();
    corners.max = corners.max.plus(1, 1);
    let in_blocks = |corner: Point| corners.nearest(Point::new(corner.x * CELL, corner.z * CELL));
    shape::around(cells).into_iter().map(in_blocks).collect()
}
