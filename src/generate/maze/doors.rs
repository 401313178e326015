//! Openings in the four walls around a level.

use rand::Rng;

use crate::base::seed::Stream;
use crate::base::{Error, Result};
use crate::grid::{Cell, Grid};

/// Where a player's feet are in a doorway two cells high, as `[x, y, z]` in the level's own
/// coordinates. It lies in a wall, so either x or z is −1 or the level's size.
pub type Door = [isize; 3];

/// Every door of a level: around its walls, then upwards.
pub(super) fn all(size: Cell) -> Vec<Door> {
    let [width, height, depth] = size.map(|side| side as isize);
    let ring: Vec<[isize; 2]> = ((0..width).map(|x| [x, -1]))
        .chain((0..depth).map(|z| [width, z]))
        .chain((0..width).rev().map(|x| [x, depth]))
        .chain((0..depth).rev().map(|z| [-1, z]))
        .collect();
    (0..height - 1).flat_map(|y| ring.iter().map(move |&[x, z]| [x, y, z])).collect()
}

/// Whether two doors are separate: neither touching, nor one in the other's floor.
pub(super) fn are_apart([a, b]: [Door; 2]) -> bool {
    let (across, up) = (a[0].abs_diff(b[0]).max(a[2].abs_diff(b[2])), a[1].abs_diff(b[1]));
    across > 1 || up > 2 || (across == 1 && up == 2)
}

/// The cell of the level that a door opens onto.
pub(super) fn inside(size: Cell, door: Door) -> Cell {
    [0, 1, 2].map(|axis| door[axis].clamp(0, size[axis] as isize - 1) as usize)
}

/// Whether the doors are apart, and the upper one's floor is not in the lower one's way. The paper
/// lets two doors open onto one corner, two cells above each other, and no level can join those.
pub(super) fn can_be_joined(size: Cell, doors: [Door; 2]) -> bool {
    let [a, b] = doors.map(|door| inside(size, door));
    are_apart(doors) && ((a[0], a[2]) != (b[0], b[2]) || !(1..=2).contains(&a[1].abs_diff(b[1])))
}

pub(super) fn check(size: Cell, doors: [Door; 2]) -> Result<()> {
    let known = all(size);
    if let Some([x, y, z]) = doors.iter().find(|door| !known.contains(door)) {
        return Err(Error::invalid(format!(
            "no door can be at {x},{y},{z}: either x or z must be -1 or the level's size, and y below its top layer"
        )));
    }
    if are_apart(doors) { Ok(()) } else { Err(Error::invalid("the two doors touch; move one of them")) }
}

/// An entrance and an exit, each valid pair as likely as any other.
pub(super) fn draw(size: Cell, random: &mut Stream) -> Result<[Door; 2]> {
    let known = all(size);
    if known.is_empty() {
        return Err(Error::impossible("a level with doors must be at least 2 high"));
    }
    // Doors in opposite walls are always apart, so this ends.
    loop {
        let pair = [(); 2].map(|()| known[random.random_range(0..known.len() as u32) as usize]);
        if are_apart(pair) {
            return Ok(pair);
        }
    }
}

/// As [`draw`], of the pairs that some level joins.
pub(super) fn draw_joinable(size: Cell, random: &mut Stream) -> Result<[Door; 2]> {
    // Doors at one height in opposite walls can always be joined, so this ends.
    loop {
        let pair = draw(size, random)?;
        if can_be_joined(size, pair) {
            return Ok(pair);
        }
    }
}

/// A level's walls are one cell thick, and have no floor or ceiling of their own.
pub(super) fn walled_size([width, height, depth]: Cell) -> Cell {
    [width + 2, height, depth + 2]
}

/// A cell of the level, counted from the corner of its walls.
pub(super) fn walled([x, y, z]: Cell) -> Cell {
    [x + 1, y, z + 1]
}

pub(super) fn walled_door([x, y, z]: Door) -> Cell {
    [x + 1, y, z + 1].map(|along| along as usize)
}

/// The cell of `level` that is at this place among its walls.
pub(super) fn unwalled(level: &Grid, [x, y, z]: Cell) -> Option<Cell> {
    level.shifted([x, y, z], [-1, 0, -1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_of_seven_has_168_doors_and_touching_ones_are_refused() {
        assert_eq!(all([7; 3]).len(), 28 * 6);
        assert!(check([7; 3], [[-1, 0, 3], [-1, 3, 3]]).is_ok());
        for other in [[-1, 2, 3], [-1, 1, 4], [-1, 6, 0], [3, 0, 3], [-1, 0, -1]] {
            assert!(check([7; 3], [[-1, 0, 3], other]).is_err(), "{other:?}");
        }
    }
}
