//! Fences wherever one step from a way, or from the shoulder of a street, would be a long fall.

use crate::catalogue::{Role, Shape};
use crate::construct::land::Land;
use crate::game::{Body, holds_water};
use crate::site::Point;
use crate::voxel::{Direction, Pos};

/// A fall of this many blocks hurts.
const FALL: i32 = 4;

pub(in crate::construct) fn fence_drops(land: &mut Land) {
    let area = land.site.area().grown(-1);
    let mut edges = area.gather(|point, found| {
        if let Some(y) = land.way(point) {
            found.extend(drops_from(land, point.at(y)));
        }
    });
    for street in land.plan.streets().iter().filter(|street| street.width > 1) {
        for pos in &street.course {
            let shoulders = Point::of(*pos).around(street.width / 2).clipped(area).points();
            for point in shoulders.filter(|point| land.way(*point).is_none()) {
                let floors = (pos.y - 1..=pos.y + 1).map(|y| point.at(y)).filter(|floor| can_be_stood_on(land, *floor));
                edges.extend(floors.flat_map(|floor| drops_from(land, floor)));
            }
        }
    }

    for (floor, brink) in edges {
        let wood = &land.civic(Point::of(floor))[Role::Wood];
        if !is_clear(land, brink.up(1)) {
            continue;
        }
        if land.may_change(brink.up(1)) {
            fence_over(land, brink);
        } else if land.way(Point::of(floor)).is_none() && is_clear(land, floor.up(1)) {
            land.set(floor.up(1), wood.shaped(Shape::Fence));
        }
    }
}

/// A fence on a ledge in the air at `brink`. Over a pit the ledge is a light, since it shuts out the day.
pub(super) fn fence_over(land: &mut Land, brink: Pos) {
    const WIDEST: i32 = 24;
    let palette = land.civic(Point::of(brink));
    let shaft = (land.site.bounds.min.y..brink.y).rev().map(|y| Pos { y, ..brink });
    let head = shaft.take_while(|pos| is_clear(land, *pos)).last().unwrap_or(brink).up(1);
    let line = |side: Direction| (1..=WIDEST).map(move |out| head + side.offset() * out);
    let is_a_pit = Direction::HORIZONTAL.into_iter().all(|side| line(side).any(|pos| !is_clear(land, pos)));

    let light = palette[Role::SunkLight].block();
    let is_lit =
        Point::of(brink).around(3).between(brink.y - 1, brink.y + 1).positions().any(|pos| land.get(pos) == light);
    land.set(brink, &if is_a_pit && !is_lit { light.clone() } else { palette[Role::Wood].top_slab() });
    land.set(brink.up(1), palette[Role::Wood].shaped(Shape::Fence));
}

fn is_clear(land: &Land, pos: Pos) -> bool {
    let state = land.get(pos);
    state.is_air() || state.short_name() == "snow" || (Body::of(state).boxes.is_empty() && !holds_water(state))
}

fn can_be_stood_on(land: &Land, floor: Pos) -> bool {
    let is_a_rail = ["_fence", "_wall"].iter().any(|ending| land.get(floor).name().ends_with(ending));
    !is_clear(land, floor) && !is_a_rail && is_clear(land, floor.up(1)) && is_clear(land, floor.up(2))
}

/// The floor, with each cell beside it from which one would fall onto dry ground.
fn drops_from(land: &Land, floor: Pos) -> Vec<(Pos, Pos)> {
    let mut drops = Vec::new();
    for brink in Point::of(floor).neighbours().map(|point| point.at(floor.y)) {
        let mut shaft = (land.site.bounds.min.y..=floor.y + 1).rev().map(|y| Pos { y, ..brink });
        let Some(bottom) = shaft.find(|pos| !is_clear(land, *pos)) else { continue };
        // A way that passes below keeps its headroom.
        let least = if land.way(Point::of(brink)).is_some() { FALL + 1 } else { FALL };
        if floor.y - bottom.y >= least && !holds_water(land.get(bottom)) {
            drops.push((floor, brink));
        }
    }
    drops
}
