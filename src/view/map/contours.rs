//! Lines of equal value, by marching squares.

use std::collections::BTreeMap;

use super::Line;
use crate::site::{Field, Point, Rect};

/// Closed rings around everything above `level`. They close just outside `sheet`.
pub(super) fn isolines(sheet: Rect, level: f32, value: impl Fn(Point) -> f32) -> Vec<Line> {
    let inner = sheet.grown(1);
    let values = Field::from_fn(sheet.grown(2), |point| if inner.contains(point) { value(point) } else { level - 1.0 });
    // A crossing is named by the two columns that it lies between: the high one, then the low one.
    let mut next: BTreeMap<[Point; 2], [Point; 2]> = BTreeMap::new();
    for corner in (Rect { min: values.rect().min, max: inner.max }).points() {
        let square = Rect::sized(corner, 2, 2).corners();
        let is_high = |index: usize| values[square[index % 4]] > level;
        for fall in (0..4).filter(|side| is_high(*side) && !is_high(side + 1)) {
            if let Some(rise) = (fall + 1..fall + 4).find(|side| is_high(side + 1)) {
                next.insert([square[fall], square[(fall + 1) % 4]], [square[(rise + 1) % 4], square[rise % 4]]);
            }
        }
    }

    let place = |[high, low]: [Point; 2]| {
        let share = (values[high] - level) / (values[high] - values[low]);
        [(high.x, low.x), (high.z, low.z)].map(|(from, to)| from as f32 + 0.5 + share * (to - from) as f32)
    };

    let mut rings = Vec::new();
    while let Some((first, mut crossing)) = next.pop_first() {
        let mut ring = vec![place(first)];
        while let Some(after) = next.remove(&crossing) {
            ring.push(place(crossing));
            crossing = after;
        }
        // A ring around a column or two is noise at this scale.
        if ring.len() > 8 {
            rings.push(rounded(&ring));
        }
    }
    rings
}

fn rounded(ring: &[[f32; 2]]) -> Line {
    let mean =
        |index: usize, axis: usize| (0..3).map(|step| ring[(index + step) % ring.len()][axis]).sum::<f32>() / 3.0;
    (0..ring.len()).step_by(2).map(|index| [mean(index, 0), mean(index, 1)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cone_has_one_circle_for_a_contour() {
        let top = Point::new(20, 20);
        let rings = isolines(Rect::sized(Point::default(), 40, 40), -10.0, |point| -point.distance(top));
        assert_eq!(rings.len(), 1);
        assert!(rings[0].iter().all(|[x, z]| ((x - 20.5).hypot(z - 20.5) - 10.0).abs() < 0.2), "{rings:?}");
    }
}
