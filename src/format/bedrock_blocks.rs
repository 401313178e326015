//! A volume as Bedrock holds it, for a `.mcstructure`, a `.mcpack` and a `.mcworld` alike.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::nbt;
use crate::base::Result;
use crate::game::translate::{Losses, bedrock, short};
use crate::game::{Blocks, holds_water};
use crate::voxel::positions::shifted;
use crate::voxel::{BlockState, Compound, Direction, Entity, Fields, Pos, Tag, Volume, compound};

/// In a layer, where there is nothing.
pub(super) const UNSET: i32 = -1;
/// Java's properties that Bedrock works out from a block's neighbours, its block entity or its power.
const WORKED_OUT: [&str; 9] =
    ["waterlogged", "shape", "type", "has_book", "has_record", "distance", "instrument", "powered", "snowy"];

pub(super) struct BedrockBlocks {
    /// With a block for each item frame.
    pub(super) volume: Volume,
    /// Water comes first, so that the second layer can name it as 0.
    pub(super) palette: Vec<BlockState>,
    /// For each of the volume's ids, the indices of its block and of the water that it stands in.
    pub(super) layers: Vec<[i32; 2]>,
    /// The cells that need a block entity.
    pub(super) holders: Vec<Pos>,
    frames: BTreeMap<Pos, Compound>,
}

impl BedrockBlocks {
    pub(super) fn of(java: &Volume, losses: &mut Losses) -> Result<Self> {
        let mut volume = java.clone();
        let frames = hang_frames(&mut volume, losses);

        let mut palette = vec![bedrock::from_java(&Blocks::DEFAULT.parse("water")?)];
        let mut indices = FxHashMap::from_iter([(palette[0].clone(), 0)]);
        let mut layers = Vec::new();
        let mut needs_data = Vec::new();
        for (state, count) in volume.palette().iter().zip(volume.counts()) {
            needs_data
                .push(count > 0 && bedrock::block_entity_from_java(state, None, &mut Losses::default()).is_some());
            if count == 0 {
                layers.push([UNSET; 2]);
                continue;
            }
            note_loss(state, count, losses);
            let index = *indices.entry(bedrock::from_java(state)).or_insert_with_key(|new| {
                palette.push(new.clone());
                palette.len() as i32 - 1
            });
            layers.push([index, if holds_water(state) && state.short_name() != "water" { 0 } else { UNSET }]);
        }

        let mut holders: Vec<Pos> = volume.cells_where(|id| needs_data[id.index()]).map(|(pos, _)| pos).collect();
        holders.extend(volume.block_entities.keys().chain(frames.keys()));
        holders.sort_unstable();
        holders.dedup();
        Ok(Self { volume, palette, layers, holders, frames })
    }

    /// The block entity of one of the `holders`, moved `by`.
    pub(super) fn block_entity(&self, pos: Pos, by: Pos, losses: &mut Losses) -> Option<Compound> {
        let state = self.volume.get(pos)?;
        let mut data = match self.frames.get(&pos) {
            Some(frame) => frame.clone(),
            None => bedrock::block_entity_from_java(state, self.volume.block_entity(pos), losses)?,
        };

        data.append(&mut nbt::xyz(pos + by));
        if let (Some(facing), Some(half @ ("left" | "right"))) = (state.facing(), state.property("type")) {
            let partner = pos.step(facing.turned(if half == "left" { 1 } else { 3 })) + by;
            data.append(&mut compound! { "pairx" => partner.x, "pairz" => partner.z, "pairlead" => half == "right" });
        }
        Some(data)
    }
}

/// An entity's tags, moved `by`. `None` if Bedrock lacks it.
pub(super) fn entity(entity: &Entity, by: Pos, losses: &mut Losses) -> Option<Compound> {
    let mut data = bedrock::entity_from_java(entity, losses)?;
    data.put("Pos", Tag::from_iter(shifted(entity.position, by).map(|value| value as f32)));
    Some(data)
}

/// Puts a block in the place of each item frame that has a cell to itself, and gives their block entities.
fn hang_frames(volume: &mut Volume, losses: &mut Losses) -> BTreeMap<Pos, Compound> {
    let mut frames = BTreeMap::new();
    for frame in volume.remove_entities(|entity| matches!(short(&entity.id), "item_frame" | "glow_item_frame")) {
        let pos = frame.hanging_block();
        let is_inside = volume.bounds().is_some_and(|bounds| bounds.contains(pos));
        if is_inside && volume.get(pos).is_none_or(BlockState::is_air) {
            let (state, data) = bedrock::frame_from_java(&frame, losses);
            volume.set(pos, &state);
            frames.insert(pos, data);
        } else {
            losses.dropped(format!("entity {}", short(&frame.id)), 1);
        }
    }
    frames
}

/// Notes what reading a state back would not give again.
fn note_loss(state: &BlockState, count: u64, losses: &mut Losses) {
    let mut back = bedrock::to_java(&bedrock::from_java(state));
    if let Some(data) = bedrock::block_entity_from_java(state, None, &mut Losses::default()) {
        back = bedrock::block_entity_to_java(&back, data, &mut Losses::default()).0;
    }

    let is_mushroom = state.short_name().contains("mushroom");
    let is_worked_out = |key: &str| WORKED_OUT.contains(&key) || Direction::named(key).is_some();
    let restored = state.properties().filter(|(key, _)| is_worked_out(key) && !is_mushroom);
    losses.changed(state, &BlockState::from_parts(back.name(), back.properties().chain(restored)), count);
}
