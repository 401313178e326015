//! Drawing faces through a parallel projection, a band of rows at a time.

use std::ops::Range;

use rayon::prelude::*;

use super::faces::{Face, Scenery, corner_axes};
use crate::voxel::{Bounds, Direction, Pos};

pub(super) type Vector = [f32; 3];

pub(super) fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn vector(pos: Pos) -> Vector {
    <[i32; 3]>::from(pos).map(|it| it as f32)
}

/// Maps a point, counted from the scenery's lowest corner, to a column, a row and a nearness.
#[derive(Clone, Copy)]
pub(super) struct Camera {
    axes: [Vector; 3],
    shift: [f32; 2],
    pub(super) size: [usize; 2],
    /// Pixels to a block.
    pub(super) scale: f32,
}

impl Camera {
    /// Looks from a compass bearing (0 is from the south, then eastwards) and an elevation, in
    /// degrees, at all of `boxes`. `scale_for` turns their extent in blocks into pixels to a block.
    pub(super) fn fitted(bearing: f32, elevation: f32, boxes: &[Bounds], scale_for: impl Fn([f32; 2]) -> f32) -> Self {
        let ((sin, cos), (rise, run)) = (libm::sincosf(bearing.to_radians()), libm::sincosf(elevation.to_radians()));
        let axes = [[cos, 0.0, -sin], [sin * rise, -run, cos * rise], [sin * run, rise, cos * run]];
        let unit = Self { axes, shift: [0.0; 2], size: [0; 2], scale: 1.0 };
        let [across, down] = [0, 1].map(|axis| {
            boxes
                .iter()
                .map(|it| unit.extent(*it, axis))
                .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                .unwrap_or(0.0..1.0)
        });
        let margin = 0.015 * (across.end - across.start);
        let extent = [across.end - across.start, down.end - down.start].map(|it| it + 2.0 * margin);
        let scale = scale_for(extent);
        let scaled = |axis: Vector| axis.map(|it| it * scale);
        let shift = [across.start, down.start].map(|start| (margin - start) * scale);
        Self {
            axes: [scaled(axes[0]), scaled(axes[1]), axes[2]],
            shift,
            size: extent.map(|it| ((it * scale).round() as usize).max(2)),
            scale,
        }
    }

    #[inline]
    pub(super) fn project(&self, point: Vector) -> Vector {
        [dot(self.axes[0], point) + self.shift[0], dot(self.axes[1], point) + self.shift[1], dot(self.axes[2], point)]
    }

    /// The direction towards the viewer.
    pub(super) fn eye(&self) -> Vector {
        self.axes[2]
    }

    fn extent(&self, bounds: Bounds, axis: usize) -> Range<f32> {
        let (low, high) = (vector(bounds.min), vector(bounds.max).map(|it| it + 1.0));
        let corner =
            |far: bool| std::array::from_fn(|it| if (self.axes[axis][it] > 0.0) == far { high[it] } else { low[it] });
        self.project(corner(false))[axis]..self.project(corner(true))[axis]
    }

    /// Calls `draw` for each band of rows, in parallel, with its first row and the faces in it.
    pub(super) fn bands<T: Send>(
        &self,
        scenery: &Scenery,
        rows: usize,
        draw: impl Fn(Range<usize>, &[Face]) -> T + Sync,
    ) -> Vec<T> {
        let sides: Vec<Direction> =
            Direction::ALL.into_iter().filter(|side| dot(vector(side.offset()), self.eye()) > 1e-3).collect();
        let sections: Vec<(Pos, Range<f32>)> = scenery
            .sections()
            .into_iter()
            .map(|key| (key, self.extent(Bounds::of_section(key).moved(-scenery.bounds.min), 1)))
            .collect();
        let band = |first: usize| {
            let (rows, mut faces) = (first..(first + rows).min(self.size[1]), Vec::new());
            let seen = sections
                .iter()
                .filter(|(_, extent)| extent.end >= rows.start as f32 && extent.start <= rows.end as f32);
            seen.for_each(|(key, _)| scenery.faces(*key, &sides, &mut faces));
            draw(rows, &faces)
        };
        (0..self.size[1]).step_by(rows).collect::<Vec<_>>().into_par_iter().map(band).collect()
    }

    /// Calls `plot` with the index within the band, the nearness and the place of each pixel of a face.
    #[inline]
    pub(super) fn scan(&self, face: &Face, origin: Pos, rows: &Range<usize>, mut plot: impl FnMut(usize, f32, Vector)) {
        let [axis, u, v] = corner_axes(face.side);
        let block = vector(face.block - origin);
        let mut corner: Vector = std::array::from_fn(|it| block[it] + f32::from(face.cuboid[it]) / 16.0);
        let length = |it: usize| f32::from(face.cuboid[it + 3] - face.cuboid[it]) / 16.0;
        if matches!(face.side, Direction::East | Direction::South | Direction::Up) {
            corner[axis] += length(axis);
        }
        let start = self.project(corner);
        let [along_u, along_v] = [u, v].map(|it| self.axes.map(|row| row[it] * length(it)));
        let pixels = |it: usize, within: Range<usize>| {
            let (low, high) = (
                start[it] + along_u[it].min(0.0) + along_v[it].min(0.0),
                start[it] + along_u[it].max(0.0) + along_v[it].max(0.0),
            );
            ((low + 0.49) as usize).max(within.start)..((high + 0.51) as usize).min(within.end)
        };
        let inverse = 1.0 / (along_u[0] * along_v[1] - along_u[1] * along_v[0]);
        // Faces overlap by a hair, or rounding would open cracks between them.
        let inside = -0.002..=1.002;
        for row in pixels(1, rows.clone()) {
            for column in pixels(0, 0..self.size[0]) {
                let (x, y) = (column as f32 + 0.5 - start[0], row as f32 + 0.5 - start[1]);
                let (s, t) = ((x * along_v[1] - y * along_v[0]) * inverse, (y * along_u[0] - x * along_u[1]) * inverse);
                if inside.contains(&s) && inside.contains(&t) {
                    let mut place = corner;
                    place[u] += s * length(u);
                    place[v] += t * length(v);
                    plot((row - rows.start) * self.size[0] + column, start[2] + s * along_u[2] + t * along_v[2], place);
                }
            }
        }
    }
}
