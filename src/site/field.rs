//! A value for each column, and the filters that read shapes out of such values.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use super::{Point, Rect};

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
        let width = rect.width() as u32;
        let point = |index: u32| rect.min.plus((index % width) as i32, (index / width) as i32);
        Self { rect, values: (0..rect.area() as u32).into_par_iter().map(|index| value(point(index))).collect() }
    }

    pub(crate) fn rect(&self) -> Rect {
        self.rect
    }

    #[inline]
    pub(crate) fn get(&self, point: Point) -> Option<&T> {
        if self.rect.contains(point) { Some(&self[point]) } else { None }
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn map<U>(&self, change: impl FnMut(&T) -> U) -> Field<U> {
        Field { rect: self.rect, values: self.values.iter().map(change).collect() }
    }

    /// With each value at the column `to` which its own goes. Those make up `rect`.
    pub(crate) fn moved(&self, rect: Rect, to: impl Fn(Point) -> Point) -> Self
    where
        T: Copy,
    {
        let mut moved = Self { rect, values: self.values.clone() };
        for point in self.rect.points() {
            moved[to(point)] = self[point];
        }
        moved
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

impl Field<f32> {
    /// The mean over a square around each column.
    pub(crate) fn blurred(&self, radius: i32) -> Self {
        self.filtered(radius, 0.0, |sum, value| sum + value, |sum, count| sum / count as f32)
    }

    /// With every dip narrower than the square filled to its brim.
    pub(crate) fn closed(&self, radius: i32) -> Self {
        let raised = self.filtered(radius, f32::MIN, f32::max, |most, _| most);
        raised.filtered(radius, f32::MAX, f32::min, |least, _| least)
    }

    /// Folds the values within `radius` along x, and those results along z. `finish` is also told how many there
    /// were. Whole rows are combined at a time, which the compiler turns into vector code.
    fn filtered(
        &self,
        radius: i32,
        start: f32,
        fold: impl Fn(f32, f32) -> f32,
        finish: impl Fn(f32, usize) -> f32,
    ) -> Self {
        let (width, depth, radius) = (self.rect.width().max(1) as usize, self.rect.depth() as usize, radius as usize);
        let window = |at: usize, length: usize| at.saturating_sub(radius)..(at + radius + 1).min(length);
        let combine = |totals: &mut [f32], values: &[f32]| {
            for (total, value) in totals.iter_mut().zip(values) {
                *total = fold(*total, *value);
            }
        };

        let (mut across, mut values) = (vec![start; self.values.len()], vec![start; self.values.len()]);
        for (totals, row) in across.chunks_mut(width).zip(self.values.chunks(width)) {
            for shift in 0..=2 * radius {
                let (to, from) = (radius.saturating_sub(shift).min(width), shift.saturating_sub(radius).min(width));
                combine(&mut totals[to..], &row[from..]);
            }
            for (x, total) in totals.iter_mut().enumerate() {
                *total = finish(*total, window(x, width).len());
            }
        }

        for (z, totals) in values.chunks_mut(width).enumerate() {
            for other in window(z, depth) {
                combine(totals, &across[other * width..][..width]);
            }
            for total in totals {
                *total = finish(*total, window(z, depth).len());
            }
        }
        Self { rect: self.rect, values }
    }

    /// The rise for each block eastwards and southwards.
    #[inline]
    pub(crate) fn gradient(&self, point: Point) -> [f32; 2] {
        let at = |x, z| self[self.rect.nearest(point.plus(x, z))];
        [(at(1, 0) - at(-1, 0)) / 2.0, (at(0, 1) - at(0, -1)) / 2.0]
    }
}

impl Field<bool> {
    /// About how many columns lie between each and the nearest that is `true`, up to 255.
    pub(crate) fn distances(&self) -> Field<u8> {
        // Steps of 3 along a side and 4 across a corner are within 6% of the true distance.
        const SIDE: u16 = 3;
        const CORNER: u16 = 4;
        const FAR: u16 = SIDE * u8::MAX as u16;
        let mut thirds = self.map(|is_source| if *is_source { 0 } else { FAR });
        let width = self.rect.width().max(1) as usize;

        // The second sweep is the first again, on the field turned half round.
        for _ in 0..2 {
            let mut above = vec![FAR; width + 2];
            for row in thirds.values.chunks_exact_mut(width) {
                for (own, three) in row.iter_mut().zip(above.windows(3)) {
                    *own = (*own).min(three[1] + SIDE).min(three[0].min(three[2]) + CORNER);
                }
                let mut before = FAR;
                for own in row.iter_mut() {
                    before = (*own).min(before + SIDE);
                    *own = before;
                }
                above[1..=width].copy_from_slice(row);
            }
            thirds.values.reverse();
        }
        thirds.map(|thirds| ((thirds + 1) / 3) as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closing_fills_a_narrow_pit_and_keeps_a_slope() {
        let rect = Rect::sized(Point::new(-5, 3), 30, 20);
        let pit = Point::new(8, 12);
        let closed = Field::from_fn(rect, |point| if point == pit { -20.0 } else { point.x as f32 }).closed(2);
        assert_eq!((closed[pit], closed[Point::new(15, 8)]), (8.0, 15.0));
    }

    #[test]
    fn blurring_takes_the_mean_of_what_is_inside() {
        let field = Field::from_fn(Rect::sized(Point::new(-2, 3), 5, 9), |it| (it.x * it.x + 3 * it.z) as f32);
        for (radius, point) in [1, 7].into_iter().flat_map(|radius| field.rect().points().map(move |it| (radius, it))) {
            let square = point.around(radius).clipped(field.rect());
            let mean = square.points().map(|it| field[it]).sum::<f32>() / square.area() as f32;
            assert!((field.blurred(radius)[point] - mean).abs() < 1e-4, "{point:?}");
        }
    }

    #[test]
    fn distances_are_near_the_true_ones() {
        let source = Point::new(2, -3);
        let distances = Field::from_fn(source.around(20), |point| point == source).distances();
        for point in distances.rect().points() {
            assert!((f32::from(distances[point]) - point.distance(source)).abs() < 2.0, "{point:?}");
        }
    }
}
