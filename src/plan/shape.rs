//! Between columns and the lines and polygons that stand for them.

use rustc_hash::FxHashSet;

use crate::grid::flood;
use crate::site::{Field, Point, Rect};
use crate::voxel::Direction;

/// A point of a drawing, as x and z. A block reaches from its own coordinates to the next.
pub(super) type Vertex = [f64; 2];

/// The pieces that these cells fall into.
pub(super) fn patches(mut cells: Vec<Point>) -> Vec<Vec<Point>> {
    let mut left: FxHashSet<Point> = cells.iter().copied().collect();
    cells.sort_unstable();

    let mut patches = Vec::new();
    for first in cells {
        if left.remove(&first) {
            patches.push(flood(first, |cell, patch| {
                patch.extend(cell.neighbours().into_iter().filter(|it| left.remove(it)))
            }));
        }
    }
    patches
}

/// The cell nearest the middle of the box around them.
pub(super) fn middle_of(cells: &[Point]) -> Point {
    let middle = Rect::enclosing(cells.iter().copied()).map(Rect::centre).unwrap_or_default();
    cells.iter().copied().min_by_key(|cell| (4.0 * cell.distance(middle)) as i32).unwrap_or(middle)
}

/// The columns of a line through these corners. Each shares a side with the one before.
pub(super) fn along(corners: &[Point]) -> Vec<Point> {
    let mut columns: Vec<Point> = corners.first().copied().into_iter().collect();
    for pair in corners.windows(2) {
        columns.extend(pair[0].line_to(pair[1]));
    }
    columns
}

/// The columns whose middles are inside a polygon, which is its outer ring and then its holes. They are in order.
pub(super) fn inside(rings: &[Vec<Vertex>]) -> Vec<Point> {
    // Where each edge crosses the middle of a row.
    let mut crossings: Vec<(i32, f64)> = Vec::new();
    for ring in rings {
        for (&[x, z], &[next_x, next_z]) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let rows = (z.min(next_z) - 0.5).ceil() as i32..(z.max(next_z) - 0.5).ceil() as i32;
            for row in rows {
                let share = (f64::from(row) + 0.5 - z) / (next_z - z);
                crossings.push((row, x + share * (next_x - x)));
            }
        }
    }
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let mut columns = Vec::new();
    for pair in crossings.chunks_exact(2) {
        let ((row, enters), (_, leaves)) = (pair[0], pair[1]);
        let span = (enters - 0.5).ceil() as i32..(leaves - 0.5).ceil() as i32;
        columns.extend(span.map(|x| Point::new(x, row)));
    }
    columns.sort_unstable();
    columns
}

/// The outer edge of one patch, and then the edges of its holes.
pub(super) fn rings(cells: &[Point]) -> Vec<Vec<Point>> {
    let outer = around(cells);
    let own: FxHashSet<Point> = cells.iter().copied().collect();
    let mut holes = inside(&[vertices(&outer)]);
    holes.retain(|cell| !own.contains(cell));

    let mut rings = vec![outer];
    rings.extend(patches(holes).iter().map(|hole| around(hole)));
    rings
}

fn vertices(ring: &[Point]) -> Vec<Vertex> {
    ring.iter().map(|corner| [corner.x.into(), corner.z.into()]).collect()
}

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
    use crate::base::seed;

    #[test]
    fn a_patch_comes_back_from_its_rings() {
        let mut with_holes = 0;
        for case in 0..200 {
            let all = Point::new(-3, 2).around(6).points();
            for mut patch in patches(all.filter(|it| seed::fraction(case, &it.key()) < 0.7).collect()) {
                let rings: Vec<_> = rings(&patch).iter().map(|ring| vertices(ring)).collect();
                patch.sort_unstable();
                assert_eq!(inside(&rings), patch, "case {case}");
                with_holes += usize::from(rings.len() > 1);
            }
        }
        assert!(with_holes > 50);
    }

    #[test]
    fn an_l_has_six_corners() {
        let cells = [(0, 0), (0, 1), (1, 1)].map(|(x, z)| Point::new(x, z));
        let corners = [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2), (0, 2)].map(|(x, z)| Point::new(x, z));
        assert_eq!(around(&cells), corners);
    }
}
