//! The view from an eye among the blocks.

use std::ops::Range;

use rayon::prelude::*;

use super::faces::{Face, Scenery};
use super::lens::{self, HAIR, Lens};
use super::vectors::{Vector, between, dot};
use crate::voxel::Direction;

/// How far the eye sees, in blocks. Haze hides all beyond.
pub(super) const SIGHT: i32 = 128;
/// The distance to the picture's plane, in widths of it: a view of 80 degrees.
const FOCUS: f32 = 0.6;
const NEAREST: f32 = 0.05;
const BAND: usize = 64;

pub(super) struct Perspective {
    eye: Vector,
    axes: [Vector; 3],
    size: [usize; 2],
    focus: f32,
}

impl Perspective {
    /// See [`lens::axes`] for the angles.
    pub(super) fn new(eye: Vector, bearing: f32, elevation: f32, size: [usize; 2]) -> Self {
        Self { eye, axes: lens::axes(bearing, elevation), size, focus: size[0] as f32 * FOCUS }
    }

    /// To the right of the eye, below it and in front of it.
    fn relative(&self, point: Vector) -> Vector {
        let [right, down, back] = self.axes.map(|axis| dot(axis, std::array::from_fn(|it| point[it] - self.eye[it])));
        [right, down, -back]
    }

    fn on_picture(&self, relative: Vector) -> [f32; 2] {
        [0, 1].map(|it| self.size[it] as f32 / 2.0 + self.focus * relative[it] / relative[2])
    }

    /// The direction through a pixel, so long that it goes one block forwards.
    fn ray(&self, column: usize, row: usize) -> Vector {
        let [x, y] =
            [(column, 0), (row, 1)].map(|(at, it)| (at as f32 + 0.5 - self.size[it] as f32 / 2.0) / self.focus);
        std::array::from_fn(|it| self.axes[0][it] * x + self.axes[1][it] * y - self.axes[2][it])
    }

    /// The columns and rows that a face may cover. None, if it looks away or is out of sight.
    fn pixels(&self, face: &Face) -> Option<[Range<usize>; 2]> {
        if dot(face.normal(), between(face.patch()[0], self.eye)) <= 0.0 {
            return None;
        }
        let corners = face.outline().map(|corner| self.relative(corner));

        let mut first = [f32::MAX; 2];
        let mut last = [f32::MIN; 2];
        let mut include = |point: Vector| {
            let at = self.on_picture(point);
            first = [0, 1].map(|it| first[it].min(at[it]));
            last = [0, 1].map(|it| last[it].max(at[it]));
        };
        // An edge that passes behind the eye is cut where it does.
        for (from, to) in (0..4).map(|it| (corners[it], corners[(it + 1) % 4])) {
            let share = (NEAREST - from[2]) / (to[2] - from[2]);
            if (0.0..=1.0).contains(&share) {
                include([0, 1, 2].map(|it| from[it] + (to[it] - from[it]) * share));
            }
            if from[2] >= NEAREST {
                include(from);
            }
        }

        let ranges = [0, 1].map(|it| first[it] as usize..((last[it] + 1.0) as usize).min(self.size[it]));
        if ranges.iter().any(Range::is_empty) { None } else { Some(ranges) }
    }
}

impl Lens for Perspective {
    fn size(&self) -> [usize; 2] {
        self.size
    }

    fn project(&self, point: Vector) -> Vector {
        let relative = self.relative(point);
        let [column, row] = self.on_picture(relative);
        [column, row, -relative[2]]
    }

    fn scale(&self, nearness: f32) -> f32 {
        if nearness < -NEAREST { self.focus / -nearness } else { 0.0 }
    }

    fn bands<T: Send>(&self, scenery: &Scenery, draw: impl Fn(Range<usize>, &[Face]) -> T + Sync) -> Vec<T> {
        let in_section = |(key, _)| {
            let mut faces = Vec::new();
            scenery.faces(key, &Direction::ALL, &mut faces);
            faces.into_iter().filter_map(|face| Some((face, self.pixels(&face)?[1].clone()))).collect::<Vec<_>>()
        };
        let mut seen: Vec<(Face, Range<usize>)> = scenery.sections.par_iter().copied().flat_map(in_section).collect();
        seen.extend(scenery.figures.iter().filter_map(|face| Some((*face, self.pixels(face)?[1].clone()))));

        let band = |first: usize| {
            let rows = first..(first + BAND).min(self.size[1]);
            let faces = seen.iter().filter(|(_, own)| own.end > rows.start && own.start < rows.end);
            let faces: Vec<Face> = faces.map(|(face, _)| *face).collect();
            draw(rows, &faces)
        };
        (0..self.size[1]).step_by(BAND).collect::<Vec<_>>().into_par_iter().map(band).collect()
    }

    fn scan(&self, face: &Face, rows: &Range<usize>, mut plot: impl FnMut(usize, f32, Vector)) {
        let Some([columns, own_rows]) = self.pixels(face) else { return };
        let [corner, edge_u, edge_v] = face.patch();
        let (normal, to_corner) = (face.normal(), between(self.eye, corner));
        let (length_u, length_v) = (dot(edge_u, edge_u), dot(edge_v, edge_v));
        let is_along = |offset: Vector, edge: Vector, length: f32| {
            (-HAIR * length..=(1.0 + HAIR) * length).contains(&dot(offset, edge))
        };
        for row in own_rows.start.max(rows.start)..own_rows.end.min(rows.end) {
            for column in columns.clone() {
                let ray = self.ray(column, row);
                let depth = dot(to_corner, normal) / dot(ray, normal);
                let place: Vector = std::array::from_fn(|it| self.eye[it] + ray[it] * depth);
                let offset = between(corner, place);
                if depth >= NEAREST && is_along(offset, edge_u, length_u) && is_along(offset, edge_v, length_v) {
                    plot((row - rows.start) * self.size[0] + column, -depth, place);
                }
            }
        }
    }

    fn air(&self, row: usize, nearness: f32) -> Option<(f32, f32)> {
        let ray = self.ray(self.size[0] / 2, row);
        Some((ray[1] / dot(ray, ray).sqrt(), (nearness / SIGHT as f32).powi(2).min(1.0)))
    }
}
