//! `/blocks`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use axum::response::Response;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::listing::status;
use super::query::flattened;
use super::{Call, Listing, body, cells};
use crate::base::{Error, Result};
use crate::format::anvil::HEIGHTS;
use crate::format::{contents::block_entity_tag, nbt};
use crate::server::edit::{Updates, block_entity, parse_block, set};
use crate::voxel::positions::block_at;
use crate::voxel::{BlockEntity, BlockState, Pos};

/// Blocks that were written differently are remembered up to this many, so that each is parsed once.
const MOST_REMEMBERED: usize = 1 << 14;

/// A state's `id` and `state` as JSON fields.
fn spell(state: &BlockState, with_state: bool) -> String {
    let id = json!(state.name());
    if !with_state {
        return format!(r#""id":{id}"#);
    }
    let properties: BTreeMap<_, _> = state.properties().collect();
    format!(r#""id":{id},"state":{}"#, json!(properties))
}

/// A block entity's own tags as a JSON field.
fn spell_data(pos: Pos, entity: &BlockEntity) -> String {
    let mut data = block_entity_tag(pos, entity);
    data.retain(|key, _| !matches!(key.as_str(), "id" | "x" | "y" | "z"));
    format!(r#","data":{}"#, json!(nbt::text::print(&data)))
}

pub(super) fn get(call: &Call) -> Result<Response> {
    let with_state = call.query.flag("includestate");
    let with_data = call.query.flag("includedata");
    let no_data = if with_data { r#","data":"{}""# } else { "" };
    let area = cells::area(call)?;
    let void = BlockState::named("void_air");

    let contents = call.shared.store.read();

    let mut known = FxHashMap::default();
    Ok(cells::list(area, |pos, kinds| {
        let state = if HEIGHTS.contains(&pos.y) { contents.block(pos) } else { &void };
        if with_data && let Some(entity) = contents.written().block_entity(pos) {
            return kinds.add(spell(state, with_state) + &spell_data(pos, entity));
        }
        *known.entry(state).or_insert_with(|| kinds.add(spell(state, with_state) + no_data))
    }))
}

#[derive(Deserialize)]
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
    #[serde(borrow)]
    state: Option<&'a RawValue>,
    #[serde(borrow)]
    data: Option<Word<'a>>,
}

/// `{"facing": "east"}` or `"[facing=east]"`, as `[facing=east]`.
fn properties(state: Option<&RawValue>) -> Result<String> {
    let pair =
        |(key, value): (String, Value)| format!("{key}={}", value.as_str().map_or(value.to_string(), str::to_owned));
    Ok(match state.map(body::parse).transpose()? {
        Some(Value::String(listed)) => listed,
        Some(Value::Object(given)) if !given.is_empty() => {
            format!("[{}]", given.into_iter().map(pair).collect::<Vec<_>>().join(","))
        }
        _ => String::new(),
    })
}

pub(super) fn put(call: &Call) -> Result<Response> {
    let mut rewritten = String::new();
    let entries = body::entries(call.text()?, &mut rewritten)?;
    let origin = call.query.origin()?;

    let mut contents = call.shared.store.write();
    let area = call.confinement(&contents).map(flattened);
    let mut known: FxHashMap<(Cow<str>, Option<&str>), Result<_>> = FxHashMap::default();
    let has_updates = call.query.has_updates();

    let mut listing = Listing::default();
    let mut updates = Updates::default();
    for entry in entries {
        if known.len() > MOST_REMEMBERED {
            known.clear();
        }
        let mut place = || {
            let entry: Entry = body::parse(entry)?;
            let pos = block_at(body::position([&entry.x, &entry.y, &entry.z], origin, false)?);
            if area.is_some_and(|area| !area.contains(Pos { y: 0, ..pos })) {
                return Err(Error::invalid("position is outside build area"));
            }
            let Word(name) = entry.id.ok_or_else(|| Error::invalid("the block has no `id`"))?;
            let (id, mut entity) = known
                .entry((name, entry.state.map(RawValue::get)))
                .or_insert_with_key(|(name, _)| {
                    let text = format!("{name}{}", properties(entry.state)?);
                    match parse_block(text.trim(), call.shared.store.version)? {
                        (state, data, "") => Ok((contents.intern(&state), block_entity(&contents, &state, data))),
                        (.., rest) => Err(Error::invalid(format!("unexpected `{rest}` after the block"))),
                    }
                })
                .clone()?;
            if let Some(Word(data)) = entry.data.filter(|data| !data.0.is_empty()) {
                entity =
                    block_entity(&contents, &contents.written().palette()[id.index()], Some(nbt::text::parse(&data)?));
            }
            if !has_updates {
                return set(&mut contents, pos, id, entity).map(status);
            }
            let changed = updates.set(&mut contents, pos, id, entity)?;
            if changed {
                updates.add_other_half(&mut contents, pos);
            }
            Ok(status(changed))
        };
        listing.add(place());
    }

    updates.send(&mut contents);
    Ok(listing.into_response())
}
