//! Light for what is indoors and yet no room: the inside of a turret, a ledge in a tower.

use super::STOREY;
use super::massing::Massing;
use crate::catalogue::{Palette, Role};
use crate::construct::lights;
use crate::game::{Body, Light, Shade, holds};
use crate::site::{Point, Rect};
use crate::voxel::{BlockId, Direction, Pos, Volume};

/// Light below this may have come from outside, where neighbours and banks are yet to block it.
const FAINT: u8 = 7;
/// The light that a floor light gives, and the least that counts as a lamp.
const BRIGHT: u8 = 14;
/// Aloft, walls this near on every side make a recess, such as the corner between a nave and its tower.
const RECESS: i32 = 8;

/// Puts a light wherever a mob could spawn under the roof.
pub(super) fn light(sketch: &mut Volume, massing: &Massing, lot: Rect, palette: &Palette) {
    let Some(bounds) = sketch.bounds() else { return };
    let bodies: Vec<Body> = sketch.palette().iter().map(Body::of).collect();
    let cells = sketch.window(bounds);

    // To be safe, whatever closes any side of its cell is taken to be opaque.
    let is_open: Vec<bool> = bodies.iter().map(|body| !Direction::ALL.iter().any(|side| body.covers(*side))).collect();
    let shade = |pos: Pos| {
        let id = cells.id_at(pos);
        let is_ground = pos.y <= 0 && id == BlockId::UNSET;
        Shade { filters: if is_open[id.index()] && !is_ground { 0 } else { 15 }, stops: [false; 6] }
    };
    let mut light = Light::dark(bounds);
    // Candles do not count, since furniture may have to make way.
    let lamps = sketch.cells_where(|id| bodies[id.index()].emits >= BRIGHT);
    light.shine(lamps.map(|(pos, id)| (pos, bodies[id.index()].emits)), shade);

    let is_clear = |pos: Pos| bounds.contains(pos) && bodies[cells.id_at(pos).index()].boxes.is_empty();
    let lamp = palette[Role::FloorLight].block();
    let bears: Vec<bool> = bodies.iter().map(|body| body.covers(Direction::Up)).collect();
    let bare_ground = lot.points().map(|point| point.at(0)).filter(|pos| sketch.get(*pos).is_none());
    let floors = sketch.cells_where(|id| bears[id.index()]).map(|(pos, _)| pos).chain(bare_ground);
    let floors: Vec<Pos> = floors.map(|pos| pos.up(1)).collect();

    // Wings and buttresses can close round a column or two.
    let is_shut_in = |head: Pos, within: i32| {
        Direction::HORIZONTAL.iter().all(|side| {
            (1..=within).map(|out| head + side.offset() * out).any(|it| bounds.contains(it) && !is_clear(it))
        })
    };
    let has_a_lid = |feet: Pos| (feet.y + 2..=bounds.max.y).any(|y| !is_clear(Pos { y, ..feet }));

    let mut dark = Vec::new();
    for feet in floors {
        if !is_clear(feet) || !is_clear(feet.up(1)) || light.at(feet) >= FAINT {
            continue;
        }
        let is_dark = light.at(feet) == 0;
        let is_indoors = massing.holds(feet);
        // What the building leaves of its lot may be a deck, as open to mobs as a street.
        let is_yard = feet.y == 1 && lot.contains(Point::of(feet));
        let is_recess = || is_shut_in(feet.up(1), if feet.y > STOREY { RECESS } else { 2 }) && has_a_lid(feet);
        let needs_light = if is_indoors { is_dark } else { (is_dark && is_yard) || is_recess() };
        if needs_light && sketch.get(feet.up(-1)).is_none_or(|floor| holds(floor, lamp)) {
            dark.push(feet);
            light.shine([(feet, BRIGHT)], shade);
        }
    }

    for feet in dark {
        sketch.set(lights::at_the_feet(lamp, feet), lamp);
    }
}
