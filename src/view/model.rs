//! Binary glTF with a pack's textures: one atlas, and a material for each kind of block.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::appearance::Looks;
use super::faces::{Face, Scenery};
use super::image::Image;
use super::pack::{Opacity, Sprite};
use super::vectors::Vector;
use crate::base::{Error, Result};
use crate::format::gltf::{self, Buffer};
use crate::game::Colour;
use crate::tick::as_seen;
use crate::voxel::{Direction, Volume};

const WIDEST_ATLAS: usize = 8192;
/// Each texture's edge is repeated this far around it, so that none bleeds into another.
const MARGIN: usize = 2;
const NEAREST: u32 = 9728;
const CLAMPED: u32 = 33071;

/// The block's name, how clear it is, its colour, and whether it has a texture.
type Material<'a> = (&'a str, Opacity, Colour, bool);

/// Textures in a grid of equal tiles.
struct Atlas<'a> {
    /// Sorted by name.
    sprites: Vec<&'a Sprite>,
    /// The side of a tile, without its margin.
    side: usize,
    columns: usize,
}

impl<'a> Atlas<'a> {
    fn of(faces: &[Face<'a>]) -> Self {
        let mut by_name = BTreeMap::new();
        for quad in faces.iter().filter_map(|face| face.quad) {
            by_name.insert(&quad.sprite.name, &*quad.sprite);
        }
        let sprites: Vec<&Sprite> = by_name.into_values().collect();

        let columns = super::image::columns_for(sprites.len());
        let mut side = sprites.iter().map(|sprite| sprite.side).max().unwrap_or(1);
        while side > 1 && columns * (side + 2 * MARGIN) > WIDEST_ATLAS {
            side /= 2;
        }
        Self { sprites, side, columns }
    }

    fn pitch(&self) -> usize {
        self.side + 2 * MARGIN
    }

    fn width(&self) -> usize {
        (self.columns * self.pitch()).next_power_of_two()
    }

    fn corner(&self, index: usize) -> [usize; 2] {
        [index % self.columns * self.pitch(), index / self.columns * self.pitch()]
    }

    fn place(&self, sprite: &Sprite, uv: [f32; 2]) -> [f32; 2] {
        let corner = self.corner(self.sprites.partition_point(|other| other.name < sprite.name));
        [0, 1].map(|axis| ((corner[axis] + MARGIN) as f32 + uv[axis] * self.side as f32) / self.width() as f32)
    }

    fn png(&self) -> Result<Vec<u8>> {
        let mut pixels = vec![[0; 4]; self.width() * self.width()];
        for (index, sprite) in self.sprites.iter().enumerate() {
            let [left, top] = self.corner(index);
            let (own, side) = sprite.at_most(self.side);
            let inside = |along: usize| along.saturating_sub(MARGIN).min(self.side - 1) * side / self.side;
            for y in 0..self.pitch() {
                for x in 0..self.pitch() {
                    pixels[(top + y) * self.width() + left + x] = own[inside(y) * side + inside(x)];
                }
            }
        }
        Image::new(self.width(), pixels).png()
    }
}

fn material((name, opacity, colour, has_texture): Material) -> Value {
    let mut material = gltf::material(colour);
    material["name"] = name.into();
    material["alphaMode"] = ["OPAQUE", "MASK", "BLEND"][opacity as usize].into();
    if has_texture {
        material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": 0 });
        material["pbrMetallicRoughness"]["baseColorFactor"][3] = 1.into();
    }
    material
}

fn primitive(faces: &[Face], atlas: &Atlas, buffer: &mut Buffer) -> Value {
    let mut points: Vec<Vector> = Vec::new();
    let mut normals: Vec<Vector> = Vec::new();
    let mut uvs: Vec<[f32; 2]> = Vec::new();
    for face in faces {
        points.extend(face.outline());
        normals.extend([face.normal(); 4]);
        if let Some(quad) = face.quad {
            uvs.extend(quad.uvs.map(|uv| atlas.place(&quad.sprite, uv)));
        }
    }
    buffer.add_quads(&points, &normals, &uvs)
}

pub(super) fn glb(volume: &Volume, looks: &Looks) -> Result<Vec<u8>> {
    let volume = &*as_seen(volume);
    let bounds = volume.bounds().ok_or_else(|| Error::invalid("there are no blocks to draw"))?.checked()?;
    let scenery = Scenery::new(volume, bounds, looks)?;
    let in_section = |(key, _): &_| {
        let mut faces = Vec::new();
        scenery.faces(*key, &Direction::ALL, &mut faces);
        faces
    };
    let faces: Vec<Face> = scenery.sections.par_iter().flat_map_iter(in_section).collect();
    gltf::check_count(faces.len())?;

    let atlas = Atlas::of(&faces);
    let mut by_material: BTreeMap<Material, Vec<Face>> = BTreeMap::new();
    for face in &faces {
        let name = match face.quad {
            Some(quad) if quad.is_water => "water",
            _ => volume.get(bounds.min + face.block).map_or("air", |state| state.short_name()),
        };
        let own_opacity = if face.is_solid() { Opacity::Solid } else { Opacity::Translucent };
        let opacity = face.quad.map_or(own_opacity, |quad| quad.opacity);
        by_material.entry((name, opacity, face.colour, face.quad.is_some())).or_default().push(*face);
    }

    let mut buffer = Buffer::default();
    let primitives = by_material.values().map(|faces| primitive(faces, &atlas, &mut buffer)).collect();
    let mut document = json!({ "materials": by_material.keys().copied().map(material).collect::<Value>() });
    if !atlas.sprites.is_empty() {
        document["images"] =
            json!([{ "name": "atlas", "mimeType": "image/png", "bufferView": buffer.add_bytes(&atlas.png()?) }]);
        document["samplers"] =
            json!([{ "magFilter": NEAREST, "minFilter": NEAREST, "wrapS": CLAMPED, "wrapT": CLAMPED }]);
        document["textures"] = json!([{ "source": 0, "sampler": 0 }]);
    }
    Ok(buffer.into_file(volume, primitives, document))
}
