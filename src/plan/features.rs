//! The things that a plan is made of.
//!
//! An outline is a closed ring of block corners, clockwise on the map, whose first point is not repeated.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::shape;
use crate::catalogue::{Custom, Farming, Feature, Kind, Purpose};
use crate::game::Turn;
use crate::generate::mchamr::Assembly;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos};

/// Everything that a plan, or the draft of one place, is made of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features {
    pub(crate) places: Vec<Place>,
    pub(crate) districts: Vec<District>,
    pub(crate) streets: Vec<Street>,
    pub(crate) squares: Vec<Square>,
    pub(crate) lots: Vec<Lot>,
    pub(crate) farms: Vec<Farm>,
    pub(crate) walls: Vec<Wall>,
    pub(crate) berths: Vec<Berth>,
    pub(crate) gardens: Vec<Garden>,
    pub(crate) pieces: Vec<Piece>,
    /// Where roads reach villages that were there before.
    pub(crate) neighbours: Vec<Point>,
    /// The columns of each area that the user wants left alone.
    pub(crate) keep_out: Vec<Vec<Point>>,
}

impl Features {
    /// Adds the features of other places.
    pub(super) fn append(&mut self, mut other: Self) {
        for district in &mut other.districts {
            district.place += self.places.len();
        }
        self.places.append(&mut other.places);
        self.districts.append(&mut other.districts);
        self.streets.append(&mut other.streets);
        self.squares.append(&mut other.squares);
        self.lots.append(&mut other.lots);
        self.farms.append(&mut other.farms);
        self.walls.append(&mut other.walls);
        self.berths.append(&mut other.berths);
        self.gardens.append(&mut other.gardens);
        self.pieces.append(&mut other.pieces);
        self.neighbours.append(&mut other.neighbours);
        self.keep_out.append(&mut other.keep_out);
    }

    /// How many things with a roof there are.
    pub(super) fn structures(&self) -> usize {
        self.lots.iter().filter(|lot| !lot.is_yard()).count() + self.pieces.len()
    }

    pub(super) fn quay(&self) -> Option<Point> {
        let quay = self.squares.iter().find(|square| square.kind == SquareKind::Quay)?;
        Some(Point::of(quay.middle))
    }
}

/// Who decided where a feature is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Origin {
    /// The user drew it, or changed it.
    Given,
    /// A generator's map has it there: a network's, HWFC's or the user's own.
    Map,
    /// One of the planner's rules, such as that for main roads or for mills.
    Rule,
    /// The planner, to make up for what a map or a drawing lacked.
    Repair,
}

/// Why people settled at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// Who chose its centre.
    pub origin: Origin,
    /// The name of its livelihood, if its culture has any.
    pub lives_by: Option<String>,
    /// The kind of its great work, or else of its tallest building.
    pub landmark: Option<String>,
    /// The names of the events that have left a mark on it, earliest first.
    pub events: Vec<String>,
    /// There is too little dry land, so its houses stand in the water.
    #[serde(skip)]
    pub(crate) on_stilts: bool,
    /// That of its names and its story. It follows from the ground as well as from the build's seed.
    #[serde(skip)]
    pub(crate) seed: u64,
}

impl Place {
    /// With no name, and nothing to live by.
    pub(super) fn new(centre: Point, reason: Reason, origin: Origin, seed: u64) -> Self {
        let (name, lives_by, landmark, events) = Default::default();
        Self { name, centre, reason, origin, lives_by, landmark, events, on_stilts: false, seed }
    }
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

impl Rank {
    /// From the middle line to the edge.
    pub(super) fn radius(self) -> f32 {
        match self {
            Self::Path => 0.0,
            Self::Street => 1.0,
            Self::Road => 1.5,
            Self::Avenue => 2.3,
        }
    }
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
    /// Who drew it.
    pub origin: Origin,
    /// Its blocks beside the middle line.
    pub(crate) verge: Vec<Pos>,
    pub(crate) is_pier: bool,
}

impl Street {
    /// With no name and no verge.
    pub(super) fn new(course: Vec<Pos>, rank: Rank, origin: Origin) -> Self {
        let width = 2 * rank.radius() as i32 + 1;
        Self { name: None, rank, width, course, stretches: Vec::new(), origin, verge: Vec::new(), is_pier: false }
    }
}

/// What a square is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// Who put it here.
    pub origin: Origin,
    /// In order, so that the same shape is always furnished alike.
    pub(crate) cells: Vec<Point>,
}

impl Square {
    /// With no name.
    pub(super) fn new(kind: SquareKind, middle: Pos, mut cells: Vec<Point>, origin: Origin) -> Self {
        cells.sort_unstable();
        Self { name: String::new(), kind, outline: shape::around(&cells), middle, origin, cells }
    }
}

/// A side of a lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
pub(crate) struct Content {
    pub(crate) kind: Arc<Kind>,
    /// One of the kind's schematics, if it has any.
    pub(crate) custom: Option<Arc<Custom>>,
}

impl Content {
    /// The kind once for each of its schematics, largest first, or else once.
    pub(super) fn each_of(kind: &Arc<Kind>) -> Vec<Self> {
        if kind.customs.is_empty() {
            return vec![Self { kind: kind.clone(), custom: None }];
        }
        kind.customs.iter().map(|custom| Self { kind: kind.clone(), custom: Some(custom.clone()) }).collect()
    }
}

/// A channel of water that runs straight from the back of a building.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// In columns from the back wall.
    pub(crate) length: i32,
    /// The y of its water.
    pub(crate) level: i32,
    /// Whether it ends in a hillside, rather than at a tower.
    pub(crate) meets_the_ground: bool,
}

impl Span {
    /// From one pier to the next.
    pub(crate) const BAY: i32 = 6;

    /// Whether the columns this far from the back wall have a pier.
    pub(crate) fn has_pier(self, out: i32) -> bool {
        out % Self::BAY <= 1 || (!self.meets_the_ground && out > self.length - 3)
    }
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
    /// Who put it here. Its kind is the catalogue's choice, unless it is given.
    pub origin: Origin,
    /// The words on its sign, if the user chose them.
    pub(crate) name: Option<String>,
    /// The blocks between its street and its doorstep.
    pub(crate) path: Vec<Pos>,
    pub(crate) content: Content,
    pub(crate) seed: u64,
    pub(crate) is_round: bool,
    /// The most blocks that it may rise above its floor.
    pub(crate) headroom: i32,
    pub(crate) span: Option<Span>,
}

impl Lot {
    /// The kind of building, such as `inn`; for a user's schematic, its name.
    pub fn kind(&self) -> &str {
        &self.content.kind.name
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.content.kind.has(feature)
    }

    /// Whether it is open ground, such as a graveyard, rather than a building.
    pub fn is_yard(&self) -> bool {
        self.content.kind.is_yard()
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
    /// Who put it here.
    pub origin: Origin,
    /// In order, so that the same shape is always planted alike.
    pub(crate) cells: Vec<Point>,
    pub(crate) seed: u64,
}

impl Farm {
    pub(super) fn new(farming: Farming, gate: Point, mut cells: Vec<Point>, seed: u64, origin: Origin) -> Self {
        cells.sort_unstable();
        Self { farming, outline: shape::around(&cells), gate, origin, cells, seed }
    }
}

/// Ground whose free columns are planted.
#[derive(Clone, Debug)]
pub(crate) struct Garden {
    pub(crate) cells: Vec<Point>,
    pub(crate) origin: Origin,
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
    /// The corners of its middle line, which closes on its first point unless it `is_open`.
    pub course: Vec<Point>,
    /// Whether it has two ends, as a wall that the user draws may.
    pub is_open: bool,
    /// Who drew it.
    pub origin: Origin,
    /// At its bends, and beside its gates.
    pub towers: Vec<Tower>,
    /// Where roads and rivers pass.
    pub gates: Vec<Gate>,
    /// Its columns, in order, even where something is in their way.
    pub(crate) body: Vec<Point>,
    /// The columns of its body that are built, with the y of the walkway.
    pub(crate) walkway: Vec<Pos>,
    /// The moat's surface.
    pub(crate) moat: Vec<Pos>,
}

impl Wall {
    /// With no towers, gates or moat.
    pub(super) fn new(course: Vec<Point>, is_open: bool, origin: Origin) -> Self {
        let (towers, gates, walkway, moat) = Default::default();
        let mut wall = Self { course, is_open, origin, towers, gates, body: Vec::new(), walkway, moat };
        wall.body = wall.body_of_course();
        wall
    }

    /// The corners of its middle line, with the first repeated if it closes.
    pub(crate) fn line(&self) -> Vec<Point> {
        let mut line = self.course.clone();
        if !self.is_open {
            line.extend(self.course.first());
        }
        line
    }

    /// The columns of a wall three thick along its course.
    pub(super) fn body_of_course(&self) -> Vec<Point> {
        let middle = shape::along(&self.line());
        let mut body: Vec<Point> = middle.into_iter().flat_map(|point| point.around(1).points()).collect();
        body.sort_unstable();
        body.dedup();
        body
    }
}

/// Room on the water for one vessel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Berth {
    /// The water's top block under the stern.
    pub(crate) stern: Pos,
    pub(crate) heading: Direction,
    pub(crate) length: i32,
    pub(crate) beam: i32,
}

impl Berth {
    pub(super) fn hull(self) -> Rect {
        let (stern, aside) = (Point::of(self.stern), self.heading.turned(1));
        let bow = stern.step(self.heading, self.length - 1);
        Rect::spanning(stern.step(aside, -self.beam / 2), bow.step(aside, self.beam / 2))
    }
}

/// A maze, a schematic or a map of blocks that a recipe puts on a tile, and that is built as it is.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// The names of the parts that lead to it from the recipe's root.
    pub(crate) part: Vec<String>,
    /// The box that it was generated for.
    pub(crate) room: Pos,
    pub(crate) seed: u64,
    /// The maps that those give.
    pub(crate) assembly: Arc<Assembly>,
    pub(crate) footprint: Rect,
    /// The y of its lowest layer.
    pub(crate) base: i32,
    pub(crate) turn: Turn,
}
