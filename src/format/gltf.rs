//! Binary glTF: the faces that can be seen, merged into rectangles, one material for each colour.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::dense;
use crate::base::{Error, Result};
use crate::game::{Colour, Look};
use crate::voxel::{BlockId, Bounds, Direction, Pos, Section, Volume};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_TARGET: u32 = 34962;
const INDEX_TARGET: u32 = 34963;
/// Four positions, normals and places on a texture, and six indices.
const QUAD_BYTES: usize = 4 * (12 + 12 + 8) + 6 * 4;

/// A rectangle in sixteenths of a block. `spans` run along the two axes after the side's own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Quad {
    colour: Colour,
    side: Direction,
    plane: i32,
    spans: [[i32; 2]; 2],
}

/// The axis of a side, and whether it faces up that axis.
fn axis_of(side: Direction) -> (usize, bool) {
    let offset: [i32; 3] = side.offset().into();
    let axis = offset.iter().position(|&step| step != 0).unwrap_or(0);
    (axis, offset[axis] > 0)
}

fn faces(volume: &Volume, corner: Pos) -> Vec<Quad> {
    let looks: Vec<Look> = volume.palette().iter().map(Look::of).collect();
    let opaque: Vec<bool> = looks.iter().map(Look::is_opaque_cube).collect();
    let section_faces = |&(key, section): &(Pos, &Section)| {
        let mut quads = Vec::new();
        for (pos, id) in Bounds::of_section(key).positions().zip(section.cells()) {
            let origin: [i32; 3] = ((pos - corner) * 16).into();
            for (part, side) in looks[id.index()].parts.iter().flat_map(|part| Direction::ALL.map(|side| (part, side)))
            {
                let (axis, upward) = axis_of(side);
                let depth = if upward { part.cuboid[axis + 3] } else { part.cuboid[axis] };
                let is_on_the_surface = if upward { depth == 16 } else { depth == 0 };
                // Glass against the same glass, or water against water, shows no face between.
                let hides = |other: BlockId| {
                    let fills_axis = part.cuboid[axis] == 0 && part.cuboid[axis + 3] == 16;
                    opaque[other.index()] || (fills_axis && looks[other.index()].parts.contains(part))
                };
                if is_on_the_surface && hides(volume.id_at(pos.step(side))) {
                    continue;
                }

                let span = |axis: usize| [axis, axis + 3].map(|end| origin[axis] + i32::from(part.cuboid[end]));
                let spans = [span((axis + 1) % 3), span((axis + 2) % 3)];
                let colour = if side == Direction::Up { part.top } else { part.side };
                if spans.iter().all(|[low, high]| low < high) {
                    quads.push(Quad { colour, side, plane: origin[axis] + i32::from(depth), spans });
                }
            }
        }
        merged(quads)
    };
    let is_empty = |section: &Section| matches!(section, Section::Uniform(id) if looks[id.index()].parts.is_empty());
    merged(
        volume.sections().par_iter().filter(|(_, section)| !is_empty(section)).flat_map_iter(section_faces).collect(),
    )
}

/// Joins rectangles that continue one another, along one axis and then the other.
fn merged(mut quads: Vec<Quad>) -> Vec<Quad> {
    for _ in 0..2 {
        quads.sort_unstable();
        quads.dedup_by(|next, kept| {
            let joins = Quad { spans: [next.spans[0], kept.spans[1]], ..*next } == *kept
                && next.spans[1][0] == kept.spans[1][1];
            if joins {
                kept.spans[1][1] = next.spans[1][1];
            }
            joins
        });
        for quad in &mut quads {
            quad.spans.reverse();
        }
    }
    quads
}

/// Anticlockwise, seen from outside.
fn corners(quad: &Quad) -> [[f32; 3]; 4] {
    let (axis, upward) = axis_of(quad.side);
    let order = if upward { [(0, 0), (1, 0), (1, 1), (0, 1)] } else { [(0, 0), (0, 1), (1, 1), (1, 0)] };
    order.map(|(first, second)| {
        let mut corner = [quad.plane, quad.spans[0][first], quad.spans[1][second]];
        corner.rotate_right(axis);
        corner.map(|sixteenths| sixteenths as f32 / 16.0)
    })
}

pub(crate) fn material(colour: Colour) -> Value {
    let linear = |channel: u8| match f64::from(channel) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        light => libm::pow((light + 0.055) / 1.055, 2.4).min(1.0),
    };
    let [red, green, blue, opacity] = colour;
    json!({
        "name": format!("{red:02x}{green:02x}{blue:02x}{opacity:02x}"),
        "alphaMode": if opacity == u8::MAX { "OPAQUE" } else { "BLEND" },
        "pbrMetallicRoughness": {
            "baseColorFactor": [linear(red), linear(green), linear(blue), f64::from(opacity) / 255.0],
            "metallicFactor": 0,
        },
    })
}

/// The file's binary part, and the JSON that describes each array in it.
#[derive(Default)]
pub(crate) struct Buffer {
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Adds an array, and gives the index of its accessor.
    fn add(&mut self, words: Vec<[u8; 4]>, target: u32, mut accessor: Value) -> usize {
        let index = self.accessors.len();
        let offset = self.binary.len();
        self.views.push(json!({ "buffer": 0, "byteOffset": offset, "byteLength": words.len() * 4, "target": target }));
        self.binary.extend_from_slice(words.as_flattened());
        accessor["bufferView"] = (self.views.len() - 1).into();
        self.accessors.push(accessor);
        index
    }

    /// Adds a file, and gives the index of its view.
    pub(crate) fn add_bytes(&mut self, bytes: &[u8]) -> usize {
        self.views.push(json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len() }));
        self.binary.extend_from_slice(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.views.len() - 1
    }

    /// Adds quads of one material, four corners to each, and gives the primitive that draws them. `uvs` may be empty.
    pub(crate) fn add_quads(&mut self, points: &[[f32; 3]], normals: &[[f32; 3]], uvs: &[[f32; 2]]) -> Value {
        let words = |values: &[f32]| values.iter().map(|value| value.to_le_bytes()).collect();
        let extreme = |pick: fn(f32, f32) -> f32| {
            points.iter().fold(points[0], |best, point| [0, 1, 2].map(|axis| pick(best[axis], point[axis])))
        };
        let vectors = json!({ "componentType": FLOAT, "type": "VEC3", "count": points.len() });
        let mut bounded = vectors.clone();
        bounded["min"] = json!(extreme(f32::min));
        bounded["max"] = json!(extreme(f32::max));
        let mut attributes = json!({
            "POSITION": self.add(words(points.as_flattened()), VERTEX_TARGET, bounded),
            "NORMAL": self.add(words(normals.as_flattened()), VERTEX_TARGET, vectors),
        });
        if !uvs.is_empty() {
            let pairs = json!({ "componentType": FLOAT, "type": "VEC2", "count": uvs.len() });
            attributes["TEXCOORD_0"] = self.add(words(uvs.as_flattened()), VERTEX_TARGET, pairs).into();
        }

        let quads = points.len() as u32 / 4;
        let triangles = (0..quads).flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| (4 * quad + corner).to_le_bytes()));
        let scalars = json!({ "componentType": UNSIGNED_INT, "type": "SCALAR", "count": 6 * quads });
        json!({ "attributes": attributes, "indices": self.add(triangles.collect(), INDEX_TARGET, scalars) })
    }

    /// The whole file. `document` has a material for each primitive, in their order, and any textures.
    pub(crate) fn into_file(self, volume: &Volume, mut primitives: Vec<Value>, mut document: Value) -> Vec<u8> {
        for (material, primitive) in primitives.iter_mut().enumerate() {
            primitive["material"] = material.into();
        }
        let Self { binary, views, accessors } = self;
        document["asset"] = json!({ "version": "2.0", "generator": "voxwright" });
        document["scene"] = 0.into();
        document["scenes"] = json!([{ "nodes": [0] }]);
        document["nodes"] = json!([{ "mesh": 0, "name": volume.metadata.name.as_deref().unwrap_or("build") }]);
        document["meshes"] = json!([{ "primitives": primitives }]);
        document["accessors"] = accessors.into();
        document["bufferViews"] = views.into();
        document["buffers"] = json!([{ "byteLength": binary.len() }]);

        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let number = |value: usize| (value as u32).to_le_bytes();
        let head = [*b"glTF", number(2), number(28 + text.len() + binary.len()), number(text.len()), *b"JSON"];
        [head.as_flattened(), &text, &number(binary.len()), b"BIN\0", &binary].concat()
    }
}

/// Fails unless one file can hold this many quads.
pub(crate) fn check_count(quads: usize) -> Result<()> {
    if quads == 0 {
        return Err(Error::impossible("there is nothing to see: every block is invisible"));
    } else if quads > i32::MAX as usize / QUAD_BYTES {
        return Err(Error::too_large(format!("{quads} faces are too many for one .glb file")));
    }
    Ok(())
}

pub(super) fn write(volume: &Volume) -> Result<Vec<u8>> {
    let quads = faces(volume, super::limits::check_box(dense::bounds_of(volume)?)?.min);
    check_count(quads.len())?;

    let mut by_colour: BTreeMap<Colour, Vec<Quad>> = BTreeMap::new();
    for quad in quads {
        by_colour.entry(quad.colour).or_default().push(quad);
    }

    let mut buffer = Buffer::default();
    let mut primitives = Vec::new();
    for quads in by_colour.values() {
        let points: Vec<[f32; 3]> = quads.iter().flat_map(corners).collect();
        let normal = |quad: &Quad| [<[i32; 3]>::from(quad.side.offset()).map(|step| step as f32); 4];
        primitives.push(buffer.add_quads(&points, &quads.iter().flat_map(normal).collect::<Vec<_>>(), &[]));
    }
    let materials: Value = by_colour.keys().copied().map(material).collect();
    Ok(buffer.into_file(volume, primitives, json!({ "materials": materials })))
}
