//! A castle: a curtain wall with corner towers and a gatehouse, around a bailey with a hall and a keep.

use rand::Rng;

use super::compound::{Compound, Part};
use super::landmarks::Landmark;
use super::massing::Outline;
use super::wing::{Wing, rect};
use super::{tower, yard};
use crate::catalogue::{Form, Kind, Palette, Role, Roof, Shape};
use crate::construct::{doors, lights, text};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// From the bailey to the walkway.
const CURTAIN: i32 = 7;
/// The curtain's outer face is this far in, so that the towers stand out from it.
const INSET: i32 = 2;
const TOWER_RADIUS: i32 = 3;

pub(super) fn draw(castle: &mut Compound) {
    let (brief, palette) = (castle.brief, castle.palette);
    castle.drawn.door = Point::new(brief.door, INSET);

    let outer = brief.rect().grown(-INSET);
    let bailey = outer.grown(-2);
    curtain(&mut castle.drawn.volume, outer, bailey, palette);
    towers(castle);
    gateway(&mut castle.drawn.volume, castle.drawn.door, brief.title, palette);

    let keep = add_keep(castle);
    let hall = add_hall(castle, bailey);
    let is_open = |point: Point| {
        let is_built_on = keep.grown(2).contains(point) || hall.grown(2).contains(point);
        let is_before_the_gate = (point.x - brief.door).abs() <= 1;
        bailey.grown(-1).contains(point) && point.z > 8 && !is_before_the_gate && !is_built_on
    };
    yard::scatter(&mut castle.drawn, brief, &is_open, palette, &mut castle.random);
}

/// A round one at each corner, and a square one on each side of the gate.
fn towers(castle: &mut Compound) {
    let (brief, palette, sketch) = (castle.brief, castle.palette, &mut castle.drawn.volume);
    let raise = |sketch: &mut Volume, rect: Rect, is_round: bool, roof: Roof, floor: i32| {
        for point in rect.points().filter(|point| !is_round || rect.disc_contains(*point)) {
            for pos in (0..floor).map(|y| point.at(y)) {
                sketch.set(pos, palette[Role::Masonry].at(pos));
            }
        }
        let room = tower::guard_room(rect, is_round, roof, palette, brief.ground.is_snowy, &|_| false);
        sketch.paste(&room, Pos::new(0, floor, 0));
    };

    let cap = brief.style.shapes.tower_roof(&mut castle.random);
    for middle in brief.rect().grown(-TOWER_RADIUS).corners() {
        let floor = CURTAIN + castle.random.random_range(4..7);
        raise(sketch, middle.around(TOWER_RADIUS), true, cap, floor);
        open_tower(sketch, middle.at(floor), brief.rect().centre(), palette);
    }
    for aside in [-4, 4] {
        raise(sketch, Point::new(brief.door + aside, INSET).around(2), false, Roof::Flat, CURTAIN + 1);
    }
}

/// Hollows a corner tower under its guard `room`: a door to the bailey, a floor on the walkway, and a ladder.
fn open_tower(sketch: &mut Volume, room: Pos, heart: Point, palette: &Palette) {
    let (middle, air) = (Point::of(room), BlockState::air());
    let across = if middle.x < heart.x { Direction::East } else { Direction::West };
    let down = if middle.z < heart.z { Direction::South } else { Direction::North };

    let drum = Wing::new(middle.around(TOWER_RADIUS), 1, Roof::Flat).round();
    for point in drum.columns().filter(|point| !drum.is_edge(*point)) {
        for y in (1..room.y).filter(|y| *y != CURTAIN) {
            sketch.set(point.at(y), &air);
        }
    }
    for y in 1..=room.y {
        sketch.set(middle.step(across, -2).at(y), &BlockState::named("ladder").with("facing", across.name()));
    }
    for ceiling in [CURTAIN, room.y] {
        sketch.set(middle.at(ceiling - 1), palette[Role::HangingLamp].block());
    }

    for side in [across, down] {
        for y in CURTAIN + 1..=CURTAIN + 2 {
            sketch.set(middle.step(side, TOWER_RADIUS).at(y), &air);
        }
    }
    // The hall stands along the west wall, and the keep near the south one.
    let (out, aside) = if across == Direction::East { (across, down) } else { (down, across) };
    doors::hang(
        sketch,
        middle.step(out, TOWER_RADIUS).step(aside, 1).at(1),
        &palette[Role::Wood].facing(Shape::Door, out.opposite()),
    );
}

/// At the back of the bailey, with the last of the kind's ground rooms. Returns its footprint.
fn add_keep(castle: &mut Compound) -> Rect {
    let (own, [width, depth]) = (castle.brief.kind, castle.brief.size);
    let side = if width.min(depth) >= 35 { 13 } else { 11 };
    let footprint = rect(width - 6 - side, depth - 7 - side, side, side);

    let kind = Kind { form: Form::Keep, ground: Vec::from_iter(own.ground.last().cloned()), ..own.clone() };
    let (outline, storeys) = (Outline::Landmark(Landmark::Keep), castle.brief.storeys);
    castle.add(Part { kind, outline, footprint, front: Direction::North, storeys, sign: "signs.keep" });
    footprint
}

/// Along the west wall, with the first of the kind's ground rooms. Returns its footprint.
fn add_hall(castle: &mut Compound, bailey: Rect) -> Rect {
    let (own, [_, depth]) = (castle.brief.kind, castle.brief.size);
    let footprint = rect(bailey.min.x, 9, 9, (depth - 16).min(19));

    let ground = Vec::from_iter(own.ground.first().cloned());
    let kind = Kind { form: Form::Hall, ground, upper: Vec::new(), attic: None, cellar: None, ..own.clone() };
    castle.add(Part {
        kind,
        outline: Outline::GreatHall,
        footprint,
        front: Direction::North,
        storeys: 1,
        sign: "signs.hall",
    });
    footprint
}

fn curtain(sketch: &mut Volume, outer: Rect, bailey: Rect, palette: &Palette) {
    let masonry = &palette[Role::Masonry];
    for point in outer.points() {
        if bailey.contains(point) {
            sketch.set(point.at(0), palette[Role::Paving].at(point.at(0)));
            continue;
        }
        for pos in (0..=CURTAIN).map(|y| point.at(y)) {
            sketch.set(pos, masonry.at(pos));
        }
        if (point.x + point.z) % 8 == 0 && outer.on_edge(point) {
            sketch.set(point.at(CURTAIN + 1), palette[Role::Lamp].block());
        }
    }

    // Battlements above, and a sloping foot below.
    for point in outer.grown(1).edge() {
        let inwards = point.towards(outer.nearest(point));
        let is_merlon = (point.x + point.z) % 2 == 0;
        let top = if is_merlon { CURTAIN + 2 } else { CURTAIN + 1 };
        for pos in (CURTAIN..=top).map(|y| point.at(y)) {
            sketch.set(pos, masonry.at(pos));
        }
        if is_merlon {
            sketch.set(point.at(CURTAIN - 1), &masonry.corbel(inwards));
        }
        sketch.set(point.at(0), masonry.block());
        sketch.set(point.at(1), &masonry.stairs(inwards));
    }
}

/// A timber gate with a wicket, under a raised portcullis.
fn gateway(sketch: &mut Volume, door: Point, title: &str, palette: &Palette) {
    let wood = &palette[Role::Wood];
    for point in rect(door.x - 1, 0, 3, INSET + 2).points() {
        sketch.set(point.at(0), palette[Role::Paving].block());
        let filling = if point.z == door.z { wood.block().clone() } else { BlockState::air() };
        for y in 1..=4 {
            sketch.set(point.at(y), &filling);
        }
        if point.z == door.z - 1 {
            sketch.set(point.at(4), palette[Role::Bars].block());
            sketch.set(point.at(5), palette[Role::Masonry].block());
        }
    }
    doors::hang(sketch, door.at(1), &wood.facing(Shape::Door, Direction::South));

    for side in [Direction::North, Direction::South] {
        sketch.set(door.step(side, 1).at(3), &lights::on_a_wall(palette, side));
    }
    text::sign(sketch, door.plus(1, -1).at(2), &wood.facing(Shape::WallSign, Direction::North), title);
    for aside in [-4, 4] {
        sketch.set(Pos::new(door.x + aside, 6, -1), &palette[Role::Cloth].facing(Shape::WallBanner, Direction::North));
    }
}
