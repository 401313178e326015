//! Where a maze or a crypt goes, and how far its stairs climb.

use super::way_in::{STAIRWELL, Shape};
use crate::base::{Error, Result};
use crate::game::Turn;
use crate::grid::flood;
use crate::site::{Cover, Point, Rect, Site};
use crate::voxel::{Bounds, Pos};

/// A stairwell's door is on the side of its first landing, so it climbs one block and some whole turns of this many.
const RISE_OF_A_TURN: i32 = 4;
/// The ground that is left over a crypt in the open.
const OPEN_COVER: i32 = 2;
/// About this many doorsteps are tried along each axis.
const SAMPLES: i32 = 28;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelSeat {
    /// Where a visitor's feet are, before the stairwell's door.
    pub(crate) doorstep: Pos,
    pub(crate) turn: Turn,
    /// From the level's entrance up to the doorstep; negative for a level above it.
    pub(crate) rise: i32,
}

/// The least height that a stairwell can have, of those from `blocks` up.
pub(crate) fn flight(blocks: i32) -> i32 {
    (blocks.max(1) + RISE_OF_A_TURN - 2) / RISE_OF_A_TURN * RISE_OF_A_TURN + 1
}

impl LevelSeat {
    fn place(self, local: Bounds) -> Bounds {
        self.turn.bounds(local).moved(self.doorstep.up(-self.rise))
    }

    pub(crate) fn level(self, shape: &Shape) -> Bounds {
        self.place(shape.level)
    }

    pub(crate) fn stairwell(self) -> Rect {
        Rect::of(self.place(STAIRWELL.between(0, 0)))
    }

    /// At the height that puts the level `cover` blocks under all of its ground, or else on top of it.
    pub(super) fn fitted(
        mut self,
        site: &Site,
        shape: &Shape,
        ground: &dyn Fn(Point) -> i32,
        cover: i32,
    ) -> Option<Self> {
        let (level, stairwell) = (Rect::of(self.level(shape)), self.stairwell());
        let is_open = |point: Point| site.area().grown(-1).contains(point) && !site.columns[point].is_closed();
        if !level.corners().into_iter().chain(level.points()).chain(stairwell.grown(1).points()).all(is_open) {
            return None;
        }

        self.rise = if shape.is_buried {
            flight(self.doorstep.y + shape.level.max.y + cover - level.points().map(ground).min()?)
        } else {
            -flight(level.points().map(ground).max()? - self.doorstep.y - shape.level.min.y)
        };

        let (fitted, top) = (self.level(shape), self.doorstep.y.max(self.doorstep.y - self.rise) + 3);
        let has_room = |rect: Rect, top: i32| rect.points().all(|point| top < site.columns[point].ceiling);
        let fits = fitted.min.y >= site.bounds.min.y && has_room(level, fitted.max.y) && has_room(stairwell, top);
        if fits { Some(self) } else { None }
    }

    /// Nobody has built where the level goes.
    pub(super) fn is_unbuilt(self, site: &Site, shape: &Shape) -> bool {
        self.level(shape).positions().all(|pos| site.cover(pos) != Cover::Built)
    }
}

pub(super) fn seats_at(doorstep: Pos) -> [LevelSeat; 4] {
    [0, 1, 2, 3].map(|quarters| LevelSeat { doorstep, turn: Turn::quarters(quarters), rise: 0 })
}

/// The columns of the largest piece of the site that can be crossed on foot or swimming.
fn mainland(site: &Site) -> Vec<Point> {
    let mut seen = site.columns.map(|column| column.is_closed());
    let mut largest = Vec::new();
    for start in site.area().points() {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let piece = flood(start, |point, piece| {
            for next in point.neighbours() {
                let is_a_step =
                    site.column(next).is_some_and(|it| it.surface.abs_diff(site.columns[point].surface) <= 1);
                if is_a_step && !std::mem::replace(&mut seen[next], true) {
                    piece.push(next);
                }
            }
        });
        if piece.len() > largest.len() {
            largest = piece;
        }
    }
    largest
}

/// On dry, level and open ground near the middle of the site.
pub(crate) fn on_open_ground(site: &Site, shape: &Shape) -> Result<LevelSeat> {
    let (area, ground) = (site.area(), |point: Point| site.columns[point].ground);
    let stride = (area.width().max(area.depth()) / SAMPLES).max(1);
    let doorsteps = mainland(site).into_iter().filter(|point| point.x % stride == 0 && point.z % stride == 0);
    let mut seats = Vec::new();
    for seat in doorsteps.flat_map(|point| seats_at(point.at(ground(point) + 1))) {
        let Some(seat) = seat.fitted(site, shape, &ground, OPEN_COVER) else { continue };
        let (level, porch) = (Rect::of(seat.level(shape)), Point::of(seat.doorstep).around(1));
        let built_on = if shape.is_buried { seat.stairwell() } else { level.union(seat.stairwell()) };
        let is_level = porch.points().all(|it| site.column(it).is_some_and(|it| it.ground + 1 == seat.doorstep.y));
        if is_level && built_on.points().chain(porch.points()).all(|point| !site.columns[point].is_wet()) {
            let (low, high) = site.relief(built_on);
            let wooded = built_on.points().filter(|point| site.columns[*point].is_wooded).count();
            let trouble = (seat.rise.abs() + high - low) as f32 + 8.0 * wooded as f32 / built_on.area() as f32;
            seats.push((trouble + 0.1 * level.centre().distance(area.centre()), seat));
        }
    }
    seats.sort_by(|a, b| a.0.total_cmp(&b.0));
    seats.into_iter().map(|(_, seat)| seat).find(|seat| seat.is_unbuilt(site, shape)).ok_or_else(|| {
        let Pos { x, y, z } = shape.level.size();
        let room = if shape.is_buried { "ground to bury it in" } else { "air above dry ground" };
        Error::impossible(format!(
            "a level of {x}x{y}x{z} and its stairs fit nowhere in {}; give a smaller size, or a box with more {room}",
            site.bounds
        ))
    })
}
