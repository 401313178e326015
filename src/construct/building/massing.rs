//! A building's overall shape: a few roofed boxes that run into each other.
//! The front is the north side, at z = 0, and the ground floor is at y = 0.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::base::seed::Stream;
use crate::construct::catalogue::{Form, Kind};
use crate::construct::style::{Roof, Shapes};
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos};

/// From one floor to the next.
pub(in crate::construct) const STOREY: i32 = 4;

#[derive(Clone, Copy, Debug)]
pub(in crate::construct) struct Wing {
    /// The outer faces of its walls.
    pub(super) rect: Rect,
    /// Its lowest blocks; above 0 for a jetty or a dormer.
    pub(super) base: i32,
    /// Its top beam, and the lowest course of its roof.
    pub(super) eave: i32,
    /// The floors that people walk on.
    pub(super) storeys: i32,
    /// `None` where another wing stands on it.
    pub(super) roof: Option<Roof>,
    pub(super) ridge_along_x: bool,
    /// Lower than the wing that it leans on, so its attic does not open into that.
    pub(super) annex: bool,
}

/// The roof's blocks in one column.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub(super) bottom: i32,
    pub(super) top: i32,
    /// Columns in from the edge of the overhang.
    pub(super) inset: i32,
    /// `None` on the ridge.
    pub(super) uphill: Option<Direction>,
}

impl Roof {
    pub(super) fn is_hipped(self) -> bool {
        matches!(self, Self::Hip | Self::Spire | Self::Dome)
    }

    /// The height of the course this far in from the edge of the overhang.
    fn rise(self, inset: i32) -> i32 {
        match self {
            Self::Gable | Self::Hip => inset,
            Self::Steep => (2 * inset - 1).max(inset).min(inset + 3),
            Self::Spire => (2 * inset - 1).max(inset) + (inset - 2).max(0),
            Self::Curved => inset + (inset - 2).clamp(0, 3),
            Self::Gambrel | Self::Dome => inset + inset.clamp(0, 2),
            Self::Low => (inset + 1) / 2,
            Self::Flat => 0,
        }
    }
}

impl Wing {
    pub(in crate::construct) fn new(rect: Rect, storeys: i32, roof: Roof) -> Self {
        let ridge_along_x = rect.width() >= rect.depth();
        Self { rect, base: 0, eave: storeys * STOREY, storeys, roof: Some(roof), ridge_along_x, annex: false }
    }

    pub(in crate::construct) fn with_eave(self, eave: i32) -> Self {
        Self { eave, ..self }
    }

    pub(super) fn course(&self, point: Point) -> Option<Course> {
        let roof = self.roof?;
        let edge = self.rect.grown(1);
        if !edge.contains(point) || (roof == Roof::Flat && !self.rect.contains(point)) {
            return None;
        }
        let across_z = [(point.z - edge.min.z, Direction::South), (edge.max.z - point.z, Direction::North)];
        let across_x = [(point.x - edge.min.x, Direction::East), (edge.max.x - point.x, Direction::West)];
        let (across, along) = if self.ridge_along_x { (across_z, across_x) } else { (across_x, across_z) };
        let (inset, uphill) =
            across.into_iter().chain(along.into_iter().filter(|_| roof.is_hipped())).min_by_key(|it| it.0)?;
        let on_ridge = across[0].0 == inset && across[1].0 == inset;
        let top = self.eave + roof.rise(inset);
        let bottom = if inset == 0 { top } else { top.min(self.eave + roof.rise(inset - 1) + 1) };
        Some(Course { bottom, top, inset, uphill: (!on_ridge).then_some(uphill) })
    }

    /// The first height above its walls and rooms in a column of its own.
    pub(super) fn ceiling(&self, point: Point) -> i32 {
        match self.roof {
            Some(Roof::Flat) | None => self.eave + 1,
            _ => self.course(point).map_or(self.eave, |course| course.bottom),
        }
    }

    pub(super) fn holds(&self, pos: Pos) -> bool {
        self.rect.contains(Point::of(pos)) && pos.y >= self.base && pos.y < self.ceiling(Point::of(pos))
    }

    /// Its ridge.
    pub(super) fn peak(&self) -> i32 {
        self.course(self.rect.centre()).map_or(self.eave, |course| course.top)
    }
}

#[derive(Clone, Debug)]
pub(in crate::construct) struct Massing {
    /// The first holds the stairs.
    pub(in crate::construct) wings: Vec<Wing>,
    pub(in crate::construct) door: Point,
}

fn rect(x: i32, z: i32, width: i32, depth: i32) -> Rect {
    Rect::sized(Point::new(x, z), width, depth)
}

/// Whether a wall of this length has a window or door at this place. Posts stand at 0 and 4 from each end.
pub(super) fn is_bay(place: i32, length: i32) -> bool {
    let from_end = place.min(length - 1 - place);
    from_end % 4 == 2 || (length == 11 && from_end == 5) || (length == 3 && from_end == 1)
}

impl Massing {
    pub(in crate::construct) fn design(
        kind: &Kind,
        [width, depth]: [i32; 2],
        shapes: &Shapes,
        random: &mut Stream,
    ) -> Self {
        let whole = rect(0, 0, width, depth);
        // The tallest of the range is the rarer.
        let storeys = random
            .random_range(kind.storeys[0]..=kind.storeys[1])
            .min(random.random_range(kind.storeys[0]..=kind.storeys[1]));
        let usual = shapes.roofs.choose(random).copied().unwrap_or(Roof::Gable);
        let roof = kind.roof.filter(|_| !matches!(usual, Roof::Flat | Roof::Low)).unwrap_or(usual);
        let cap = shapes.tower_roofs.choose(random).copied().unwrap_or(Roof::Spire);
        let mut wings = match kind.form {
            Form::House if width >= 9 && depth >= 8 && random.random_bool(0.8) => winged(whole, storeys, roof, random),
            Form::House | Form::Hall => vec![Wing::new(whole, storeys, roof)],
            Form::Tower => vec![Wing::new(whole, storeys, cap)],
            Form::Mill => vec![Wing::new(whole, storeys, if cap == Roof::Spire { Roof::Hip } else { cap })],
            Form::Temple => {
                let pitch = if matches!(roof, Roof::Flat | Roof::Low) { Roof::Dome } else { Roof::Steep };
                let nave = Wing { eave: 6, ridge_along_x: false, ..Wing::new(rect(0, 3, width, depth - 3), 1, pitch) };
                let spire = shapes.tower_roofs.first().copied().unwrap_or(cap);
                vec![nave, Wing { eave: 5 * STOREY, ..Wing::new(rect(width / 2 - 2, 0, 5, 5), 1, spire) }]
            }
            Form::Keep => {
                let corners = [(0, 0), (width - 3, 0), (0, depth - 3), (width - 3, depth - 3)];
                let turret = |(x, z)| Wing { eave: storeys * STOREY + 4, ..Wing::new(rect(x, z, 3, 3), storeys, cap) };
                let lantern = Wing {
                    base: storeys * STOREY,
                    eave: (storeys + 2) * STOREY,
                    ..Wing::new(whole.centre().around(2), 0, cap)
                };
                [Wing::new(whole.grown(-1), storeys, Roof::Flat), lantern]
                    .into_iter()
                    .chain(corners.map(turret))
                    .collect()
            }
        };
        if kind.form == Form::House && wings.len() == 1 && width.abs_diff(depth) <= 2 && width.max(depth) <= 9 {
            wings[0].ridge_along_x = random.random();
        }
        let main = wings[0];
        if matches!(kind.form, Form::House | Form::Hall) {
            if wings.len() == 1 && storeys > 1 && depth >= 7 && random.random_bool(shapes.jetty.into()) {
                wings[0] = Wing { rect: rect(0, 1, width, depth - 1), eave: STOREY, storeys: 1, roof: None, ..main };
                wings.push(Wing { base: STOREY, ..main });
            }
            if random.random_bool(shapes.dormers.into()) {
                let dormers = dormers(&main, &wings, random);
                wings.extend(dormers);
            }
        }
        let front =
            wings.iter().filter(|wing| wing.base == 0 && wing.rect.width() > 3).min_by_key(|wing| wing.rect.min.z);
        let front = front.map_or(whole, |wing| wing.rect);
        let bays: Vec<i32> = (0..front.width()).filter(|place| is_bay(*place, front.width())).collect();
        let middle = bays[(bays.len() - usize::from(random.random::<bool>())) / 2];
        Self { wings, door: Point::new(front.min.x + middle, front.min.z) }
    }

    pub(in crate::construct) fn height(&self) -> i32 {
        self.wings.iter().map(Wing::peak).max().unwrap_or(0) + 3
    }

    pub(in crate::construct) fn storeys(&self) -> i32 {
        self.wings.iter().map(|wing| wing.storeys).max().unwrap_or(1)
    }

    /// Whether the building stands on this column.
    pub(in crate::construct) fn stands_on(&self, point: Point) -> bool {
        self.wings.iter().any(|wing| wing.base == 0 && wing.rect.contains(point))
    }

    pub(super) fn holds(&self, pos: Pos) -> bool {
        self.wings.iter().any(|wing| wing.holds(pos))
    }

    /// Whether a cell on the edge of `wing` is a wall, rather than open to another wing.
    pub(super) fn is_wall_of(&self, wing: &Wing, pos: Pos) -> bool {
        let opens =
            |next: Pos| self.wings.iter().any(|other| other.holds(next) && !(other.annex && next.y >= other.eave));
        wing.rect.on_edge(Point::of(pos))
            && wing.holds(pos)
            && Point::of(pos).around(1).points().any(|next| !wing.rect.contains(next) && !opens(next.at(pos.y)))
    }
}

/// An L or a T: a main range along the street, and a wing at right angles before or behind it.
fn winged(whole: Rect, storeys: i32, roof: Roof, random: &mut Stream) -> Vec<Wing> {
    let (width, depth) = (whole.width(), whole.depth());
    let main_depth = if depth >= 9 { 7 } else { 5 };
    let wing_width = if width >= 13 && main_depth == 7 && random.random() { 7 } else { 5 };
    let x = [0, width - wing_width, (width - wing_width) / 2][random.random_range(0..3)];
    let in_front = random.random_bool(0.6);
    let lower = storeys > 1 && random.random_bool(0.4);
    // A wing of the same height runs on to the ridge, so that the roofs cross.
    let overlap = match (lower, roof.is_hipped()) {
        (true, _) => 1,
        (false, true) => main_depth,
        (false, false) => main_depth / 2,
    };
    let length = depth - main_depth + overlap;
    let (main_z, wing_z) = if in_front { (depth - main_depth, 0) } else { (0, depth - length) };
    let wing_roof = if lower && roof != Roof::Flat && roof != Roof::Low { Roof::Gable } else { roof };
    let wing = Wing::new(rect(x, wing_z, wing_width, length), storeys - i32::from(lower), wing_roof);
    vec![
        Wing::new(rect(0, main_z, width, main_depth), storeys, roof),
        Wing { ridge_along_x: false, annex: lower, ..wing },
    ]
}

/// Small gables on both slopes of the main roof, clear of the other wings.
fn dormers(main: &Wing, wings: &[Wing], random: &mut Stream) -> Vec<Wing> {
    let (length, span) = if main.ridge_along_x {
        (main.rect.width(), main.rect.depth())
    } else {
        (main.rect.depth(), main.rect.width())
    };
    let pitched = matches!(main.roof, Some(Roof::Gable | Roof::Steep | Roof::Curved));
    let starts =
        if length >= 13 || (length == 11 && random.random()) { vec![2, length - 5] } else { vec![length / 2 - 1] };
    let mut dormers = Vec::new();
    for (start, side) in starts.into_iter().flat_map(|start| [(start, 0), (start, span - span / 2)]) {
        let Point { x, z } = main.rect.min;
        let rect = if main.ridge_along_x {
            rect(x + start, z + side, 3, span / 2)
        } else {
            rect(x + side, z + start, span / 2, 3)
        };
        let clear = wings.iter().all(|other| {
            other.roof.is_none() || other.rect == main.rect || other.rect.grown(2).clipped(rect).area() == 0
        });
        if pitched && span >= 7 && clear {
            let (base, eave) = (main.eave, main.eave + 2);
            dormers.push(Wing { base, eave, ridge_along_x: !main.ridge_along_x, ..Wing::new(rect, 0, Roof::Gable) });
        }
    }
    dormers
}
