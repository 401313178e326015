//! A parallel projection: the isometric and top views, and the sun's.

use std::ops::Range;

use rayon::prelude::*;

use super::faces::{Face, Scenery};
use super::lens::{self, HAIR, Lens};
use super::vectors::{Vector, dot, vector};
use crate::voxel::{Bounds, Direction, Pos};

/// A section is read again for each band that it shows in, so a band is this many blocks high.
const BAND: f32 = 64.0;

#[derive(Clone, Copy)]
pub(super) struct Parallel {
    axes: [Vector; 3],
    shift: [f32; 2],
    size: [usize; 2],
    scale: f32,
}

impl Parallel {
    /// Looks at all of `boxes`; see [`lens::axes`]. `scale_for` turns their extent in blocks into pixels to a block.
    pub(super) fn fitted(bearing: f32, elevation: f32, boxes: &[Bounds], scale_for: impl Fn([f32; 2]) -> f32) -> Self {
        Self::framing(lens::axes(bearing, elevation), Self::span(bearing, elevation, boxes), scale_for)
    }

    /// How far `boxes` reach across the picture and down it, in blocks.
    pub(super) fn span(bearing: f32, elevation: f32, boxes: &[Bounds]) -> [Range<f32>; 2] {
        let unit = Self { axes: lens::axes(bearing, elevation), shift: [0.0; 2], size: [0; 2], scale: 1.0 };
        [0, 1].map(|axis| {
            let extents = boxes.iter().map(|it| unit.extent(*it, axis));
            extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0.0..1.0)
        })
    }

    /// Shows this much across and down.
    pub(super) fn framing(
        axes: [Vector; 3],
        [across, down]: [Range<f32>; 2],
        scale_for: impl Fn([f32; 2]) -> f32,
    ) -> Self {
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

    /// With the same size and scale it looks along other `axes`, and keeps `pivot` where it is in the picture.
    pub(super) fn turned(self, [across, down, towards]: [Vector; 3], pivot: Vector) -> Self {
        let scaled = |axis: Vector| axis.map(|it| it * self.scale);
        let axes = [scaled(across), scaled(down), towards];
        Self { axes, shift: [0, 1].map(|it| self.project(pivot)[it] - dot(axes[it], pivot)), ..self }
    }

    /// The direction towards the viewer.
    pub(super) fn eye(&self) -> Vector {
        self.axes[2]
    }

    #[inline]
    fn outline(&self, [corner, edge_u, edge_v]: [Vector; 3]) -> Outline {
        // This runs for every face, where `map` on arrays is not inlined.
        let [across, down, towards] = self.axes;
        let along = |edge: Vector| [dot(across, edge), dot(down, edge), dot(towards, edge)];
        Outline { start: self.project(corner), along_u: along(edge_u), along_v: along(edge_v) }
    }

    fn extent(&self, bounds: Bounds, axis: usize) -> Range<f32> {
        let (low, high) = (vector(bounds.min), vector(bounds.max).map(|it| it + 1.0));
        let corner =
            |far: bool| std::array::from_fn(|it| if (self.axes[axis][it] > 0.0) == far { high[it] } else { low[it] });
        self.project(corner(false))[axis]..self.project(corner(true))[axis]
    }
}

impl Lens for Parallel {
    fn size(&self) -> [usize; 2] {
        self.size
    }

    #[inline]
    fn project(&self, point: Vector) -> Vector {
        [dot(self.axes[0], point) + self.shift[0], dot(self.axes[1], point) + self.shift[1], dot(self.axes[2], point)]
    }

    fn scale(&self, _nearness: f32) -> f32 {
        self.scale
    }

    fn bands<T: Send>(&self, scenery: &Scenery, draw: impl Fn(Range<usize>, &[Face]) -> T + Sync) -> Vec<T> {
        let sides: Vec<Direction> =
            Direction::ALL.into_iter().filter(|side| dot(vector(side.offset()), self.eye()) > 1e-3).collect();
        let sections: Vec<(Pos, Range<f32>)> =
            scenery.sections.iter().map(|&(key, part)| (key, self.extent(part, 1))).collect();

        // An even number of equal bands, so that no core is left with the last one alone.
        let count = self.size[1].div_ceil(((self.scale * BAND) as usize).clamp(64, 512)).next_multiple_of(2);
        let height = self.size[1].div_ceil(count).next_multiple_of(2);

        let band = |first: usize| {
            let rows = first..(first + height).min(self.size[1]);
            let mut faces: Vec<Face> = scenery.figures.iter().filter(|it| sides.contains(&it.side)).copied().collect();
            for (key, extent) in &sections {
                if extent.end >= rows.start as f32 && extent.start <= rows.end as f32 {
                    scenery.faces(*key, &sides, &mut faces);
                }
            }
            // No block is as much as this from its own corner, and no figure either.
            let reach = self.scale * 4.0;
            let near = rows.start as f32 - reach..rows.end as f32 + reach;
            faces.retain(|face| {
                near.contains(&self.project(vector(face.block))[1]) && dot(face.normal(), self.eye()) > 1e-3
            });
            draw(rows, &faces)
        };
        (0..self.size[1]).step_by(height).collect::<Vec<_>>().into_par_iter().map(band).collect()
    }

    #[inline]
    fn is_hidden(&self, face: &Face, rows: &Range<usize>, nearest: &[f32]) -> bool {
        let outline = self.outline(face.patch());
        let columns = outline.pixels(0, 0..self.size[0]);
        let front = outline.extent(2).end + HAIR;
        let covers = |row: usize| {
            let line = &nearest[(row - rows.start) * self.size[0]..][..self.size[0]];
            line.get(columns.clone()).is_none_or(|it| it.iter().fold(true, |all, other| all & (*other > front)))
        };
        outline.pixels(1, rows.clone()).all(covers)
    }

    #[inline]
    fn scan(&self, face: &Face, rows: &Range<usize>, mut plot: impl FnMut(usize, f32, Vector)) {
        let patch @ [corner, edge_u, edge_v] = face.patch();
        let outline @ Outline { start, along_u, along_v } = self.outline(patch);

        // Each pixel is solved for `s` and `t`, its shares of the way along the two edges.
        let inverse = 1.0 / (along_u[0] * along_v[1] - along_u[1] * along_v[0]);
        let inside = -HAIR..=1.0 + HAIR;
        let columns = outline.pixels(0, 0..self.size[0]);

        for row in outline.pixels(1, rows.clone()) {
            let y = row as f32 + 0.5 - start[1];
            let mut has_entered = false;
            for column in columns.clone() {
                let x = column as f32 + 0.5 - start[0];
                let (s, t) = ((x * along_v[1] - y * along_v[0]) * inverse, (y * along_u[0] - x * along_u[1]) * inverse);
                if inside.contains(&s) & inside.contains(&t) {
                    let place = |it: usize| corner[it] + s * edge_u[it] + t * edge_v[it];
                    let place = [place(0), place(1), place(2)];
                    plot((row - rows.start) * self.size[0] + column, start[2] + s * along_u[2] + t * along_v[2], place);
                    has_entered = true;
                } else if has_entered {
                    break;
                }
            }
        }
    }
}

/// A face as the lens sees it: one corner and two edges, each in columns, rows and nearness.
#[derive(Clone, Copy)]
struct Outline {
    start: Vector,
    along_u: Vector,
    along_v: Vector,
}

impl Outline {
    #[inline]
    fn extent(&self, axis: usize) -> Range<f32> {
        let (start, u, v) = (self.start[axis], self.along_u[axis], self.along_v[axis]);
        start + u.min(0.0) + v.min(0.0)..start + u.max(0.0) + v.max(0.0)
    }

    /// The columns or rows whose middles it may cover.
    #[inline]
    fn pixels(&self, axis: usize, within: Range<usize>) -> Range<usize> {
        let Range { start, end } = self.extent(axis);
        ((start + 0.49) as usize).max(within.start)..((end + 0.51) as usize).min(within.end)
    }
}
