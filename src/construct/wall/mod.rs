//! Town walls: a body with a walkway, battlements on corbels, towers, `gates` and a moat.

mod gates;

use std::collections::BTreeMap;

use super::building::tower::guard_room;
use super::draws::Draw;
use super::land::Land;
use super::street::step;
use crate::catalogue::{Role, Roof, Shape};
use crate::game::Turn;
use crate::plan::{Claim, Gate, Tower, Wall};
use crate::site::{Point, Water};
use crate::voxel::{BlockState, Direction, Pos};
use gates::{GATEWAY, dress_gate, dress_gatehouse};

/// A water gate has an arch of `ARCH` blocks in every `BAY`.
const ARCH: f32 = 5.0;
const BAY: f32 = 8.0;
const BUTTRESS_SPACING: i32 = 7;
const LANTERN_SPACING: f32 = 7.0;
const LADDER_SPACING: f32 = 36.0;

/// The y of the walkway in each column of a wall's body.
type Tops = BTreeMap<Point, i32>;

pub(super) fn dig_moats(land: &mut Land) {
    let plan = land.plan;
    let water = BlockState::named("water");
    for pos in plan.walls().iter().flat_map(|wall| &wall.moat) {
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
    for wall in plan.walls() {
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
            if land.style(Point::of(gate.at)).walls.doors {
                gates::shut(land, gate);
            }
        }
    }
}

/// The lowest y of masonry over a gateway or a water gate's arch. `None` where the wall stands on the ground.
fn lintel(land: &Land, wall: &Wall, point: Point) -> Option<i32> {
    let column = land.column(point);
    let in_arch = |gate: &Gate| {
        let distance = Point::of(gate.at).distance(point);
        gate.is_water_gate && distance < 3.0 * BAY && (distance + ARCH / 2.0) % BAY < ARCH
    };
    match land.way(point) {
        Some(road) => Some(road + GATEWAY + 1),
        None if column.water == Some(Water::River) && wall.gates.iter().any(in_arch) => Some(column.surface + 4),
        None => None,
    }
}

fn body(land: &mut Land, wall: &Wall, tops: &Tops, point: Point, top: i32) {
    let masonry = &land.civic(point)[Role::Masonry];
    let opening = lintel(land, wall, point);
    let bottom = opening.unwrap_or(land.ground[point]);
    if opening.is_none() {
        land.clear_above(point, top);
        land.ground[point] = top;
    }
    land.fill(point, bottom.min(top), top, masonry);

    if opening.is_some() && bottom <= top {
        let is_jamb = |next: Point| tops.contains_key(&next) && lintel(land, wall, next).is_none();
        if let Some(side) = Direction::HORIZONTAL.into_iter().find(|side| is_jamb(point.step(*side, 1))) {
            land.set(point.at(bottom - 1), &masonry.corbel(side));
        } else if point.around(1).points().all(|it| tops.contains_key(&it)) {
            // The teeth of a raised portcullis.
            land.set(point.at(bottom - 1), land.civic(point)[Role::Bars].block());
        }
    }

    if let Some(step) = step(point, &|it| tops.get(&it).copied(), masonry) {
        land.set(point.at(top + 1), &step);
    }
    if land.way(point).is_none() {
        land.occupy([point]);
    }
}

/// A column that touches a wall's body.
struct Flank {
    point: Point,
    /// The y of the walkway beside it.
    top: i32,
    /// The side on which the body is; `None` if they meet only at a corner.
    body: Option<Direction>,
    /// The same, but only where the wall reaches the ground and no way passes.
    backing: Option<Direction>,
}

/// Outside, a parapet on corbels above a sloping foot. Inside, ladders.
fn battlements(land: &mut Land, wall: &Wall, tops: &Tops) {
    let mut band: Vec<Point> =
        tops.keys().flat_map(|point| point.around(1).points()).filter(|it| !tops.contains_key(it)).collect();
    band.sort_unstable();
    band.dedup();

    let mut lanterns = Vec::new();
    let mut ladders = Vec::new();
    for point in band {
        let Some(top) = point.around(1).points().filter_map(|it| tops.get(&it).copied()).max() else { continue };
        let is_free = land.claim(point) != Claim::Lot && land.is_open(point.at(top));
        if !is_free || wall.towers.iter().any(|tower| tower.covers(point)) {
            continue;
        }

        let body = Direction::HORIZONTAL.into_iter().find(|side| tops.contains_key(&point.step(*side, 1)));
        let backing =
            body.filter(|side| lintel(land, wall, point.step(*side, 1)).is_none() && land.way(point).is_none());
        let flank = Flank { point, top, body, backing };
        let is_inside = point.around(2).points().any(|it| land.plan.spots.get(it).is_some_and(|spot| spot.ring > 0));
        if is_inside {
            ladder(land, &flank, tops, &mut ladders);
        } else {
            parapet(land, &flank, &mut lanterns);
            if is_a_notch(point, tops) {
                fill_notch(land, &flank);
            } else if is_on_a_straight(&flank, tops) && land.style(point).walls.buttresses {
                sloping_foot(land, &flank);
            }
        }
    }
}

/// Whether a column lies in one of the steps by which a wall slants.
fn is_a_notch(point: Point, tops: &Tops) -> bool {
    point.neighbours().iter().filter(|it| tops.contains_key(it)).count() > 1
}

fn is_on_a_straight(flank: &Flank, tops: &Tops) -> bool {
    let Some(side) = flank.body else { return false };
    let beside = |aside: i32| flank.point.step(side.turned(1), aside);
    (-2..=2).all(|aside| !tops.contains_key(&beside(aside)) && tops.contains_key(&beside(aside).step(side, 1)))
}

/// A thin wall halves the step, so that the face runs smoothly.
fn fill_notch(land: &mut Land, &Flank { point, top, backing, .. }: &Flank) {
    let foot = land.ground[point] + 1;
    if backing.is_none() || !land.has_room(point, top - foot - 1) {
        return;
    }
    land.clear_above(point, foot - 1);
    for y in foot..top {
        land.set(point.at(y), land.civic(point)[Role::Masonry].shaped(Shape::Wall));
    }
    land.occupy([point]);
}

/// Up to the walkway, if the `others` are far enough away.
fn ladder(land: &mut Land, &Flank { point, top, backing, .. }: &Flank, tops: &Tops, others: &mut Vec<Point>) {
    let Some(side) = backing else { return };
    let foot = land.ground[point] + 1;
    let behind = point.step(side, 1);
    let is_due = others.iter().all(|other| other.distance(point) > LADDER_SPACING);
    let has_a_wall = tops[&behind] == top && land.column(behind).ground < foot + 3;
    if !is_due || !has_a_wall || !land.has_room(point, top - foot + 1) {
        return;
    }

    for y in foot..=top {
        land.set(point.at(y), &BlockState::named("ladder").with("facing", side.opposite().name()));
    }
    land.occupy([point]);
    others.push(point);
}

fn parapet(land: &mut Land, &Flank { point, top, body, .. }: &Flank, lanterns: &mut Vec<Point>) {
    let masonry = &land.civic(point)[Role::Masonry];
    let has_battlements = land.style(point).walls.battlements;
    land.fill(point, top, top + 1, masonry);
    if !has_battlements {
        land.set(point.at(top + 1), masonry.shaped(Shape::Wall));
    }

    let is_merlon = has_battlements && if body.is_some() { (point.x + point.z) % 2 == 0 } else { point.x % 2 == 0 };
    if lanterns.iter().rev().take(64).all(|it| it.distance(point) > LANTERN_SPACING) {
        land.set(point.at(top + 2), land.civic(point)[Role::Lamp].block());
        lanterns.push(point);
    } else if is_merlon {
        land.set(point.at(top + 2), masonry.block());
    }

    let corbel = point.at(top - 1);
    if let Some(side) = body
        && land.is_open(corbel)
        && land.way(point).is_none_or(|road| corbel.y > road + 4)
    {
        land.set(corbel, &masonry.corbel(side));
    }
}

/// Every so often it rises as a buttress.
fn sloping_foot(land: &mut Land, &Flank { point, top, backing, .. }: &Flank) {
    let Some(side) = backing else { return };
    let foot = land.ground[point] + 1;
    if !land.has_room(point, 3) || top <= foot + 3 {
        return;
    }

    let masonry = &land.civic(point)[Role::Masonry];
    let is_buttress = (point.x + 2 * point.z).rem_euclid(BUTTRESS_SPACING) == 0;
    let shoulder = if is_buttress { top - 3 } else { foot };
    land.clear_above(point, foot - 1);
    land.fill(point, foot, shoulder - 1, masonry);
    land.set(point.at(shoulder), &masonry.stairs(side));
    land.occupy([point]);
}

fn raise_tower(land: &mut Land, tower: &Tower, tops: &Tops) {
    let middle = tower.footprint.centre();
    let palette = land.civic(middle);
    let cells: Vec<Point> = tower.cells().filter(|cell| land.site.area().contains(*cell)).collect();
    for &point in &cells {
        if let Some(road) = land.way(point) {
            land.fill(point, road + GATEWAY + 1, tower.floor, &palette[Role::Masonry]);
        } else {
            land.fill(point, land.column(point).ground, tower.floor, &palette[Role::Masonry]);
            land.ground[point] = tower.floor;
            land.occupy([point]);
        }
    }
    let is_gatehouse = land.way(middle).is_some();
    if is_gatehouse {
        dress_gatehouse(land, tower);
    }

    // Every tower of a place makes the same draw, so that they match.
    let style = land.style(middle);
    let cap = match style.shapes.tower_roof(&mut Draw::WallTowerRoofs.stream(land.plan.seed)) {
        Roof::Spire if is_gatehouse => Roof::Hip,
        cap if is_gatehouse || tower.is_round => cap,
        _ => Roof::Flat,
    };

    let under_the_eaves = tower.footprint.grown(1).clipped(land.site.area());
    let ceiling = under_the_eaves.points().map(|it| land.column(it).ceiling).min().unwrap_or(0);
    let is_walkway = |point: Point| tops.get(&point).is_some_and(|top| (top - tower.floor).abs() <= 1);
    let keep = |land: &Land, pos: Pos, _: &BlockState| {
        cells.contains(&Point::of(pos)) || (land.is_open(pos) && land.claim(Point::of(pos)) != Claim::Lot)
    };
    for roof in [cap, Roof::Flat] {
        let room =
            guard_room(tower.footprint, tower.is_round, roof, palette, land.column(middle).is_snowy, &is_walkway);
        if room.bounds().is_some_and(|it| tower.floor + it.max.y < ceiling) {
            land.paste(&room, Point::default().at(tower.floor), Turn::default(), keep);
            return;
        }
    }
    land.set(middle.at(tower.floor + 1), palette[Role::Lamp].block());
}
