//! The gateways of a town wall: their arches, lights, banners and doors.

use std::collections::BTreeMap;

use crate::catalogue::{Palette, Role, Shape};
use crate::construct::land::Land;
use crate::construct::{doors, lights};
use crate::plan::{Gate, Tower};
use crate::site::Point;
use crate::voxel::{Direction, Pos};

/// From a road to the top of its gateway.
pub(super) const GATEWAY: i32 = 5;

/// Hangs a light and a banner, each if its cell is open.
fn hang_lights(land: &mut Land, [light, banner]: [Pos; 2], facing: Direction, palette: &Palette) {
    if land.is_open(light) {
        land.set(light, &lights::on_a_wall(palette, facing));
    }
    if land.is_open(banner) {
        land.set(banner, &palette[Role::Cloth].facing(Shape::WallBanner, facing));
    }
}

/// An arch with a raised portcullis at each end of the passage, between lights and banners.
pub(super) fn dress_gatehouse(land: &mut Land, tower: &Tower) {
    let rect = tower.footprint;
    let palette = land.civic(rect.centre());
    for point in rect.edge() {
        let Some(road) = land.way(point) else { continue };
        let Some(out) = Direction::HORIZONTAL.into_iter().find(|side| !rect.contains(point.step(*side, 1))) else {
            continue;
        };
        let is_jamb =
            |side: &Direction| rect.contains(point.step(*side, 1)) && land.way(point.step(*side, 1)).is_none();
        let Some(side) = [out.turned(1), out.turned(3)].into_iter().find(is_jamb) else {
            land.set(point.at(road + GATEWAY), palette[Role::Bars].block());
            continue;
        };

        land.set(point.at(road + GATEWAY), &palette[Role::Masonry].corbel(side));
        let before = point.step(side, 1).step(out, 1);
        hang_lights(land, [before.at(road + 3), before.at(road + GATEWAY + 1)], out, palette);
    }
}

/// Lights and banners beside the opening, on both faces of the wall.
pub(super) fn dress_gate(land: &mut Land, gate: &Gate, tops: &BTreeMap<Point, i32>) {
    let middle = Point::of(gate.at);
    let palette = land.civic(middle);
    for point in middle.disc(5.0) {
        let is_solid_wall = tops.contains_key(&point) && land.way(point).is_none();
        let is_gateway = |it: Point| tops.contains_key(&it) && land.way(it).is_some();
        if !is_solid_wall || !point.neighbours().into_iter().any(is_gateway) {
            continue;
        }
        for side in Direction::HORIZONTAL.into_iter().filter(|side| !tops.contains_key(&point.step(*side, 1))) {
            let before = point.step(side, 1);
            hang_lights(land, [before.at(gate.at.y + 2), before.at(gate.at.y + 5)], side, palette);
        }
    }
}

/// Shuts a gateway with a screen of doors, which villagers can open and zombies cannot pass.
pub(super) fn shut(land: &mut Land, gate: &Gate) {
    let middle = Point::of(gate.at);
    let mut near: Vec<Point> = middle.around(3).points().collect();
    near.sort_by_key(|point| (4.0 * point.distance(middle)) as i32);
    let mut lines = near.into_iter().flat_map(|point| [(point, Direction::East), (point, Direction::South)]);
    let Some((sill, across)) = lines.find_map(|(point, across)| Some((sill(land, point, across)?, across))) else {
        return;
    };

    let palette = land.civic(middle);
    for (index, floor) in sill.into_iter().enumerate() {
        let hinge = if index % 2 == 0 { "left" } else { "right" };
        // A door would not stay on trodden earth.
        land.set(floor, palette[Role::Masonry].block());
        doors::hang(
            &mut land.built,
            floor.up(1),
            &palette[Role::Wood].facing(Shape::Door, across.turned(3)).with("hinge", hinge),
        );

        // One who steps up from the sill needs room for the head.
        let ends = [1, 3].map(|turns| floor.up(1).step(across.turned(turns)));
        let lintel = if ends.into_iter().all(|pos| land.is_open(pos)) { 3 } else { 4 };
        land.set(floor.up(lintel), palette[Role::Frame].beam(across));
        for grille in (lintel + 1..=GATEWAY).map(|up| floor.up(up)) {
            if land.is_open(grille) {
                land.set(grille, palette[Role::Bars].block());
            }
        }
    }
}

/// The blocks of road from jamb to jamb through a column, if they are level, bare and under the wall.
fn sill(land: &Land, point: Point, across: Direction) -> Option<Vec<Pos>> {
    const WIDEST: i32 = 12;
    let y = land.way(point)?;
    let run = |side: Direction| (1..WIDEST).take_while(|out| land.way(point.step(side, *out)).is_some()).count() as i32;
    let (first, last) = (-run(across.opposite()), run(across));

    let is_a_jamb = |out: i32| (1..=3).all(|up| !land.get(point.step(across, out).at(y + up)).is_air());
    let is_bare = |floor: &Pos| {
        land.way(Point::of(*floor)) == Some(y)
            && (1..=3).all(|up| land.is_open(floor.up(up)))
            && land.is_changed(floor.up(GATEWAY + 1))
            && !land.lanes.contains_key(&Point::of(*floor))
    };
    let floors: Vec<Pos> = (first..=last).map(|out| point.step(across, out).at(y)).collect();
    if is_a_jamb(first - 1) && is_a_jamb(last + 1) && floors.iter().all(is_bare) { Some(floors) } else { None }
}
