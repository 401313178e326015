//! The things that a plan is made of.
//!
//! An outline is a closed ring of block corners, clockwise on the map, whose first point is not repeated.

use std::sync::Arc;

use serde::Serialize;

use crate::catalogue::{Custom, Kind, Purpose};
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos, Volume};

/// Why people settled at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reason {
    /// A landing on a sea or a large lake.
    Bay,
    /// A river crossing.
    Ford,
    /// Ground that overlooks its surroundings.
    Hilltop,
    /// Firm ground among shallow water.
    Marsh,
    /// Level ground among steep slopes.
    Ledge,
    /// A place in the woods.
    Clearing,
    /// Open land to farm.
    Plain,
}

/// A town, a city or a village.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// Its name.
    pub name: String,
    /// The middle of its main square.
    pub centre: Point,
    /// Why it is here.
    pub reason: Reason,
}

/// A part of a place with one purpose.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct District {
    /// Its name.
    pub name: String,
    /// What it is for.
    pub purpose: Purpose,
    /// Its edge.
    pub outline: Vec<Point>,
    /// An index into [`Plan::places`](super::Plan::places).
    pub place: usize,
    pub(crate) heart: Point,
}

/// How important a street is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rank {
    /// To one door or one field.
    Path,
    /// Between houses.
    Street,
    /// Through a city's districts.
    Avenue,
    /// Out of the place.
    Road,
}

/// What carries a part of a street, other than the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StretchKind {
    /// A flight of stairs.
    Steps,
    /// A span from bank to bank.
    Bridge,
    /// Planks on posts, among houses on stilts.
    Boardwalk,
}

/// A part of a street's course.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// What it is.
    pub kind: StretchKind,
    /// Its first index in the course.
    pub first: usize,
    /// Its last index in the course.
    pub last: usize,
}

/// A way to walk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Street {
    /// Paths and short lanes have none.
    pub name: Option<String>,
    /// How important it is.
    pub rank: Rank,
    /// In blocks, where the ground allows.
    pub width: i32,
    /// The blocks of its middle line. Each is beside the one before, and at most one higher or lower.
    pub course: Vec<Pos>,
    /// Its steps, bridges and boardwalks.
    pub stretches: Vec<Stretch>,
}

/// What a square is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SquareKind {
    /// Stalls around a well.
    Market,
    /// A small square with a well.
    Well,
    /// A landing along the water.
    Quay,
}

/// Level paving.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Square {
    /// Its name.
    pub name: String,
    /// What it is for.
    pub kind: SquareKind,
    /// Its edge.
    pub outline: Vec<Point>,
    /// A block of its paving, near the middle.
    pub middle: Pos,
    pub(crate) cells: Vec<Point>,
}

/// A side of a lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs, reason = "each is the compass point of its name")]
pub enum Facing {
    North,
    East,
    South,
    West,
}

impl Facing {
    pub(crate) fn of(direction: Direction) -> Self {
        [Self::North, Self::East, Self::South, Self::West][direction as usize % 4]
    }

    pub(crate) fn direction(self) -> Direction {
        Direction::HORIZONTAL[self as usize]
    }
}

/// How a building meets the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Footing {
    /// On ground that is nearly level.
    Ground,
    /// Cut into a slope, and walled up on the low side.
    Terrace,
    /// On posts, over water or wet ground.
    Stilts,
}

/// What stands on a lot.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Kind(Arc<Kind>),
    Custom(Arc<Custom>),
}

/// The plot of one building or yard.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lot {
    /// The columns within the outer faces of its walls. Eaves may reach one further, except on a shared side.
    pub footprint: Rect,
    /// The side with the door.
    pub front: Facing,
    /// The column just outside the door, which is paved at the floor's height.
    pub doorstep: Point,
    /// The y of the ground floor's blocks.
    pub floor: i32,
    /// How it meets the ground.
    pub footing: Footing,
    /// How many floors it is to have.
    pub storeys: i32,
    /// The sides on which another building stands against it.
    pub shared: Vec<Facing>,
    /// An index into [`Plan::districts`](super::Plan::districts).
    pub district: usize,
    /// An index into [`Plan::streets`](super::Plan::streets): the named street that it is on or nearest to.
    pub street: Option<usize>,
    pub(crate) content: Content,
    pub(crate) seed: u64,
    pub(crate) is_round: bool,
    /// The most blocks that it may rise above its floor.
    pub(crate) headroom: i32,
}

impl Lot {
    /// The kind of building, such as `inn`; for a user's schematic, its name.
    pub fn kind(&self) -> &str {
        match &self.content {
            Content::Kind(kind) => &kind.name,
            Content::Custom(custom) => &custom.name,
        }
    }

    pub(crate) fn has(&self, feature: crate::catalogue::Feature) -> bool {
        matches!(&self.content, Content::Kind(kind) if kind.has(feature))
    }

    /// Whether it is open ground, such as a graveyard, rather than a building.
    pub fn is_yard(&self) -> bool {
        matches!(&self.content, Content::Kind(kind) if kind.is_yard())
    }

    /// Along the front, and from front to back.
    pub fn size(&self) -> [i32; 2] {
        let (x, z) = (self.footprint.width(), self.footprint.depth());
        if matches!(self.front, Facing::North | Facing::South) { [x, z] } else { [z, x] }
    }

    /// Buildings are drawn facing north, with the west end of the front at the origin. This turns them into place.
    pub(crate) fn turn(&self) -> Turn {
        Turn::quarters(self.front as u8)
    }

    pub(crate) fn origin(&self) -> Point {
        self.footprint.corners()[self.front as usize]
    }

    /// The column of the site for a column of the drawing.
    pub(crate) fn place(&self, local: Point) -> Point {
        Point::of(self.origin().at(0) + self.turn().pos(local.at(0)))
    }

    /// The most blocks that it may rise above its floor.
    pub fn headroom(&self) -> i32 {
        self.headroom
    }

    /// The door's column in a drawing that faces north, with the west end of its front at the origin.
    pub fn door(&self) -> Point {
        let (door, origin) = (self.doorstep.step(self.front.direction(), -1), self.origin());
        Point::new((door.x - origin.x).abs() + (door.z - origin.z).abs(), 0)
    }
}

/// What a farm raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Farming {
    /// Tilled ground, in terraces on a slope.
    Crops,
    /// Fenced grass, with animals.
    Pasture,
    /// Rows of trees.
    Orchard,
}

/// One field. It keeps the heights of the ground.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Farm {
    /// What it raises.
    pub farming: Farming,
    /// Its edge.
    pub outline: Vec<Point>,
    /// The column of its edge that a path leads to.
    pub gate: Point,
    pub(crate) cells: Vec<Point>,
    pub(crate) seed: u64,
}

/// A tower of a town wall.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tower {
    /// The box around it.
    pub footprint: Rect,
    /// The y of its floor on the walkway.
    pub floor: i32,
    pub(crate) is_round: bool,
}

impl Tower {
    pub(crate) fn cells(&self) -> impl Iterator<Item = Point> {
        self.footprint.points().filter(|point| self.covers(*point))
    }

    pub(crate) fn covers(&self, point: Point) -> bool {
        self.footprint.contains(point) && (!self.is_round || self.footprint.disc_contains(point))
    }
}

/// An opening in a town wall.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gate {
    /// The road's block, or the water's, in the middle of the opening.
    pub at: Pos,
    /// Whether it lets a river through, rather than a road.
    pub is_water_gate: bool,
}

/// A town wall.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wall {
    /// The corners of its middle line, which closes on its first point.
    pub course: Vec<Point>,
    /// At its bends, and beside its gates.
    pub towers: Vec<Tower>,
    /// Where roads and rivers pass.
    pub gates: Vec<Gate>,
    /// The columns of its body, with the y of the walkway.
    pub(crate) walkway: Vec<Pos>,
    /// The moat's surface.
    pub(crate) moat: Vec<Pos>,
}

/// Room on the water for one vessel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Berth {
    /// The water's top block under the stern.
    pub(crate) stern: Pos,
    pub(crate) heading: Direction,
    pub(crate) length: i32,
}

/// A maze, a schematic or a map of blocks that a recipe puts on a tile, and that is built as it is.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) volume: Arc<Volume>,
    pub(crate) footprint: Rect,
    /// The y of its lowest layer.
    pub(crate) base: i32,
}
