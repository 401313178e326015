//! Reading, adding and removing entities. The game finds an entity only while its chunk is loaded.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde_json::{Value, json};
use uuid::Uuid;

use super::Client;
use super::http::parse;
use crate::base::{Progress, Result, Silent};
use crate::format::anvil::{self, ChunkKey, ROAMING};
use crate::format::{Losses, contents, nbt};
use crate::game::translate::short;
use crate::voxel::{Bounds, Compound, Entity, Pos, uuids_of, with_uuids};
use crate::world::{Reach, Search};

const BATCH: usize = 200;
const DUPLICATE: &str = "Entity with this UUID already exists";
/// Chunks are loaded a square of this many blocks a side at a time, so that the server is not swamped.
const TILE: i32 = 128;

fn tile_of(x: i32, z: i32) -> (i32, i32) {
    (x.div_euclid(TILE), z.div_euclid(TILE))
}

fn listed(uuids: impl IntoIterator<Item = Uuid>) -> String {
    uuids.into_iter().map(|uuid| uuid.to_string()).collect::<Value>().to_string()
}

/// Adds the entities that `all` does not have yet. One may be seen twice, since it walks.
fn merge(all: &mut Vec<Entity>, more: Vec<Entity>) {
    let known = uuids_of(all);
    all.extend(more.into_iter().filter(|entity| !entity.is_among(&known)));
}

impl Client {
    /// The entities in the loaded chunks of a box.
    pub(super) fn read_entities(&self, bounds: Bounds, progress: &dyn Progress) -> Result<Vec<Entity>> {
        #[derive(Deserialize)]
        struct Listed {
            data: String,
        }
        let Pos { x, y, z } = bounds.min;
        let size = bounds.size();
        let line =
            format!("GET /entities?x={x}&y={y}&z={z}&dx={}&dy={}&dz={}&includeData=true", size.x, size.y, size.z);
        let listed: Vec<Listed> = parse(&self.caller.watched(progress, || self.http.request(&line, "", progress))?)?;
        let tags = listed.iter().map(|entry| nbt::text::parse(&entry.data)).collect::<Result<Vec<Compound>>>()?;

        let mut entities: Vec<_> =
            tags.into_iter().filter_map(|tag| contents::entity_of(tag, Pos::default())).collect();
        entities.retain(|entity| bounds.contains(entity.block()) && short(&entity.id) != "player");
        // A rider is listed by itself, too.
        contents::remove_doubles(&mut entities);
        Ok(entities)
    }

    /// The entities in a box, for which its chunks are loaded. Those that cannot be are listed.
    pub(super) fn read_all_entities(
        &self,
        bounds: Bounds,
        losses: &mut Losses,
        progress: &dyn Progress,
    ) -> Result<Vec<Entity>> {
        let mut tiles: BTreeMap<_, Vec<ChunkKey>> = BTreeMap::new();
        for (x, z) in self.unloaded(anvil::chunks_of(bounds).collect(), progress)? {
            tiles.entry(tile_of(x * 16, z * 16)).or_default().push((x, z));
        }

        let mut all = self.read_entities(bounds, progress)?;
        for chunks in tiles.into_values() {
            let columns = chunks.iter().map(|&key| anvil::column(key, bounds.min.y..=bounds.max.y));
            let Some(part) = columns.reduce(Bounds::union).and_then(|tile| tile.intersection(bounds)) else { continue };

            let (entities, unloaded) = self.with_loaded(chunks, progress, || self.read_entities(part, progress))?;
            merge(&mut all, entities);
            losses.dropped("any entities in chunks that the server would not load", unloaded.len() as u64);
        }
        Ok(all)
    }

    /// The loaded entities within roaming distance of these that have one of their UUIDs.
    fn read_twins(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        let feet = entities.iter().map(|entity| Bounds::new(entity.block(), entity.block()));
        let Some(all) = feet.reduce(Bounds::union) else { return Ok(Vec::new()) };

        let any_height = self.heights.end() - self.heights.start();
        let near = self.read_entities(all.grown(Pos::new(ROAMING, any_height, ROAMING)), progress)?;
        Ok(with_uuids(near, &uuids_of(entities)))
    }

    pub(super) fn search(&self, entities: &[Entity], reach: Reach, progress: &dyn Progress) -> Result<Search> {
        let mut found = Vec::new();
        let mut look = |wanted: &[Entity]| {
            merge(&mut found, self.read_twins(wanted, progress)?);
            let seen = uuids_of(&found);
            let is_missing = |entity: &&Entity| entity.uuid().is_some_and(|uuid| !seen.contains(&uuid));
            Ok(wanted.iter().filter(is_missing).cloned().collect())
        };

        let singles: Vec<Entity> = entities.iter().flat_map(Entity::dismounted).collect();
        let missing = look(&singles)?;
        let unreached = match reach {
            Reach::LoadedChunks => missing,
            Reach::AllChunks => self.retry_loaded(missing, progress, look)?,
        };
        Ok(Search { found, unreached })
    }

    /// Adds entities in place of any with their UUIDs.
    pub(super) fn put_entities(&self, entities: &[Entity], refused: &mut Losses) -> Result<()> {
        let entry = |Entity { id, position: [x, y, z], data }: &Entity| json!({ "id": id, "x": x, "y": y, "z": z, "data": nbt::text::print(data) });
        for entities in entities.chunks(BATCH) {
            let body = entities.iter().map(entry).collect::<Value>().to_string();
            let outcomes = self.caller.once(|| {
                self.http.request("DELETE /entities", &listed(uuids_of(entities)), &Silent)?;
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

    /// Removes entities, and gives those that may still be there.
    pub(super) fn delete_entities(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        let missing = self.delete(entities, progress)?;

        // The server may find one and yet not remove it.
        let mut stubborn = Vec::new();
        let mut unreached = self.retry_loaded(missing, progress, |entities| {
            let missing = self.delete(entities, progress)?;
            let present = uuids_of(&self.read_twins(&missing, progress)?);
            let (kept, absent) = missing.into_iter().partition(|entity| entity.is_among(&present));
            merge(&mut stubborn, kept);
            Ok(absent)
        })?;
        unreached.append(&mut stubborn);
        Ok(unreached)
    }

    /// Gives those that the server did not remove.
    fn delete(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        let mut missing = Vec::new();
        for entities in entities.chunks(BATCH) {
            let body = listed(entities.iter().map(|entity| entity.uuid().unwrap_or_default()));
            let call = || self.http.outcomes("DELETE /entities", &body, entities.len(), progress);
            for (entity, outcome) in entities.iter().zip(self.caller.watched(progress, call)?) {
                if !outcome.is_done() {
                    missing.push(entity.clone());
                }
            }
        }
        Ok(missing)
    }

    /// Repeats an `attempt` on entities that were not found, with their own chunks loaded and then those around.
    /// An attempt gives those that it missed. This gives those that may be in chunks which would not load.
    fn retry_loaded(
        &self,
        missing: Vec<Entity>,
        progress: &dyn Progress,
        mut attempt: impl FnMut(&[Entity]) -> Result<Vec<Entity>>,
    ) -> Result<Vec<Entity>> {
        let mut tiles: BTreeMap<_, Vec<Entity>> = BTreeMap::new();
        for entity in missing {
            tiles.entry(tile_of(entity.block().x, entity.block().z)).or_default().push(entity);
        }

        let mut unreached = Vec::new();
        for mut missing in tiles.into_values() {
            let mut unloaded = Vec::new();
            for reach in [0, ROAMING] {
                if !missing.is_empty() {
                    let chunks = anvil::chunks_around(&missing, reach).into_iter().collect();
                    (missing, unloaded) = self.with_loaded(chunks, progress, || attempt(&missing))?;
                }
            }

            let unloaded = BTreeSet::from_iter(unloaded);
            missing
                .retain(|entity| !anvil::chunks_around(std::slice::from_ref(entity), ROAMING).is_disjoint(&unloaded));
            unreached.append(&mut missing);
        }
        Ok(unreached)
    }
}
