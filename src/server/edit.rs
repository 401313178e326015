//! Changes that requests and commands share: reading a block, setting it, block updates, and summoning.

use rustc_hash::{FxHashMap, FxHashSet};
use uuid::Uuid;

use super::store::{Contents, check_inside};
use crate::base::{Error, Result};
use crate::format::nbt;
use crate::game::translate::{block_entity_in, full, is_entity, short};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockEntity, BlockId, BlockState, Bounds, Compound, Entity, Pos, Tag};

/// The name and properties that a text begins with, the tags after them, and the rest.
pub(super) fn split_block(text: &str) -> Result<(String, Option<Compound>, &str)> {
    let name_end = text.find(['[', '{', ' ']).unwrap_or(text.len());
    let end =
        if text[name_end..].starts_with('[') { text.find(']').map_or(text.len(), |end| end + 1) } else { name_end };
    let state = text[..end].replace(['"', '\'', ' '], "").replace(",]", "]").replace("[]", "");
    if !text[end..].starts_with('{') {
        return Ok((state, None, &text[end..]));
    }
    let (data, rest) = nbt::text::parse_start(&text[end..])?;
    Ok((state, Some(data), rest))
}

/// A block as commands write it, `chest[facing=east]{Items:[]}`, and what follows it.
pub(super) fn parse_block(text: &str, version: Version) -> Result<(BlockState, Option<Compound>, &str)> {
    let (state, data, rest) = split_block(text)?;
    Ok((Blocks(version).complete(&state.parse()?)?, data, rest))
}

/// The block entity that a block of this state gets.
pub(super) fn block_entity(contents: &Contents, state: &BlockState, data: Option<Compound>) -> Option<BlockEntity> {
    let mut data = data.unwrap_or_default();
    data.retain(|key, _| !matches!(key.as_str(), "id" | "x" | "y" | "z"));
    block_entity_in(state, contents.written().data_version).map(|id| BlockEntity::new(id, data))
}

/// Sets one block, and tells whether anything changed.
pub(super) fn set(contents: &mut Contents, pos: Pos, id: BlockId, entity: Option<BlockEntity>) -> Result<bool> {
    check_inside(Bounds::new(pos, pos))?;
    let is_same = *contents.block(pos) == contents.written().palette()[id.index()];
    if is_same && (entity.is_none() || contents.written().block_entities.get(&pos) == entity.as_ref()) {
        return Ok(false);
    }
    contents.set_cells(&[(pos, id)])?;
    if let Some(entity) = entity {
        contents.set_block_entity(pos, entity)?;
    }
    Ok(true)
}

/// Where a door's or a tall plant's upper half goes, or a bed's head, and its state.
pub(super) fn other_half(pos: Pos, state: &BlockState) -> Option<(Pos, BlockState)> {
    match state.facing() {
        _ if state.has("half", "lower") => Some((pos.up(1), state.with("half", "upper"))),
        Some(facing) if state.has("part", "foot") => Some((pos.step(facing), state.with("part", "head"))),
        _ => None,
    }
}

/// Blocks that are set with block updates, each with what it replaced. The updates come once all are there.
#[derive(Default)]
pub(super) struct Updates(Vec<(Pos, BlockId)>);

impl Updates {
    /// As [`set`].
    pub(super) fn set(
        &mut self,
        contents: &mut Contents,
        pos: Pos,
        id: BlockId,
        entity: Option<BlockEntity>,
    ) -> Result<bool> {
        let old = contents.id_at(pos);
        let is_changed = set(contents, pos, id, entity)?;
        if is_changed {
            self.0.push((pos, old));
        }
        Ok(is_changed)
    }

    pub(super) fn add_other_half(&mut self, contents: &mut Contents, pos: Pos) {
        let Some((at, other)) = other_half(pos, contents.block(pos)) else { return };
        let id = contents.intern(&other);
        let entity = block_entity(contents, &other, None);
        // At the top of the world there is no room for it, as in the game.
        let _ = self.set(contents, at, id, entity);
    }

    /// What was placed and what is beside it join up, and a world that runs reacts.
    pub(super) fn send(self, contents: &mut Contents) {
        self.join_up(contents);
        self.announce(contents);
    }

    pub(super) fn announce(self, contents: &mut Contents) {
        contents.announce(&self.0);
    }

    pub(super) fn join_up(&self, contents: &mut Contents) {
        let updated: FxHashSet<Pos> = self.0.iter().map(|(pos, _)| *pos).collect();
        let mut boxes: FxHashMap<Pos, Bounds> = FxHashMap::default();
        for &pos in &updated {
            let own = Bounds::new(pos, pos);
            boxes.entry(pos.section()).and_modify(|all| *all = all.union(own)).or_insert(own);
        }

        let is_near = |pos: Pos| updated.contains(&pos) || pos.beside().any(|beside| updated.contains(&beside));
        for bounds in boxes.into_values() {
            contents.join_up(bounds, is_near);
        }
    }
}

pub(super) fn summon(contents: &mut Contents, id: &str, position: [f64; 3], mut data: Compound) -> Result<Uuid> {
    if !is_entity(id) || short(id) == "player" {
        return Err(Error::invalid(format!("Can't find element '{}' of type 'minecraft:entity_type'", full(id))));
    }
    data.retain(|key, _| key != "id" && key != "Pos");
    let uuid = contents.add_entity(Entity::new(full(id), position, data))?;
    if matches!(short(id), "tnt" | "falling_block") {
        contents.run(|world| world.resume());
    }
    Ok(uuid)
}

/// Merges compounds at every depth. Any other tag is replaced.
pub(super) fn merge(tags: &mut Compound, changes: &Compound) {
    for (key, change) in changes {
        match (tags.get_mut(key), change) {
            (Some(Tag::Compound(inner)), Tag::Compound(changes)) => merge(inner, changes),
            _ => _ = tags.insert(key.clone(), change.clone()),
        }
    }
}
