//! Boxes of blocks.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Pos;
use crate::base::{Error, Result};

/// A box of at least one block. Both corners are inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The lowest corner.
    pub min: Pos,
    /// The highest corner.
    pub max: Pos,
}

impl Bounds {
    /// The box between two opposite corners, in either order.
    pub fn new(a: Pos, b: Pos) -> Self {
        Self { min: a.lowest(b), max: a.highest(b) }
    }

    /// The box of a positive `size` whose lowest corner is `min`.
    pub(crate) fn sized(min: Pos, size: Pos) -> Self {
        Self::new(min, min + size - Pos::new(1, 1, 1))
    }

    /// The blocks of the section with these section coordinates.
    pub(crate) fn of_section(section: Pos) -> Self {
        Self::sized(section * 16, Pos::new(16, 16, 16))
    }

    /// The number of blocks along each axis.
    pub fn size(self) -> Pos {
        self.max - self.min + Pos::new(1, 1, 1)
    }

    /// The number of blocks inside, saturating.
    pub(crate) fn cells(self) -> u64 {
        let span = |low: i32, high: i32| u64::from(high.abs_diff(low)) + 1;
        span(self.min.x, self.max.x)
            .saturating_mul(span(self.min.y, self.max.y))
            .saturating_mul(span(self.min.z, self.max.z))
    }

    /// Whether `pos` is inside.
    #[inline]
    pub fn contains(self, pos: Pos) -> bool {
        let Self { min, max } = self;
        (min.x..=max.x).contains(&pos.x) && (min.y..=max.y).contains(&pos.y) && (min.z..=max.z).contains(&pos.z)
    }

    /// The smallest box that holds both.
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.lowest(other.min), max: self.max.highest(other.max) }
    }

    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.highest(other.min), self.max.lowest(other.max));
        if min.lowest(max) == min { Some(Self { min, max }) } else { None }
    }

    pub(crate) fn moved(self, by: Pos) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    /// Larger by `margin` on both sides of each axis.
    pub(crate) fn grown(self, margin: Pos) -> Self {
        Self::new(self.min - margin, self.max + margin)
    }

    /// The section coordinates that this box touches.
    pub(crate) fn sections(self) -> Self {
        Self { min: self.min.section(), max: self.max.section() }
    }

    /// The box cut into boxes of at most `size`, lowest first.
    pub(crate) fn tiles(self, size: Pos) -> impl Iterator<Item = Self> {
        let last = self.max - self.min;
        let counts = Self::new(Pos::default(), Pos::new(last.x / size.x, last.y / size.y, last.z / size.z));
        counts.positions().filter_map(move |Pos { x, y, z }| {
            Self::sized(self.min + Pos::new(x * size.x, y * size.y, z * size.z), size).intersection(self)
        })
    }

    /// The west end of each row.
    pub(crate) fn row_starts(self) -> impl Iterator<Item = Pos> {
        let Self { min, max } = self;
        (min.y..=max.y).flat_map(move |y| (min.z..=max.z).map(move |z| Pos::new(min.x, y, z)))
    }

    /// Every position inside: x fastest, then z, then y.
    pub fn positions(self) -> impl Iterator<Item = Pos> {
        let Self { min, max } = self;
        let first = if self.contains(min) { Some(min) } else { None };
        // Nested ranges are several times slower in a `for` loop.
        std::iter::successors(first, move |&Pos { x, y, z }| {
            if x < max.x {
                Some(Pos::new(x + 1, y, z))
            } else if z < max.z {
                Some(Pos::new(min.x, y, z + 1))
            } else if y < max.y {
                Some(Pos::new(min.x, y + 1, min.z))
            } else {
                None
            }
        })
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.min, self.max)
    }
}

impl FromStr for Bounds {
    type Err = Error;

    /// Reads `X,Y,Z:X,Y,Z`.
    fn from_str(text: &str) -> Result<Self> {
        let (a, b) = text.split_once(':').ok_or_else(|| {
            Error::invalid(format!("`{text}` is not a box; write two corners, as in 0,60,0:99,120,99"))
        })?;
        Ok(Self::new(a.parse()?, b.parse()?))
    }
}
