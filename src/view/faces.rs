//! The faces of a volume's blocks and figures that can be seen from some side.

use super::appearance::{Appearance, Looks};
use super::figures::Figure;
use super::pack::Quad;
use super::pattern::Pattern;
use super::vectors::{Vector, between, cross, dot, plus, vector};
use crate::base::Result;
use crate::game::{Colour, Cuboid};
use crate::voxel::{BlockId, Bounds, Direction, Pos, SECTION_CELLS, Section, Volume};

#[derive(Clone, Copy)]
pub(super) struct Face<'a> {
    /// From the scenery's lowest corner.
    pub(super) block: Pos,
    /// It is one side of this, unless it is a pack's `quad`.
    pub(super) cuboid: Cuboid,
    pub(super) quad: Option<&'a Quad>,
    pub(super) side: Direction,
    pub(super) colour: Colour,
    pub(super) pattern: Pattern,
    pub(super) glows: bool,
    /// How open each corner of the block's side is, from 0 to 3, in the order of [`CORNERS`].
    pub(super) openness: [u8; 4],
}

/// Steps along the two axes that a side lies in.
pub(super) const CORNERS: [(isize, isize); 4] = [(-1, -1), (1, -1), (-1, 1), (1, 1)];

/// The axis that a side faces along, then the two that it lies in.
pub(super) fn corner_axes(side: Direction) -> [usize; 3] {
    match side {
        Direction::East | Direction::West => [0, 2, 1],
        Direction::Up | Direction::Down => [1, 0, 2],
        Direction::North | Direction::South => [2, 0, 1],
    }
}

pub(super) fn faces_up_its_axis(side: Direction) -> bool {
    matches!(side, Direction::East | Direction::South | Direction::Up)
}

impl Face<'_> {
    pub(super) fn is_solid(&self) -> bool {
        self.colour[3] == u8::MAX
    }

    /// It lies on the boundary of its cell.
    pub(super) fn is_flush(&self) -> bool {
        self.quad.map_or(is_flush(self.cuboid, self.side), Quad::is_flush)
    }

    #[inline]
    pub(super) fn normal(&self) -> Vector {
        self.quad.map_or(vector(self.side.offset()), |quad| quad.normal)
    }

    /// One corner, and the two edges that leave it.
    #[inline]
    pub(super) fn patch(&self) -> [Vector; 3] {
        if let Some(quad) = self.quad {
            let [first, second, _, last] = quad.corners;
            return [plus(vector(self.block), quad.lifted(0)), between(first, second), between(first, last)];
        }

        let [_, u, v] = corner_axes(self.side);
        let [corner, end] = self.corners();
        let (mut edge_u, mut edge_v) = ([0.0; 3], [0.0; 3]);
        edge_u[u] = end[u] - corner[u];
        edge_v[v] = end[v] - corner[v];
        [corner, edge_u, edge_v]
    }

    /// Its corners, anticlockwise as seen from outside.
    pub(super) fn outline(&self) -> [Vector; 4] {
        let [corner, mut first, mut second] = self.patch();
        if dot(cross(first, second), self.normal()) < 0.0 {
            (first, second) = (second, first);
        }
        [corner, plus(corner, first), plus(plus(corner, first), second), plus(corner, second)]
    }

    /// Its lowest and highest corners, which are equal along the axis that it faces.
    #[inline]
    fn corners(&self) -> [[f32; 3]; 2] {
        let block = <[i32; 3]>::from(self.block);
        let axis = corner_axes(self.side)[0];
        let at = |it: usize, end: usize| block[it] as f32 + f32::from(self.cuboid[it + end]) / 16.0;
        let (mut low, mut high) = ([at(0, 0), at(1, 0), at(2, 0)], [at(0, 3), at(1, 3), at(2, 3)]);
        if faces_up_its_axis(self.side) {
            low[axis] = high[axis];
        } else {
            high[axis] = low[axis];
        }
        [low, high]
    }
}

fn is_flush(cuboid: Cuboid, side: Direction) -> bool {
    let axis = corner_axes(side)[0];
    if faces_up_its_axis(side) { cuboid[axis + 3] == 16 } else { cuboid[axis] == 0 }
}

pub(super) struct Scenery<'a> {
    pub(super) volume: &'a Volume,
    /// What is drawn. All outside it counts as air.
    pub(super) bounds: Bounds,
    /// For each entry of the volume's palette.
    pub(super) appearances: Vec<Appearance>,
    /// The same, as [`DRAWN`] and [`OPAQUE`].
    fills: Vec<u8>,
    /// The sections that may have something to show, and the part of each that is drawn, from the lowest corner.
    pub(super) sections: Vec<(Pos, Bounds)>,
    /// Every side of every figure.
    pub(super) figures: Vec<Face<'static>>,
}

/// A section with one cell of its neighbours all round.
const PADDED: usize = 18;
const STRIDES: [isize; 3] = [1, (PADDED * PADDED) as isize, PADDED as isize];

const DRAWN: u8 = 1;
const OPAQUE: u8 = 2;

fn fills(appearances: &[Appearance]) -> Vec<u8> {
    let mut fills = vec![0; appearances.len()];
    for (fill, appearance) in fills.iter_mut().zip(appearances) {
        if !appearance.is_empty() {
            *fill |= DRAWN;
        }
        if appearance.is_opaque {
            *fill |= OPAQUE;
        }
    }
    fills
}

/// The offsets and padded indices of the cells that are drawn and not buried. Whole rows are judged at once.
fn exposed(fills: &[u8], strides: &[(Direction, isize)]) -> Vec<(Pos, isize)> {
    let mut found = Vec::new();
    for start in (0..SECTION_CELLS).step_by(16).map(Section::offset) {
        let first = 1 + (start.y + 1) as isize * STRIDES[1] + (start.z + 1) as isize * STRIDES[2];
        let row = |first: isize| fills[first as usize..].first_chunk().map_or(0, |it| u128::from_le_bytes(*it));
        let buried = strides.iter().fold(row(first), |all, (_, stride)| all & row(first + stride));
        // Dividing moves each cell's `OPAQUE` bit to where its `DRAWN` bit is.
        let mut shown = row(first) & u128::from_le_bytes([DRAWN; 16]) & !(buried / u128::from(OPAQUE));
        while shown != 0 {
            let x = shown.trailing_zeros() / u8::BITS;
            found.push((Pos { x: x as i32, ..start }, first + x as isize));
            shown &= shown - 1;
        }
    }
    found
}

fn drawn_sections(volume: &Volume, bounds: Bounds, appearances: &[Appearance]) -> Vec<(Pos, Bounds)> {
    let is_empty = |id: &BlockId| appearances[id.index()].is_empty();
    let is_sky = |section: &Section| match section {
        Section::Uniform(id) => is_empty(id),
        // At the edge of a box it is a mix of air and unset cells.
        _ => (0..SECTION_CELLS).all(|cell| is_empty(&section.get(cell))),
    };

    let mut drawn = Vec::new();
    for (key, section) in volume.sections() {
        if let Some(part) = Bounds::of_section(key).intersection(bounds)
            && !is_sky(section)
        {
            drawn.push((key, part.moved(-bounds.min)));
        }
    }
    drawn
}

impl<'a> Scenery<'a> {
    pub(super) fn new(volume: &'a Volume, bounds: Bounds, looks: &Looks) -> Result<Self> {
        let appearances: Vec<Appearance> =
            volume.palette().iter().map(|state| looks.of(state, &volume.metadata.twins)).collect::<Result<_>>()?;
        let mut figures = Vec::new();
        for figure in Figure::all_in(volume, bounds) {
            let block = figure.block - bounds.min;
            for (cuboid, colour) in figure.parts {
                let face = |side| Face {
                    block,
                    cuboid,
                    quad: None,
                    side,
                    colour,
                    pattern: Pattern::Plain,
                    glows: false,
                    openness: [3; 4],
                };
                figures.extend(Direction::ALL.map(face));
            }
        }

        let sections = drawn_sections(volume, bounds, &appearances);
        Ok(Self { volume, bounds, fills: fills(&appearances), appearances, sections, figures })
    }

    /// See [`Appearance::frost`].
    pub(super) fn frost(&mut self) {
        for appearance in &mut self.appearances {
            appearance.frost();
        }
        self.fills = fills(&self.appearances);
    }

    fn padded(&self, key: Pos) -> [BlockId; PADDED * PADDED * PADDED] {
        let mut cells = [BlockId::UNSET; PADDED * PADDED * PADDED];
        let around = Bounds::of_section(key).grown(Pos::new(1, 1, 1));
        if let Some(part) = around.intersection(self.bounds) {
            for start in part.row_starts() {
                let Pos { x, y, z } = start - around.min;
                let first = (y as usize * PADDED + z as usize) * PADDED + x as usize;
                self.volume.read_row(start, &mut cells[first..][..part.size().x as usize]);
            }
        }
        cells
    }

    /// Adds a section's faces that look towards one of `sides`, and those that are slanted.
    pub(super) fn faces<'s>(&'s self, key: Pos, sides: &[Direction], faces: &mut Vec<Face<'s>>) {
        let cells = self.padded(key);
        let at = |index: isize| &self.appearances[cells[index as usize].index()];
        let strides: Vec<(Direction, isize)> = sides.iter().map(|side| (*side, stride(*side))).collect();
        let fills: Vec<u8> = cells.iter().map(|id| self.fills[id.index()]).collect();

        for (offset, index) in exposed(&fills, &strides) {
            let own = at(index);
            let block = key * 16 + offset - self.bounds.min;
            let face = |side: Direction, is_flush: bool, colour: Colour| Face {
                block,
                cuboid: [0; 6],
                quad: None,
                side,
                colour,
                pattern: own.patterns[corner_axes(side)[0]],
                glows: own.glows,
                openness: openness(&fills, if is_flush { index + stride(side) } else { index }, side),
            };

            if let Some(dress) = &own.dress {
                for quad in dress.quads.iter().filter(|quad| quad.is_slanted() || sides.contains(&quad.side)) {
                    if !quad.cull.is_some_and(|side| dress.is_culled(quad, side, at(index + stride(side)))) {
                        faces.push(Face { quad: Some(quad), ..face(quad.side, quad.is_flush(), dress.colour(quad)) });
                    }
                }
                continue;
            }

            for &(side, stride) in &strides {
                let next = at(index + stride);
                if own.is_opaque && next.is_opaque {
                    continue;
                }
                for part in &own.look.parts {
                    let is_flush = is_flush(part.cuboid, side);
                    let is_covered =
                        if is_flush { next.is_opaque || next.medium == Some(part.side) } else { own.is_opaque };
                    if !is_covered {
                        let colour = if side == Direction::Up { part.top } else { part.side };
                        faces.push(Face { cuboid: part.cuboid, ..face(side, is_flush, colour) });
                    }
                }
            }
        }
    }
}

/// The step in a padded section to the neighbour on one side.
#[inline]
fn stride(side: Direction) -> isize {
    let along = STRIDES[corner_axes(side)[0]];
    if faces_up_its_axis(side) { along } else { -along }
}

/// See [`Face::openness`]. `front` is the cell that the face looks into.
#[inline]
fn openness(fills: &[u8], front: isize, side: Direction) -> [u8; 4] {
    let [_, u, v] = corner_axes(side);
    let is_shut = |du: isize, dv: isize| fills[(front + du * STRIDES[u] + dv * STRIDES[v]) as usize] & OPAQUE != 0;
    let mut openness = [0; 4];
    for (open, (du, dv)) in openness.iter_mut().zip(CORNERS) {
        let (a, b, c) = (is_shut(du, 0), is_shut(0, dv), is_shut(du, dv));
        *open = if a && b { 0 } else { 3 - u8::from(a) - u8::from(b) - u8::from(c) };
    }
    openness
}
