//! `/entities` and `/players`.

use std::collections::BTreeSet;

use axum::response::Response;
use rustc_hash::FxHashMap;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use uuid::Uuid;

use super::listing::status;
use super::{Call, Listing, body};
use crate::base::{Error, Result};
use crate::format::contents::entity_tag;
use crate::format::nbt::text;
use crate::server::command::{Actor, Selector, Source};
use crate::server::edit::{merge, summon};
use crate::server::store::{Contents, MOST_ENTITIES};
use crate::voxel::{Compound, Entity, Pos};

/// As parsed tags, an entry takes a hundred times its size.
const MOST_ENTRY_BYTES: usize = 8 << 20;

fn entries<'a>(call: &'a Call, rewritten: &'a mut String) -> Result<Vec<&'a RawValue>> {
    let entries = body::entries(call.text()?, rewritten)?;
    if entries.len() > MOST_ENTITIES || entries.iter().any(|entry| entry.get().len() > MOST_ENTRY_BYTES) {
        let message = format!("at most {MOST_ENTITIES} entities of {} MiB in one request", MOST_ENTRY_BYTES >> 20);
        return Err(Error::too_large(message));
    }
    Ok(entries)
}

/// Answers each entry of the body's list.
fn each(call: &Call, act: impl Fn(&mut Contents, &Value) -> Result<String>) -> Result<Response> {
    let mut rewritten = String::new();
    let mut listing = Listing::default();
    for entry in entries(call, &mut rewritten)? {
        listing.add(body::parse(entry).and_then(|entry| act(&mut call.shared.store.write(), &entry)));
    }
    Ok(listing.into_response())
}

fn data_of(entry: &Value) -> Result<Compound> {
    match entry["data"].as_str() {
        Some(data) if !data.trim().is_empty() => text::parse(data),
        _ => Ok(Compound::new()),
    }
}

fn uuid_of(value: &Value) -> Result<Uuid> {
    value.as_str().and_then(|text| text.parse().ok()).ok_or_else(|| Error::invalid("Invalid UUID"))
}

fn not_found(uuid: Uuid) -> Error {
    Error::invalid(format!("no entity has the UUID {uuid}"))
}

fn selector(text: &str, kind: &str) -> Result<Selector> {
    Selector::parse(text.trim()).map_err(|error| error.within(format!("Malformed {kind} target selector")))
}

pub(super) fn get(call: &Call) -> Result<Response> {
    let origin = call.query.origin()?;
    let selector = match call.query.text("selector") {
        Some(text) => selector(text, "entity")?,
        None => Selector::of_box(origin, call.query.triple(["dx", "dy", "dz"], Pos::new(1, 1, 1))?),
    };

    let contents = call.shared.store.read();
    let mut listing = Listing::default();
    let all: FxHashMap<Uuid, &Entity> =
        contents.written().entities.iter().filter_map(|it| Some((it.uuid()?, it))).collect();
    for actor in selector.find(&Source::at(origin), &call.shared, &contents) {
        let Some(entity) = all.get(&actor.uuid) else { continue };
        let mut entry = json!({ "uuid": actor.uuid.to_string() });
        if call.query.flag("includedata") {
            entry["data"] = text::print(&entity_tag(entity, Pos::default())).into();
        }
        listing.add(Ok(entry.to_string()));
    }
    Ok(listing.into_response())
}

pub(super) fn put(call: &Call) -> Result<Response> {
    let origin = call.query.origin()?;
    each(call, |contents, entry| {
        let id = entry["id"].as_str().ok_or_else(|| Error::invalid("the entity has no `id`"))?;
        let position = body::position([&entry["x"], &entry["y"], &entry["z"]], origin, true)?;
        let uuid = summon(contents, id, position, data_of(entry)?)?.to_string();
        Ok(json!({ "status": 1, "message": uuid, "uuid": uuid }).to_string())
    })
}

pub(super) fn patch(call: &Call) -> Result<Response> {
    each(call, |contents, entry| {
        let uuid = uuid_of(&entry["uuid"])?;
        let entity = contents.entity(uuid).ok_or_else(|| not_found(uuid))?;
        let actor = Actor::of(entity, contents.written().data_version);
        let old = entity_tag(entity, Pos::default());
        let mut new = old.clone();
        merge(&mut new, &data_of(entry)?);
        let is_changed = new != old;
        actor.set_tags(new, contents)?;
        Ok(status(is_changed).into())
    })
}

pub(super) fn delete(call: &Call) -> Result<Response> {
    let mut rewritten = String::new();
    let mut listing = Listing::default();
    let uuids: Vec<Result<Uuid>> =
        entries(call, &mut rewritten)?.into_iter().map(|it| uuid_of(&body::parse(it)?)).collect();
    let removed = call.shared.store.write().remove_entities(&uuids.iter().flatten().copied().collect());
    let mut removed: BTreeSet<Uuid> = removed.iter().filter_map(Entity::uuid).collect();
    for uuid in uuids {
        listing.add(uuid.and_then(|uuid| if removed.remove(&uuid) { Ok(status(true)) } else { Err(not_found(uuid)) }));
    }
    Ok(listing.into_response())
}

pub(super) fn players(call: &Call) -> Result<Response> {
    let selector = selector(call.query.text("selector").unwrap_or("@a"), "player")?;
    let contents = call.shared.store.read();
    let mut listing = Listing::default();
    for player in selector.find(&Source::default(), &call.shared, &contents).into_iter().filter(Actor::is_player) {
        let mut entry = json!({ "name": player.name, "uuid": player.uuid.to_string() });
        if call.query.flag("includedata") {
            entry["data"] = text::print(&player.tags(&contents)?).into();
        }
        listing.add(Ok(entry.to_string()));
    }
    Ok(listing.into_response())
}
