//! Town walls: a body with a walkway, battlements on corbels, towers, gates and a moat.

use std::collections::BTreeMap;

use super::building::tower::guard_room;
use super::land::Land;
use super::street::step;
use crate::base::seed;
use crate::catalogue::{Role, Roof, Shape};
use crate::game::Turn;
use crate::plan::{Claim, Gate, Tower, Wall};
use crate::site::{Point, Water};
use crate::voxel::{BlockState, Direction};

/// From a road to the top of its gateway.
const GATEWAY: i32 = 5;
/// A water gate has an arch of `ARCH` blocks in every `BAY`.
const ARCH: f32 = 5.0;
const BAY: f32 = 8.0;
const BUTTRESS_SPACING: i32 = 7;
const LANTERN_SPACING: f32 = 7.0;
const LADDER_SPACING: f32 = 36.0;

/// The y of the walkway in each column of a wall's body.
type Tops = BTreeMap<Point, i32>;

pub(super) fn dig_moats(land: &mut Land) {
    let (plan, water) = (land.plan, BlockState::named("water"));
    for pos in plan.walls.iter().flat_map(|wall| &wall.moat) {
        let point = Point::of(*pos);
        // A road crosses on a causeway, over a culvert.
        if land.way(point).is_none() {
            land.level(point, pos.y - 2, &BlockState::named("clay"));
        }
        for y in pos.y - 1..=pos.y {
            land.set(point.at(y), &water);
        }
    }
}

pub(super) fn build(land: &mut Land) {
    let plan = land.plan;
    for wall in &plan.walls {
        let tops: Tops = wall.walkway.iter().map(|pos| (Point::of(*pos), pos.y)).collect();
        for (&point, &top) in &tops {
            body(land, wall, &tops, point, top);
        }
        battlements(land, wall, &tops);
        for tower in &wall.towers {
            raise_tower(land, tower, &tops);
        }
        for gate in wall.gates.iter().filter(|gate| !gate.is_water_gate) {
            dress_gate(land, gate, &tops);
        }
    }
}

/// The lowest y of masonry in a column, and whether there is an opening beneath it.
fn underside(land: &Land, wall: &Wall, point: Point) -> (i32, bool) {
    let column = land.column(point);
    let in_arch = |gate: &Gate| {
        let distance = Point::of(gate.at).distance(point);
        gate.is_water_gate && distance < 3.0 * BAY && (distance + ARCH / 2.0) % BAY < ARCH
    };
    match land.way(point) {
        Some(road) => (road + GATEWAY + 1, true),
        None if column.water == Some(Water::River) && wall.gates.iter().any(in_arch) => (column.surface + 4, true),
        None => (land.ground[point], false),
    }
}

fn body(land: &mut Land, wall: &Wall, tops: &Tops, point: Point, top: i32) {
    let (masonry, (bottom, is_open)) = (&land.civic(point)[Role::Masonry], underside(land, wall, point));
    if !is_open {
        land.clear_above(point, top);
        land.ground[point] = top;
    }
    land.fill(point, bottom.min(top), top, masonry);
    let is_jamb =
        |side: &Direction| tops.contains_key(&point.step(*side, 1)) && !underside(land, wall, point.step(*side, 1)).1;
    let (jamb, is_middle) =
        (Direction::HORIZONTAL.into_iter().find(is_jamb), point.around(1).points().all(|it| tops.contains_key(&it)));
    match jamb {
        Some(side) if is_open && bottom <= top => land.set(point.at(bottom - 1), &masonry.corbel(side)),
        // The teeth of a raised portcullis.
        None if is_open && is_middle && bottom <= top => {
            land.set(point.at(bottom - 1), &BlockState::named("iron_bars"))
        }
        _ => {}
    }
    if let Some(step) = step(point, &|it| tops.get(&it).copied(), masonry) {
        land.set(point.at(top + 1), &step);
    }
    land.occupy(land.way(point).is_none().then_some(point));
}

/// Outside, a parapet on corbels above a sloping foot. Inside, a rail and ladders.
fn battlements(land: &mut Land, wall: &Wall, tops: &Tops) {
    let mut band: Vec<Point> =
        tops.keys().flat_map(|point| point.around(1).points()).filter(|it| !tops.contains_key(it)).collect();
    band.sort_unstable();
    band.dedup();
    let (mut lanterns, mut ladders): (Vec<Point>, Vec<Point>) = Default::default();
    for point in band {
        let Some(top) = point.around(1).points().filter_map(|it| tops.get(&it).copied()).max() else { continue };
        if land.claim(point) == Claim::Lot
            || !land.is_open(point.at(top))
            || wall.towers.iter().any(|it| it.covers(point))
        {
            continue;
        }
        let masonry = &land.civic(point)[Role::Masonry];
        let body = Direction::HORIZONTAL.into_iter().find(|side| tops.contains_key(&point.step(*side, 1)));
        let is_inside = point.around(2).points().any(|it| land.plan.spots.get(it).is_some_and(|spot| spot.ring > 0));
        let backing = body.filter(|side| !underside(land, wall, point.step(*side, 1)).1 && land.way(point).is_none());
        let foot = land.ground[point] + 1;
        if is_inside {
            let is_free =
                land.has_room(point, top - foot + 1) && ladders.iter().all(|it| it.distance(point) > LADDER_SPACING);
            if let Some(side) = backing.filter(|side| {
                is_free && tops[&point.step(*side, 1)] == top && land.column(point.step(*side, 1)).ground < foot + 3
            }) {
                for y in foot..=top {
                    land.set(point.at(y), &BlockState::named("ladder").with("facing", side.opposite().name()));
                }
                land.occupy([point]);
                ladders.push(point);
            }
            continue;
        }
        let is_merlon = (point.x + point.z) % 2 == 0 && body.is_some() || body.is_none() && point.x % 2 == 0;
        land.fill(point, top, top + 1, masonry);
        if lanterns.iter().rev().take(64).all(|it| it.distance(point) > LANTERN_SPACING) {
            land.set(point.at(top + 2), &BlockState::named("lantern"));
            lanterns.push(point);
        } else if is_merlon {
            land.set(point.at(top + 2), masonry.block());
        }
        if let Some(side) =
            body.filter(|_| land.is_open(point.at(top - 1)) && land.way(point).is_none_or(|road| top - 1 > road + 4))
        {
            land.set(point.at(top - 1), &masonry.corbel(side));
        }
        if let Some(side) = backing.filter(|_| land.has_room(point, 3) && top > foot + 3) {
            let is_buttress = (point.x + 2 * point.z).rem_euclid(BUTTRESS_SPACING) == 0;
            let shoulder = if is_buttress { top - 3 } else { foot };
            land.clear_above(point, foot - 1);
            land.fill(point, foot, shoulder - 1, masonry);
            land.set(point.at(shoulder), &masonry.stairs(side));
            land.occupy([point]);
        }
    }
}

fn raise_tower(land: &mut Land, tower: &Tower, tops: &Tops) {
    let middle = tower.footprint.centre();
    let (palette, style) = (land.civic(middle), land.kit.style_at(land.plan.places[0].centre));
    let cells: Vec<Point> = tower.cells().filter(|cell| land.site.area().contains(*cell)).collect();
    for &point in &cells {
        let bottom = land.way(point).map_or(land.column(point).ground, |road| road + GATEWAY + 1);
        land.fill(point, bottom, tower.floor, &palette[Role::Masonry]);
        if land.way(point).is_none() {
            land.ground[point] = tower.floor;
            land.occupy([point]);
        }
    }
    let is_gatehouse = land.way(middle).is_some();
    if is_gatehouse {
        dress_gatehouse(land, tower);
    }
    let random = &mut seed::stream(land.plan.seed, &[14]);
    let cap = style.shapes.tower_roof(random);
    let headroom = tower
        .footprint
        .grown(1)
        .clipped(land.site.area())
        .points()
        .map(|it| land.column(it).ceiling)
        .min()
        .unwrap_or(0)
        - tower.floor;
    let is_walkway = |point: Point| tops.get(&point).is_some_and(|top| (top - tower.floor).abs() <= 1);
    let room =
        |roof| guard_room(tower.footprint, tower.is_round, roof, palette, land.column(middle).is_snowy, &is_walkway);
    let pitched = if cap == Roof::Spire { Roof::Hip } else { cap };
    let roofs = [
        if is_gatehouse {
            pitched
        } else if tower.is_round {
            cap
        } else {
            Roof::Flat
        },
        Roof::Flat,
    ];
    let fits = |room: &crate::voxel::Volume| room.bounds().is_some_and(|it| it.max.y < headroom);
    match roofs.into_iter().map(room).find(fits) {
        Some(room) => {
            let keep = |land: &Land, pos, _: &BlockState| {
                cells.contains(&Point::of(pos)) || land.is_open(pos) && land.claim(Point::of(pos)) != Claim::Lot
            };
            land.paste(&room, Point::default().at(tower.floor), Turn::default(), keep);
        }
        None => land.set(middle.at(tower.floor + 1), &BlockState::named("lantern")),
    }
}

/// An arch with a raised portcullis at each end of the passage, between torches and banners.
fn dress_gatehouse(land: &mut Land, tower: &Tower) {
    let (rect, palette) = (tower.footprint, land.civic(tower.footprint.centre()));
    for point in rect.edge() {
        let Some(road) = land.way(point) else { continue };
        let Some(out) = Direction::HORIZONTAL.into_iter().find(|side| !rect.contains(point.step(*side, 1))) else {
            continue;
        };
        let is_jamb =
            |side: &Direction| rect.contains(point.step(*side, 1)) && land.way(point.step(*side, 1)).is_none();
        let Some(side) = [out.turned(1), out.turned(3)].into_iter().find(is_jamb) else {
            land.set(point.at(road + GATEWAY), &BlockState::named("iron_bars"));
            continue;
        };
        land.set(point.at(road + GATEWAY), &palette[Role::Masonry].corbel(side));
        let torch = BlockState::named("wall_torch").with("facing", out.name());
        for (up, state) in [(3, torch), (GATEWAY + 1, palette[Role::Cloth].facing(Shape::WallBanner, out))] {
            let pos = point.step(side, 1).step(out, 1).at(road + up);
            if land.is_open(pos) {
                land.set(pos, &state);
            }
        }
    }
}

/// Torches and banners beside the opening, on both faces of the wall.
fn dress_gate(land: &mut Land, gate: &Gate, tops: &Tops) {
    let (middle, cloth) = (Point::of(gate.at), &land.civic(Point::of(gate.at))[Role::Cloth]);
    for point in
        middle.disc(5.0).filter(|point| tops.contains_key(point) && land.way(*point).is_none()).collect::<Vec<_>>()
    {
        if !point.neighbours().into_iter().any(|it| tops.contains_key(&it) && land.way(it).is_some()) {
            continue;
        }
        for side in Direction::HORIZONTAL.into_iter().filter(|side| !tops.contains_key(&point.step(*side, 1))) {
            let torch = BlockState::named("wall_torch").with("facing", side.name());
            for (up, state) in [(2, torch), (5, cloth.facing(Shape::WallBanner, side))] {
                let pos = point.step(side, 1).at(gate.at.y + up);
                if land.is_open(pos) {
                    land.set(pos, &state);
                }
            }
        }
    }
}
