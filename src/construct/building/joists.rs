//! The timbers under a ceiling.

use super::floor::{Floor, Spot};
use super::interior::Interior;
use super::wing::{Duty, POST_SPACING, Wing};
use super::{STOREY, is_empty};
use crate::catalogue::{Material, Role};
use crate::site::Point;
use crate::voxel::{Direction, Volume};

impl Interior<'_> {
    /// Lays joists across each wing's shorter span, from wall to wall, in line with the posts.
    pub(super) fn joists(&mut self, floor: &Floor) {
        let wood = &self.palette[Role::Wood];
        let is_here = |wing: &&Wing| wing.duty == Duty::Rooms && (wing.base..wing.eave).contains(&floor.y);
        for wing in self.massing.wings.iter().filter(is_here) {
            let rect = wing.rect;
            let across = if rect.width() >= rect.depth() { Direction::South } else { Direction::East };
            let is_in_line = |point: &Point| {
                let from_end = match across {
                    Direction::South => (point.x - rect.min.x).min(rect.max.x - point.x),
                    _ => (point.z - rect.min.z).min(rect.max.z - point.z),
                };
                from_end % POST_SPACING == 0
            };
            let is_wall = |point: Point| matches!(floor.at(point), Spot::Wall | Spot::Doorway);
            for start in wing.columns().filter(is_in_line).filter(|it| is_wall(it.step(across, -1))) {
                let span: Vec<Point> =
                    (0..).map(|step| start.step(across, step)).take_while(|it| !is_wall(*it)).collect();
                lay(self.sketch, &span, floor.y + STOREY - 1, across, wood);
            }
        }
    }
}

/// One joist, whole or not at all. It keeps away from stairs, ladders and beds, where people jump.
fn lay(sketch: &mut Volume, span: &[Point], y: i32, along: Direction, wood: &Material) {
    let is_ceiled = |point: Point| super::is_solid(sketch, point.at(y + 1));
    let is_bed = |point: Point| sketch.get(point.at(y + 2 - STOREY)).is_some_and(|it| it.name().ends_with("_bed"));
    let mut near = span.iter().flat_map(|point| point.around(1).points());
    if span.len() < 3 || !near.all(|point| is_ceiled(point) && !is_bed(point)) {
        return;
    }
    for (index, point) in span.iter().enumerate() {
        if is_empty(sketch, point.at(y)) {
            let timber = match index {
                0 => wood.corbel(along.opposite()),
                _ if index == span.len() - 1 => wood.corbel(along),
                _ => wood.top_slab(),
            };
            sketch.set(point.at(y), &timber);
        }
    }
}
