//! Buildings, walls and banks can close round a scrap of ground under their eaves or between their stilts, or round
//! a ledge between two houses; and where a mine runs through a cave, its roof is the cave's floor. Each gets a light.

use crate::catalogue::{Form, Role};
use crate::construct::land::Land;
use crate::construct::lights;
use crate::game::{Body, holds, holds_water};
use crate::plan::Claim;
use crate::site::{Cover, Point};
use crate::voxel::{BlockState, Direction, Pos};

/// Walls further apart than this enclose a yard, not a pocket.
const LONGEST: i32 = 24;
/// One light serves this far in a straight line.
const SPACING: i32 = 3;

pub(super) fn light(land: &mut Land) {
    let pockets = find(land, land.civic(land.plan.places()[0].centre)[Role::FloorLight].block());
    for feet in pockets.into_iter().chain(over_mines(land)) {
        let light = land.civic(Point::of(feet))[Role::FloorLight].block();
        let is_lit_at = |pos: Pos| land.get(lights::at_the_feet(light, pos)).name() == light.name();
        if !lights::is_one_in_sight(feet, SPACING, |pos| is_passable(land.get(pos)), is_lit_at) {
            // The upper half of a tall plant.
            if !land.is_changed(feet.up(1)) {
                land.clear(feet.up(1));
            }
            land.clear(feet);
            land.set(lights::at_the_feet(light, feet), light);
        }
    }
}

fn over_mines(land: &Land) -> Vec<Pos> {
    const DEEPEST: i32 = 20;
    let mines = land.plan.lots().iter().filter(|lot| lot.content.kind.form == Form::Headframe);
    let under = mines.flat_map(|lot| lot.footprint.between(lot.floor - DEEPEST, lot.floor - 1).positions());
    let is_a_cave = |pos: Pos| land.site.bounds.contains(pos) && !land.is_changed(pos) && land.get(pos).is_air();
    let is_our_floor = |pos: Pos| land.is_changed(pos) && Body::of(land.get(pos)).is_full_cube();
    under.filter(|feet| is_a_cave(*feet) && is_our_floor(feet.up(-1))).collect()
}

fn is_passable(state: &BlockState) -> bool {
    state.is_air() || Body::of(state).boxes.is_empty() && !holds_water(state)
}

/// Where the feet would be in each pocket.
fn find(land: &Land, light: &BlockState) -> Vec<Pos> {
    let now = land.snapshot();
    let passable = now.table(is_passable);
    let lids = now.table(|state| !is_passable(state) && Cover::of(state) != Cover::Leaves);
    let floors = now.table(|state| Body::of(state).covers(Direction::Up) && holds(state, light));
    let is_clear = |pos: Pos| passable[now.index(pos)];

    let is_a_pocket = |feet: &Pos| {
        let point = Point::of(*feet);
        let head = feet.up(1);
        let is_roofed = |it: Point| land.touched.get(it).is_some_and(|top| land.ground[it].max(*top) > head.y);
        let is_shut = |side: &Direction| {
            let mut line = (1..=LONGEST).map(|out| point.step(*side, out));
            let end = line.find(|it| !is_roofed(*it) || !is_clear(it.at(head.y)));
            end.is_some_and(|it| !is_clear(it.at(head.y)))
        };
        floors[now.index(feet.up(-1))]
            && is_clear(*feet)
            && is_clear(head)
            && Direction::HORIZONTAL.iter().all(is_shut)
            && (head.y + 1..=land.touched[point]).any(|y| lids[now.index(point.at(y))])
    };

    land.site.area().grown(-1).gather(|point, found| {
        let column = land.column(point);
        let lowest = 1 + if column.is_wet() { column.surface.max(land.ground[point]) } else { land.ground[point] };
        let top = land.touched[point];
        let is_a_room = land.claim(point) == Claim::Lot && land.plan.spots[point].y <= lowest + 1;
        if top <= lowest + 1 || is_a_room || land.way(point).is_some() {
            return;
        }
        let highest = if land.claim(point) == Claim::Apron { top - 2 } else { lowest };
        found.extend((lowest..=highest).map(|y| point.at(y)).filter(is_a_pocket));
    })
}
