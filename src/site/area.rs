//! Places and rectangles on the map, and a value for each column.

use std::ops::{Index, IndexMut};

use crate::voxel::{Bounds, Direction, Pos};

/// A column of blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Point {
    pub(crate) x: i32,
    pub(crate) z: i32,
}

impl Point {
    pub(crate) const fn new(x: i32, z: i32) -> Self {
        Self { x, z }
    }

    pub(crate) fn of(pos: Pos) -> Self {
        Self::new(pos.x, pos.z)
    }

    pub(crate) fn at(self, y: i32) -> Pos {
        Pos::new(self.x, y, self.z)
    }

    pub(crate) fn step(self, direction: Direction, blocks: i32) -> Self {
        Self::of(self.at(0) + direction.offset() * blocks)
    }

    pub(crate) fn neighbours(self) -> [Self; 4] {
        Direction::HORIZONTAL.map(|direction| self.step(direction, 1))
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
pub(crate) struct Rect {
    pub(crate) min: Point,
    pub(crate) max: Point,
}

impl Rect {
    pub(crate) fn sized(min: Point, width: i32, depth: i32) -> Self {
        Self { min, max: Point::new(min.x + width - 1, min.z + depth - 1) }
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
    pub(crate) fn points(self) -> impl Iterator<Item = Point> + Clone {
        (self.min.z..=self.max.z).flat_map(move |z| (self.min.x..=self.max.x).map(move |x| Point::new(x, z)))
    }

    pub(crate) fn edge(self) -> impl Iterator<Item = Point> + Clone {
        self.points().filter(move |point| self.on_edge(*point))
    }
}

/// One value for each column of a rectangle.
#[derive(Clone, Debug)]
pub(crate) struct Field<T> {
    rect: Rect,
    values: Vec<T>,
}

impl<T> Field<T> {
    pub(crate) fn from_fn(rect: Rect, value: impl FnMut(Point) -> T) -> Self {
        Self { rect, values: rect.points().map(value).collect() }
    }

    /// As [`Self::from_fn`], on all cores.
    pub(crate) fn in_parallel(rect: Rect, value: impl Fn(Point) -> T + Sync) -> Self
    where
        T: Send,
    {
        use rayon::prelude::*;
        let width = rect.width() as usize;
        let point = |index: usize| Point::new(rect.min.x + (index % width) as i32, rect.min.z + (index / width) as i32);
        Self { rect, values: (0..rect.area()).into_par_iter().map(|index| value(point(index))).collect() }
    }

    pub(crate) fn rect(&self) -> Rect {
        self.rect
    }

    #[inline]
    pub(crate) fn get(&self, point: Point) -> Option<&T> {
        self.rect.contains(point).then(|| &self[point])
    }

    #[inline]
    fn offset(&self, point: Point) -> usize {
        debug_assert!(self.rect.contains(point), "{point:?} is outside {:?}", self.rect);
        (point.z - self.rect.min.z) as usize * self.rect.width() as usize + (point.x - self.rect.min.x) as usize
    }
}

impl<T> Index<Point> for Field<T> {
    type Output = T;

    #[inline]
    fn index(&self, point: Point) -> &T {
        &self.values[self.offset(point)]
    }
}

impl<T> IndexMut<Point> for Field<T> {
    #[inline]
    fn index_mut(&mut self, point: Point) -> &mut T {
        let offset = self.offset(point);
        &mut self.values[offset]
    }
}
