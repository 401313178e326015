//! Where a maze or a crypt goes: on open ground, or under a building.

use crate::base::{Error, Result};
use crate::game::Turn;
use crate::grid::flood;
use crate::site::{Cover, Point, Rect, Site};
use crate::voxel::{Bounds, Pos};

/// A stairwell's door is on the side of its first landing, so it climbs one block and some whole turns of this many.
const RISE_OF_A_TURN: i32 = 4;
/// The ground that is left over a crypt: in the open, and under a town's cellars and wells.
const OPEN_COVER: i32 = 2;
const TOWN_COVER: i32 = 6;
/// About this many doorsteps are tried along each axis.
const SAMPLES: i32 = 28;

/// A level and its stairwell, with the doorstep at x = 0 and z = 0, to their north.
pub(crate) struct Shape {
    /// Its heights count from the feet at its entrance.
    pub(crate) level: Bounds,
    pub(crate) stairwell: Rect,
    pub(crate) is_buried: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Seat {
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

impl Seat {
    fn place(self, local: Bounds) -> Bounds {
        self.turn.bounds(local).moved(self.doorstep.up(-self.rise))
    }

    pub(crate) fn level(self, shape: &Shape) -> Bounds {
        self.place(shape.level)
    }

    pub(crate) fn stairwell(self, shape: &Shape) -> Rect {
        Rect::of(self.place(shape.stairwell.between(0, 0)))
    }

    /// At the height that puts the level `cover` blocks under all of its ground, or else on top of it.
    fn fitted(mut self, site: &Site, shape: &Shape, ground: &dyn Fn(Point) -> i32, cover: i32) -> Option<Self> {
        let (level, stairwell) = (Rect::of(self.level(shape)), self.stairwell(shape));
        let is_open = |point: Point| site.area().grown(-1).contains(point) && !site.columns[point].is_closed();
        if !level.corners().into_iter().chain(level.points()).chain(stairwell.grown(1).points()).all(is_open) {
            return None;
        }
        self.rise = match shape.is_buried {
            true => flight(self.doorstep.y + shape.level.max.y + cover - level.points().map(ground).min()?),
            false => -flight(level.points().map(ground).max()? - self.doorstep.y - shape.level.min.y),
        };
        let (fitted, top) = (self.level(shape), self.doorstep.y.max(self.doorstep.y - self.rise) + 3);
        let has_room = |rect: Rect, top: i32| rect.points().all(|point| top < site.columns[point].ceiling);
        (fitted.min.y >= site.bounds.min.y && has_room(level, fitted.max.y) && has_room(stairwell, top)).then_some(self)
    }

    /// Nobody has built where the level goes.
    fn is_unbuilt(self, site: &Site, shape: &Shape) -> bool {
        self.level(shape).positions().all(|pos| site.cover(pos) != Cover::Built)
    }
}

fn seats_at(doorstep: Pos) -> [Seat; 4] {
    [0, 1, 2, 3].map(|quarters| Seat { doorstep, turn: Turn::quarters(quarters), rise: 0 })
}

/// The columns of the largest piece of the site that can be crossed on foot or swimming.
fn mainland(site: &Site) -> Vec<Point> {
    let mut seen = site.columns.map(|column| column.is_closed());
    let mut largest = Vec::new();
    for start in site.area().points() {
        if !std::mem::replace(&mut seen[start], true) {
            let piece = flood(start, |point, piece| {
                let is_a_step = |next: &Point| {
                    site.column(*next).is_some_and(|it| it.surface.abs_diff(site.columns[point].surface) <= 1)
                };
                piece.extend(
                    point
                        .neighbours()
                        .into_iter()
                        .filter(is_a_step)
                        .filter(|it| !std::mem::replace(&mut seen[*it], true)),
                );
            });
            largest = if piece.len() > largest.len() { piece } else { largest };
        }
    }
    largest
}

/// On dry, level and open ground near the middle of the site.
pub(crate) fn on_open_ground(site: &Site, shape: &Shape) -> Result<Seat> {
    let (area, ground) = (site.area(), |point: Point| site.columns[point].ground);
    let stride = (area.width().max(area.depth()) / SAMPLES).max(1);
    let doorsteps = mainland(site).into_iter().filter(|point| point.x % stride == 0 && point.z % stride == 0);
    let mut seats = Vec::new();
    for seat in doorsteps.flat_map(|point| seats_at(point.at(ground(point) + 1))) {
        let Some(seat) = seat.fitted(site, shape, &ground, OPEN_COVER) else { continue };
        let (level, porch) = (Rect::of(seat.level(shape)), Point::of(seat.doorstep).around(1));
        let built_on = if shape.is_buried { seat.stairwell(shape) } else { level.union(seat.stairwell(shape)) };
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

/// With its stairs in a building, where `clutter` is least, and as much of it beneath that building as can be.
pub(crate) fn under_a_building(
    site: &Site,
    shape: &Shape,
    (footprint, floor): (Rect, i32),
    ground: &dyn Fn(Point) -> i32,
    clutter: &dyn Fn(Seat) -> Option<usize>,
) -> Option<Seat> {
    let mut seats = Vec::new();
    for seat in footprint.points().flat_map(|point| seats_at(point.at(floor + 1))) {
        let is_indoors = seat.stairwell(shape).corners().iter().all(|corner| footprint.grown(-2).contains(*corner));
        if let Some(clutter) = is_indoors.then(|| clutter(seat)).flatten() {
            let beneath = Rect::of(seat.level(shape)).clipped(footprint).area();
            seats.push((clutter as f32 - 30.0 * beneath as f32 / footprint.area() as f32, seat));
        }
    }
    seats.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut fitted = seats.into_iter().filter_map(|(_, seat)| seat.fitted(site, shape, ground, TOWN_COVER));
    fitted.find(|seat| seat.is_unbuilt(site, shape))
}
