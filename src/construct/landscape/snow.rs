//! Where snow lay, it lies again: on roofs, verges and new trees, but not on the ways.

use crate::construct::land::Land;
use crate::game::Body;
use crate::plan::Claim;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos};

/// A roof whose courses rise by more than this is too steep for a blanket.
const STEEPEST: i32 = 3;

pub(in crate::construct) fn snow(land: &mut Land) {
    let (layer, block) = (BlockState::named("snow"), BlockState::named("snow_block"));
    let falls = land.site.area().gather(|point, found| {
        if let Some(top) = bearer(land, point) {
            found.push((top, depth_on_a_roof(land, top)));
        }
    });

    for (top, depth) in falls {
        if depth == 0 {
            land.set(top.up(1), &layer);
        }
        for up in 1..=depth {
            land.set(top.up(up), &block);
        }
        let under = land.get(top);
        if under.has("snowy", "false") {
            land.set(top, &under.with("snowy", "true"));
        }
    }
}

/// The block on which snow comes to lie in a column that was worked on.
fn bearer(land: &Land, point: Point) -> Option<Pos> {
    // Under a crown no snow lay, so the columns around have a say.
    let mut around = [point].into_iter().chain(point.around(3).corners());
    if land.touched[point] == i32::MIN || !around.any(|it| land.site.column(it).is_some_and(|it| it.is_snowy)) {
        return None;
    }
    let highest = (land.touched[point] + 1).max(land.ground[point] + 1);
    let top = (land.site.bounds.min.y..=highest).rev().map(|y| point.at(y)).find(|pos| !land.get(*pos).is_air())?;

    let state = land.get(top);
    let is_trodden = land.way(point).is_some_and(|y| top.y <= y + 1);
    let body = Body::of(state);
    let bears = body.covers(Direction::Up)
        && body.emits == 0
        && !state.name().ends_with("ice")
        && !state.has("waterlogged", "true");
    if bears && !is_trodden && top.y < highest && land.may_change(top.up(1)) { Some(top) } else { None }
}

/// A thin layer on each course would stripe a roof, so there the snow hides the next course. Elsewhere this is 0.
fn depth_on_a_roof(land: &Land, top: Pos) -> i32 {
    const LOWEST_EAVE: i32 = 3;
    let point = Point::of(top);
    let is_on_a_lot = matches!(land.claim(point), Claim::Lot | Claim::Tower | Claim::Apron);
    if !is_on_a_lot || top.y < land.ground[point] + LOWEST_EAVE {
        return 0;
    }

    let is_solid = |pos: Pos| Body::of(land.get(pos)).is_full_cube();
    let rise = |side: Direction| (1..=STEEPEST + 1).take_while(|up| is_solid(top.up(*up).step(side))).count() as i32;
    let uphill = Direction::HORIZONTAL.into_iter().filter(|side| !is_solid(top.step(side.opposite())));
    let depth = uphill.map(rise).filter(|rise| *rise <= STEEPEST).max().unwrap_or(0);

    let is_an_opening = |pos: Pos| ["glass", "_door"].iter().any(|part| land.get(pos).name().contains(part));
    let hides_one = |up: i32| Direction::HORIZONTAL.into_iter().any(|side| is_an_opening(top.up(up).step(side)));
    if (1..=depth).any(hides_one) { 0 } else { depth }
}
