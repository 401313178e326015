//! A quarry: benches cut into the ground. One that is worked has a lodge and a great crane, and one that is not may flood.

use super::compound::{Compound, Part};
use super::massing::Outline;
use super::wing::rect;
use super::{is_empty, yard};
use crate::catalogue::{Feature, Form, Kind, Palette, Role, Shape};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

const DEEPEST: i32 = 4;
/// No bench lies further than this under the ground that was there.
const DEEPEST_CUT: i32 = 5;
/// The strip along the front that has the lodge and the crane.
const FORECOURT: i32 = 7;
const MAST: i32 = 24;
const TREADWHEEL: i32 = 2;

pub(super) fn draw(pit: &mut Compound) {
    let (brief, palette, [width, depth]) = (pit.brief, pit.palette, pit.brief.size);
    let is_worked = !brief.kind.is_yard();
    let front = if is_worked { FORECOURT } else { 3 };
    let hollow = Rect::spanning(Point::new(2, front), Point::new(width - 3, depth - 3));

    yard::surface(&mut pit.drawn.volume, brief, palette);
    yard::enclose(&mut pit.drawn.volume, brief, palette, &mut pit.random);
    yard::gateposts(&mut pit.drawn.volume, brief, palette);
    benches(pit, hollow);

    if is_worked {
        let kind = Kind { form: Form::Hall, features: Vec::new(), cellar: None, ..brief.kind.clone() };
        let (footprint, storeys) = (rect(0, 0, (brief.door - 1).min(7), FORECOURT), brief.storeys);
        pit.add(Part {
            kind,
            outline: Outline::House,
            footprint,
            front: Direction::East,
            storeys,
            sign: "signs.lodge",
        });
        let foot = Point::new(brief.door + 3, 4);
        crane(&mut pit.drawn.volume, foot, MAST.min(brief.headroom - 2), depth - 4 - foot.z, palette);
    }

    let is_open =
        |point: Point| brief.rect().grown(-1).contains(point) && !hollow.contains(point) && point.z > FORECOURT;
    yard::scatter(&mut pit.drawn, brief, &is_open, palette, &mut pit.random);
}

/// Each is one lower than the one outside it, so that they can be walked.
fn benches(pit: &mut Compound, hollow: Rect) {
    let (brief, sketch) = (pit.brief, &mut pit.drawn.volume);
    let most = DEEPEST.min(brief.ground.depth);
    let is_flooded = brief.kind.has(Feature::Derelict);
    let mut floors = Vec::new();
    for point in hollow.points() {
        let from_the_rim = (0..most).take_while(|inset| hollow.grown(-inset).contains(point)).count() as i32;
        let allowed =
            |near: Point| DEEPEST_CUT - (brief.ground.old)(near) + (near.x - point.x).abs() + (near.z - point.z).abs();
        let depth = point.around(DEEPEST).points().map(allowed).fold(from_the_rim, i32::min).max(0);
        floors.push(point.at(-depth));
    }

    let water = floors.iter().map(|floor| floor.y).min().unwrap_or(0) / 2;
    for floor in floors {
        for pos in (floor.y - 1..=0).map(|y| Pos { y, ..floor }) {
            let filling = match pos.y {
                y if y <= floor.y => pit.palette[Role::Stone].at(pos).clone(),
                y if is_flooded && y <= water && water < 0 => BlockState::named("water"),
                _ => BlockState::air(),
            };
            sketch.set(pos, &filling);
        }
        if floor.y < 0 && !is_flooded && (floor.x % 5, floor.z % 5) == (2, 0) {
            sketch.set(floor.up(1), pit.palette[Role::Lamp].block());
        }
    }
}

/// A mast with a treadwheel at its foot, and a jib that reaches over the pit with a block on its chain.
fn crane(sketch: &mut Volume, foot: Point, height: i32, reach: i32, palette: &Palette) {
    let (frame, wood) = (&palette[Role::Frame], &palette[Role::Wood]);
    for y in 1..=height {
        sketch.set(foot.at(y), frame.beam(Direction::Up));
        for side in [Direction::North, Direction::South, Direction::West] {
            if y < height / 3 {
                sketch.set(
                    foot.step(side, 1).at(y),
                    if y < 3 { palette[Role::Masonry].block() } else { frame.beam(Direction::Up) },
                );
            } else if y == height / 3 {
                sketch.set(foot.step(side, 1).at(y), &wood.stairs(side.opposite()));
            }
        }
    }
    sketch.set(foot.at(height + 1), palette[Role::Lamp].block());

    let hub = foot.plus(1, 0).at(TREADWHEEL + 1);
    for Point { x: along, z: up } in Point::default().disc(TREADWHEEL as f32 + 0.4) {
        let is_rim = along.abs().max(up.abs()) == TREADWHEEL;
        if is_rim || along == 0 || up == 0 {
            sketch.set(
                hub + Pos::new(0, up, along),
                if is_rim { palette[Role::Hull].block() } else { wood.shaped(Shape::Fence) },
            );
        }
    }

    // The jib has a strut under it, a stay above it, and a weight on its tail.
    let jib = height - 4;
    for out in -3..=reach {
        sketch.set(foot.plus(0, out).at(jib), frame.beam(Direction::South));
        if out > 0 {
            sketch.set(foot.plus(0, out).at(height - (3 * out / reach)), wood.shaped(Shape::Fence));
        }
    }
    let strut = (reach * 2 / 3).min(jib - height / 3 - 1);
    for out in 1..=strut {
        let pos = foot.plus(0, out).at(jib - 1 - strut + out);
        sketch.set(pos, &wood.corbel(Direction::North));
        if is_empty(sketch, pos.up(1)) {
            sketch.set(pos.up(1), &wood.stairs(Direction::South));
        }
    }
    sketch.fill(
        Rect::spanning(foot.plus(0, -3), foot.plus(0, -2)).between(jib - 2, jib - 1),
        palette[Role::Stone].block(),
    );

    let hook = foot.plus(0, reach);
    for y in 7..jib {
        sketch.set(hook.at(y), palette[Role::Chain].block());
    }
    sketch.fill(hook.around(0).union(hook.plus(-1, -1).around(0)).between(5, 6), palette[Role::Masonry].block());
}
