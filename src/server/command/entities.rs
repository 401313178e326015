//! `summon`, `kill`, `tp`, `tag` and `gamemode`.

use serde_json::json;

use super::actors::{GAME_MODES, facing, summary};
use super::reader::Reader;
use super::syntax::expected;
use super::{Actor, Done, Scene};
use crate::base::{Error, Result};
use crate::server::edit;
use crate::voxel::{Compound, Fields, Tag};

pub(super) fn spawn(id: &str, position: [f64; 3], data: Compound, scene: &mut Scene) -> Result<Actor> {
    let uuid = edit::summon(scene.contents, id, position, data)?;
    let entity = scene.contents.entity(uuid).ok_or_else(|| Error::impossible("Unable to summon entity"))?;
    Ok(Actor::of(entity, scene.shared.store.version.data_version()))
}

pub(super) fn summon(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let id = line.word();
    let position = if line.is_done() { line.source.position } else { line.position()? };
    let data = if line.is_done() { Compound::new() } else { line.compound()? };
    line.end()?;
    Ok(Done::saying(format!("Summoned new {}", spawn(id, position, data, scene)?.name)))
}

fn own(line: &Reader) -> Result<Vec<Actor>> {
    let own = line.source.actor.clone().map(|actor| vec![actor]);
    own.ok_or_else(|| Error::impossible("An entity is required to run this command here"))
}

/// Players come back to life where they were, and nothing is dropped.
pub(super) fn kill(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let actors = if line.is_done() { own(line)? } else { line.actors(scene)? };
    line.end()?;
    scene.contents.remove_entities(&actors.iter().map(|actor| actor.uuid).collect());
    let done = Done::saying(format!("Killed {}", summary(&actors, "entities")));
    Ok(if actors.len() > 1 { done.with("commands.kill.success.multiple", json!([actors.len()])) } else { done })
}

/// The place after `facing`: a position, or `entity`, a target and `eyes` or `feet`.
fn looked_at(line: &mut Reader, scene: &Scene) -> Result<[f64; 3]> {
    if !line.take("entity") {
        return line.position();
    }
    let actor = line.actor(scene)?;
    let [x, y, z] = actor.position;
    let is_at_eyes = line.optional(&["eyes", "feet"]) == Some("eyes");
    Ok([x, if is_at_eyes { y + actor.eye_height() } else { y }, z])
}

pub(super) fn teleport(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let mut ahead = Reader::new(line.rest, line.source, line.version);
    ahead.argument();
    let is_own = ahead.is_done() || (line.is_at_position() && line.rest.split_whitespace().count() == 3);
    let actors = if is_own { own(line)? } else { line.actors(scene)? };
    let (position, rotation, place) = if line.is_at_position() {
        let position @ [x, y, z] = line.position()?;
        let rotation = if line.take("facing") {
            Some(facing(position, looked_at(line, scene)?))
        } else if line.is_at_position() {
            Some(line.rotation()?)
        } else {
            None
        };
        (position, rotation, format!("{x:.6}, {y:.6}, {z:.6}"))
    } else {
        let goal = line.actor(scene)?;
        (goal.position, Some(goal.rotation), goal.name)
    };

    line.end()?;
    for actor in &actors {
        actor.teleport(position, rotation.unwrap_or(actor.rotation), scene)?;
    }
    Ok(Done::saying(format!("Teleported {} to {place}", summary(&actors, "entities"))))
}

pub(super) fn tag(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let actors = line.actors(scene)?;
    let verb = line.one_of(&["add", "remove", "list"])?;
    let name = line.word();
    if name.is_empty() != (verb == "list") || !line.is_done() {
        return Err(expected("one tag", name));
    }

    let mut all = std::collections::BTreeSet::new();
    let mut changed = 0;
    for actor in &actors {
        let mut tags = actor.tags(scene.contents)?;
        let mut own: Vec<String> = tags.items("Tags").iter().filter_map(Tag::as_str).map(str::to_owned).collect();
        all.extend(own.clone());
        let has_it = own.iter().any(|tag| tag == name);
        match verb {
            "add" if !has_it => own.push(name.to_owned()),
            "remove" if has_it => own.retain(|tag| tag != name),
            _ => continue,
        }
        tags.put("Tags", Tag::from_iter(own));
        actor.set_tags(tags, scene.contents)?;
        changed += 1;
    }

    let who = summary(&actors, "entities");
    match (verb, changed) {
        ("list", _) => Ok(Done::saying(format!("{who} has {} tags: {}", all.len(), Vec::from_iter(all).join(", ")))),
        ("add", 0) => Err(Error::impossible("Target either already has the tag or has too many tags")),
        (_, 0) => Err(Error::impossible("Target does not have this tag")),
        ("add", _) => Ok(Done::saying(format!("Added tag '{name}' to {who}"))),
        _ => Ok(Done::saying(format!("Removed tag '{name}' from {who}"))),
    }
}

/// The mode is kept in the players' tags. Visitors go on flying.
pub(super) fn game_mode(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let mode = line.one_of(&GAME_MODES)?;
    let players = line.players_or_own(scene)?;
    line.end()?;
    for player in &players {
        let mut tags = player.tags(scene.contents)?;
        tags.put("playerGameType", GAME_MODES.iter().take_while(|other| **other != mode).count() as i32);
        player.set_tags(tags, scene.contents)?;
    }
    Ok(Done::saying(format!("Set the game mode of {} to {mode}", summary(&players, "players"))))
}
