//! A `models` file, and the faces of its elements once they have been turned.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::states::Choice;
use crate::view::vectors::{Vector, dot, vector};
use crate::voxel::Direction;

#[derive(Deserialize)]
pub(super) struct ModelFile {
    pub(super) parent: Option<String>,
    #[serde(default)]
    pub(super) textures: BTreeMap<String, TextureName>,
    pub(super) elements: Option<Vec<Element>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum TextureName {
    Plain(String),
    Detailed {
        sprite: String,
        #[serde(default)]
        force_translucent: bool,
    },
}

/// A box, in sixteenths of a block.
#[derive(Deserialize)]
pub(super) struct Element {
    from: Vector,
    to: Vector,
    rotation: Option<Rotation>,
    #[serde(default)]
    faces: BTreeMap<String, ElementFace>,
    shade: Option<bool>,
}

/// Either an `angle` about one `axis`, or one about each.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Rotation {
    origin: Vector,
    axis: String,
    angle: f32,
    x: f32,
    y: f32,
    z: f32,
    rescale: bool,
}

#[derive(Deserialize)]
struct ElementFace {
    texture: String,
    uv: Option<[f32; 4]>,
    #[serde(default)]
    rotation: i32,
    cullface: Option<String>,
    tintindex: Option<i32>,
}

/// One face of an element, in its place.
pub(super) struct Placed<'a> {
    /// In blocks, anticlockwise as seen from outside.
    pub(super) corners: [Vector; 4],
    /// From 0 to 1, from the texture's top left.
    pub(super) uvs: [[f32; 2]; 4],
    pub(super) texture: &'a str,
    pub(super) cull: Option<Direction>,
    pub(super) is_tinted: bool,
    pub(super) is_shaded: bool,
}

const MIDDLE: Vector = [8.0; 3];

/// Turns anticlockwise about x, then y, then z, by these degrees.
fn turned(mut point: Vector, degrees: Vector) -> Vector {
    for (axis, angle) in degrees.into_iter().enumerate() {
        let (mut sine, mut cosine) = libm::sincosf(angle.to_radians());
        // Quarter turns must be exact, or faces would no longer meet.
        if angle % 90.0 == 0.0 {
            (sine, cosine) = (sine.round(), cosine.round());
        }
        let (a, b) = ((axis + 1) % 3, (axis + 2) % 3);
        (point[a], point[b]) = (point[a] * cosine - point[b] * sine, point[a] * sine + point[b] * cosine);
    }
    point
}

fn about(origin: Vector, point: Vector, change: impl Fn(Vector) -> Vector) -> Vector {
    let changed = change([0, 1, 2].map(|axis| point[axis] - origin[axis]));
    [0, 1, 2].map(|axis| changed[axis] + origin[axis])
}

/// The side that a direction is nearest to.
pub(super) fn side_towards(way: Vector) -> Direction {
    let along = |side: &Direction| dot(vector(side.offset()), way);
    Direction::ALL.into_iter().max_by(|a, b| along(a).total_cmp(&along(b))).unwrap_or(Direction::Up)
}

/// Where a point lies on a texture that covers one side of the block.
fn on_texture(side: Direction, [x, y, z]: Vector) -> [f32; 2] {
    match side {
        Direction::Up => [x, z],
        Direction::Down => [x, 16.0 - z],
        Direction::North => [16.0 - x, 16.0 - y],
        Direction::South => [x, 16.0 - y],
        Direction::West => [z, 16.0 - y],
        Direction::East => [16.0 - z, 16.0 - y],
    }
}

/// The inverse of [`on_texture`].
fn on_block(side: Direction, [u, v]: [f32; 2]) -> Vector {
    match side {
        Direction::Up => [u, 16.0, v],
        Direction::Down => [u, 0.0, 16.0 - v],
        Direction::North => [16.0 - u, 16.0 - v, 0.0],
        Direction::South => [u, 16.0 - v, 16.0],
        Direction::West => [0.0, 16.0 - v, u],
        Direction::East => [16.0, 16.0 - v, 16.0 - u],
    }
}

impl Rotation {
    fn apply(&self, point: Vector) -> Vector {
        let degrees = match self.axis.as_str() {
            "x" => [self.angle, 0.0, 0.0],
            "y" => [0.0, self.angle, 0.0],
            "z" => [0.0, 0.0, self.angle],
            _ => [self.x, self.y, self.z],
        };

        // Rescaling stretches it back to the reach that it had along each axis.
        let stretch = |axis: usize| {
            let mut unit = [0.0; 3];
            unit[axis] = 1.0;
            if self.rescale { 1.0 / turned(unit, degrees).map(f32::abs).into_iter().fold(0.0, f32::max) } else { 1.0 }
        };
        about(self.origin, point, |point| turned([0, 1, 2].map(|axis| point[axis] * stretch(axis)), degrees))
    }
}

impl Element {
    /// A whole block, for what the game draws with no model.
    pub(super) fn cube() -> Self {
        let face = |side: Direction| ElementFace {
            texture: String::new(),
            uv: None,
            rotation: 0,
            cullface: Some(side.name().to_owned()),
            tintindex: None,
        };
        let faces = Direction::ALL.into_iter().map(|side| (side.name().to_owned(), face(side))).collect();
        Self { from: [0.0; 3], to: [16.0; 3], rotation: None, faces, shade: None }
    }

    /// Top left, bottom left, bottom right and top right, as seen from outside.
    fn corners(&self, side: Direction) -> [Vector; 4] {
        let ([x0, y0, z0], [x1, y1, z1]) = (self.from, self.to);
        match side {
            Direction::Up => [[x0, y1, z0], [x0, y1, z1], [x1, y1, z1], [x1, y1, z0]],
            Direction::Down => [[x0, y0, z1], [x0, y0, z0], [x1, y0, z0], [x1, y0, z1]],
            Direction::North => [[x1, y1, z0], [x1, y0, z0], [x0, y0, z0], [x0, y1, z0]],
            Direction::South => [[x0, y1, z1], [x0, y0, z1], [x1, y0, z1], [x1, y1, z1]],
            Direction::West => [[x0, y1, z0], [x0, y0, z0], [x0, y0, z1], [x0, y1, z1]],
            Direction::East => [[x1, y1, z1], [x1, y0, z1], [x1, y0, z0], [x1, y1, z0]],
        }
    }

    pub(super) fn placed(&self, choice: &Choice) -> Vec<Placed<'_>> {
        let turn = |point: Vector| turned(point, [-choice.x, -choice.y, -choice.z]);
        let turn_side = |side: Direction| side_towards(turn(vector(side.offset())));

        let mut placed = Vec::new();
        for (name, face) in &self.faces {
            let Some(side) = Direction::named(name) else { continue };
            let mut corners = self.corners(side);
            let mut uvs = match face.uv {
                Some([left, top, right, bottom]) => [[left, top], [left, bottom], [right, bottom], [right, top]],
                None => corners.map(|corner| on_texture(side, corner)),
            };
            uvs.rotate_left((face.rotation / 90).rem_euclid(4) as usize);
            if choice.uvlock {
                uvs = uvs.map(|uv| on_texture(turn_side(side), about(MIDDLE, on_block(side, uv), turn)));
            }

            if let Some(rotation) = &self.rotation {
                corners = corners.map(|corner| rotation.apply(corner));
            }
            placed.push(Placed {
                corners: corners.map(|corner| about(MIDDLE, corner, turn).map(|along| along / 16.0)),
                uvs: uvs.map(|uv| uv.map(|along| along / 16.0)),
                texture: &face.texture,
                cull: face.cullface.as_deref().and_then(Direction::named).map(turn_side),
                is_tinted: face.tintindex.is_some_and(|index| index >= 0),
                is_shaded: self.shade.unwrap_or(true),
            });
        }
        placed
    }
}
