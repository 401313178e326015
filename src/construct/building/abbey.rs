//! An abbey: a church along the back, a range along the west side, and a cloister round the garth between them.

use super::compound::{Compound, Part};
use super::landmarks::Landmark;
use super::massing::Outline;
use super::wing::rect;
use super::{Outside, is_empty, yard};
use crate::catalogue::{Feature, Form, Kind, Role, Shape};
use crate::construct::{doors, lights, text};
use crate::game::Body;
use crate::site::{Point, Rect};
use crate::voxel::Direction;

const RANGE: i32 = 7;
/// Between the church's door and the east wall.
const PORCH: i32 = 4;
const WALL: i32 = 4;

pub(super) fn draw(abbey: &mut Compound) {
    let (brief, own, [width, depth]) = (abbey.brief, abbey.brief.kind, abbey.brief.size);
    let nave = if depth >= 23 { 9 } else { 7 };
    let church = rect(0, depth - nave, width - PORCH, nave);
    let range = rect(0, 0, RANGE, depth - nave - 1);
    for pos in brief.rect().points().map(|point| point.at(0)) {
        abbey.drawn.volume.set(pos, abbey.palette[Role::Paving].at(pos));
    }

    let (first, rest) = own.ground.split_at(own.ground.len().min(1));
    let kind =
        Kind { form: Form::Hall, ground: rest.to_vec(), features: vec![Feature::Chimney], rich: false, ..own.clone() };
    let storeys = brief.storeys;
    abbey.add(Part {
        kind,
        outline: Outline::House,
        footprint: range,
        front: Direction::East,
        storeys,
        sign: "signs.range",
    });
    let kind = Kind {
        form: Form::Church,
        ground: first.to_vec(),
        upper: Vec::new(),
        attic: None,
        cellar: None,
        ..own.clone()
    };
    let outline = Outline::Landmark(Landmark::Church);
    abbey.add(Part { kind, outline, footprint: church, front: Direction::East, storeys: 1, sign: "signs.church" });

    let garth = Rect::spanning(Point::new(RANGE + 2, 3), Point::new(width - 4, depth - nave - 3));
    wall(abbey);
    cloister(abbey, Rect::spanning(Point::new(RANGE + 1, 0), Point::new(width - 1, depth - nave - 1)));
    buttresses(abbey);
    let is_open = |point: Point| garth.contains(point) && point.x != brief.door;
    yard::scatter(&mut abbey.drawn, brief, &is_open, abbey.palette, &mut abbey.random);
}

/// Closes what the buildings leave of the lot's edge, and has the gate.
fn wall(abbey: &mut Compound) {
    let (brief, palette, sketch) = (abbey.brief, abbey.palette, &mut abbey.drawn.volume);
    let masonry = &palette[Role::Masonry];
    for point in brief.rect().edge() {
        for pos in (1..=WALL).map(|y| point.at(y)) {
            if sketch.get(pos).is_none_or(|it| !Body::of(it).is_full_cube() && !it.name().ends_with("_pane")) {
                sketch.set(pos, masonry.at(pos));
            }
        }
        if is_empty(sketch, point.at(WALL + 1)) {
            sketch.set(point.at(WALL + 1), masonry.shaped(Shape::Slab));
        }
    }

    let gate = Point::new(brief.door, 0);
    for (aside, top) in [(-2, WALL + 1), (-1, WALL + 2), (0, WALL + 3), (1, WALL + 2), (2, WALL + 1)] {
        for pos in (1..=top).map(|y| gate.plus(aside, 0).at(y)) {
            sketch
                .set(pos, if aside.abs() < 2 && pos.y <= WALL { palette[Role::Wood].block() } else { masonry.at(pos) });
        }
        sketch.set(gate.plus(aside, 0).at(top + 1), palette[Role::Roof].shaped(Shape::Slab));
    }
    doors::hang(sketch, gate.at(1), &palette[Role::Wood].facing(Shape::Door, Direction::South));
    sketch.set(gate.plus(0, -1).at(3), &lights::on_a_wall(palette, Direction::North));
    text::sign(
        sketch,
        gate.plus(1, -1).at(2),
        &palette[Role::Wood].facing(Shape::WallSign, Direction::North),
        brief.title,
    );
}

/// A roof on posts, inside the north and east walls of the `court`.
fn cloister(abbey: &mut Compound, court: Rect) {
    let (palette, door, sketch) = (abbey.palette, abbey.brief.door, &mut abbey.drawn.volume);
    for point in court.points() {
        let from_the_wall = (point.z - court.min.z).min(court.max.x - point.x);
        if !(1..=2).contains(&from_the_wall) || !is_empty(sketch, point.at(WALL)) {
            continue;
        }
        let roof = &palette[Role::Roof];
        sketch.set(
            point.at(WALL),
            &if from_the_wall == 1 { roof.block().clone() } else { roof.shaped(Shape::Slab).clone() },
        );

        let is_a_post = from_the_wall == 2 && (point.x + point.z) % 3 == 0 && point.x != door;
        if is_a_post && point.z < court.max.z - 1 {
            for y in 1..WALL {
                sketch.set(point.at(y), palette[Role::Masonry].shaped(Shape::Wall));
            }
        } else if from_the_wall == 1 && (point.x + point.z) % 5 == 0 && point.x != door {
            sketch.set(point.at(WALL - 1), palette[Role::HangingLamp].block());
        }
    }
}

/// Where the ground falls away, piers carry the walls down to it.
fn buttresses(abbey: &mut Compound) {
    const DEEPEST: i32 = 16;
    let (brief, masonry, sketch) = (abbey.brief, &abbey.palette[Role::Masonry], &mut abbey.drawn.volume);
    for point in brief.rect().grown(1).edge().filter(|point| (point.x + point.z) % 4 == 0) {
        let Outside::Ground(ground @ ..-1) = (brief.ground.outside)(point) else { continue };
        if ground < -DEEPEST || !is_empty(sketch, point.at(0)) {
            continue;
        }
        for pos in (ground + 1..=0).map(|y| point.at(y)) {
            sketch.set(pos, masonry.at(pos));
        }
        if is_empty(sketch, point.at(1)) {
            sketch.set(point.at(1), &masonry.stairs(point.towards(brief.rect().nearest(point))));
        }
    }
}
