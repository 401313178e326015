//! Superflat ground.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{ChunkKey, column};
use crate::game::translate::full;
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Volume};

/// Level ground without end, as a flat generator's settings describe it.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Flat {
    /// From the bottom of the world up.
    layers: Vec<Layer>,
    #[serde(default = "plains")]
    pub(super) biome: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Layer {
    block: String,
    height: i32,
}

fn plains() -> String {
    full("plains")
}

impl Flat {
    /// Bedrock, then stone, dirt and grass.
    pub(super) fn of_depth(depth: i32) -> Self {
        let depth = depth.max(0);
        let grass = depth.min(1);
        let bedrock = (depth - 1).clamp(0, 1);
        let dirt = (depth - 2).clamp(0, 3);
        let layers =
            [("bedrock", bedrock), ("stone", depth - grass - bedrock - dirt), ("dirt", dirt), ("grass_block", grass)];
        let layers = layers.into_iter().filter(|(_, height)| *height > 0);
        Self { layers: layers.map(|(name, height)| Layer { block: full(name), height }).collect(), biome: plains() }
    }

    pub(super) fn layers(&self) -> impl Iterator<Item = (&str, i32)> {
        self.layers.iter().map(|layer| (layer.block.as_str(), layer.height))
    }

    /// One chunk of ground, in a world of these heights; the cells above it are unset.
    pub(super) fn chunk(&self, key: ChunkKey, heights: RangeInclusive<i32>, data_version: i32) -> Volume {
        let mut volume = Volume::new(data_version);
        let mut y = *heights.start();
        for layer in &self.layers {
            let top = (y + layer.height.clamp(0, 4096) - 1).min(*heights.end());
            if top >= y {
                let state = layer.block.parse().unwrap_or_else(|_| BlockState::air());
                let state = Blocks(Version::following(data_version)).complete(&state).unwrap_or(state);
                volume.fill(column(key, y..=top), &state);
            }
            y = top + 1;
        }
        volume
    }
}
