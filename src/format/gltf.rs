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
/// Four positions, four normals and six indices.
const QUAD_BYTES: usize = 4 * 12 + 4 * 12 + 6 * 4;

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

fn material(colour: Colour) -> Value {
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
struct Buffer {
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
        accessor["bufferView"] = index.into();
        self.accessors.push(accessor);
        index
    }

    /// Adds the arrays of the quads of one colour, and gives the primitive that draws them.
    fn add_primitive(&mut self, quads: &[Quad], material: usize) -> Value {
        let points: Vec<[f32; 3]> = quads.iter().flat_map(corners).collect();
        let extreme = |pick: fn(f32, f32) -> f32| {
            points.iter().fold(points[0], |best, point| [0, 1, 2].map(|axis| pick(best[axis], point[axis])))
        };
        let vectors = json!({ "componentType": FLOAT, "type": "VEC3", "count": points.len() });
        let mut bounded = vectors.clone();
        bounded["min"] = json!(extreme(f32::min));
        bounded["max"] = json!(extreme(f32::max));
        let coordinates = points.as_flattened().iter().map(|value| value.to_le_bytes());
        let position = self.add(coordinates.collect(), VERTEX_TARGET, bounded);

        let normals = quads.iter().flat_map(|quad| [<[i32; 3]>::from(quad.side.offset()); 4]).flatten();
        let normal = self.add(normals.map(|value| (value as f32).to_le_bytes()).collect(), VERTEX_TARGET, vectors);

        let triangles =
            (0..quads.len() as u32).flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| (4 * quad + corner).to_le_bytes()));
        let scalars = json!({ "componentType": UNSIGNED_INT, "type": "SCALAR", "count": 6 * quads.len() });
        let indices = self.add(triangles.collect(), INDEX_TARGET, scalars);

        json!({ "attributes": { "POSITION": position, "NORMAL": normal }, "indices": indices, "material": material })
    }
}

pub(super) fn write(volume: &Volume) -> Result<Vec<u8>> {
    let mut by_colour: BTreeMap<Colour, Vec<Quad>> = BTreeMap::new();
    let quads = faces(volume, super::limits::check_box(dense::bounds_of(volume)?)?.min);
    if quads.is_empty() {
        return Err(Error::impossible("there is nothing to see: every block is invisible"));
    } else if quads.len() > i32::MAX as usize / QUAD_BYTES {
        return Err(Error::too_large(format!("{} faces are too many for one .glb file", quads.len())));
    }

    for quad in quads {
        by_colour.entry(quad.colour).or_default().push(quad);
    }

    let mut buffer = Buffer::default();
    let mut primitives = Vec::new();
    for (material, quads) in by_colour.values().enumerate() {
        primitives.push(buffer.add_primitive(quads, material));
    }
    let Buffer { binary, views, accessors } = buffer;

    let mut text = json!({
        "asset": { "version": "2.0", "generator": "voxwright" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0, "name": volume.metadata.name.as_deref().unwrap_or("build") }],
        "meshes": [{ "primitives": primitives }],
        "materials": by_colour.keys().copied().map(material).collect::<Value>(),
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{ "byteLength": binary.len() }],
    })
    .to_string()
    .into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let number = |value: usize| (value as u32).to_le_bytes();
    let head = [*b"glTF", number(2), number(28 + text.len() + binary.len()), number(text.len()), *b"JSON"];
    Ok([head.as_flattened(), &text, &number(binary.len()), b"BIN\0", &binary].concat())
}
