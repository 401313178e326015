//! A ship or a boat in each berth, drawn with its stern at z = 0, its bow to the north and its waterline at y = 0.

use crate::base::seed;
use crate::catalogue::{Palette, Role, Shape};
use crate::construct::land::Land;
use crate::game::Turn;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// Anything longer is a ship.
const LONGEST_BOAT: i32 = 10;
/// A ship's main deck is this far above the water.
const DECK: i32 = 2;

pub(in crate::construct) fn moor_vessels(land: &mut Land) {
    let plan = land.plan;
    for berth in &plan.features.berths {
        let stern = Point::of(berth.stern);
        let palette = land.civic_with_own(stern, &[Role::Cloth], &mut seed::stream(plan.seed, &stern.key()));
        let is_a_ship = berth.length > LONGEST_BOAT;
        let sketch = match plan.catalogue.fixture(if is_a_ship { "ship" } else { "boat" }) {
            Some(prop) if land.tries.note(prop, prop.size.x <= berth.beam && prop.size.z <= berth.length) => {
                let mut sketch = Volume::default();
                prop.draw(&mut sketch, Pos::new(-prop.size.x / 2, 1, 1 - prop.size.z), Turn::default(), &palette);
                sketch
            }
            Some(_) => continue,
            None if is_a_ship => ship(berth.length, &palette),
            None => boat(berth.length, &palette),
        };
        land.paste(&sketch, berth.stern, Turn::quarters(berth.heading as u8), |land, pos, _| {
            land.way(Point::of(pos)).is_none()
        });
    }
}

fn boat(length: i32, palette: &Palette) -> Volume {
    let mut sketch = Volume::default();
    let wood = &palette[Role::Wood];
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
    sketch.set(Pos::new(0, 1, -1), wood.shaped(Shape::Slab));

    // A three-cornered sail, with one stripe.
    let mast = Point::new(0, 2 - length);
    for y in 1..=6 {
        sketch.set(mast.at(y), wood.shaped(Shape::Fence));
        if y >= 3 {
            let cloth = sailcloth(y == 4, palette);
            for aft in 1..=7 - y {
                sketch.set(mast.plus(0, aft).at(y), &cloth);
            }
        }
    }
    sketch
}

fn sailcloth(is_stripe: bool, palette: &Palette) -> BlockState {
    palette[if is_stripe { Role::Cloth } else { Role::Canvas }].block().clone()
}

/// Full amidships, a little narrower at the stern, and drawn to a point at the bow. Negative beyond the ends.
fn half_beam(keel: i32, along: i32, y: i32) -> i32 {
    if !(0..=keel).contains(&along) {
        return -1;
    }
    let at_the_deck = if along < 2 { 2 } else { 3.min((keel - along) * 3 / 5) };
    match y {
        1.. => at_the_deck,
        0 if at_the_deck > 1 => at_the_deck,
        _ => at_the_deck - (1 - y),
    }
}

fn hull(keel: i32, palette: &Palette) -> Volume {
    let mut sketch = Volume::default();
    let wood = &palette[Role::Wood];
    let planking = palette[Role::Hull].block();
    let wale = palette[Role::Frame].beam(Direction::North);
    for along in 0..=keel {
        // Both ends are raised, and the stern most.
        let deck = match along {
            ..5 => DECK + 2,
            _ if along > keel - 5 => DECK + 1,
            _ => DECK,
        };
        for y in -2..=deck {
            let half = half_beam(keel, along, y);
            for x in -half..=half {
                let pos = Pos::new(x, y, -along);
                let is_side = x.abs() == half || along == 0 || x.abs() > half_beam(keel, along + 1, y);
                if !is_side {
                    sketch.set(pos, wood.block());
                    continue;
                }
                sketch.set(pos, if y == DECK { wale } else { planking });
                if y == deck {
                    sketch.set(pos.up(1), wood.shaped(Shape::Fence));
                }
            }
        }
    }
    sketch
}

fn ship(length: i32, palette: &Palette) -> Volume {
    let keel = length - 4;
    let mut sketch = hull(keel, palette);

    // The bowsprit rises in half blocks.
    let wood = &palette[Role::Wood];
    for out in 1..=3 {
        let slab = if out % 2 == 1 { wood.top_slab() } else { wood.shaped(Shape::Slab).clone() };
        sketch.set(Pos::new(0, DECK + 1 + out / 2, -keel - out), &slab);
    }

    for x in [-2, 2] {
        sketch.set(Pos::new(x, DECK + 4, 0), palette[Role::Lamp].block());
    }
    for x in [-1, 1] {
        sketch.set(Pos::new(x, DECK + 1, 0), palette[Role::Glass].block());
        sketch.set(Pos::new(x, DECK + 1, -keel / 2), palette[Role::Canvas].block());
    }
    sketch.set(Pos::new(0, DECK + 1, -keel / 2), palette[Role::Lamp].block());

    for (along, top) in [(6, 19), (keel - 6, 16)] {
        mast(&mut sketch, Point::new(0, -along), DECK + 1, top, palette);
    }
    sketch
}

/// Two square sails that belly forwards, and a pennant.
fn mast(sketch: &mut Volume, foot: Point, bottom: i32, top: i32, palette: &Palette) {
    let wood = &palette[Role::Wood];
    for y in bottom..=top {
        let spar = if y < top - 2 { palette[Role::Frame].beam(Direction::Up) } else { wood.shaped(Shape::Fence) };
        sketch.set(foot.at(y), spar);
    }

    for (head, half) in [(top - 3, 2), (top - 8, 3)] {
        let drop = half + 1;
        for x in -half..=half {
            sketch.set(foot.plus(x, -1).at(head), wood.shaped(Shape::Slab));
            for down in 1..=drop.min(head - bottom - 2) {
                let ahead = if down > 1 && down < drop { 2 } else { 1 };
                sketch.set(foot.plus(x, -ahead).at(head - down), &sailcloth(x == 0, palette));
            }
        }
    }
    for ahead in 1..=2 {
        sketch.set(foot.plus(0, -ahead).at(top), palette[Role::Cloth].block());
    }
}
