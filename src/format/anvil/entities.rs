//! Finding, adding and removing the entities of a save, by their UUIDs.

use std::collections::BTreeSet;

use uuid::Uuid;

use super::create::{by_chunk, entity_chunk};
use super::{ROAMING, Save, chunk, chunks_around, region};
use crate::base::Result;
use crate::format::contents;
use crate::game::Version;
use crate::game::translate::{Carrier, Losses};
use crate::voxel::{Compound, Entity, Fields, Pos, Tag, uuid_in, uuids_of, with_uuids};

impl Save {
    /// Fails unless these entities can be added or removed, wherever they may have walked.
    pub(super) fn check_entities(&self, entities: &[Entity]) -> Result<()> {
        for (key, chunks) in region::by_region(chunks_around(entities, ROAMING)) {
            let region = self.region("entities", key)?;
            region.check_saving(&chunks)?;
            for key in chunks {
                if let Some(chunk) = region.chunk(key)? {
                    self.check_known(chunk::data_version(&chunk))?;
                }
            }
        }
        Ok(())
    }

    /// What the chunks around these entities hold under their UUIDs, or their riders'.
    pub(crate) fn find_entities(&self, entities: &[Entity]) -> Result<Vec<Entity>> {
        let uuids = uuids_of(entities);

        let mut found = Vec::new();
        for (key, chunks) in region::by_region(chunks_around(entities, ROAMING)) {
            let region = self.region("entities", key)?;
            for key in chunks {
                let Some(chunk) = region.chunk(key)? else { continue };
                let all = chunk::entities(&chunk).filter_map(|tag| contents::entity_of(tag.clone(), Pos::default()));
                let mut own = with_uuids(all.collect(), &uuids);

                let from = Version::following(chunk::data_version(&chunk)).data_version();
                Carrier { from, to: self.version().data_version(), losses: &mut Losses::default() }.entities(&mut own);
                found.append(&mut own);
            }
        }
        Ok(found)
    }

    /// Takes these entities and their riders out of the chunks around them, by UUID, and then adds them if `add`.
    pub(crate) fn replace_entities(&mut self, entities: &[Entity], add: bool, losses: &mut Losses) -> Result<()> {
        self.lock()?;
        let uuids = uuids_of(entities);
        let added = if add { by_chunk(entities.iter()) } else { Default::default() };

        for (key, chunks) in region::by_region(chunks_around(entities, ROAMING)) {
            let mut region = self.region("entities", key)?;
            for key in chunks {
                let mut chunk = region.chunk(key)?.unwrap_or_else(|| entity_chunk(key, self.data_version, Vec::new()));
                let mut listed = without(chunk.children("Entities").cloned().collect(), &uuids);

                let mut new: Vec<Entity> = added.get(&key).into_iter().flatten().copied().cloned().collect();
                let to = Version::following(chunk::data_version(&chunk)).data_version();
                Carrier { from: self.version().data_version(), to, losses }.entities(&mut new);
                listed.extend(new.iter().map(|entity| contents::entity_tag(entity, Pos::default())));

                if !listed.iter().eq(chunk.children("Entities")) {
                    chunk.put("Entities", Tag::from_iter(listed));
                    region.put(key, region::compress(&chunk)?);
                }
            }
            region.save()?;
        }
        Ok(())
    }
}

/// The entities that do not have one of these UUIDs. Whoever rode one that goes is left standing.
fn without(entities: Vec<Compound>, uuids: &BTreeSet<Uuid>) -> Vec<Compound> {
    let mut kept = Vec::new();
    for mut entity in entities {
        let riders = entity.take_children("Passengers").map(|riders| without(riders, uuids));
        if uuid_in(&entity).is_some_and(|uuid| uuids.contains(&uuid)) {
            kept.extend(riders.into_iter().flatten());
        } else {
            entity.put_some("Passengers", riders.map(Tag::from_iter));
            kept.push(entity);
        }
    }
    kept
}
