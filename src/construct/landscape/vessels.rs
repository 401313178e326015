//! A ship or a boat in each berth, drawn with its stern at z = 0, its bow to the north and its waterline at y = 0.

use crate::base::seed;
use crate::catalogue::{Palette, Role, Shape};
use crate::construct::land::Land;
use crate::game::Turn;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// Anything longer is a ship.
const LONGEST_BOAT: i32 = 10;

pub(in crate::construct) fn moor_vessels(land: &mut Land) {
    let plan = land.plan;
    for berth in &plan.berths {
        let stern = Point::of(berth.stern);
        let own = land.kit.style_at(stern).palette(&mut seed::stream(plan.seed, &stern.key()));
        let palette = land.civic(stern).clone().borrowing(&own, &[Role::Cloth]);
        let sketch =
            if berth.length > LONGEST_BOAT { ship(berth.length, &palette) } else { boat(berth.length, &palette) };
        land.paste(&sketch, berth.stern, Turn::quarters(berth.heading as u8), |land, pos, _| {
            land.way(Point::of(pos)).is_none()
        });
    }
}

fn boat(length: i32, palette: &Palette) -> Volume {
    let (mut sketch, wood) = (Volume::default(), &palette[Role::Wood]);
    for along in 1..length - 1 {
        sketch.set(Pos::new(0, 0, -along), wood.block());
        for side in [Direction::East, Direction::West] {
            sketch.set(Pos::new(0, 0, -along).step(side), &wood.corbel(side.opposite()).with("waterlogged", "true"));
            sketch.set(Pos::new(0, 1, -along).step(side), &wood.stairs(side).with("half", "bottom"));
        }
    }
    for (z, out) in [(0, Direction::South), (1 - length, Direction::North)] {
        sketch.set(Pos::new(0, 0, z), &wood.corbel(out.opposite()).with("waterlogged", "true"));
        sketch.set(Pos::new(0, 1, z), &wood.stairs(out));
    }
    sketch.set(Pos::new(0, 1, -1), &BlockState::named("barrel").with("facing", "up"));
    let mast = Point::new(0, 2 - length);
    for y in 1..=6 {
        sketch.set(mast.at(y), wood.shaped(Shape::Fence));
        for aft in 1..=(7 - y).min(if y < 3 { 0 } else { 4 }) {
            sketch.set(
                mast.plus(0, aft).at(y),
                &if y == 4 { palette[Role::Cloth].block().clone() } else { BlockState::named("white_wool") },
            );
        }
    }
    sketch
}

fn ship(length: i32, palette: &Palette) -> Volume {
    const DECK: i32 = 2;
    let (mut sketch, wood, hull) = (Volume::default(), &palette[Role::Wood], BlockState::named("dark_oak_planks"));
    let keel = length - 4;
    // Full amidships, a little narrower at the stern, and drawn to a point at the bow.
    let half_beam = |along: i32, y: i32| {
        let plan_form = if along < 2 { 2 } else { 3.min((keel - along) * 3 / 5) };
        if (0..=keel).contains(&along) { plan_form - (1 - y).max(0) + i32::from(y == 0 && plan_form > 1) } else { -1 }
    };
    for along in 0..=keel {
        let deck = DECK + if along < 5 { 2 } else { i32::from(along > keel - 5) };
        for y in -2..=deck {
            for x in -half_beam(along, y)..=half_beam(along, y) {
                let is_side = x.abs() == half_beam(along, y) || along == 0 || x.abs() > half_beam(along + 1, y);
                let wale = palette[Role::Frame].beam(Direction::North);
                sketch.set(
                    Pos::new(x, y, -along),
                    if !is_side {
                        wood.block()
                    } else if y == DECK {
                        wale
                    } else {
                        &hull
                    },
                );
                if is_side && y == deck {
                    sketch.set(Pos::new(x, y + 1, -along), wood.shaped(Shape::Fence));
                }
            }
        }
    }
    for out in 1..=3 {
        sketch.set(
            Pos::new(0, DECK + 1 + out / 2, -keel - out),
            &if out % 2 == 1 { wood.top_slab() } else { wood.shaped(Shape::Slab).clone() },
        );
    }
    for x in [-2, 2] {
        sketch.set(Pos::new(x, DECK + 4, 0), &BlockState::named("lantern"));
    }
    for x in [-1, 1] {
        sketch.set(Pos::new(x, DECK + 1, 0), &BlockState::named("glass"));
        sketch.set(Pos::new(x, DECK + 1, -keel / 2), &BlockState::named("barrel").with("facing", "up"));
    }
    sketch.set(Pos::new(0, DECK + 1, -keel / 2), &BlockState::named("lantern"));
    for (along, top) in [(6, 19), (keel - 6, 16)] {
        mast(&mut sketch, Point::new(0, -along), DECK + 1, top, palette);
    }
    sketch
}

/// Two square sails that belly forwards, and a pennant.
fn mast(sketch: &mut Volume, foot: Point, bottom: i32, top: i32, palette: &Palette) {
    for y in bottom..=top {
        sketch.set(
            foot.at(y),
            if y < top - 2 {
                palette[Role::Frame].beam(Direction::Up)
            } else {
                palette[Role::Wood].shaped(Shape::Fence)
            },
        );
    }
    for (head, drop, half) in [(top - 3, 3, 2), (top - 8, 4, 3)] {
        for x in -half..=half {
            sketch.set(foot.plus(x, -1).at(head), &palette[Role::Wood].shaped(Shape::Slab).clone());
            for down in 1..=drop.min(head - bottom - 2) {
                let cloth = if x == 0 { palette[Role::Cloth].block().clone() } else { BlockState::named("white_wool") };
                sketch.set(foot.plus(x, -1 - i32::from(down > 1 && down < drop)).at(head - down), &cloth);
            }
        }
    }
    for ahead in 1..=2 {
        sketch.set(foot.plus(0, -ahead).at(top), palette[Role::Cloth].block());
    }
}
