//! Bedrock Edition's `.mcstructure`. Cells run z fastest, then y, then x, in two layers: the block,
//! and the water that it stands in.

use std::collections::{BTreeMap, BTreeSet};

use super::bedrock_blocks::{self, BedrockBlocks, UNSET};
use super::nbt::{self, Compaction, Edition, Writer, int_list, kind, missing, triple};
use super::{Format, Loaded, contents, dense, limits};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, bedrock, neighbours};
use crate::game::{connect, holds_water};
use crate::voxel::positions::shifted;
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Fields, Pos, Tag, Volume, compound};

const BLOCK_LAYER: usize = 0;
const WATER_LAYER: usize = 1;
/// The layers are lists at this depth. As arrays they take an eighth of the memory.
const COMPACTION: Compaction = Compaction { bulk_keys: &[], row_list: None, int_list_depth: Some(3) };

fn cell_of(pos: Pos, size: Pos) -> usize {
    (pos.x as usize * size.y as usize + pos.y as usize) * size.z as usize + pos.z as usize
}

pub(super) fn read(bytes: &[u8]) -> Result<Loaded> {
    let (root, _) = &nbt::parse_compact(bytes, Edition::Bedrock, limits::UNPACKED_BYTES, COMPACTION)?;
    let structure = root.child("structure").ok_or_else(|| missing("structure"))?;
    let size = triple(root.get("size")).ok_or_else(|| missing("size"))?;
    let bounds = limits::checked_box(Pos::default(), size)?;
    let palette =
        structure.child("palette").and_then(|palettes| palettes.child("default")).ok_or_else(|| missing("palette"))?;
    let layer = |index: usize| match structure.items("block_indices").get(index) {
        Some(Tag::IntArray(indices)) => &indices[..],
        _ => &[],
    };
    let (blocks, liquids) = (layer(BLOCK_LAYER), layer(WATER_LAYER));
    if (blocks.len() as u64) < bounds.cells() {
        return Err(dense::too_short(bounds));
    }

    let mut volume = Volume::default();
    let mut losses = Losses::default();
    let mut counts = vec![0; palette.items("block_palette").len()];
    for &index in blocks {
        if let Some(count) = counts.get_mut(index as usize) {
            *count += 1;
        }
    }
    let states =
        palette.children("block_palette").zip(counts).map(|(tag, count)| bedrock::read_state(tag, count, &mut losses));
    let states = states.collect::<Result<Vec<_>>>()?;

    let wet = |state: &BlockState| {
        if state.property("waterlogged").is_some() { state.with("waterlogged", "true") } else { state.clone() }
    };
    let ids: Vec<(BlockId, BlockId)> =
        states.iter().map(|state| (volume.intern(state), volume.intern(&wet(state)))).collect();
    let is_water: Vec<bool> = states.iter().map(|state| state.short_name() == "water").collect();
    let is_other =
        |&&index: &&i32| states.get(index as usize).is_some_and(|it| !it.is_air() && !is_water[index as usize]);
    losses.dropped("second blocks in one cell", liquids.iter().filter(is_other).count() as u64);

    let mut positions = bounds.positions();
    volume.fill_rows(bounds, |row| {
        for (id, cell) in row.iter_mut().zip(positions.by_ref().map(|pos| cell_of(pos, size))) {
            let flooded = liquids.get(cell).and_then(|&liquid| is_water.get(liquid as usize)) == Some(&true);
            *id = match (blocks[cell], ids.get(blocks[cell] as usize)) {
                (UNSET, _) => BlockId::UNSET,
                (_, None) => return Err(dense::not_in_palette()),
                (_, Some(&(dry, _))) if !flooded => dry,
                (index, Some(&(dry, wet))) => {
                    if dry == wet && !holds_water(&states[index as usize]) {
                        losses.dropped("water around blocks that Java cannot waterlog", 1);
                    }
                    wet
                }
            };
        }
        Ok(())
    })?;

    let paired = read_block_entities(palette.child("block_position_data"), size, &mut volume, &mut losses);
    let origin = triple(root.get("structure_world_origin")).unwrap_or_default();
    for data in structure.children("entities") {
        let Some(position) = nbt::position_of(data.get("Pos")) else { continue };
        volume.entities.extend(bedrock::entity_to_java(data, shifted(position, -origin), &mut losses));
    }
    contents::note_unread(root, &["format_version size structure structure_world_origin"], &mut losses);
    work_out_shapes(&mut volume, &paired);
    Ok(Loaded::new(volume, Format::McStructure, root.int("format_version"), losses))
}

/// Reads the block entities, and turns frames into entities. Returns the chests that are half of a pair.
fn read_block_entities(
    listed: Option<&Compound>,
    size: Pos,
    volume: &mut Volume,
    losses: &mut Losses,
) -> BTreeSet<Pos> {
    let frames = neighbours::cells_with(volume, |state| matches!(state.short_name(), "frame" | "glow_frame"));
    let mut frames: BTreeMap<Pos, _> = frames.into_iter().map(|(pos, state)| (pos, (state, Compound::new()))).collect();
    let mut paired = BTreeSet::new();
    for (cell, entry) in listed.into_iter().flatten() {
        let ticks = entry.get("tick_queue_data").and_then(Tag::as_list).unwrap_or_default();
        losses.dropped("scheduled ticks", ticks.len() as u64);
        let (Ok(cell), Some(Tag::Compound(data))) = (cell.parse::<u32>(), entry.get("block_entity_data")) else {
            continue;
        };
        let (column, z) = (cell / size.z as u32, cell % size.z as u32);
        let pos = Pos::new((column / size.y as u32) as i32, (column % size.y as u32) as i32, z as i32);

        if let Some((_, own)) = frames.get_mut(&pos) {
            *own = data.clone();
        } else if let Some(state) = volume.get(pos) {
            if data.contains_key("pairx") {
                paired.insert(pos);
            }
            let (state, entity) = bedrock::block_entity_to_java(state, data.clone(), losses);
            volume.set(pos, &state);
            if let Some(entity) = entity {
                volume.set_block_entity(pos, entity);
            }
        } else {
            contents::note_strays(1, 0, losses);
        }
    }

    for (pos, (state, data)) in frames {
        volume.set(pos, &BlockState::air());
        volume.entities.push(bedrock::frame_to_java(&state, data, pos, losses));
    }
    paired
}

/// Bedrock stores how walls join, but works out fences, panes, stairs and chests as it draws them.
fn work_out_shapes(volume: &mut Volume, paired: &BTreeSet<Pos>) {
    let is_wall: Vec<bool> = volume.palette().iter().map(|state| state.name().ends_with("_wall")).collect();
    let walls: Vec<_> = volume.cells_where(|id| is_wall[id.index()]).collect();
    connect(volume);
    for (pos, id) in walls {
        volume.set_id(pos, id);
    }
    neighbours::join_wires(volume);
    neighbours::join_tripwires(volume);
    neighbours::extend_pistons(volume);
    neighbours::pair_chests(volume, |_, pos| paired.contains(&pos));
}

pub(super) fn write(volume: &Volume, losses: &mut Losses) -> Result<Vec<u8>> {
    const MOST_CELLS: u64 = limits::FILE_BYTES / 8;

    let bounds = dense::bounds_of(volume)?;
    if bounds.cells() > MOST_CELLS {
        return Err(Error::too_large(format!(
            "{} cells are over .mcstructure's limit of {MOST_CELLS}",
            bounds.cells()
        )));
    }
    write_part(&BedrockBlocks::of(volume, losses)?, bounds, losses)
}

/// One box of a build. An entity beyond the build goes with the nearest box.
pub(super) fn write_part(blocks: &BedrockBlocks, bounds: Bounds, losses: &mut Losses) -> Result<Vec<u8>> {
    let (corner, size) = (bounds.min, bounds.size());
    let BedrockBlocks { volume, palette, layers, .. } = blocks;

    let mut position_data = Compound::new();
    for &pos in blocks.holders.iter().filter(|pos| bounds.contains(**pos)) {
        if let Some(data) = blocks.block_entity(pos, -corner, losses) {
            position_data.put(&cell_of(pos - corner, size).to_string(), compound! { "block_entity_data" => data });
        }
    }

    let whole = volume.bounds().unwrap_or(bounds);
    let own = volume.entities.iter().filter(|it| bounds.contains(it.block().highest(whole.min).lowest(whole.max)));
    let entities = own.filter_map(|entity| bedrock_blocks::entity(entity, -corner, losses));

    let mut out = Writer::plain(Edition::Bedrock);
    out.entries(&compound! { "format_version" => 1, "size" => int_list(size), "structure_world_origin" => int_list(Pos::default()) });
    out.open("structure");
    out.list("block_indices", kind::LIST, 2);

    for layer in [BLOCK_LAYER, WATER_LAYER] {
        out.list_head(kind::INT, bounds.cells());
        // Swapping the axes makes `positions` run in this format's order.
        for Pos { x: z, y: x, z: y } in Bounds::sized(Pos::default(), Pos::new(size.z, size.x, size.y)).positions() {
            out.raw(&layers[volume.id_at(corner + Pos::new(x, y, z)).index()][layer].to_le_bytes());
        }
    }
    out.entry("entities", &entities.collect());
    let default = compound! { "block_palette" => Tag::from_iter(palette.iter().map(bedrock::state_tag)), "block_position_data" => position_data };
    out.entry("palette", &compound! { "default" => default }.into());
    out.close();
    out.finish()
}
