//! `/entities` and `/players`.

use std::collections::BTreeSet;

use axum::Json;
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};
use uuid::Uuid;

use super::query::{parse_json, position, strict_json};
use super::{Call, outcome};
use crate::base::{Error, Result};
use crate::format::contents::{entity_of, entity_tag};
use crate::format::nbt::text;
use crate::game::translate::{full, is_entity, short};
use crate::server::store::Contents;
use crate::voxel::{Compound, Entity, Pos, Tag, compound};

const MOST_BODY_BYTES: usize = 8 << 20;
const MOST_AT_ONCE: usize = 5000;

/// Answers each entry of the body's list.
fn each(call: &Call, mut act: impl FnMut(&mut Contents, &Value) -> Result<Value>) -> Result<Response> {
    let too_many = || {
        Error::too_large(format!("at most {MOST_AT_ONCE} entities and {} MiB in one request", MOST_BODY_BYTES >> 20))
    };
    if call.body.len() > MOST_BODY_BYTES {
        return Err(too_many());
    }
    let entries: Vec<Value> = parse_json(&strict_json(call.text()?)?)?;
    if entries.len() > MOST_AT_ONCE {
        return Err(too_many());
    }
    let mut contents = call.shared.store.write();
    Ok(Json(entries.iter().map(|entry| outcome(act(&mut contents, entry))).collect::<Value>()).into_response())
}

fn data_of(entry: &Value) -> Result<Compound> {
    entry["data"].as_str().map_or(Ok(Compound::new()), text::parse)
}

fn take(contents: &mut Contents, uuid: &Value) -> Result<Entity> {
    let uuid: Uuid = uuid.as_str().and_then(|text| text.parse().ok()).ok_or_else(|| Error::invalid("not a UUID"))?;
    contents
        .remove_entities(&BTreeSet::from([uuid]))
        .pop()
        .ok_or_else(|| Error::invalid(format!("no entity has the UUID {uuid}")))
}

pub(super) fn summon(contents: &mut Contents, id: &str, position: [f64; 3], mut data: Compound) -> Result<Uuid> {
    if !is_entity(id) || short(id) == "player" {
        return Err(Error::invalid(format!("Can't find element '{}' of type 'minecraft:entity_type'", full(id))));
    }
    data.retain(|key, _| key != "id" && key != "Pos");
    contents.add_entity(Entity::new(full(id), position, data))
}

/// Of the game's selectors, only `@e` and `@e[type=…]` are known.
fn wanted_type(call: &Call) -> Result<Option<&str>> {
    match call.query.text("selector") {
        None | Some("@e") => Ok(None),
        Some(selector) => match selector.strip_prefix("@e[type=").and_then(|rest| rest.strip_suffix(']')) {
            Some(kind) if is_entity(kind) => Ok(Some(short(kind))),
            _ => Err(Error::invalid("this server knows only the selectors @e and @e[type=NAME]")),
        },
    }
}

pub(super) fn get(call: &Call) -> Result<Response> {
    let (area, kind) = (call.query.area(None, u64::MAX)?, wanted_type(call)?);
    let is_everywhere = call.query.text("selector").is_some() && call.query.text("dx").is_none();
    let contents = call.shared.store.read();
    let inside = contents
        .written()
        .entities
        .iter()
        .filter(|entity| is_everywhere || area.is_some_and(|area| area.contains(entity.block())));
    let listed = inside.filter(|entity| kind.is_none_or(|kind| kind == short(&entity.id))).map(|entity| {
        let mut entry = json!({ "uuid": entity.uuid().map(|uuid| uuid.to_string()) });
        if call.query.flag("includedata") {
            entry["data"] = text::print(&entity_tag(entity, Pos::default())).into();
        }
        entry
    });
    Ok(Json(listed.collect::<Value>()).into_response())
}

pub(super) fn put(call: &Call) -> Result<Response> {
    let origin = call.query.origin()?;
    each(call, |contents, entry| {
        let id = entry["id"].as_str().ok_or_else(|| Error::invalid("the entity has no `id`"))?;
        let uuid = summon(contents, id, position([&entry["x"], &entry["y"], &entry["z"]], origin)?, data_of(entry)?)?;
        Ok(json!({ "status": 1, "uuid": uuid.to_string() }))
    })
}

pub(super) fn patch(call: &Call) -> Result<Response> {
    each(call, |contents, entry| {
        let mut changes = data_of(entry)?;
        changes.retain(|key, _| key != "id" && key != "UUID");
        let old = take(contents, &entry["uuid"])?;
        let mut tags = entity_tag(&old, Pos::default());
        tags.append(&mut changes);
        let added = entity_of(tags, Pos::default())
            .ok_or_else(|| Error::invalid("`Pos` is not a position"))
            .and_then(|new| contents.add_entity(new));
        added.map(|_| json!({ "status": 1 })).or_else(|error| contents.add_entity(old).and(Err(error)))
    })
}

pub(super) fn delete(call: &Call) -> Result<Response> {
    each(call, |contents, uuid| take(contents, uuid).map(|_| json!({ "status": 1 })))
}

pub(super) fn players(call: &Call) -> Result<Response> {
    let listed = call.shared.players.list().into_iter().map(|player| {
        let mut entry = json!({ "name": player.name, "uuid": player.uuid.to_string() });
        if call.query.flag("includedata") {
            let data = compound! {
                "Pos" => Tag::from_iter(player.position), "Rotation" => Tag::from_iter(player.rotation), "Dimension" => "minecraft:overworld",
            };
            entry["data"] = text::print(&data).into();
        }
        entry
    });
    Ok(Json(listed.collect::<Value>()).into_response())
}
