//! Block positions and the six directions.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result};

/// A block position. In JSON it is `[x, y, z]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "[i32; 3]", into = "[i32; 3]")]
pub struct Pos {
    /// Eastwards.
    pub x: i32,
    /// Upwards.
    pub y: i32,
    /// Southwards.
    pub z: i32,
}

impl Pos {
    /// The game's world ends this far from the origin; input beyond it is refused.
    pub(crate) const LIMIT: i32 = 30_000_000;

    /// The position with these coordinates.
    pub const fn new(x: i32, y: i32, z: i32) -> Self {
        Self { x, y, z }
    }

    pub(crate) fn up(self, blocks: i32) -> Self {
        self + Self::new(0, blocks, 0)
    }

    #[inline]
    pub(crate) fn step(self, direction: Direction) -> Self {
        self + direction.offset()
    }

    /// The six positions that share a face with this one.
    #[inline]
    pub(crate) fn beside(self) -> impl Iterator<Item = Self> {
        Direction::ALL.iter().map(move |side| self.step(*side))
    }

    /// The 26 positions that share a face, an edge or a corner with this one.
    pub(crate) fn touching(self) -> impl Iterator<Item = Self> {
        (0..27)
            .filter(|index| *index != 13)
            .map(move |index| self + Self::new(index % 3 - 1, index / 9 - 1, index / 3 % 3 - 1))
    }

    pub(crate) fn lowest(self, other: Self) -> Self {
        Self::new(self.x.min(other.x), self.y.min(other.y), self.z.min(other.z))
    }

    pub(crate) fn highest(self, other: Self) -> Self {
        Self::new(self.x.max(other.x), self.y.max(other.y), self.z.max(other.z))
    }

    /// The coordinates of the 16³ section that holds this block.
    pub(crate) fn section(self) -> Self {
        Self::new(self.x >> 4, self.y >> 4, self.z >> 4)
    }

    /// Fails for a position outside any Minecraft world.
    pub fn checked(self) -> Result<Self> {
        if [self.x, self.y, self.z].iter().all(|value| (-Self::LIMIT..=Self::LIMIT).contains(value)) {
            Ok(self)
        } else {
            Err(Error::invalid(format!("{self} is beyond the world's edge at ±{}", Self::LIMIT)))
        }
    }
}

// Arithmetic wraps so that absurd coordinates in a file cannot panic; `checked` refuses them.
impl Add for Pos {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x.wrapping_add(other.x), self.y.wrapping_add(other.y), self.z.wrapping_add(other.z))
    }
}

impl Sub for Pos {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x.wrapping_sub(other.x), self.y.wrapping_sub(other.y), self.z.wrapping_sub(other.z))
    }
}

impl Mul<i32> for Pos {
    type Output = Self;
    fn mul(self, factor: i32) -> Self {
        Self::new(self.x.wrapping_mul(factor), self.y.wrapping_mul(factor), self.z.wrapping_mul(factor))
    }
}

impl Neg for Pos {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1
    }
}

impl From<[i32; 3]> for Pos {
    fn from([x, y, z]: [i32; 3]) -> Self {
        Self { x, y, z }
    }
}

impl From<Pos> for [i32; 3] {
    fn from(pos: Pos) -> Self {
        [pos.x, pos.y, pos.z]
    }
}

impl fmt::Display for Pos {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{},{},{}", self.x, self.y, self.z)
    }
}

impl FromStr for Pos {
    type Err = Error;

    /// Reads `X,Y,Z`.
    fn from_str(text: &str) -> Result<Self> {
        let numbers: Option<Vec<i32>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[x, y, z]) => Self::new(x, y, z).checked(),
            _ => Err(Error::invalid(format!("`{text}` is not a position; write X,Y,Z, as in 10,64,-20"))),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Direction {
    North,
    East,
    South,
    West,
    Up,
    Down,
}

impl Direction {
    /// Clockwise, seen from above.
    pub(crate) const HORIZONTAL: [Self; 4] = [Self::North, Self::East, Self::South, Self::West];
    pub(crate) const ALL: [Self; 6] = [Self::North, Self::East, Self::South, Self::West, Self::Up, Self::Down];

    #[inline]
    pub(crate) fn offset(self) -> Pos {
        const OFFSETS: &[[i32; 3]; 6] = &[[0, 0, -1], [1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 1, 0], [0, -1, 0]];
        OFFSETS[self as usize].into()
    }

    /// The value of a `facing` property.
    pub(crate) fn name(self) -> &'static str {
        ["north", "east", "south", "west", "up", "down"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|direction| direction.name() == name)
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
            level => level.turned(2),
        }
    }

    /// After `quarters` clockwise quarter turns, seen from above.
    pub(crate) fn turned(self, quarters: u8) -> Self {
        match self {
            Self::Up | Self::Down => self,
            level => Self::HORIZONTAL[(level as usize + usize::from(quarters)) % 4],
        }
    }

    /// The value of an `axis` property along this direction.
    pub(crate) fn axis(self) -> &'static str {
        ["z", "x", "z", "x", "y", "y"][self as usize]
    }
}
