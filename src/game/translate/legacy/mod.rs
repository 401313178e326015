//! Minecraft 1.12 and before, where a block is a number and four bits of data.
//!
//! `numbers` has the blocks' table, and `items` and `entities` the old forms of those. Here whole
//! volumes go up and down, with what 1.12 kept in block entities or worked out from neighbours.

pub(super) mod entities;
mod items;
mod numbers;

pub(super) use items::{flatten_stack, number_stack};
pub(crate) use numbers::{Number, flatten_named, id_of_name, is_unnamed, named_blocks, number_of, state_of};

use super::states::{from_newest, to_newest};
use super::{Carrier, DYES, Losses, block_entity_of, dye_number, full, neighbours, short, since, substitute};
use crate::game::{Blocks, Version, connect};
use crate::voxel::{BlockEntity, BlockState, Compound, Direction, Fields, Volume, compound};

/// The heads in the order of their `SkullType`.
pub(super) const SKULLS: [&str; 6] =
    ["skeleton_skull", "wither_skeleton_skull", "zombie_head", "player_head", "creeper_head", "dragon_head"];

fn flattened() -> Version {
    Version::of(since::FLATTENING)
}

/// Finishes a volume whose states came from [`state_of`] and whose other data is still 1.12's:
/// works out what 1.12 did not store, and brings it all to the default release.
pub(crate) fn upgrade(volume: &mut Volume, losses: &mut Losses) {
    join_halves(volume);
    for (pos, mut entity) in std::mem::take(&mut volume.block_entities) {
        let Some(state) = volume.get(pos).map(|state| absorb(state, &mut entity.data)) else { continue };
        volume.set(pos, &state);
        match block_entity_of(&state) {
            Some(id) => entity.id = id.to_owned(),
            None if state.name().starts_with("minecraft:") => continue,
            None if entity.id.contains(':') => {}
            None => entity.id = format!("legacy:{}", entity.id),
        }
        volume.block_entities.insert(pos, entity);
    }

    volume.data_version = Version::LEGACY.data_version();
    super::translate_in_place(volume, Version::DEFAULT, losses);
    connect(volume);
    neighbours::pair_chests(volume, |_, _| true);
    neighbours::join_wires(volume);
    neighbours::join_tripwires(volume);
}

/// `ItemFrame` as `item_frame`.
pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut follows_lowercase = false;
    for letter in name.chars() {
        if follows_lowercase && letter.is_ascii_uppercase() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
        follows_lowercase = letter.is_ascii_lowercase();
    }
    snake
}

/// Doors and tall plants keep half their properties in each half.
fn join_halves(volume: &mut Volume) {
    for (pos, upper) in neighbours::cells_with(volume, |state| state.has("half", "upper")) {
        let Some(lower) = volume.get(pos.up(-1)).filter(|lower| lower.has("half", "lower")) else { continue };
        let kept = upper.properties().filter(|(key, _)| matches!(*key, "hinge" | "powered"));
        let lower = BlockState::from_parts(lower.name(), lower.properties().chain(kept));
        volume.restate(pos, &lower.with("half", "upper"));
        volume.restate(pos.up(-1), &lower);
    }
}

/// 1.12 counts a banner's colours from black.
fn flip_banner_colours(data: &mut Compound) {
    for layer in data.children_mut("Patterns") {
        layer.put("Color", 15 - (layer.int("Color").unwrap_or(0) & 15));
    }
}

/// The state with what 1.12 kept in its block entity.
fn absorb(state: &BlockState, data: &mut Compound) -> BlockState {
    let mut take = |key: &str| data.remove(key).and_then(|tag| tag.as_i64()).map(|value| value as usize);
    let name = state.short_name();
    let changed = match name {
        "red_bed" => take("color").map(|dye| state.renamed(&format!("{}_bed", DYES[dye % 16]))),
        "note_block" => take("note").map(|note| state.with("note", &note.min(24).to_string())),
        "skeleton_skull" | "skeleton_wall_skull" => {
            let head = SKULLS[take("SkullType").unwrap_or(0) % SKULLS.len()];
            let turned = state.with("rotation", &(take("Rot").unwrap_or(0) % 16).to_string());
            Some(turned.renamed(&if name.contains("wall") { on_wall(head) } else { head.to_owned() }))
        }
        "white_banner" | "white_wall_banner" => {
            let dyed = take("Base").map(|dye| state.renamed(&name.replace("white", DYES[15 - dye % 16])));
            flip_banner_colours(data);
            dyed
        }
        _ if name == "flower_pot" || name.starts_with("potted_") => data.remove("Item").map(|item| {
            let mut stack = compound! { "id" => item, "Damage" => data.int("Data").unwrap_or(0) };
            flatten_stack(&mut stack, &mut Losses::default());
            let potted = format!("potted_{}", short(stack.text("id").unwrap_or_default()));
            BlockState::named(Blocks(flattened()).get(&potted).map_or("flower_pot", |pot| pot.name))
        }),
        _ => None,
    };
    let valid = |changed: BlockState| Some(Blocks(flattened()).get(changed.short_name())?.nearest(&changed));
    changed.and_then(valid).unwrap_or_else(|| state.clone())
}

pub(super) fn on_wall(head: &str) -> String {
    head.replace("_skull", "_wall_skull").replace("_head", "_wall_head")
}

/// The inverse of [`absorb`]: a state that has a number, and the block entity that says the rest.
fn split(state: &BlockState) -> Option<(BlockState, BlockEntity)> {
    let name = state.short_name();
    let dyed = |end: &str| dye_number(name.strip_suffix(end)?);
    let number = |key: &str| state.property(key).and_then(|value| value.parse::<i8>().ok()).unwrap_or(0);
    let skull = SKULLS.iter().position(|head| name == *head || name == on_wall(head));
    let (plain, id, data) = if let Some(dye) = dyed("_bed") {
        ("red_bed", "bed", compound! { "color" => dye })
    } else if let Some(dye) = dyed("_banner") {
        ("white_banner", "banner", compound! { "Base" => 15 - dye })
    } else if let Some(dye) = dyed("_wall_banner") {
        ("white_wall_banner", "banner", compound! { "Base" => 15 - dye })
    } else if let Some(kind) = skull {
        let plain = if name.contains("wall") { "skeleton_wall_skull" } else { "skeleton_skull" };
        (plain, "skull", compound! { "SkullType" => kind as i8, "Rot" => number("rotation") })
    } else if name == "note_block" {
        (name, "noteblock", compound! { "note" => number("note") })
    } else {
        let mut stack = compound! { "id" => name.strip_prefix("potted_")? };
        number_stack(&mut stack, &mut Losses::default());
        ("flower_pot", "flower_pot", compound! { "Item" => stack.text("id")?, "Data" => stack.int("Damage")? })
    };
    Some((state.renamed(plain), BlockEntity::new(full(id), data)))
}

/// A state of 1.13 without what 1.12 kept in a block entity.
pub(crate) fn plain(state: &BlockState) -> BlockState {
    match split(state) {
        Some((plain, _)) => plain,
        None => state.clone(),
    }
}

/// A state of any version as one of 1.13 that 1.12 has, or its stand-in.
fn numberable(state: &BlockState, count: u64, from: i32, losses: &mut Losses) -> BlockState {
    let in_1_12 = |newest: &BlockState| {
        from_newest(newest, flattened()).filter(|state| split(state).is_some() || number_of(state).is_some())
    };
    let Some(newest) = to_newest(state, from) else {
        if number_of(state).is_some() {
            return state.clone();
        }
        losses.dropped(state.short_name(), count);
        return BlockState::air();
    };
    if state.has("waterlogged", "true") {
        losses.dropped("water in waterlogged blocks", count);
    }

    let Some(old) = in_1_12(&newest) else {
        let stand_in = substitute::nearest(&newest, |candidate| in_1_12(candidate).is_some());
        losses.replaced(state.short_name(), stand_in.short_name(), count);
        return in_1_12(&stand_in).unwrap_or_else(BlockState::air);
    };

    if split(&old).is_none()
        && let Some(back) = number_of(&old).map(state_of)
    {
        let worked_out = old.properties().filter(|(key, _)| is_worked_out(&old, key));
        losses.changed(&old, &BlockState::from_parts(old.name(), back.properties().chain(worked_out)), count);
    }
    old
}

/// Whether 1.12 finds a property from a block's neighbours or its block entity, or has no use for it.
fn is_worked_out(state: &BlockState, key: &str) -> bool {
    let name = state.short_name();
    match key {
        "distance" | "snowy" | "waterlogged" | "in_wall" | "locked" | "short" => true,
        "shape" => name.ends_with("_stairs"),
        "type" => name.ends_with("chest"),
        "powered" if name.ends_with("door") => true,
        _ => name.ends_with("_door") || Direction::named(key).is_some() && !name.contains("mushroom") && name != "vine",
    }
}

/// The name and number in 1.12 of a state of any version, or of its stand-in.
pub(super) fn numbered(state: &BlockState, from: i32, losses: &mut Losses) -> Option<(&'static str, Number)> {
    let number = number_of(&plain(&numberable(state, 1, from, losses)))?;
    named_blocks().find(|(_, id)| *id == number.id).map(|(name, _)| (name, number))
}

/// The volume with only states that [`number_of`] knows, and with 1.12's block entities and entities.
pub(crate) fn downgrade(volume: &Volume, losses: &mut Losses) -> Volume {
    let from = volume.data_version;
    let mut old = volume.clone();
    super::note_unknown_version(from, losses);
    old.map_counted(|state, count| numberable(state, count, from, losses));

    let mut carrier = Carrier { from, to: Version::LEGACY.data_version(), losses };
    for (pos, mut entity) in std::mem::take(&mut old.block_entities) {
        match old.get(pos).map(|state| (block_entity_of(state), state)) {
            Some((Some(id), _)) => entity.id = id.replace("trapped_", ""),
            Some((None, state)) if !state.name().starts_with("minecraft:") => {}
            _ => {
                if !entity.data.is_empty() {
                    carrier.losses.dropped(format!("data of {}", short(&entity.id)), 1);
                }
                continue;
            }
        }
        carrier.block_entity(&mut entity);
        flip_banner_colours(&mut entity.data);
        if let Some(own) = entity.id.strip_prefix("legacy:") {
            entity.id = own.to_owned();
        }
        old.block_entities.insert(pos, entity);
    }

    carrier.entities(&mut old.entities);

    let splits: Vec<_> = old.palette().iter().map(split).collect();
    for (pos, id) in old.cells_where(|id| splits[id.index()].is_some()).collect::<Vec<_>>() {
        let Some((_, entity)) = &splits[id.index()] else { continue };
        old.block_entities.entry(pos).or_insert_with(|| entity.clone()).data.extend(entity.data.clone());
    }
    old.map_states(plain);
    old
}

/// `item_frame` as `ItemFrame`.
pub(super) fn camel_case(name: &str) -> String {
    let capital =
        |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>();
    name.split('_').map(capital).collect()
}
