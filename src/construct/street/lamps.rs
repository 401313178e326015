//! Lamps, until no block of any way is dark enough for mobs.

use crate::catalogue::{Palette, Prop, Role, Shape};
use crate::construct::land::{Land, Lane};
use crate::game::{Body, Turn};
use crate::grid::flood;
use crate::plan::{Claim, Surface};
use crate::site::{Field, Point, Rect};
use crate::voxel::{Direction, Pos};

/// A lamp's 15 levels of light, less a margin for what stands in the way. Its height is taken from that too.
const LAMP_LIGHT: i32 = 13;
/// In steps along a way.
const LEAST_REACH: i32 = 4;
const LAMP_REACH: i32 = 9;
/// A door's light is dimmer, and may be set back.
const DOOR_REACH: i32 = 5;
/// Further than this from any door, a way is lit by low posts.
const TOWN: u8 = 16;

pub(in crate::construct) fn light(land: &mut Land) {
    let plan = land.plan;
    let area = land.site.area();
    let mut is_lit = Field::from_fn(area, |point| land.way(point).is_none() || land.is_occupied(point));
    for lot in plan.lots() {
        let is_a_light = |y: i32| lot.doorstep.around(1).points().any(|it| Body::of(land.get(it.at(y))).emits >= 14);
        if (lot.floor + 2..=lot.floor + 3).any(is_a_light) {
            for (point, _) in walk(land, lot.doorstep, DOOR_REACH) {
                is_lit[point] = true;
            }
        }
    }

    let to_a_door = plan.spots.map(|spot| spot.claim == Claim::Way(Surface::Doorstep)).distances();
    for dark in area.points() {
        if is_lit[dark] {
            continue;
        }
        // The furthest lamp that still lights this block lights most of what is dark beyond it.
        let lamp = plan.catalogue.fixture(if to_a_door[dark] < TOWN || land.lanes.contains_key(&dark) {
            "lamp"
        } else {
            "waymark"
        });
        let reach = lamp.map_or(LAMP_REACH, |lamp| (LAMP_LIGHT - lamp.size.y).clamp(LEAST_REACH, LAMP_REACH));
        let mut near = walk(land, dark, reach);
        near.sort_by_key(|(point, steps)| (is_lit[*point], -steps));
        let (source, reach) = match lamp.and_then(|lamp| put_up_lamp(land, lamp, &near)) {
            Some(way) => (way, reach),
            None => (in_the_floor(land, dark), LAMP_REACH),
        };
        for (point, _) in walk(land, source, reach) {
            is_lit[point] = true;
        }
    }
}

/// At a kerb, or beside the first of the ways that has room, or else on one of them. Returns that way.
fn put_up_lamp(land: &mut Land, lamp: &Prop, near: &[(Point, i32)]) -> Option<Point> {
    let ways = || near.iter().map(|&(way, _)| way);
    if let Some(way) = ways().find(|way| at_the_kerb(land, lamp, *way)) {
        return Some(way);
    }
    if let Some(way) = ways().find(|way| beside(land, lamp, *way)) {
        return Some(way);
    }
    ways().find(|way| on_paving(land, lamp, *way))
}

/// With its first row on the pavement, and any arm over the carriageway. It never stands where a path comes in.
fn at_the_kerb(land: &mut Land, lamp: &Prop, way: Point) -> bool {
    let lane = |point: Point| land.lanes.get(&point).copied();
    if lane(way) != Some(Lane::Pavement) || lamp.size.x > 1 {
        return false;
    }
    let is_road = |side: &Direction| lane(way.step(*side, 1)) == Some(Lane::Carriageway);
    let Some(road) = Direction::HORIZONTAL.into_iter().find(is_road) else { return false };

    let (foot, turn) = (way.at(land.plan.spots[way].y + 1), Turn::quarters(road.opposite() as u8));
    let is_in_nobodys_way = |it: Point| !land.is_occupied(it) && (lane(it).is_some() || land.way(it).is_none());
    let mut cells = lamp.footprint(way, turn).between(foot.y, foot.y + lamp.size.y - 1).positions();
    let fits = way.around(1).points().all(is_in_nobodys_way) && cells.all(|pos| land.is_open(pos));
    if !fits || is_overlooked(land, lamp.footprint(way, turn), foot.y) {
        return false;
    }
    land.draw(lamp, foot, turn, land.civic(way));
    land.occupy([way]);
    land.tries.note(lamp, true)
}

/// Whether a way passes so high that one could step from it onto a lamp with its `foot` here.
fn is_overlooked(land: &Land, footprint: Rect, foot: i32) -> bool {
    footprint.grown(1).points().any(|point| land.way(point).is_some_and(|y| y > foot + 1))
}

/// The columns of way within `reach` of `start`, with the blocks along and up to each.
fn walk(land: &Land, start: Point, reach: i32) -> Vec<(Point, i32)> {
    let mut is_seen = Field::from_fn(start.around(reach + 1), |point| point == start);
    flood((start, 0), |(point, steps), found| {
        let Some(from) = land.way(point) else { return };
        for next in point.neighbours() {
            if is_seen[next] {
                continue;
            }
            let Some(to) = land.way(next) else { continue };
            let total = steps + 1 + (to - from).abs();
            if total <= reach && !land.is_occupied(next) {
                is_seen[next] = true;
                found.push((next, total));
            }
        }
    })
}

/// A lamp on the verge, on a rail, or on a post in the water.
fn beside(land: &mut Land, lamp: &Prop, way: Point) -> bool {
    let Some(y) = land.way(way) else { return false };
    let palette = land.civic(way);
    for side in Direction::HORIZONTAL {
        let point = way.step(side, 1);
        if !matches!(land.claim(point), Claim::Free | Claim::Moat | Claim::Wall)
            || !land.site.area().grown(-1).contains(point)
        {
            continue;
        }

        let rail = land.get(point.at(y + 1)).name();
        if (rail.ends_with("_wall") || rail.ends_with("_fence")) && land.is_open(point.at(y + 2)) {
            land.set(point.at(y + 2), palette[Role::Lamp].block());
            return true;
        }
        if on_the_verge(land, lamp, lamp.beside(way, side).at(y + 1), palette)
            || in_the_water(land, point.at(y), palette)
        {
            return true;
        }
    }
    false
}

/// On a footing that brings it level with the way.
fn on_the_verge(land: &mut Land, lamp: &Prop, corner: Pos, palette: &Palette) -> bool {
    let footprint = lamp.footprint(Point::of(corner), Turn::default());
    let y = corner.y - 1;
    let fits = footprint.points().all(|point| {
        land.is_vacant(point, lamp.size.y)
            && (y - 2..=y).contains(&land.ground[point])
            && (1..=lamp.size.y).all(|up| land.is_open(point.at(y + up)))
    });
    if !land.tries.note(lamp, fits && !is_overlooked(land, footprint, corner.y)) {
        return false;
    }

    for point in footprint.points() {
        land.clear_above(point, land.ground[point]);
        land.fill(point, land.ground[point] + 1, y, &palette[Role::Stone]);
    }
    land.stand(lamp, corner, Turn::default(), palette);
    true
}

/// A lantern on a post, whose `top` is level with the way.
fn in_the_water(land: &mut Land, top: Pos, palette: &Palette) -> bool {
    let point = Point::of(top);
    let column = land.column(point);
    let is_clear = (column.surface + 1..=top.y + 2).all(|y| land.is_open(point.at(y)));
    if !column.is_wet() || land.is_occupied(point) || column.surface >= top.y || !is_clear {
        return false;
    }

    for y in column.ground + 1..=top.y {
        land.set(point.at(y), palette[Role::Frame].beam(Direction::Up));
    }
    land.set(top.up(1), palette[Role::Wood].shaped(Shape::Fence));
    land.set(top.up(2), palette[Role::Lamp].block());
    land.occupy([point]);
    true
}

/// A lamp that can be walked round.
fn on_paving(land: &mut Land, lamp: &Prop, way: Point) -> bool {
    let turn = Turn::default();
    let corner = Point::of(lamp.centred(way.at(0), turn));
    let Some(y) = super::squares::bare_paving(land, lamp.footprint(corner, turn), lamp.size.y) else { return false };
    land.stand(lamp, corner.at(y + 1), turn, land.civic(way));
    land.tries.note(lamp, true)
}

/// Where a lane is too tight for any post: a light let into the surface, which is in nobody's way.
fn in_the_floor(land: &mut Land, dark: Point) -> Point {
    let near: Vec<Point> = walk(land, dark, LAMP_REACH / 2).into_iter().rev().map(|(point, _)| point).collect();
    let floor = |point: Point| point.at(land.plan.spots[point].y);
    let bare = near.iter().map(|way| (*way, floor(*way))).find(|(_, floor)| land.get(floor.up(1)).is_air());

    // A flight has no bare block, and a whole one in place of a step could not be climbed.
    let by_a_step = || near.iter().find_map(|way| Some((*way, beside_a_step(land, floor(*way).up(1))?)));
    let (way, light) = bare.or_else(by_a_step).unwrap_or((dark, floor(dark)));
    land.set(light, land.civic(way)[Role::SunkLight].block());
    way
}

/// A cell of the bank or of the air beside a step, from which a light shines on it.
fn beside_a_step(land: &Land, step: Pos) -> Option<Pos> {
    for side in Direction::HORIZONTAL {
        let point = Point::of(step.step(side));
        let is_unused = matches!(land.claim(point), Claim::Free | Claim::Kept | Claim::Apron);
        if !is_unused || land.is_occupied(point) {
            continue;
        }
        let pos = point.at(land.ground[point].clamp(step.y, step.y + 1));
        let is_bank = pos.y <= land.ground[point] && land.may_change(pos);
        if is_bank || land.is_open(pos) {
            return Some(pos);
        }
    }
    None
}
