//! A tower of a town wall or a castle: solid up to a guard room, which is open where a walkway meets it.

use super::massing::Massing;
use super::wing::{Duty, Wing};
use super::{hang_lamp, shell};
use crate::catalogue::{Palette, Role, Roof};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Volume};

const ROOM_HEIGHT: i32 = 5;

/// The room and its roof, with the floor at y = 0. `is_walkway` says which columns outside lead into it.
pub(in crate::construct) fn guard_room(
    rect: Rect,
    is_round: bool,
    roof: Roof,
    palette: &Palette,
    is_snowy: bool,
    is_walkway: &dyn Fn(Point) -> bool,
) -> Volume {
    let palette = palette.clone().using(Role::Masonry, &[Role::Lower, Role::Upper, Role::Stone]);
    let wing = Wing { is_round, ..Wing::tall(rect, Duty::Shaft, ROOM_HEIGHT, roof) };
    let mut sketch = Volume::default();
    shell::draw(&mut sketch, &Massing { wings: vec![wing], is_plain: true, ..Massing::default() }, &palette, is_snowy);

    for point in wing.edge() {
        if wing.outwards(point).any(|side| is_walkway(point.step(side, 1))) {
            for y in 1..=3 {
                sketch.set(point.at(y), &BlockState::air());
            }
            continue;
        }
        if wing.face(point).is_middle {
            for y in 2..=3 {
                sketch.set(point.at(y), palette[Role::Bars].block());
            }
        }
        // A ring of corbels marks the floor.
        for side in wing.outwards(point) {
            sketch.set(point.step(side, 1).at(0), &palette[Role::Masonry].corbel(side.opposite()));
        }
    }
    hang_lamp(&mut sketch, rect.centre().at(ROOM_HEIGHT - 1), &palette);
    sketch
}
