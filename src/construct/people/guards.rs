//! The creatures that keep the streets safe.

use super::mobs::mob;
use crate::construct::Summary;
use crate::construct::land::Land;
use crate::site::Point;
use crate::voxel::Pos;

const BUILDINGS_PER_GUARD: usize = 18;
/// From the door that it is posted at.
const BEAT: f32 = 14.0;

/// One near the centre of each place, and more among the houses.
pub(in crate::construct) fn post_guards(land: &mut Land, summary: &Summary) {
    let plan = land.plan;
    let doors =
        summary.buildings.iter().skip(BUILDINGS_PER_GUARD).step_by(BUILDINGS_PER_GUARD).map(|it| Point::of(it.door));
    let posts = plan.places().iter().map(|place| (place.centre, 4.0 * BEAT)).chain(doors.map(|door| (door, BEAT)));

    for ((post, reach), breed) in posts.zip(plan.catalogue.habits.guards.iter().cycle()) {
        let mut near: Vec<Point> = post.disc(reach).filter(|point| land.way(*point).is_some()).collect();
        near.sort_by_key(|point| (4.0 * point.distance(post)) as i32);
        let mut spots = near.into_iter().filter_map(|point| room_for_a_golem(land, point));
        if let Some(feet) = spots.find(|feet| Point::of(*feet).distance(Point::of(summary.spawn)) > 2.0) {
            land.built.add_entity(mob(breed, feet));
        }
    }
}

/// It is wider than one block, and nearly three tall.
fn room_for_a_golem(land: &Land, point: Point) -> Option<Pos> {
    let feet = point.at(land.way(point)? + 1);
    let mut body = point.around(1).between(feet.y, feet.y + 2).positions();
    if body.all(|pos| land.site.bounds.contains(pos) && land.get(pos).is_air()) { Some(feet) } else { None }
}
