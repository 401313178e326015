//! The faces of a volume's blocks that can be seen from some side.

use crate::game::{Colour, Cuboid, Look};
use crate::voxel::{BlockId, Bounds, Direction, Pos, Section, Volume};

pub(super) struct Face {
    pub(super) block: Pos,
    pub(super) cuboid: Cuboid,
    pub(super) side: Direction,
    pub(super) colour: Colour,
    /// How open each corner of the block's side is, from 0 to 3, in the order of [`corner_axes`].
    pub(super) openness: [u8; 4],
}

/// The axis that a side faces along, then the two that it lies in.
pub(super) fn corner_axes(side: Direction) -> [usize; 3] {
    match side {
        Direction::East | Direction::West => [0, 2, 1],
        Direction::Up | Direction::Down => [1, 0, 2],
        Direction::North | Direction::South => [2, 0, 1],
    }
}

pub(super) struct Scenery<'a> {
    pub(super) volume: &'a Volume,
    /// What is drawn; a cut lowers its top.
    pub(super) bounds: Bounds,
    looks: Vec<Look>,
    is_opaque: Vec<bool>,
    /// For clear blocks, their colour: no face is drawn between two of the same.
    media: Vec<Option<Colour>>,
}

/// A section with one cell of its neighbours all round.
const PADDED: usize = 18;
const STRIDES: [isize; 3] = [1, (PADDED * PADDED) as isize, PADDED as isize];

impl<'a> Scenery<'a> {
    pub(super) fn new(volume: &'a Volume, bounds: Bounds) -> Self {
        let looks: Vec<Look> = volume.palette().iter().map(Look::of).collect();
        let is_opaque = looks.iter().map(Look::is_opaque_cube).collect();
        let medium = |look: &Look| {
            look.parts
                .last()
                .filter(|part| part.side[3] < u8::MAX && part.cuboid == [0, 0, 0, 16, 16, 16])
                .map(|part| part.side)
        };
        Self { volume, bounds, media: looks.iter().map(medium).collect(), looks, is_opaque }
    }

    /// The sections that may have something to show.
    pub(super) fn sections(&self) -> Vec<Pos> {
        let shows = |(key, section): &(Pos, &Section)| {
            Bounds::of_section(*key).intersection(self.bounds).is_some()
                && !matches!(section, Section::Uniform(id) if self.looks[id.index()].parts.is_empty())
        };
        self.volume.sections().into_iter().filter(shows).map(|(key, _)| key).collect()
    }

    /// Adds a section's faces that look towards one of `sides`.
    pub(super) fn faces(&self, key: Pos, sides: &[Direction], faces: &mut Vec<Face>) {
        let mut cells = [BlockId::UNSET; PADDED * PADDED * PADDED];
        let corner = key * 16 - Pos::new(1, 1, 1);
        for (index, row) in cells.chunks_mut(PADDED).enumerate() {
            let start = corner + Pos::new(0, (index / PADDED) as i32, (index % PADDED) as i32);
            if start.y <= self.bounds.max.y {
                self.volume.read_row(start, row);
            }
        }
        let stride = |side: Direction| {
            <[i32; 3]>::from(side.offset())
                .iter()
                .zip(STRIDES)
                .map(|(step, stride)| *step as isize * stride)
                .sum::<isize>()
        };
        let strides: Vec<(Direction, isize)> = sides.iter().map(|side| (*side, stride(*side))).collect();
        let id = |index: isize| cells[index as usize].index();
        for offset in (0..16 * 16 * 16).map(Section::offset) {
            let index =
                (offset.x + 1) as isize + (offset.y + 1) as isize * STRIDES[1] + (offset.z + 1) as isize * STRIDES[2];
            let parts = &self.looks[id(index)].parts;
            if parts.is_empty() {
                continue;
            }
            for &(side, stride) in &strides {
                let (next, [axis, u, v]) = (index + stride, corner_axes(side));
                for part in parts {
                    let is_flush = if stride > 0 { part.cuboid[axis + 3] == 16 } else { part.cuboid[axis] == 0 };
                    if is_flush && (self.is_opaque[id(next)] || self.media[id(next)] == Some(part.side)) {
                        continue;
                    }
                    let plane = if is_flush { next } else { index };
                    let openness = [(-1, -1), (1, -1), (-1, 1), (1, 1)].map(|(du, dv)| {
                        let [a, b, c] = [(du, 0), (0, dv), (du, dv)]
                            .map(|(du, dv)| self.is_opaque[id(plane + du * STRIDES[u] + dv * STRIDES[v])]);
                        if a && b { 0 } else { 3 - u8::from(a) - u8::from(b) - u8::from(c) }
                    });
                    let colour = if side == Direction::Up { part.top } else { part.side };
                    faces.push(Face { block: key * 16 + offset, cuboid: part.cuboid, side, colour, openness });
                }
            }
        }
    }
}
