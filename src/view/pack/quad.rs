//! A block as a pack draws it: textured parallelograms, which pictures, the page and glTF all take.

use std::sync::Arc;

use super::model::{Placed, side_towards};
use super::sprite::{Opacity, Sprite};
use crate::view::vectors::{Vector, between, cross, dot, vector};
use crate::voxel::Direction;

/// How far a face is lifted off another that lies in the same place, in blocks.
const LIFT: f32 = 1.0 / 256.0;

#[derive(Clone)]
pub(crate) struct Quad {
    /// Within the block, anticlockwise as seen from outside.
    pub(crate) corners: [Vector; 4],
    /// From 0 to 1, from the sprite's top left.
    pub(crate) uvs: [[f32; 2]; 4],
    pub(crate) normal: Vector,
    /// The side that it looks towards most.
    pub(crate) side: Direction,
    /// It is left out if the neighbour on this side covers it.
    pub(crate) cull: Option<Direction>,
    pub(crate) sprite: Arc<Sprite>,
    pub(crate) opacity: Opacity,
    pub(crate) is_tinted: bool,
    pub(crate) is_shaded: bool,
    pub(crate) is_water: bool,
    /// How many earlier faces lie in the same place, as earth does under the fringe of grass.
    pub(crate) layer: u8,
}

impl Quad {
    /// `None` for a face with no area.
    pub(super) fn new(face: &Placed, sprite: Arc<Sprite>, opacity: Opacity, earlier: &[Self]) -> Option<Self> {
        let [first, second, _, last] = face.corners;
        let across = cross(between(first, second), between(first, last));
        let area = dot(across, across).sqrt();
        if area < 1e-7 {
            return None;
        }

        let normal = across.map(|part| part / area);
        let is_beneath = |other: &&Self| other.corners == face.corners;
        Some(Self {
            corners: face.corners,
            uvs: face.uvs.map(|uv| uv.map(|share| share.clamp(0.0, 1.0))),
            normal,
            side: side_towards(normal),
            cull: face.cull,
            sprite,
            opacity,
            is_tinted: face.is_tinted,
            is_shaded: face.is_shaded,
            is_water: false,
            layer: earlier.iter().filter(is_beneath).count().min(8) as u8,
        })
    }

    /// Its corners, clear of the faces beneath it.
    #[inline]
    pub(crate) fn lifted(&self, corner: usize) -> Vector {
        let lift = f32::from(self.layer) * LIFT;
        let (point, normal) = (self.corners[corner], self.normal);
        [point[0] + normal[0] * lift, point[1] + normal[1] * lift, point[2] + normal[2] * lift]
    }

    pub(crate) fn is_slanted(&self) -> bool {
        dot(self.normal, vector(self.side.offset())) < 0.999
    }

    /// Whether it lies on the boundary of its cell.
    pub(crate) fn is_flush(&self) -> bool {
        let outwards = vector(self.side.offset());
        self.corners.iter().all(|corner| dot(between([0.5; 3], *corner), outwards) > 0.499)
    }

    /// Whether it hides the whole of its side of the cell.
    pub(crate) fn covers_its_side(&self) -> bool {
        let is_a_corner = |corner: &Vector| corner.iter().all(|along| (along - 0.5).abs() > 0.499);
        self.opacity == Opacity::Solid && self.is_flush() && self.corners.iter().all(is_a_corner)
    }
}
