//! The three things that have tags: block entities, entities and command storage.

use super::reader::Reader;
use super::{Actor, Scene};
use crate::base::{Error, Result};
use crate::format::contents::block_entity_tag;
use crate::game::translate::full;
use crate::server::edit::block_entity;
use crate::server::store::Contents;
use crate::voxel::{Compound, Pos, Tag};

/// Commands that copy a tag into itself would otherwise grow it without end.
const DEEPEST: usize = 128;

pub(super) enum Holder {
    Block(Pos),
    Actor(Actor),
    Storage(String),
}

fn is_deeper(tag: &Tag, depth: usize) -> bool {
    match tag {
        Tag::Compound(entries) => depth == 0 || entries.values().any(|tag| is_deeper(tag, depth - 1)),
        Tag::List(items) => depth == 0 || items.iter().any(|tag| is_deeper(tag, depth - 1)),
        _ => false,
    }
}

impl Holder {
    pub(super) fn read(line: &mut Reader, scene: &Scene) -> Result<Self> {
        Ok(match line.one_of(&["block", "entity", "storage"])? {
            "block" => Self::Block(line.block_pos()?),
            "entity" => Self::Actor(line.actor(scene)?),
            _ => Self::Storage(full(line.word())),
        })
    }

    pub(super) fn tags(&self, contents: &Contents) -> Result<Compound> {
        match self {
            Self::Block(pos) => {
                let stored = contents.written().block_entities.get(pos).cloned();
                let entity = stored.or_else(|| block_entity(contents, contents.block(*pos), None));
                let entity = entity.ok_or_else(|| Error::impossible("The target block is not a block entity"))?;
                Ok(block_entity_tag(*pos, &entity))
            }
            Self::Actor(actor) => actor.tags(contents),
            Self::Storage(id) => Ok(contents.level().storage.get(id).cloned().unwrap_or_default()),
        }
    }

    pub(super) fn set_tags(&self, tags: Compound, contents: &mut Contents) -> Result<()> {
        if tags.values().any(|tag| is_deeper(tag, DEEPEST)) {
            return Err(Error::too_large("Resulting NBT too deeply nested"));
        }
        match self {
            Self::Block(pos) => match block_entity(contents, contents.block(*pos), Some(tags)) {
                Some(entity) => contents.set_block_entity(*pos, entity),
                None => Err(Error::impossible("The target block is not a block entity")),
            },
            Self::Actor(actor) => actor.set_tags(tags, contents),
            Self::Storage(id) => {
                contents.make_room_for(&tags)?;
                contents.level_mut().storage.insert(id.clone(), tags);
                Ok(())
            }
        }
    }
}

impl std::fmt::Display for Holder {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Block(Pos { x, y, z }) => write!(out, "{x}, {y}, {z}"),
            Self::Actor(actor) => out.write_str(&actor.name),
            Self::Storage(id) => out.write_str(id),
        }
    }
}
