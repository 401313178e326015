//! Places and rectangles on the map.

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use crate::voxel::{Bounds, Direction, Pos};

/// A column of blocks. In JSON it is `[x, z]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    /// Eastwards.
    pub x: i32,
    /// Southwards.
    pub z: i32,
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.x, self.z].serialize(serializer)
    }
}

impl Point {
    /// The column at these block coordinates.
    pub const fn new(x: i32, z: i32) -> Self {
        Self { x, z }
    }

    pub(crate) fn of(pos: Pos) -> Self {
        Self::new(pos.x, pos.z)
    }

    /// The block of this column at a height.
    pub fn at(self, y: i32) -> Pos {
        Pos::new(self.x, y, self.z)
    }

    pub(crate) fn step(self, direction: Direction, blocks: i32) -> Self {
        Self::of(self.at(0) + direction.offset() * blocks)
    }

    pub(crate) fn plus(self, x: i32, z: i32) -> Self {
        Self::new(self.x + x, self.z + z)
    }

    /// The column `blocks` away at an angle, which runs from east through south.
    pub(crate) fn radial(self, angle: f32, blocks: f32) -> Self {
        self.plus((libm::cosf(angle) * blocks).round() as i32, (libm::sinf(angle) * blocks).round() as i32)
    }

    pub(crate) fn angle_to(self, other: Self) -> f32 {
        libm::atan2f((other.z - self.z) as f32, (other.x - self.x) as f32)
    }

    /// The columns after this one on the way to `end`, each sharing a side with the one before.
    pub(crate) fn line_to(self, end: Self) -> impl Iterator<Item = Self> {
        let (wide, deep) = ((end.x - self.x).abs(), (end.z - self.z).abs());
        let (east, south) = ((end.x - self.x).signum(), (end.z - self.z).signum());
        let (mut x, mut z) = (0, 0);
        (0..wide + deep).map(move |_| {
            if (2 * x + 1) * deep < (2 * z + 1) * wide {
                x += 1
            } else {
                z += 1
            }
            self.plus(x * east, z * south)
        })
    }

    /// The columns whose middles are within `radius`.
    pub(crate) fn disc(self, radius: f32) -> impl Iterator<Item = Self> + Clone {
        self.around(radius as i32).points().filter(move |point| point.distance(self) <= radius)
    }

    pub(crate) fn neighbours(self) -> [Self; 4] {
        [self.plus(0, -1), self.plus(1, 0), self.plus(0, 1), self.plus(-1, 0)]
    }

    pub(crate) fn distance(self, other: Self) -> f32 {
        let (x, z) = ((self.x - other.x) as f32, (self.z - other.z) as f32);
        (x * x + z * z).sqrt()
    }

    /// The compass direction that leads most directly to `other`.
    pub(crate) fn towards(self, other: Self) -> Direction {
        match (other.x - self.x, other.z - self.z) {
            (x, z) if x > z.abs() => Direction::East,
            (x, z) if -x > z.abs() => Direction::West,
            (_, z) if z > 0 => Direction::South,
            _ => Direction::North,
        }
    }

    /// The square of columns at most `radius` away along each axis.
    pub(crate) fn around(self, radius: i32) -> Rect {
        Rect { min: self, max: self }.grown(radius)
    }

    /// Identifies this column to `seed::derive`.
    pub(crate) fn key(self) -> [i64; 2] {
        [self.x.into(), self.z.into()]
    }
}

/// Columns between two corners, both inside. It is empty if they are the wrong way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The north-west corner.
    pub min: Point,
    /// The south-east corner.
    pub max: Point,
}

impl Rect {
    pub(crate) fn sized(min: Point, width: i32, depth: i32) -> Self {
        Self { min, max: Point::new(min.x + width - 1, min.z + depth - 1) }
    }

    /// With any two opposite corners.
    pub(crate) fn spanning(a: Point, b: Point) -> Self {
        Self { min: Point::new(a.x.min(b.x), a.z.min(b.z)), max: Point::new(a.x.max(b.x), a.z.max(b.z)) }
    }

    /// The smallest that holds them all.
    pub(crate) fn enclosing(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| point.around(0)).reduce(Self::union)
    }

    /// Clockwise from the north-west.
    pub(crate) fn corners(self) -> [Point; 4] {
        [self.min, Point::new(self.max.x, self.min.z), self.max, Point::new(self.min.x, self.max.z)]
    }

    /// The nearest column inside.
    pub(crate) fn nearest(self, point: Point) -> Point {
        Point::new(point.x.max(self.min.x).min(self.max.x), point.z.max(self.min.z).min(self.max.z))
    }

    pub(crate) fn of(bounds: Bounds) -> Self {
        Self { min: Point::of(bounds.min), max: Point::of(bounds.max) }
    }

    pub(crate) fn between(self, low: i32, high: i32) -> Bounds {
        Bounds::new(self.min.at(low), self.max.at(high))
    }

    pub(crate) fn width(self) -> i32 {
        (self.max.x - self.min.x + 1).max(0)
    }

    pub(crate) fn depth(self) -> i32 {
        (self.max.z - self.min.z + 1).max(0)
    }

    pub(crate) fn area(self) -> usize {
        self.width() as usize * self.depth() as usize
    }

    pub(crate) fn centre(self) -> Point {
        Point::new((self.min.x + self.max.x).div_euclid(2), (self.min.z + self.max.z).div_euclid(2))
    }

    #[inline]
    pub(crate) fn contains(self, point: Point) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.z..=self.max.z).contains(&point.z)
    }

    /// Whether a column is within the circle that is as wide as this.
    pub(crate) fn disc_contains(self, point: Point) -> bool {
        point.distance(self.centre()) <= self.width() as f32 / 2.0
    }

    pub(crate) fn on_edge(self, point: Point) -> bool {
        self.contains(point) && !self.grown(-1).contains(point)
    }

    pub(crate) fn grown(self, by: i32) -> Self {
        Self { min: Point::new(self.min.x - by, self.min.z - by), max: Point::new(self.max.x + by, self.max.z + by) }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self::of(self.between(0, 0).union(other.between(0, 0)))
    }

    pub(crate) fn clipped(self, to: Self) -> Self {
        Self {
            min: Point::new(self.min.x.max(to.min.x), self.min.z.max(to.min.z)),
            max: Point::new(self.max.x.min(to.max.x), self.max.z.min(to.max.z)),
        }
    }

    /// The middle column of one side.
    pub(crate) fn side(self, direction: Direction) -> Point {
        let middle = self.centre();
        match direction {
            Direction::North => Point::new(middle.x, self.min.z),
            Direction::South => Point::new(middle.x, self.max.z),
            Direction::West => Point::new(self.min.x, middle.z),
            _ => Point::new(self.max.x, middle.z),
        }
    }

    /// x fastest.
    pub fn points(self) -> impl Iterator<Item = Point> + Clone {
        let Self { min, max } = self;
        // Nested ranges are several times slower in a `for` loop.
        let first = if self.contains(min) { Some(min) } else { None };
        std::iter::successors(first, move |&Point { x, z }| {
            if x < max.x {
                Some(Point::new(x + 1, z))
            } else if z < max.z {
                Some(Point::new(min.x, z + 1))
            } else {
                None
            }
        })
    }

    /// What `look` finds in each column, on all cores, in the order of the columns.
    pub(crate) fn gather<T: Send>(self, look: impl Fn(Point, &mut Vec<T>) + Sync) -> Vec<T> {
        let row = |z: i32| {
            let mut found = Vec::new();
            for x in self.min.x..=self.max.x {
                look(Point::new(x, z), &mut found);
            }
            found
        };
        (self.min.z..=self.max.z).into_par_iter().flat_map_iter(row).collect()
    }

    pub(crate) fn edge(self) -> impl Iterator<Item = Point> + Clone {
        let Self { min, max } = self;
        (min.z..=max.z).flat_map(move |z| {
            let stride = if z == min.z || z == max.z { 1 } else { (max.x - min.x).max(1) };
            (min.x..=max.x).step_by(stride as usize).map(move |x| Point::new(x, z))
        })
    }
}
