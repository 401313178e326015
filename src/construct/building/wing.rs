//! One roofed box or drum, and the geometry of its roof.

use super::STOREY;
use crate::catalogue::Roof;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos};

/// The height of tower from which a spire is at its steepest.
const NEEDLE_FROM: i32 = 22;
/// From one post of a wall to the next, counted from each end.
pub(super) const POST_SPACING: i32 = 4;

/// What a wing's walls hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Duty {
    Rooms,
    /// One tall room.
    Hall,
    /// A tall room that stands on pillars where lower wings open into it.
    Nave,
    /// A tower that is empty above its floors.
    Shaft,
    Dormer,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Wing {
    /// The outer faces of its walls.
    pub(super) rect: Rect,
    pub(super) is_round: bool,
    pub(super) duty: Duty,
    /// Its lowest blocks; above 0 for a jetty, a tier or a dormer.
    pub(super) base: i32,
    /// Its top beam, and the lowest course of its roof.
    pub(super) eave: i32,
    /// The floors that people walk on, counted from the ground.
    pub(super) storeys: i32,
    /// `None` where another wing stands on it.
    pub(super) roof: Option<Roof>,
    pub(super) ridge_along_x: bool,
    pub(super) overhang: i32,
    /// Lower than the wing that it leans on, so its attic does not open into that.
    pub(super) is_annex: bool,
}

/// The roof's blocks in one column.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub(super) bottom: i32,
    pub(super) top: i32,
    /// Columns in from the one just outside the walls.
    pub(super) inset: i32,
    /// `None` on the ridge.
    pub(super) uphill: Option<Direction>,
}

/// The roof's surface in one column.
struct Slope {
    top: i32,
    inset: i32,
    uphill: Option<Direction>,
}

/// One column of a wall.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub(super) side: Direction,
    pub(super) length: i32,
    pub(super) is_post: bool,
    /// It may have windows.
    pub(super) is_bay: bool,
    pub(super) is_middle: bool,
}

pub(super) fn rect(x: i32, z: i32, width: i32, depth: i32) -> Rect {
    Rect::sized(Point::new(x, z), width, depth)
}

pub(super) fn is_hipped(roof: Roof) -> bool {
    matches!(roof, Roof::Hip | Roof::Spire | Roof::Dome | Roof::Pagoda)
}

/// The height of the course this far in from the column outside the walls.
fn rise(roof: Roof, inset: i32) -> i32 {
    let inset = inset.max(0);
    match roof {
        Roof::Gable | Roof::Hip | Roof::Saddle => inset,
        Roof::Steep => (2 * inset - 1).max(inset).min(inset + 3),
        Roof::Spire => (2 * inset - 1).max(inset) + (inset - 2).max(0),
        Roof::Curved | Roof::Pagoda => inset + (inset - 2).clamp(0, 3),
        Roof::Gambrel => inset + inset.min(2),
        Roof::Dome => inset.min(4) + inset.min(2),
        Roof::Low => (inset + 1) / 2,
        Roof::Flat => 0,
    }
}

impl Wing {
    pub(super) fn new(rect: Rect, storeys: i32, roof: Roof) -> Self {
        Self {
            rect,
            is_round: false,
            duty: Duty::Rooms,
            base: 0,
            eave: storeys * STOREY,
            storeys,
            roof: Some(roof),
            ridge_along_x: rect.width() >= rect.depth(),
            overhang: 1,
            is_annex: false,
        }
    }

    /// One storey, up to `eave`.
    pub(super) fn tall(rect: Rect, duty: Duty, eave: i32, roof: Roof) -> Self {
        Self { duty, eave, ..Self::new(rect, 1, roof) }
    }

    pub(super) fn round(self) -> Self {
        let roof = self.roof.map(|roof| if is_hipped(roof) || roof == Roof::Flat { roof } else { Roof::Hip });
        Self { is_round: true, roof, ..self }
    }

    pub(super) fn covers(&self, point: Point) -> bool {
        self.rect.contains(point) && (!self.is_round || self.rect.disc_contains(point))
    }

    pub(super) fn is_edge(&self, point: Point) -> bool {
        self.covers(point) && !point.neighbours().into_iter().all(|it| self.covers(it))
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Point> {
        self.rect.points().filter(|point| self.covers(*point))
    }

    pub(super) fn edge(&self) -> impl Iterator<Item = Point> {
        self.rect.points().filter(|point| self.is_edge(*point))
    }

    /// The sides of a column that lead out of the wing.
    pub(super) fn outwards(&self, point: Point) -> impl Iterator<Item = Direction> {
        Direction::HORIZONTAL.into_iter().filter(move |side| !self.covers(point.step(*side, 1)))
    }

    /// Posts stand at 0 and 4 from each end of a wall, with bays between them.
    pub(super) fn face(&self, point: Point) -> Face {
        let Rect { min, max } = self.rect;
        if self.is_round {
            let middle = self.rect.centre();
            let is_middle = point.x == middle.x || point.z == middle.z;
            return Face { side: middle.towards(point), length: 5, is_post: false, is_bay: is_middle, is_middle };
        }

        let side = match point {
            _ if point.z == min.z => Direction::North,
            _ if point.z == max.z => Direction::South,
            _ if point.x == min.x => Direction::West,
            _ => Direction::East,
        };
        let (place, length) = match side {
            Direction::North | Direction::South => (point.x - min.x, self.rect.width()),
            _ => (point.z - min.z, self.rect.depth()),
        };
        let from_end = place.min(length - 1 - place);
        let is_bay = from_end % 4 == 2 || (length == 11 && from_end == 5) || (length == 3 && from_end == 1);
        Face {
            side,
            length,
            is_post: from_end == 0 || (from_end % POST_SPACING == 0 && length >= 9),
            is_bay,
            is_middle: place == length / 2,
        }
    }

    /// A tall tower's spire is a needle, to be seen from afar.
    fn rise(&self, roof: Roof, inset: i32) -> i32 {
        let is_needle = roof == Roof::Spire && self.duty == Duty::Shaft && self.eave >= NEEDLE_FROM;
        if is_needle { (4 * inset - 3).max(0) } else { rise(roof, inset) }
    }

    /// `None` beyond the overhang.
    fn slope(&self, roof: Roof, point: Point) -> Option<Slope> {
        if self.is_round {
            return self.cone(roof, point);
        }
        if !self.rect.grown(self.overhang).contains(point) {
            return None;
        }

        // How far the column is from each edge of the roof, and the way up from that edge.
        let edge = self.rect.grown(1);
        let across_z = [(point.z - edge.min.z, Direction::South), (edge.max.z - point.z, Direction::North)];
        let across_x = [(point.x - edge.min.x, Direction::East), (edge.max.x - point.x, Direction::West)];
        let (eaves, ends) = if self.ridge_along_x { (across_z, across_x) } else { (across_x, across_z) };
        let hips: &[(i32, Direction)] = if is_hipped(roof) { &ends } else { &[] };
        let &(inset, uphill) = eaves.iter().chain(hips).min_by_key(|(distance, _)| *distance)?;

        let [to_eave, to_other_eave] = eaves.map(|(distance, _)| distance);
        let mut top = self.eave + self.rise(roof, inset);
        if roof == Roof::Saddle {
            // The sweep is nothing at the eaves and in the middle, and most at the ends of the ridge.
            let [to_end, to_other_end] = ends.map(|(distance, _)| distance);
            let out = (to_end - to_other_end).abs() as f32 / (to_end + to_other_end) as f32;
            let up = 2.0 * inset.max(0) as f32 / (to_eave + to_other_eave) as f32;
            top += (3.4 * out * out * up).round() as i32;
        }

        let is_ridge = to_eave == inset && to_other_eave == inset;
        Some(Slope { top, inset, uphill: if is_ridge { None } else { Some(uphill) } })
    }

    fn cone(&self, roof: Roof, point: Point) -> Option<Slope> {
        let middle = self.rect.centre();
        let inset = (self.rect.width() as f32 / 2.0 + 1.0 - point.distance(middle)).floor() as i32;
        if inset < 0 {
            return None;
        }
        let uphill = if point == middle { None } else { Some(point.towards(middle)) };
        Some(Slope { top: self.eave + self.rise(roof, inset), inset, uphill })
    }

    pub(super) fn course(&self, point: Point) -> Option<Course> {
        let roof = self.roof?;
        if roof == Roof::Flat && !self.covers(point) {
            return None;
        }
        let Slope { top, inset, uphill } = self.slope(roof, point)?;

        // A steep course reaches down to the lowest beside it, so that the roof has no gaps.
        let mut bottom = top;
        for next in point.neighbours() {
            if let Some(beside) = self.slope(roof, next) {
                bottom = bottom.min(beside.top + 1);
            }
        }
        Some(Course { bottom, top, inset, uphill })
    }

    /// The first height above its walls and rooms in a column of its own.
    pub(super) fn ceiling(&self, point: Point) -> i32 {
        match self.roof {
            Some(Roof::Flat) | None => self.eave + 1,
            _ => self.course(point).map_or(self.eave, |course| course.bottom),
        }
    }

    pub(super) fn holds(&self, pos: Pos) -> bool {
        let point = Point::of(pos);
        self.covers(point) && pos.y >= self.base && (pos.y < self.eave || pos.y < self.ceiling(point))
    }

    /// The middle of its ridge.
    pub(super) fn peak(&self) -> i32 {
        self.course(self.rect.centre()).map_or(self.eave, |course| course.top)
    }
}
