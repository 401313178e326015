//! A castle: a curtain wall with corner towers and a gatehouse, around a bailey with a hall and a keep.

use rand::Rng;

use super::landmarks::Landmark;
use super::massing::Outline;
use super::wing::rect;
use super::{BuildingBrief, Drawn, Outside, draw_roofed, tower, yard};
use crate::base::seed::Stream;
use crate::catalogue::{Form, Kind, Palette, Role, Roof, Shape};
use crate::construct::draws::Draw;
use crate::construct::{doors, text};
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// From the bailey to the walkway.
const CURTAIN: i32 = 7;
/// The curtain's outer face is this far in, so that the towers stand out from it.
const INSET: i32 = 2;

pub(super) fn draw(brief: &BuildingBrief) -> Drawn {
    let random = &mut Draw::Design.stream(brief.seed);
    let palette = &brief.palette();
    let mut drawn = Drawn { door: Point::new(brief.door, INSET), ..Drawn::default() };

    let outer = brief.rect().grown(-INSET);
    let bailey = outer.grown(-2);
    curtain(&mut drawn.volume, outer, bailey, palette);
    towers(&mut drawn.volume, brief, palette, random);
    gateway(&mut drawn.volume, drawn.door, brief.title, palette);

    let keep = add_keep(&mut drawn, brief);
    let hall = add_hall(&mut drawn, brief, bailey);

    let is_open = |point: Point| {
        let is_built_on = keep.grown(2).contains(point) || hall.grown(2).contains(point);
        let is_before_the_gate = (point.x - brief.door).abs() <= 1;
        bailey.contains(point) && !is_before_the_gate && !is_built_on
    };
    yard::scatter(&mut drawn, brief, &is_open, palette, random);
    light_bailey(&mut drawn.volume, bailey);
    drawn
}

/// A round one at each corner, and a square one on each side of the gate.
fn towers(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette, random: &mut Stream) {
    let mut raise = |rect: Rect, is_round: bool, roof: Roof, floor: i32| {
        for point in rect.points().filter(|point| !is_round || rect.disc_contains(*point)) {
            for pos in (0..floor).map(|y| point.at(y)) {
                sketch.set(pos, palette[Role::Masonry].at(pos));
            }
        }
        let room = tower::guard_room(rect, is_round, roof, palette, brief.is_snowy, &|_| false);
        sketch.paste(&room, Pos::new(0, floor, 0));
    };

    let cap = brief.style.shapes.tower_roof(random);
    for middle in brief.rect().grown(-3).corners() {
        raise(middle.around(3), true, cap, CURTAIN + random.random_range(2..6));
    }
    for aside in [-4, 4] {
        raise(Point::new(brief.door + aside, INSET).around(2), false, Roof::Flat, CURTAIN + 1);
    }
}

/// At the back of the bailey, with the last of the kind's ground rooms. Returns its footprint.
fn add_keep(drawn: &mut Drawn, castle: &BuildingBrief) -> Rect {
    let [width, depth] = castle.size;
    let side = if width.min(depth) >= 35 {
        15
    } else if width >= 33 {
        13
    } else {
        11
    };
    let footprint = rect(width - 7 - side, depth - 5 - side, side, side);

    let ground = Vec::from_iter(castle.kind.ground.last().cloned());
    let kind = &Kind { form: Form::Keep, ground, ..castle.kind.clone() };
    let brief = BuildingBrief { kind, title: "The Keep", ..*castle };
    add_part(drawn, &brief, Outline::Landmark(Landmark::Keep), footprint, Direction::North);
    footprint
}

/// Along the west wall, with the first of the kind's ground rooms. Returns its footprint.
fn add_hall(drawn: &mut Drawn, castle: &BuildingBrief, bailey: Rect) -> Rect {
    let [_, depth] = castle.size;
    let footprint = rect(bailey.min.x + 1, 8, 7, (depth - 17).min(17));

    let ground = Vec::from_iter(castle.kind.ground.first().cloned());
    let kind = &Kind { form: Form::Hall, ground, upper: Vec::new(), attic: None, cellar: None, ..castle.kind.clone() };
    let brief = BuildingBrief { kind, storeys: 1, title: "The Hall", ..*castle };
    add_part(drawn, &brief, Outline::House, footprint, Direction::East);
    footprint
}

/// Draws one building of the bailey facing north, and turns it into its place.
fn add_part(drawn: &mut Drawn, brief: &BuildingBrief, outline: Outline, footprint: Rect, front: Direction) {
    let mut size = [footprint.width(), footprint.depth()];
    if front.axis() == "x" {
        size.reverse();
    }
    let part =
        draw_roofed(&BuildingBrief { size, door: size[0] / 2, outside: &|_| Outside::Ground(0), ..*brief }, outline);

    let turn = Turn::quarters(front as u8);
    let origin = footprint.corners()[front as usize].at(0);
    for (pos, state) in part.volume.blocks() {
        drawn.volume.set(origin + turn.pos(pos), &turn.state(state));
    }
    for (pos, entity) in part.volume.block_entities() {
        drawn.volume.set_block_entity(origin + turn.pos(pos), entity.clone());
    }

    drawn.free_spots.extend(part.free_spots.iter().map(|pos| origin + turn.pos(*pos)));
    drawn.beds += part.beds;
    drawn.rooms.extend(part.rooms);
    drawn.tries.add(part.tries);
}

fn light_bailey(sketch: &mut Volume, bailey: Rect) {
    for point in bailey.points() {
        let is_due = point.x % 7 == 3 && point.z % 7 == 1;
        if is_due && sketch.get(point.at(0)).is_some() && sketch.get(point.at(1)).is_none() {
            sketch.set(point.at(1), &BlockState::named("torch"));
        }
    }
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
        if (point.x + point.z) % 8 == 0 && !outer.on_edge(point) {
            sketch.set(point.at(CURTAIN + 1), &BlockState::named("lantern"));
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
            sketch.set(point.at(4), &BlockState::named("iron_bars"));
            sketch.set(point.at(5), palette[Role::Masonry].block());
        }
    }
    doors::hang(sketch, door.at(1), &wood.facing(Shape::Door, Direction::South));

    for side in [Direction::North, Direction::South] {
        sketch.set(door.step(side, 1).at(3), &BlockState::named("wall_torch").with("facing", side.name()));
    }
    text::sign(sketch, door.plus(1, -1).at(2), &wood.facing(Shape::WallSign, Direction::North), title);
    for aside in [-4, 4] {
        sketch.set(Pos::new(door.x + aside, 6, -1), &palette[Role::Cloth].facing(Shape::WallBanner, Direction::North));
    }
}
