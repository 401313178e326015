//! A house dug into a hill can have a flat roof that is level with the hillside. That is as open to mobs as a street,
//! so it gets lights.

use crate::catalogue::Role;
use crate::construct::land::Land;
use crate::construct::lights;
use crate::game::{Body, holds};
use crate::grid::flood;
use crate::plan::Claim;
use crate::site::{Field, Point, Rect};
use crate::voxel::{BlockState, Direction};

/// A roof this far above the old ground can still be reached from the slope beside it.
const NEAR_THE_GROUND: i32 = 2;
/// What is lower than this above a lot's floor is its yard.
const LOWEST_ROOF: i32 = 3;
/// Its 14 levels of light, less a margin, in steps.
const REACH: i32 = 12;

pub(super) fn light(land: &mut Land) {
    let area = land.site.area().grown(-1);
    let light = land.civic(land.plan.places()[0].centre)[Role::FloorLight].block();
    let mut dark = Field::in_parallel(land.site.area(), |point| low_roof(land, point, light));
    for corner in area.points() {
        let Some(y) = dark[corner] else { continue };
        // A single row is a ridge or a parapet.
        if !Rect::spanning(corner, corner.plus(1, 1)).points().all(|it| low_roof(land, it, light) == Some(y)) {
            continue;
        }

        land.set(lights::at_the_feet(light, corner.at(y + 1)), light);
        dark[corner] = None;
        flood((corner, 0), |(point, steps), found| {
            for next in point.neighbours() {
                if steps < REACH && dark.get(next) == Some(&Some(y)) {
                    dark[next] = None;
                    found.push((next, steps + 1));
                }
            }
        });
    }
}

/// The height of a column's roof, if that is near the old ground and would bear a light.
fn low_roof(land: &Land, point: Point, light: &BlockState) -> Option<i32> {
    if land.claim(point) != Claim::Lot {
        return None;
    }
    let mut from_above = (land.plan.spots[point].y + LOWEST_ROOF..=land.touched[point]).rev();
    let y = from_above.find(|y| !land.get(point.at(*y)).is_air())?;

    let top = land.get(point.at(y));
    let is_low = y <= land.column(point).surface + NEAR_THE_GROUND;
    let bears_a_light = land.get(point.at(y + 1)).is_air() && Body::of(top).covers(Direction::Up) && holds(top, light);
    if is_low && bears_a_light { Some(y) } else { None }
}
