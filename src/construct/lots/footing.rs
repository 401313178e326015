//! The ground under each lot: a level terrace, a deck on stilts, or a pier of stone.

use crate::catalogue::{Role, Stands};
use crate::construct::land::Land;
use crate::plan::{Claim, Footing, Lot};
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
    if lot.content.kind.stands == Stands::Bridge {
        return arch(land, lot, point);
    }
    if lot.content.kind.is_grand() {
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

/// A house on a bridge stands on an arch, with a pier under each of its side walls.
fn arch(land: &mut Land, lot: &Lot, point: Point) {
    let masonry = &land.civic(point)[Role::Masonry];
    let along = lot.front.direction().turned(1);
    let to_a_wall = |side: Direction| (1..).take_while(|out| lot.footprint.contains(point.step(side, *out))).count();
    let (side, out) = [along, along.opposite()]
        .map(|side| (side, to_a_wall(side)))
        .into_iter()
        .min_by_key(|it| it.1)
        .unwrap_or((along, 0));

    let (ground, water) = (land.column(point).ground, land.column(point).surface);
    land.fill(point, if out == 0 { ground + 1 } else { (lot.floor - 1).max(ground + 1) }, lot.floor, masonry);
    land.set(point.at(lot.floor), masonry.block());
    if out == 1 && lot.floor - 2 > water {
        land.set(point.at(lot.floor - 2), &masonry.corbel(side));
    }

    // The deck runs on to its front wall.
    let before = point.step(lot.front.direction(), 1);
    if land.claim(before) == Claim::Apron && land.column(before).is_wet() {
        land.set(before.at(lot.floor), masonry.block());
    }
}
