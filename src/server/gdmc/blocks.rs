//! `/blocks`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Write;

use axum::response::Response;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::{Value, json};

use super::query::{block_at, parse_json, position, strict_json};
use super::{Call, json_text, outcome};
use crate::base::{Error, Result};
use crate::format::anvil::HEIGHTS;
use crate::format::{contents::block_entity_tag, nbt};
use crate::game::translate::block_entity_of;
use crate::game::{Blocks, Version};
use crate::server::store::{Contents, check_inside};
use crate::voxel::{BlockEntity, BlockId, BlockState, Bounds, Compound, Direction, Pos};

pub(super) const MOST_LISTED: u64 = 1 << 20;

/// A state's `id` and `state` as JSON fields.
fn spell(state: &BlockState, with_state: bool) -> String {
    let properties: BTreeMap<_, _> = state.properties().collect();
    format!(r#""id":{}"#, json!(state.name()))
        + &if with_state { format!(r#","state":{}"#, json!(properties)) } else { String::new() }
}

/// The positions that a listing covers, in the mod's order: x outermost, then y, then z.
pub(super) fn listed(call: &Call) -> Result<impl Iterator<Item = Pos>> {
    let mut area = call.query.area(None, MOST_LISTED)?;
    if let Some(build_area) = call.shared.store.read().build_area.filter(|_| call.query.flag("withinbuildarea")) {
        area = area.and_then(|area| area.intersection(build_area));
    }
    Ok(area.into_iter().flat_map(|Bounds { min, max }| {
        (min.x..=max.x)
            .flat_map(move |x| (min.y..=max.y).flat_map(move |y| (min.z..=max.z).map(move |z| Pos::new(x, y, z))))
    }))
}

pub(super) fn get(call: &Call) -> Result<Response> {
    let (with_state, with_data) = (call.query.flag("includestate"), call.query.flag("includedata"));
    let (positions, void) = (listed(call)?, BlockState::named("void_air"));
    let contents = call.shared.store.read();
    let (mut out, mut spelt) = (String::from("["), FxHashMap::default());
    for pos @ Pos { x, y, z } in positions {
        let state = if HEIGHTS.contains(&y) { contents.block(pos) } else { &void };
        let fields = spelt.entry(state).or_insert_with(|| spell(state, with_state));
        let _ = write!(out, r#"{}{{{fields},"x":{x},"y":{y},"z":{z}"#, if out.len() > 1 { "," } else { "" });
        if with_data {
            let data = contents.written().block_entities.get(&pos).map(|entity| block_entity_tag(pos, entity));
            let own = data.into_iter().flatten().filter(|(key, _)| !matches!(key.as_str(), "id" | "x" | "y" | "z"));
            let _ = write!(out, r#","data":{}"#, json!(nbt::text::print(&own.collect())));
        }
        out.push('}');
    }
    Ok(json_text(out + "]"))
}

/// A block as commands write it, `chest[facing=east]{Items:[]}`, and what follows it.
pub(super) fn parse_block(text: &str, version: Version) -> Result<(BlockState, Option<Compound>, &str)> {
    let name_end = text.find(['[', '{', ' ']).unwrap_or(text.len());
    let end =
        if text[name_end..].starts_with('[') { text.find(']').map_or(text.len(), |end| end + 1) } else { name_end };
    let state = Blocks(version).complete(&text[..end].replace(['"', '\''], "").parse()?)?;
    match text[end..].starts_with('{') {
        true => nbt::text::parse_start(&text[end..]).map(|(data, rest)| (state, Some(data), rest)),
        false => Ok((state, None, &text[end..])),
    }
}

/// The block entity that a block of this state gets.
pub(super) fn block_entity(state: &BlockState, data: Option<Compound>) -> Option<BlockEntity> {
    let mut data = data.unwrap_or_default();
    data.retain(|key, _| !matches!(key.as_str(), "id" | "x" | "y" | "z"));
    block_entity_of(state).map(|id| BlockEntity::new(id, data))
}

/// Sets one block, and tells whether anything changed.
pub(super) fn set(contents: &mut Contents, pos: Pos, id: BlockId, entity: Option<BlockEntity>) -> Result<bool> {
    check_inside(Bounds::new(pos, pos))?;
    let is_same = *contents.block(pos) == contents.written().palette()[id.index()];
    if is_same && (entity.is_none() || contents.written().block_entities.get(&pos) == entity.as_ref()) {
        return Ok(false);
    }
    contents.set_cells(&[(pos, id)])?;
    entity.map_or(Ok(()), |entity| contents.set_block_entity(pos, entity)).map(|()| true)
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Word<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Deserialize)]
struct Entry<'a> {
    #[serde(default)]
    x: Value,
    #[serde(default)]
    y: Value,
    #[serde(default)]
    z: Value,
    #[serde(borrow)]
    id: Option<Word<'a>>,
    #[serde(default, deserialize_with = "properties")]
    state: String,
    data: Option<String>,
}

/// `{"facing": "east"}` as `[facing=east]`.
fn properties<'de, D: serde::Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    let given = Option::<BTreeMap<Word<'de>, Value>>::deserialize(input)?.unwrap_or_default();
    let mut listed = String::new();
    for (Word(key), value) in &given {
        let value = value.as_str().map_or_else(|| Cow::Owned(value.to_string()), Cow::Borrowed);
        listed.extend([if listed.is_empty() { "[" } else { "," }, key, "=", &value]);
    }
    listed.extend((!listed.is_empty()).then_some(']'));
    Ok(listed)
}

pub(super) fn put(call: &Call) -> Result<Response> {
    let text = strict_json(call.text()?)?;
    if text.bytes().filter(|&byte| byte == b'{').count() as u64 > 4 * MOST_LISTED {
        return Err(Error::too_large(format!("more than the limit of {MOST_LISTED} blocks for one request")));
    }
    let (entries, origin): (Vec<Entry>, Pos) = (parse_json(&text)?, call.query.origin()?);
    let mut contents = call.shared.store.write();
    let area = contents.build_area.filter(|_| call.query.flag("withinbuildarea"));
    let mut known: FxHashMap<(&str, &str), Result<_>> = FxHashMap::default();
    let has_updates = call.query.text("customflags").is_none()
        && (call.query.text("doblockupdates").is_none() || call.query.flag("doblockupdates"));
    let (mut out, mut updated) = (String::from("["), FxHashSet::default());
    for entry in &entries {
        let mut place = || {
            let pos = block_at(position([&entry.x, &entry.y, &entry.z], origin)?);
            if area.is_some_and(|area| !area.contains(pos)) {
                return Err(Error::invalid("position is outside build area"));
            }
            let name = entry.id.as_ref().ok_or_else(|| Error::invalid("the block has no `id`"))?.0.as_ref();
            let (id, mut entity) = known
                .entry((name, &entry.state))
                .or_insert_with(|| {
                    let text = format!("{name}{}", entry.state);
                    match parse_block(&text, call.shared.store.version)? {
                        (state, data, "") => Ok((contents.intern(&state), block_entity(&state, data))),
                        (.., rest) => Err(Error::invalid(format!("unexpected `{rest}` after the block"))),
                    }
                })
                .clone()?;
            if let Some(data) = entry.data.as_deref().filter(|data| !data.is_empty()) {
                entity = block_entity(&contents.written().palette()[id.index()], Some(nbt::text::parse(data)?));
            }
            let changed = set(&mut contents, pos, id, entity)?;
            if changed && has_updates {
                updated.insert(pos);
                add_other_half(&mut contents, pos);
            }
            Ok(changed)
        };
        out.extend((out.len() > 1).then_some(','));
        match place() {
            Ok(changed) => out.push_str(if changed { r#"{"status":1}"# } else { r#"{"status":0}"# }),
            Err(error) => out.push_str(&outcome(Err(error)).to_string()),
        }
    }
    update_shapes(&mut contents, &updated);
    Ok(json_text(out + "]"))
}

/// With block updates, a door or a tall plant gets its upper half and a bed its head.
fn add_other_half(contents: &mut Contents, pos: Pos) {
    let state = contents.block(pos);
    let (at, other) = match state.facing() {
        _ if state.has("half", "lower") => (pos.up(1), state.with("half", "upper")),
        Some(facing) if state.has("part", "foot") => (pos.step(facing), state.with("part", "head")),
        _ => return,
    };
    let id = contents.intern(&other);
    // At the top of the world there is no room for it, as in the game.
    let _ = set(contents, at, id, block_entity(&other, None));
}

/// With block updates, what was placed and what is beside it join up.
fn update_shapes(contents: &mut Contents, updated: &FxHashSet<Pos>) {
    let mut boxes: FxHashMap<Pos, Bounds> = FxHashMap::default();
    for &pos in updated {
        let own = Bounds::new(pos, pos);
        boxes.entry(pos.section()).and_modify(|all| *all = all.union(own)).or_insert(own);
    }
    let is_near =
        |pos: Pos| updated.contains(&pos) || Direction::ALL.iter().any(|&side| updated.contains(&pos.step(side)));
    boxes.into_values().for_each(|bounds| contents.join_up(bounds, is_near));
}
