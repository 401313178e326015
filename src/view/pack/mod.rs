//! Block models and textures from the user's own game jar, resource packs and mods.
//!
//! `files` reads each of those. `states` says which models a block state has, `model` turns their elements into faces,
//! and `sprite` decodes their textures. A face with its texture is a `quad`.

mod files;
mod model;
mod quad;
mod sprite;
mod states;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use files::{Layer, location};
use model::{Element, ModelFile, TextureName};
pub(super) use quad::Quad;
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
pub(super) use sprite::{Opacity, Sprite, texel};
use states::{Choice, States};

use crate::base::{Error, Result, text};
use crate::game::translate::Losses;
use crate::game::{Blocks, Look, Version, holds_water};
use crate::voxel::{BlockState, Volume};

const LONGEST_ANCESTRY: usize = 64;
const MOST_QUADS: usize = 4096;
/// In all the textures that are in use: about 360 MiB.
const MOST_PIXELS: usize = 1 << 26;
/// The game allows elements from -1 to 2 blocks. Turning them takes them a little further.
const REACH: f32 = 4.0;
/// A pack for another release may know a block by its other name.
const RENAMED: [[&str; 2]; 3] = [["grass", "short_grass"], ["grass_path", "dirt_path"], ["chain", "iron_chain"]];

/// The block models and textures of game jars, resource packs and mods. Cloning is cheap.
///
/// Files are read when a block first needs them, so a fault in one is an error of the call that draws.
#[derive(Clone)]
pub struct Pack(Arc<Mutex<Assets>>);

/// `None` for what the pack lacks.
type Model = Option<Arc<[Quad]>>;

#[derive(Default)]
struct Assets {
    /// The one that wins comes first.
    layers: Vec<Layer>,
    states: FxHashMap<String, Option<Arc<States>>>,
    files: FxHashMap<String, Option<Arc<ModelFile>>>,
    sprites: FxHashMap<String, Option<Arc<Sprite>>>,
    pixels: usize,
    models: FxHashMap<BlockState, Model>,
}

impl Pack {
    /// Opens jars, zips or folders. Where several have a file, the last wins, so the game's jar goes first.
    pub fn open<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<Self> {
        let mut layers: Vec<Layer> = paths.into_iter().map(|path| Layer::open(path.as_ref())).collect::<Result<_>>()?;
        layers.reverse();
        Ok(Self(Arc::new(Mutex::new(Assets { layers, ..Assets::default() }))))
    }

    /// The blocks of a volume for which it has no model or no texture. They are drawn in our own look.
    pub fn lacking(&self, volume: &Volume) -> Result<Losses> {
        let mut losses = Losses::default();
        for (state, count) in volume.block_counts() {
            if !Look::of(state).parts.is_empty() && self.model(state)?.is_none() {
                losses.replaced(state.short_name(), "our own look, for want of a model", count);
            }
        }
        Ok(losses)
    }

    /// The files' names, the last to win last.
    pub(super) fn names(&self) -> Vec<String> {
        let assets = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let name = |layer: &Layer| layer.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        assets.layers.iter().rev().map(name).collect()
    }

    pub(super) fn model(&self, state: &BlockState) -> Result<Model> {
        let mut assets = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = assets.models.get(state) {
            return Ok(known.clone());
        }
        let model: Model = assets.quads(state)?.map(Arc::from);
        assets.models.insert(state.clone(), model.clone());
        Ok(model)
    }
}

impl std::fmt::Debug for Pack {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Pack").field(&self.names()).finish()
    }
}

fn parse_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    serde_json::from_str(&text::decode(bytes)?).map_err(Error::invalid)
}

impl Assets {
    /// Reads a file from the first layer that has it.
    fn read<T>(&mut self, name: &str, parse: impl Fn(&[u8]) -> Result<T>) -> Result<Option<Arc<T>>> {
        for layer in &mut self.layers {
            let parsed = layer.read(name).and_then(|bytes| bytes.as_deref().map(&parse).transpose());
            if let Some(parsed) = parsed.map_err(|error| error.within(name).within(layer.path.display()))? {
                return Ok(Some(Arc::new(parsed)));
            }
        }
        Ok(None)
    }

    fn states(&mut self, block: &str) -> Result<Option<Arc<States>>> {
        let Some(name) = location(block, "blockstates", "json") else { return Ok(None) };
        if !self.states.contains_key(&name) {
            let states = self.read(&name, parse_json)?;
            self.states.insert(name.clone(), states);
        }
        Ok(self.states[&name].clone())
    }

    fn file(&mut self, model: &str) -> Result<Option<Arc<ModelFile>>> {
        let Some(name) = location(model, "models", "json") else { return Ok(None) };
        if !self.files.contains_key(&name) {
            let file = self.read(&name, parse_json)?;
            self.files.insert(name.clone(), file);
        }
        Ok(self.files[&name].clone())
    }

    fn sprite(&mut self, texture: &str) -> Result<Option<Arc<Sprite>>> {
        let Some(name) = location(texture, "textures", "png") else { return Ok(None) };
        if !self.sprites.contains_key(&name) {
            let sprite = self.read(&name, |bytes| Sprite::decode(&name, bytes))?;
            self.pixels += sprite.as_ref().map_or(0, |sprite| sprite.side * sprite.side);
            if self.pixels > MOST_PIXELS {
                return Err(Error::too_large("the pack's textures for these blocks have over 64 million pixels"));
            }
            self.sprites.insert(name.clone(), sprite);
        }
        Ok(self.sprites[&name].clone())
    }

    /// A model, its parent, and so on, as far as the pack has them.
    fn ancestry(&mut self, model: &str) -> Result<Vec<Arc<ModelFile>>> {
        let mut files: Vec<Arc<ModelFile>> = Vec::new();
        let mut names = vec![model.to_owned()];
        while let Some(file) = self.file(&names[files.len()])? {
            if files.iter().any(|earlier| Arc::ptr_eq(earlier, &file)) {
                return Err(Error::invalid(format!("the pack's models are their own parents: {}", names.join(" → "))));
            } else if files.len() == LONGEST_ANCESTRY {
                return Err(Error::too_large(format!("the pack's model {model} has over {LONGEST_ANCESTRY} parents")));
            }
            files.push(file.clone());
            let Some(parent) = &file.parent else { break };
            names.push(parent.clone());
        }
        Ok(files)
    }

    /// Follows `#` references to a texture.
    fn texture(&mut self, ancestry: &[Arc<ModelFile>], variable: &str) -> Result<Option<(Arc<Sprite>, Opacity)>> {
        let mut variable = variable.trim_start_matches('#');
        for _ in 0..LONGEST_ANCESTRY {
            let (name, is_translucent) = match ancestry.iter().find_map(|file| file.textures.get(variable)) {
                Some(TextureName::Plain(name)) => (name, false),
                Some(TextureName::Detailed { sprite, force_translucent }) => (sprite, *force_translucent),
                None => break,
            };
            if let Some(next) = name.strip_prefix('#') {
                variable = next;
                continue;
            }
            let Some(sprite) = self.sprite(name)? else { break };
            let opacity = if is_translucent { Opacity::Translucent } else { sprite.opacity };
            return Ok(Some((sprite, opacity)));
        }
        Ok(None)
    }

    fn quads(&mut self, state: &BlockState) -> Result<Option<Vec<Quad>>> {
        let name = state.short_name();
        let mut quads = Vec::new();
        let is_drawn = match name {
            "water" | "bubble_column" => true,
            "lava" => self.add_cube("block/lava_still", &mut quads)?,
            _ => self.add_models(state, &mut quads)?,
        };
        if !is_drawn {
            return Ok(None);
        }

        let dry = quads.len();
        if holds_water(state) && !self.add_cube("block/water_still", &mut quads)? && dry == 0 {
            return Ok(None);
        }
        for quad in &mut quads[dry..] {
            quad.is_water = true;
            quad.is_tinted = true;
        }
        Ok(Some(quads))
    }

    /// Returns false if the pack lacks the texture.
    fn add_cube(&mut self, texture: &str, quads: &mut Vec<Quad>) -> Result<bool> {
        let Some(sprite) = self.sprite(texture)? else { return Ok(false) };
        let element = Element::cube();
        let unturned = Choice { model: String::new(), x: 0.0, y: 0.0, z: 0.0, uvlock: false };
        for face in element.placed(&unturned) {
            quads.extend(Quad::new(&face, sprite.clone(), sprite.opacity, &[]));
        }
        Ok(true)
    }

    /// Returns false if the pack lacks any part.
    fn add_models(&mut self, state: &BlockState, quads: &mut Vec<Quad>) -> Result<bool> {
        let name = state.short_name();
        let mut states = self.states(name)?;
        for other in RENAMED.iter().filter(|names| names.contains(&name)).flatten() {
            if states.is_none() {
                states = self.states(other)?;
            }
        }
        let Some(states) = states else {
            // A resource pack that is given without the game's jar has textures, but hardly any models.
            return Ok(Look::of(state).is_cube() && self.add_cube(&format!("block/{name}"), quads)?);
        };

        let usual = Blocks(Version::newest()).get(name).map(|definition| definition.default_state());
        let properties = usual.iter().flat_map(BlockState::properties).chain(state.properties());
        let choices = states.choices(&BlockState::from_parts(state.name(), properties));
        let Some(choices) = choices.map_err(|error| error.within(format!("the pack's states of {name}")))? else {
            return Ok(false);
        };

        for choice in choices {
            let ancestry = self.ancestry(&choice.model)?;
            let Some(elements) = ancestry.iter().find_map(|file| file.elements.as_ref()) else { return Ok(false) };
            for face in elements.iter().flat_map(|element| element.placed(&choice)) {
                if quads.len() == MOST_QUADS {
                    return Err(Error::too_large(format!("the pack's {name} has over {MOST_QUADS} faces")));
                } else if !face.corners.as_flattened().iter().all(|along| (along - 0.5).abs() < REACH) {
                    return Err(Error::invalid(format!(
                        "the pack's model {} reaches far beyond its block",
                        choice.model
                    )));
                }
                let Some((sprite, opacity)) = self.texture(&ancestry, face.texture)? else { return Ok(false) };
                quads.extend(Quad::new(&face, sprite, opacity, quads));
            }
        }
        Ok(true)
    }
}
