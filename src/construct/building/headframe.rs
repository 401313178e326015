//! A mine: a winding tower that overtops the ground around it, its engine house, and a shaft down to a gallery.

use super::compound::{Compound, Part};
use super::massing::Outline;
use super::wing::rect;
use super::{is_empty, yard};
use crate::catalogue::{Form, Kind, Palette, Role, Shape};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// From the ground, or the highest slope beside it, to the wheel's deck.
const CLEAR_OF_THE_GROUND: i32 = 21;
const TALLEST: i32 = 36;
const WHEEL: i32 = 3;
/// From one ring of beams to the next.
const LIFT: i32 = 5;
const DEEPEST: i32 = 18;
const ENGINE_HOUSE: i32 = 7;

pub(super) fn draw(mine: &mut Compound) {
    let (brief, palette, [width, depth]) = (mine.brief, mine.palette, mine.brief.size);
    let shaft = Point::new(brief.door, 4);
    yard::surface(&mut mine.drawn.volume, brief, palette);
    yard::enclose(&mut mine.drawn.volume, brief, palette, &mut mine.random);
    yard::gateposts(&mut mine.drawn.volume, brief, palette);

    let house = rect(brief.door - 4, depth - ENGINE_HOUSE, 9, ENGINE_HOUSE);
    let kind = Kind { form: Form::Hall, ..brief.kind.clone() };
    let storeys = brief.storeys;
    mine.add(Part {
        kind,
        outline: Outline::House,
        footprint: house,
        front: Direction::North,
        storeys,
        sign: "signs.engine",
    });

    let slope = brief.rect().grown(6).edge().map(|point| (brief.ground.old)(point)).max().unwrap_or(0);
    let deck = (CLEAR_OF_THE_GROUND + slope.max(0)).min(TALLEST).min(brief.headroom - 2 * WHEEL - 2);
    let sketch = &mut mine.drawn.volume;
    tower(sketch, shaft, deck, palette);
    backstays(sketch, shaft.at(deck), depth - 2, palette);
    wheel(sketch, shaft.plus(0, WHEEL).at(deck + WHEEL + 1), palette);
    sink_shaft(sketch, shaft, brief.ground.depth.min(DEEPEST), depth - 2, palette);

    let is_open = |point: Point| {
        (1..width - 1).contains(&point.x) && (point.x - shaft.x).abs() > 3 && (1..house.min.z - 1).contains(&point.z)
    };
    yard::scatter(&mut mine.drawn, brief, &is_open, palette, &mut mine.random);
}

/// Four legs that draw in half-way up, with rings of beams and braces, under a railed deck.
fn tower(sketch: &mut Volume, shaft: Point, deck: i32, palette: &Palette) {
    let (frame, wood) = (&palette[Role::Frame], &palette[Role::Wood]);
    let waist = deck / 2 / LIFT * LIFT;
    for y in 1..=deck {
        let ring = shaft.around(if y <= waist { 3 } else { 2 });
        for point in ring.edge() {
            let along = if point.z == ring.min.z || point.z == ring.max.z { Direction::East } else { Direction::South };
            let from_a_leg = ring.corners().into_iter().map(|leg| leg.distance(point) as i32).min().unwrap_or(0);
            if from_a_leg == 0 {
                sketch.set(point.at(y), if y == 1 { palette[Role::Stone].block() } else { frame.beam(Direction::Up) });
            } else if y % LIFT == 0 || y == deck {
                sketch.set(point.at(y), frame.beam(along));
            } else if y > LIFT && from_a_leg == (y % LIFT).min(LIFT - y % LIFT) {
                sketch.set(point.at(y), wood.shaped(Shape::Fence));
            }
        }
    }
    for point in shaft.around(2).edge() {
        sketch.set(point.at(waist), wood.block());
    }

    let platform = Rect::spanning(shaft.plus(-3, -3), shaft.plus(3, WHEEL + 2));
    for point in platform.points().filter(|point| *point != shaft) {
        if is_empty(sketch, point.at(deck)) {
            sketch.set(point.at(deck), &wood.top_slab());
        }
        if platform.on_edge(point) {
            sketch.set(point.at(deck + 1), wood.shaped(Shape::Fence));
        }
    }
    for corner in platform.corners() {
        sketch.set(corner.at(deck + 2), palette[Role::Lamp].block());
    }
}

/// Two struts from the deck to the back of the lot, against the pull of the rope. They end on whatever they meet.
fn backstays(sketch: &mut Volume, top: Pos, back: i32, palette: &Palette) {
    for aside in [-2, 2] {
        let first = top.z + WHEEL + 1;
        let z_at = |y: i32| first + (back - first) * (top.y - y) / top.y.max(1);
        for y in (1..top.y).rev() {
            let pos = Pos::new(top.x + aside, y, z_at(y));
            if !is_empty(sketch, pos) {
                break;
            }
            sketch.set(pos, palette[Role::Frame].beam(Direction::Up));
            if z_at(y + 1) != pos.z {
                sketch.set(pos.step(Direction::North), &palette[Role::Wood].corbel(Direction::South));
            }
        }
    }
}

/// On bearings, with its rope hanging down the shaft.
fn wheel(sketch: &mut Volume, hub: Pos, palette: &Palette) {
    for Point { x: along, z: up } in Point::default().disc(WHEEL as f32 + 0.4) {
        let pos = hub + Pos::new(0, up, along);
        if Point::new(along, up).distance(Point::default()) > WHEEL as f32 - 0.6 {
            sketch.set(pos, palette[Role::Hull].block());
        } else if along == 0 || up == 0 {
            sketch.set(pos, palette[Role::Chain].beam(if up == 0 { Direction::South } else { Direction::Up }));
        }
    }
    for aside in -1..=1 {
        sketch.set(hub + Pos::new(aside, 0, 0), palette[Role::Frame].beam(Direction::East));
    }
    for (aside, down) in [-1, 1].into_iter().flat_map(|aside| (1..=WHEEL).map(move |down| (aside, down))) {
        sketch.set(hub + Pos::new(aside, -down, 0), palette[Role::Frame].beam(Direction::Up));
    }

    let rope = Point::new(hub.x, hub.z - WHEEL);
    for y in 4..hub.y - 1 {
        sketch.set(rope.at(y), palette[Role::Chain].block());
    }
    sketch.set(rope.at(3), palette[Role::HangingLamp].block());
}

/// A lined shaft with a ladder, and at its foot a gallery that follows the ore as far as `end`.
fn sink_shaft(sketch: &mut Volume, shaft: Point, depth: i32, end: i32, palette: &Palette) {
    const LEAST: i32 = 10;
    let (stone, air) = (&palette[Role::Stone], BlockState::air());
    let ladder = shaft.plus(0, -1);
    for point in shaft.around(1).points() {
        sketch.set(
            point.at(0),
            if point == shaft { palette[Role::Masonry].block() } else { palette[Role::Wood].block() },
        );
    }
    if depth < LEAST {
        return;
    }

    let gallery = Rect::spanning(shaft.plus(-1, -1), Point::new(shaft.x + 1, end - 1));
    for pos in
        shaft.around(2).between(-depth, -1).positions().chain(gallery.grown(1).between(-depth, 4 - depth).positions())
    {
        let is_a_vein = pos.y < 4 - depth && pos.z > shaft.z + 2 && (pos.x + 2 * pos.y + pos.z).rem_euclid(5) < 2;
        sketch.set(pos, if is_a_vein { palette[Role::Ore].block() } else { stone.at(pos) });
    }
    sketch.fill(shaft.around(1).between(1 - depth, -1), &air);
    sketch.fill(gallery.between(1 - depth, 3 - depth), &air);

    sketch.set(ladder.plus(0, -1).at(0), stone.block());
    for y in 1 - depth..0 {
        sketch.set(ladder.at(y), &BlockState::named("ladder").with("facing", "south"));
    }
    sketch.set(ladder.at(0), &palette[Role::Wood].facing(Shape::Trapdoor, Direction::South).with("half", "top"));

    sketch.set(shaft.at(-1), palette[Role::HangingLamp].block());
    for z in shaft.z..end {
        sketch.set(Pos::new(shaft.x, 1 - depth, z), &BlockState::named("rail").with("shape", "north_south"));
        if (z - shaft.z) % 4 == 2 {
            sketch.fill(
                Rect::spanning(Point::new(shaft.x - 1, z), Point::new(shaft.x + 1, z)).between(4 - depth, 4 - depth),
                palette[Role::Frame].beam(Direction::East),
            );
            sketch.set(Pos::new(shaft.x + 1, 3 - depth, z), palette[Role::HangingLamp].block());
        }
    }
}
