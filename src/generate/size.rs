//! The size of a build or a level, as users write it.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use crate::base::{Error, Result};

/// A size written `XxZ` or `XxYxZ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Size {
    pub(crate) x: usize,
    pub(crate) y: Option<usize>,
    pub(crate) z: usize,
}

impl Size {
    const LONGEST_SIDE: usize = 8192;

    /// The three sides, with `height` where none was given.
    pub(crate) fn or_height(self, height: usize) -> [usize; 3] {
        [self.x, self.y.unwrap_or(height), self.z]
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let sides: Option<Vec<i128>> = text.split(['x', 'X', '×']).map(|side| side.trim().parse().ok()).collect();
        let (x, y, z) = match sides.as_deref() {
            Some(&[x, z]) => (x, None, z),
            Some(&[x, y, z]) => (x, Some(y), z),
            _ => return Err(Error::invalid(format!("`{text}` is not a size; write XxZ or XxYxZ, as in 128x96"))),
        };
        if [x, y.unwrap_or(1), z].iter().any(|side| !(1..=Self::LONGEST_SIDE as i128).contains(side)) {
            return Err(Error::invalid(format!("size `{text}`: each side must be from 1 to {}", Self::LONGEST_SIDE)));
        }
        Ok(Self { x: x as usize, y: y.map(|y| y as usize), z: z as usize })
    }
}

impl TryFrom<String> for Size {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.y {
            Some(y) => write!(out, "{}x{y}x{}", self.x, self.z),
            None => write!(out, "{}x{}", self.x, self.z),
        }
    }
}
