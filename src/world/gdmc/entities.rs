//! Reading, adding and removing entities. The game finds an entity only while its chunk is loaded.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};

use super::Client;
use super::http::{Outcome, parse};
use crate::base::{ErrorKind, Progress, Result, Silent};
use crate::format::anvil::{self, ChunkKey};
use crate::format::{Losses, contents, nbt};
use crate::game::translate::short;
use crate::voxel::{Bounds, Compound, Entity, Pos};
use crate::world::undo::Leftovers;

const BATCH: usize = 200;
/// Chunks load in the background. The wait ends when nothing has changed for this long.
const LOADING: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(250);
const DUPLICATE: &str = "Entity with this UUID already exists";

fn uuids(entities: &[Entity]) -> String {
    entities.iter().map(|entity| entity.uuid().unwrap_or_default().to_string()).collect::<Value>().to_string()
}

impl Client {
    pub(super) fn read_entities(&self, bounds: Bounds, progress: &dyn Progress) -> Result<Vec<Entity>> {
        #[derive(Deserialize)]
        struct Listed {
            data: String,
        }
        let (Pos { x, y, z }, size) = (bounds.min, bounds.size());
        let line =
            format!("GET /entities?x={x}&y={y}&z={z}&dx={}&dy={}&dz={}&includeData=true", size.x, size.y, size.z);
        let listed: Vec<Listed> = parse(&self.caller.watched(progress, || self.http.request(&line, "", progress))?)?;
        let tags = listed.iter().map(|entry| nbt::text::parse(&entry.data)).collect::<Result<Vec<Compound>>>()?;
        let entities = tags.into_iter().filter_map(|tag| contents::entity_of(tag, Pos::default()));
        Ok(entities.filter(|entity| bounds.contains(entity.block()) && short(&entity.id) != "player").collect())
    }

    /// Adds entities in place of any with their UUIDs.
    pub(super) fn put_entities(&self, entities: &[Entity], refused: &mut Losses) -> Result<()> {
        let entry = |Entity { id, position: [x, y, z], data }: &Entity| json!({ "id": id, "x": x, "y": y, "z": z, "data": nbt::text::print(data) });
        for entities in entities.chunks(BATCH) {
            let body = entities.iter().map(entry).collect::<Value>().to_string();
            let outcomes = self.caller.once(|| {
                self.http.request("DELETE /entities", &uuids(entities), &Silent)?;
                self.http.outcomes("PUT /entities", &body, entities.len(), &Silent)
            })?;
            for (entity, outcome) in entities.iter().zip(&outcomes) {
                // A duplicate is this very entity, from an interrupted run.
                if let Some(reason) = outcome.failure().filter(|reason| *reason != DUPLICATE) {
                    refused.dropped(format!("entity {}: {reason}", short(&entity.id)), 1);
                }
            }
        }
        Ok(())
    }

    /// Removes entities, and loads the chunks around those that the server does not find.
    pub(super) fn delete_entities(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Leftovers> {
        let missing = self.delete(entities, progress)?;
        let around = |entity: &Entity| anvil::chunks_of(anvil::roaming_area(entity));
        let chunks: Vec<ChunkKey> = missing.iter().flat_map(around).collect::<BTreeSet<_>>().into_iter().collect();
        // This fails for a chunk that the user keeps loaded, which must stay so.
        let added = self.for_chunks(&chunks, |x, z| format!("forceload add {x} {z}"), progress)?;
        let forced: Vec<ChunkKey> = added.iter().filter(|(_, it)| it.is_done()).map(|(key, _)| *key).collect();
        let leftovers = self.delete_once_loaded(missing, chunks, !forced.is_empty(), progress);
        let released = self.for_chunks(&forced, |x, z| format!("forceload remove {x} {z}"), &Silent);
        leftovers.and_then(|leftovers| released.map(|_| leftovers))
    }

    fn delete_once_loaded(
        &self,
        mut missing: Vec<Entity>,
        mut unloaded: Vec<ChunkKey>,
        is_loading: bool,
        progress: &dyn Progress,
    ) -> Result<Leftovers> {
        let mut last_change = Instant::now();
        while !missing.is_empty() {
            let before = (missing.len(), unloaded.len());
            for (key, test) in self.for_chunks(&unloaded, |x, z| format!("execute if loaded {x} 0 {z}"), progress)? {
                if test.is_done() && test.message.is_some_and(|message| message.starts_with("Test passed")) {
                    unloaded.retain(|other| *other != key);
                }
            }
            missing = self.delete(&missing, progress)?;
            if before != (missing.len(), unloaded.len()) {
                last_change = Instant::now();
            }
            if unloaded.is_empty() || !is_loading || last_change.elapsed() > LOADING {
                break;
            }
            std::thread::sleep(POLL);
        }
        let mut leftovers = Leftovers::default();
        for entity in missing {
            let near = anvil::roaming_area(&entity);
            let may_be_there = anvil::chunks_of(near).any(|key| unloaded.contains(&key))
                || self.read_entities(near, progress)?.iter().any(|other| other.uuid() == entity.uuid());
            if may_be_there { &mut leftovers.unreached } else { &mut leftovers.gone }.push(entity);
        }
        Ok(leftovers)
    }

    /// Gives those that the server did not remove.
    fn delete(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        let mut missing = Vec::new();
        for entities in entities.chunks(BATCH) {
            let call = || self.http.outcomes("DELETE /entities", &uuids(entities), entities.len(), progress);
            let outcomes = self.caller.watched(progress, call)?;
            missing.extend(entities.iter().zip(outcomes).filter(|(_, it)| !it.is_done()).map(|(it, _)| it.clone()));
        }
        Ok(missing)
    }

    /// Runs a command for each chunk's corner. A server that takes no commands gives no outcomes.
    fn for_chunks(
        &self,
        chunks: &[ChunkKey],
        command: impl Fn(i32, i32) -> String,
        progress: &dyn Progress,
    ) -> Result<Vec<(ChunkKey, Outcome)>> {
        let mut all = Vec::new();
        for chunks in chunks.chunks(BATCH) {
            let lines: Vec<String> = chunks.iter().map(|(x, z)| command(x * 16, z * 16)).collect();
            let call = || self.http.outcomes("POST /command", &lines.join("\n"), lines.len(), progress);
            match self.caller.once(call) {
                Ok(outcomes) => all.extend(chunks.iter().copied().zip(outcomes)),
                Err(error) if matches!(error.kind(), ErrorKind::Refused | ErrorKind::Invalid) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(all)
    }
}
