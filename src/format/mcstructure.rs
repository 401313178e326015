//! Bedrock Edition's `.mcstructure`. Cells run z fastest, then y, then x, in two layers: the block,
//! and the water that it stands in.

use super::nbt::{self, Edition, Writer, int_list, kind, missing, triple};
use super::{Format, Loaded, contents, dense, limits};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, bedrock, neighbours};
use crate::game::{Blocks, connect, holds_water};
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Direction, Fields, Pos, Tag, Volume, compound};

const UNSET: i32 = -1;
const BLOCK_LAYER: usize = 0;
const WATER_LAYER: usize = 1;

fn cell_of(pos: Pos, size: Pos) -> usize {
    (pos.x as usize * size.y as usize + pos.y as usize) * size.z as usize + pos.z as usize
}

fn state_of(tag: &Compound) -> Result<BlockState> {
    let name: BlockState = tag.text("name").ok_or_else(|| missing("name"))?.parse()?;
    let values = tag.child("states").into_iter().flatten().filter_map(|(key, value)| match value {
        Tag::Byte(flag) => Some((key.as_str(), (*flag != 0).to_string())),
        Tag::String(text) => Some((key.as_str(), text.clone())),
        number => Some((key.as_str(), number.as_i64()?.to_string())),
    });
    let values: Vec<_> = values.collect();
    let java = bedrock::to_java(&BlockState::from_parts(
        name.name(),
        values.iter().map(|(key, value)| (*key, value.as_str())),
    ));
    // An add-on's properties have a namespace, which Java's states cannot spell with a colon.
    let listed: Vec<String> =
        java.properties().map(|(key, value)| format!("{}={value}", key.replace(':', "/"))).collect();
    format!("{}[{}]", java.name(), listed.join(",")).parse()
}

fn state_tag(bedrock: &BlockState) -> Tag {
    let value = |text: &str| text.parse::<bool>().map(Tag::from).or(text.parse().map(Tag::Int)).unwrap_or(text.into());
    let states: Compound = bedrock.properties().map(|(key, text)| (key.replace('/', ":"), value(text))).collect();
    compound! { "name" => bedrock.name(), "states" => states, "version" => bedrock::BLOCK_VERSION }.into()
}

pub(super) fn read(root: &Compound) -> Result<Loaded> {
    let structure = root.child("structure").ok_or_else(|| missing("structure"))?;
    let size = triple(root.get("size")).ok_or_else(|| missing("size"))?;
    let bounds = limits::checked_box(Pos::default(), size)?;
    let palette =
        structure.child("palette").and_then(|palettes| palettes.child("default")).ok_or_else(|| missing("palette"))?;
    let states = palette.children("block_palette").map(state_of).collect::<Result<Vec<_>>>()?;
    let layer = |index: usize| match structure.items("block_indices").get(index) {
        Some(Tag::IntArray(indices)) => &indices[..],
        _ => &[],
    };
    let (blocks, liquids) = (layer(BLOCK_LAYER), layer(WATER_LAYER));
    if (blocks.len() as u64) < bounds.cells() {
        return Err(dense::too_short(bounds));
    }

    let (mut volume, mut losses) = (Volume::default(), Losses::default());
    let wet = |state: &BlockState| {
        if state.property("waterlogged").is_some() { state.with("waterlogged", "true") } else { state.clone() }
    };
    let ids: Vec<[BlockId; 2]> =
        states.iter().map(|state| [volume.intern(state), volume.intern(&wet(state))]).collect();
    let is_water: Vec<bool> = states.iter().map(|state| state.short_name() == "water").collect();
    let mut positions = bounds.positions();
    volume.fill_rows(bounds, |row| {
        for (id, cell) in row.iter_mut().zip(positions.by_ref().map(|pos| cell_of(pos, size))) {
            let flooded = liquids.get(cell).and_then(|&liquid| is_water.get(liquid as usize)) == Some(&true);
            *id = match (blocks[cell], ids.get(blocks[cell] as usize)) {
                (UNSET, _) => BlockId::UNSET,
                (_, None) => return Err(Error::invalid("a block refers to an entry that is not in the palette")),
                (index, Some(&[dry, wet])) if flooded && dry == wet => {
                    losses.dropped(
                        "water around blocks that Java cannot waterlog",
                        (!holds_water(&states[index as usize])).into(),
                    );
                    dry
                }
                (_, Some(ids)) => ids[usize::from(flooded)],
            };
        }
        Ok(())
    })?;

    for (cell, entry) in palette.child("block_position_data").into_iter().flatten() {
        let (Ok(cell), Some(Tag::Compound(data))) = (cell.parse::<u32>(), entry.get("block_entity_data")) else {
            continue;
        };
        let (column, z) = (cell / size.z as u32, cell % size.z as u32);
        let pos = Pos::new((column / size.y as u32) as i32, (column % size.y as u32) as i32, z as i32);
        let Some(state) = volume.get(pos) else { continue };
        let (state, entity) = bedrock::block_entity_to_java(state, data.clone(), &mut losses);
        volume.set(pos, &state);
        volume.block_entities.extend(entity.map(|entity| (pos, entity)));
    }
    let origin = triple(root.get("structure_world_origin")).unwrap_or_default();
    for data in structure.children("entities") {
        let position = nbt::position_of(data.get("Pos")).map(|position| contents::shifted(position, -origin));
        volume.entities.extend(position.and_then(|position| bedrock::entity_to_java(data, position, &mut losses)));
    }
    work_out_shapes(&mut volume);
    Ok(Loaded::new(volume, Format::McStructure, root.int("format_version"), losses))
}

/// Bedrock stores how walls join, but works out fences, panes, stairs and chests as it draws them.
fn work_out_shapes(volume: &mut Volume) {
    let is_wall: Vec<bool> = volume.palette().iter().map(|state| state.name().ends_with("_wall")).collect();
    let walls: Vec<_> = volume.cells_where(|id| is_wall[id.index()]).collect();
    connect(volume);
    walls.into_iter().for_each(|(pos, id)| volume.set_id(pos, id));
    neighbours::join_wires(volume);
    neighbours::pair_chests(volume, |volume, pos| {
        volume.block_entities.get(&pos).is_some_and(|chest| chest.data.contains_key("pairx"))
    });
    for chest in volume.block_entities.values_mut() {
        chest.data.retain(|key, _| !matches!(key.as_str(), "pairx" | "pairz" | "pairlead"));
    }
}

/// Notes what reading a state back would not give again.
fn note_loss(state: &BlockState, count: u64, losses: &mut Losses) {
    let mut back = bedrock::to_java(&bedrock::from_java(state));
    if let Some(data) = bedrock::block_entity_from_java(state, None, &mut Losses::default()) {
        back = bedrock::block_entity_to_java(&back, data, &mut Losses::default()).0;
    }
    let worked_out =
        |key: &str| matches!(key, "waterlogged" | "shape" | "type" | "has_book") || Direction::named(key).is_some();
    let is_mushroom = state.short_name().contains("mushroom");
    let restored = state.properties().filter(|(key, _)| worked_out(key) && !is_mushroom);
    losses.changed(state, &BlockState::from_parts(back.name(), back.properties().chain(restored)), count);
}

pub(super) fn write(volume: &Volume, losses: &mut Losses) -> Result<Vec<u8>> {
    let bounds = dense::bounds_of(volume)?;
    let (corner, size) = (bounds.min, bounds.size());
    if bounds.cells() > limits::FILE_BYTES / 8 {
        return Err(Error::too_large(format!(
            "{} cells are over .mcstructure's limit of {}",
            bounds.cells(),
            limits::FILE_BYTES / 8
        )));
    }
    let mut palette = vec![bedrock::from_java(&Blocks::DEFAULT.parse("water")?)];
    let (mut layers, mut needs_data) = (Vec::new(), Vec::new());
    let mut indices = rustc_hash::FxHashMap::from_iter([(palette[0].clone(), 0)]);
    for (state, count) in volume.palette().iter().zip(volume.counts()) {
        needs_data.push(count > 0 && bedrock::block_entity_from_java(state, None, &mut Losses::default()).is_some());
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

    let mut position_data = Compound::new();
    let plain = volume.cells_where(|id| needs_data[id.index()]).map(|(pos, _)| pos);
    for pos in plain.filter(|pos| !volume.block_entities.contains_key(pos)).chain(volume.block_entities.keys().copied())
    {
        let Some(state) = volume.get(pos) else { continue };
        let Some(mut data) = bedrock::block_entity_from_java(state, volume.block_entities.get(&pos), losses) else {
            continue;
        };
        data.append(&mut nbt::xyz(pos - corner));
        if let (Some(facing), Some(half @ ("left" | "right"))) = (state.facing(), state.property("type")) {
            let partner = pos.step(facing.turned(if half == "left" { 1 } else { 3 })) - corner;
            data.append(&mut compound! { "pairx" => partner.x, "pairz" => partner.z, "pairlead" => half == "right" });
        }
        position_data.put(&cell_of(pos - corner, size).to_string(), compound! { "block_entity_data" => data });
    }
    let entities = volume.entities.iter().filter_map(|entity| {
        let mut data = bedrock::entity_from_java(entity, losses)?;
        data.put("Pos", Tag::from_iter(contents::shifted(entity.position, -corner).map(|value| value as f32)));
        Some(data)
    });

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
    let default = compound! { "block_palette" => Tag::from_iter(palette.iter().map(state_tag)), "block_position_data" => position_data };
    out.entry("palette", &compound! { "default" => default }.into());
    out.close();
    out.finish()
}
