//! Points and directions in three dimensions.

use crate::voxel::Pos;

pub(super) type Vector = [f32; 3];

#[inline]
pub(super) fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline]
pub(super) fn between(from: Vector, to: Vector) -> Vector {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

#[inline]
pub(super) fn plus(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline]
pub(super) fn vector(pos: Pos) -> Vector {
    [pos.x as f32, pos.y as f32, pos.z as f32]
}

#[inline]
pub(super) fn middle(pos: Pos) -> Vector {
    let [x, y, z] = vector(pos);
    [x + 0.5, y + 0.5, z + 0.5]
}
