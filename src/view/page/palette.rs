//! How each block looks, for the page's mesher.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;
use serde_json::{Value, json};

use crate::base::Result;
use crate::game::twin::{self, Twins};
use crate::game::{Body, items_for, stack_size};
use crate::view::appearance::{Dress, Looks};
use crate::view::pack::Quad;
use crate::voxel::{BlockState, Direction};

/// In the order in which `mesher.js` numbers them.
const SIDES: [Direction; 6] =
    [Direction::East, Direction::West, Direction::Up, Direction::Down, Direction::South, Direction::North];
/// The side of a tile of the page's atlas.
const LARGEST_SPRITE: usize = 32;

#[derive(Default, Serialize)]
pub(crate) struct Palette {
    blocks: Vec<Value>,
    /// A pack's textures by name: red, green, blue and opacity, in base64.
    sprites: BTreeMap<String, String>,
}

fn number(side: Direction) -> usize {
    SIDES.iter().position(|other| *other == side).unwrap_or(0)
}

/// With three decimals at most, which keeps the page small.
fn rounded(values: &[f32]) -> Vec<f64> {
    values.iter().map(|value| (f64::from(*value) * 1000.0).round() / 1000.0).collect()
}

impl Palette {
    pub(crate) fn of(states: &[BlockState], twins: &Twins, looks: &Looks) -> Result<Self> {
        let mut palette = Self::default();
        for state in states {
            let own = looks.of(state, twins)?;
            let body = Body::of(&twin::disguised(state, twins));
            let opens = ["_door", "_fence_gate"].iter().any(|end| state.name().ends_with(end));
            let mut block = json!({
                "state": state.as_str(),
                "items": items_for(state).iter().map(|(item, count)| json!([item, count, stack_size(item)])).collect::<Vec<_>>(),
                "parts": own.look.parts.iter().map(|part| json!([part.cuboid, part.side, part.top])).collect::<Vec<_>>(),
                "patterns": own.patterns.map(|pattern| pattern as u8),
                "opaque": own.is_opaque,
                "glows": own.glows,
                "emits": body.emits,
                "filters": body.filters,
                "boxes": if opens { &[] } else { body.boxes },
            });
            if let Some(dress) = &own.dress {
                let quads: Vec<Value> = dress.quads.iter().map(|quad| palette.quad(dress, quad)).collect();
                let covers = SIDES.map(|side| own.covers[side as usize]);
                block["dress"] = json!({ "quads": quads, "covers": covers, "kin": dress.kin, "wet": own.is_wet });
            }
            palette.blocks.push(block);
        }
        Ok(palette)
    }

    fn quad(&mut self, dress: &Dress, quad: &Quad) -> Value {
        let pixels = || STANDARD.encode(quad.sprite.at_most(LARGEST_SPRITE).0.as_flattened());
        self.sprites.entry(quad.sprite.name.clone()).or_insert_with(pixels);
        json!({
            "corners": rounded(quad.corners.as_flattened()),
            "uvs": rounded(quad.uvs.as_flattened()),
            "sprite": quad.sprite.name,
            "side": number(if quad.is_shaded { quad.side } else { Direction::Up }),
            "cull": quad.cull.map(number),
            "colour": dress.colour(quad),
            "flush": quad.is_flush() && quad.is_shaded,
            "water": quad.is_water,
        })
    }
}
