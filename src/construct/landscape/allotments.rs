//! Beds of food beside the ways, for a place whose fields give too little. They stand on rock, ice or water alike.

use crate::catalogue::{Prop, Role};
use crate::construct::land::Land;
use crate::game::{Turn, is_a_crop};
use crate::plan::{Claim, Surface};
use crate::site::{Point, Rect};
use crate::voxel::Direction;

/// The blocks of food that a settlement grows at least.
const ENOUGH: usize = 44;
/// From the centre.
const FURTHEST: f32 = 90.0;
/// How far the ground of one may be from its way.
const MOST_EARTHWORK: i32 = 2;

pub(in crate::construct) fn dig_allotments(land: &mut Land) {
    let plan = land.plan;
    let is_food: Vec<bool> = land.built.palette().iter().map(is_a_crop).collect();
    let mut grown = land.built.cells_where(|id| is_food[id.index()]).take(ENOUGH).count();
    if grown >= ENOUGH {
        return;
    }

    // The outskirts come first.
    let centre = plan.places()[0].centre;
    let is_a_street = |point: &Point| matches!(land.claim(*point), Claim::Way(Surface::Street | Surface::Path));
    let mut ways: Vec<Point> = centre.disc(FURTHEST).filter(is_a_street).collect();
    ways.sort_by_key(|way| (way.distance(centre) - 25.0).abs() as i32);

    for prop in plan.catalogue.habits.allotments.iter().map(|name| plan.catalogue.prop(name)) {
        for (&way, side) in ways.iter().flat_map(|way| Direction::HORIZONTAL.map(|side| (way, side))) {
            if grown < ENOUGH && dig(land, prop, way, side) {
                grown += prop.crops().max(1);
            }
        }
    }
}

fn dig(land: &mut Land, prop: &Prop, way: Point, side: Direction) -> bool {
    let (corner, y) = (prop.beside(way, side), land.plan.spots[way].y);
    let bed = prop.footprint(corner, Turn::default());
    if !land.tries.note(prop, has_room(land, bed, y, prop.size.y)) {
        return false;
    }

    let palette = land.civic(way);
    for point in bed.points() {
        if !land.column(point).is_wet() {
            land.level(point, y, palette[Role::Stone].block());
            continue;
        }
        // A raft on posts, with a floor that keeps the bed's water in.
        let foot = if bed.corners().contains(&point) { land.ground[point] + 1 } else { y - 1 };
        land.fill(point, foot.min(y - 1), y, &palette[Role::Wood]);
    }
    land.draw(prop, corner.at(y + 1), Turn::default(), palette);
    land.occupy(bed.points());
    true
}

fn has_room(land: &Land, bed: Rect, y: i32, height: i32) -> bool {
    let is_free = |point: Point| {
        if land.claim(point) != Claim::Free || !land.site.area().grown(-1).contains(point) {
            return false;
        }
        let column = land.column(point);
        let top = land.ground[point].max(column.surface);
        let tops = if column.is_wet() { y - MOST_EARTHWORK - 1..=y } else { y - MOST_EARTHWORK..=y + 1 };
        tops.contains(&top) && (top + 1..=y + height + 2).all(|y| land.is_open(point.at(y)))
    };
    bed.points().all(is_free) && !bed.grown(1).points().any(|point| land.is_occupied(point))
}
