//! Where snow lay, it lies again: on roofs, verges and new trees, but not on the ways.

use crate::construct::land::Land;
use crate::game::Body;
use crate::plan::Claim;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos};

pub(in crate::construct) fn snow(land: &mut Land) {
    let site = land.site;
    let layer = BlockState::named("snow");
    let drift = layer.with("layers", "7");
    // Under a crown no snow lay, so the columns around have a say.
    let is_snowy = |point: Point| {
        [point].into_iter().chain(point.around(3).corners()).any(|it| site.column(it).is_some_and(|it| it.is_snowy))
    };

    for point in site.area().points() {
        if land.touched[point] == i32::MIN || !is_snowy(point) {
            continue;
        }
        let highest = (land.touched[point] + 1).max(land.ground[point] + 1);
        let Some(top) = (site.bounds.min.y..=highest).rev().map(|y| point.at(y)).find(|pos| !land.get(*pos).is_air())
        else {
            continue;
        };

        let state = land.get(top).clone();
        let is_trodden = land.way(point).is_some_and(|y| top.y <= y + 1);
        let body = Body::of(&state);
        let bears = body.covers(Direction::Up)
            && body.emits == 0
            && !state.name().ends_with("ice")
            && !state.has("waterlogged", "true");
        if bears && !is_trodden && top.y < highest && land.may_change(top.up(1)) {
            land.set(top.up(1), if is_a_step_of_a_roof(land, top) { &drift } else { &layer });
            if state.has("snowy", "false") {
                land.set(top, &state.with("snowy", "true"));
            }
        }
    }
}

/// A thin layer on each course would stripe a roof, so there the snow is deep enough to hide the next course.
fn is_a_step_of_a_roof(land: &Land, top: Pos) -> bool {
    const LOWEST_EAVE: i32 = 4;
    let point = Point::of(top);
    let is_solid = |pos: Pos| Body::of(land.get(pos)).is_full_cube();
    let rises = |side: Direction| !land.get(top.up(1).step(side)).is_air() && !is_solid(top.step(side.opposite()));
    let is_glazed = |side: Direction| land.get(top.up(1).step(side)).name().contains("glass");
    land.claim(point) == Claim::Lot
        && top.y >= land.plan.spots[point].y + LOWEST_EAVE
        && Direction::HORIZONTAL.into_iter().any(rises)
        && !Direction::HORIZONTAL.into_iter().any(is_glazed)
}
