//! The ground under each lot: a level terrace, a deck on stilts, or a pier of stone.

use crate::catalogue::Role;
use crate::construct::land::Land;
use crate::plan::{Claim, Content, Footing, Lot};
use crate::site::Point;
use crate::voxel::Direction;

const STILT_SPACING: i32 = 4;

pub(in crate::construct) fn prepare(land: &mut Land) {
    let plan = land.plan;
    for lot in plan.lots() {
        for point in lot.footprint.points() {
            if lot.footing == Footing::Stilts {
                deck(land, lot, point);
            } else if land.ground[point] < lot.floor && lot.footprint.on_edge(point) {
                land.level(point, lot.floor, land.civic(point)[Role::Stone].at(point.at(lot.floor)));
            } else {
                land.returf(point, lot.floor);
            }
        }

        // A bank is cut back from the walls, as far as the ground allows, so that the windows see out.
        for point in lot.footprint.grown(1).edge() {
            if land.claim(point) == Claim::Apron && !land.column(point).is_wet() {
                let deepest = land.column(point).ground - i32::from(plan.spots[point].cut.max(0));
                land.returf(point, lot.floor.max(deepest).min(land.ground[point]));
            }
        }
    }

    for piece in &plan.features.pieces {
        for point in piece.footprint.points() {
            land.level(point, piece.base, land.civic(point)[Role::Stone].block());
        }
    }
}

fn deck(land: &mut Land, lot: &Lot, point: Point) {
    let palette = land.civic(point);
    let column = land.column(point);
    land.clear_above(point, column.surface.min(lot.floor));
    land.ground[point] = column.ground.min(lot.floor);
    if matches!(&lot.content, Content::Kind(kind) if kind.is_grand()) {
        land.fill(point, column.ground + 1, lot.floor, &palette[Role::Masonry]);
        return;
    }

    let rect = lot.footprint;
    let is_in_line = |at: i32, low: i32, high: i32| (at - low).min(high - at) % STILT_SPACING == 0;
    if is_in_line(point.x, rect.min.x, rect.max.x) && is_in_line(point.z, rect.min.z, rect.max.z) {
        for y in column.ground + 1..lot.floor {
            land.set(point.at(y), palette[Role::Frame].beam(Direction::Up));
        }
    }
    land.set(point.at(lot.floor), palette[Role::Wood].block());
}
