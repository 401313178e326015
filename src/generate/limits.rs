//! Checks of the numbers that a recipe gives a learned generator.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::base::{Error, Result};
use crate::grid::Cell;

pub(super) fn check_range<T: PartialOrd + Display>(name: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::invalid(format!("{name} is {value}, but must be from {} to {}", range.start(), range.end())))
}

/// Fails for a size with no tiles or with more than `most`.
pub(super) fn check_size(size @ [x, y, z]: Cell, most: usize) -> Result<()> {
    match size.iter().try_fold(1usize, |tiles, &side| tiles.checked_mul(side)) {
        Some(0) => Err(Error::invalid(format!("a level of {x}x{y}x{z} has no tiles"))),
        Some(tiles) if tiles <= most => Ok(()),
        _ => Err(Error::too_large(format!("a level of {x}x{y}x{z} has more than the {most} tiles allowed here"))),
    }
}

/// Checks a recipe's `hidden`, the widths of a network's inner layers.
#[cfg(feature = "train")]
pub(super) fn check_widths(widths: Vec<usize>) -> Result<Vec<usize>> {
    check_range("the number of `hidden` layers", widths.len(), 1..=8)?;
    widths.into_iter().map(|width| check_range("a `hidden` layer's width", width, 1..=2048)).collect()
}
