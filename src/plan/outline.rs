//! The polygon around a patch of columns.

use crate::site::{Field, Point, Rect};
use crate::voxel::Direction;

/// The outer edge of the piece that holds the northmost of `cells`, as block corners, clockwise on the map.
pub(super) fn around(cells: &[Point]) -> Vec<Point> {
    let (Some(rect), Some(&start)) =
        (Rect::enclosing(cells.iter().copied()), cells.iter().min_by_key(|it| (it.z, it.x)))
    else {
        return Vec::new();
    };
    let mut is_inside = Field::from_fn(rect, |_| false);
    for cell in cells {
        is_inside[*cell] = true;
    }
    // The cells around a corner, in the order in which they lie ahead and to the left when heading north, east…
    let ahead_left = |corner: Point, heading: Direction| {
        let (x, z) = [(-1, -1), (0, -1), (0, 0), (-1, 0)][heading as usize];
        is_inside.get(corner.plus(x, z)) == Some(&true)
    };
    let (mut corners, mut corner, mut heading) = (vec![start], start, Direction::East);
    loop {
        corner = corner.step(heading, 1);
        if corner == start {
            return corners;
        }
        // The inside is kept on the right.
        let onward = match (ahead_left(corner, heading), ahead_left(corner, heading.turned(1))) {
            (_, false) => heading.turned(1),
            (true, true) => heading.turned(3),
            (false, true) => heading,
        };
        if onward != heading {
            corners.push(corner);
        }
        heading = onward;
    }
}

pub(super) fn of_rect(rect: Rect) -> Vec<Point> {
    Rect { min: rect.min, max: rect.max.plus(1, 1) }.corners().to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_l_has_six_corners() {
        let cells = [(0, 0), (0, 1), (1, 1)].map(|(x, z)| Point::new(x, z));
        let corners = [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2), (0, 2)].map(|(x, z)| Point::new(x, z));
        assert_eq!(around(&cells), corners);
    }
}
