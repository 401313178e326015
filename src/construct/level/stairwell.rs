//! A spiral stair between a level's entrance and a door to the outside.

use crate::construct::doors;
use crate::plan::level::STAIRWELL;
use crate::site::Point;
use crate::voxel::{BlockState, Bounds, Direction, Pos, Volume};

/// In the order that they are passed on the way out of the level. The door is beside the second.
const LANDINGS: [Point; 4] = [Point::new(0, 4), Point::new(0, 2), Point::new(2, 2), Point::new(2, 4)];
const PILLAR: Point = Point::new(1, 3);

pub(super) fn masonry() -> BlockState {
    BlockState::named("stone_bricks")
}

pub(super) fn lamp() -> BlockState {
    BlockState::named("shroomlight")
}

/// From feet at y = 0 in the level to feet at y = `rise` outside, which is one more or less than whole turns.
pub(super) fn build(volume: &mut Volume, rise: i32) {
    let (low, high) = (rise.min(0), rise.max(0));
    let air = BlockState::air();
    volume.fill(STAIRWELL.between(low - 1, high + 3), &masonry());
    volume.fill(STAIRWELL.grown(-1).between(low, high + 2), &air);
    for y in low..=high + 2 {
        let block = if (y - low) % 4 == 2 { lamp() } else { masonry() };
        volume.set(PILLAR.at(y), &block);
    }

    // Windows, where the stairs climb above the ground.
    if rise < 0 {
        for y in (low + 5..=high).step_by(4) {
            for side in [Direction::North, Direction::East, Direction::West] {
                volume.set(PILLAR.step(side, 2).at(y), &BlockState::named("glass"));
            }
        }
    }
    // Its head may stand in a room, and shade a corner of that from the lamps.
    if rise > 0 {
        for side in [Direction::East, Direction::South, Direction::West] {
            volume.set(PILLAR.step(side, 2).at(high + 2), &lamp());
        }
    }
    steps(volume, rise);

    let inner = Point::new(0, STAIRWELL.max.z).at(0);
    volume.fill(Bounds::new(inner, inner.up(1)), &air);
    let outer = Pos::new(0, rise, STAIRWELL.min.z);
    doors::hang(volume, outer, &BlockState::named("spruce_door").with("facing", Direction::South.name()));
    volume.set(outer.up(2), &lamp());
}

/// A landing in each corner, and a stair between each two.
fn steps(volume: &mut Volume, rise: i32) {
    let landing = |number: i32| LANDINGS[number.rem_euclid(4) as usize];
    let between = |number: i32| landing(number).step(landing(number).towards(landing(number + 1)), 1);
    for number in 0..=rise.abs() {
        volume.set(landing(number).at(number * rise.signum() - 1), &masonry());
    }
    for number in 0..rise.abs() {
        let (upwards, y) = if rise > 0 { (number + 1, number) } else { (number, -number - 1) };
        let facing = between(number).towards(landing(upwards));
        volume.set(between(number).at(y), &BlockState::named("stone_brick_stairs").with("facing", facing.name()));
    }

    // A rail where the top landing would lead into the shaft.
    let rail = if rise > 0 { between(rise).at(rise) } else { between(-1).at(0) };
    volume.set(rail, &BlockState::named("stone_brick_wall"));
}
