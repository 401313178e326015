//! Adding, finding and removing entities, each by its UUID.

use std::time::{Duration, Instant};

use super::Client;
use crate::base::{Progress, Result, Silent};
use crate::format::anvil::ROAMING;
use crate::format::{Losses, contents};
use crate::game::translate::short;
use crate::voxel::{Bounds, Entity, Fields, Pos};

/// A mob takes a second to die, and keeps its UUID until then.
const DYING_TIME: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(100);
/// What an entity drops down here is lost in the void.
const BELOW_THE_WORLD: i32 = -2200;

fn own_block(entity: &Entity) -> Bounds {
    Bounds::new(entity.block(), entity.block())
}

fn surroundings(entity: &Entity) -> Bounds {
    own_block(entity).grown(Pos::new(ROAMING, 0, ROAMING))
}

impl Client {
    pub(super) fn put_entities(&self, entities: &[Entity], refused: &mut Losses) -> Result<()> {
        self.visit(entities, own_block, &Silent, |entities| {
            self.kill(&entities.iter().flat_map(Entity::dismounted).collect::<Vec<_>>())?;

            for entity in entities {
                let refusal = self.send(self.dialect().entity(entity, &mut Losses::default()))?;
                // A duplicate is this very entity, from a call whose reply was lost.
                if let Some(reason) = refusal.filter(|reason| !reason.contains("duplicate")) {
                    refused.dropped(format!("entity {}: {reason}", short(&entity.id)), 1);
                }
            }
            Ok(())
        })
    }

    /// Those of these entities and their riders that are there, as they are now.
    pub(super) fn search(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        let singles: Vec<Entity> = entities.iter().flat_map(Entity::dismounted).collect();
        let mut found = Vec::new();
        self.visit(&singles, surroundings, progress, |singles| {
            for entity in singles {
                found.extend(self.look_up(entity)?);
            }
            Ok(())
        })?;
        contents::remove_doubles(&mut found);
        Ok(found)
    }

    fn look_up(&self, entity: &Entity) -> Result<Option<Entity>> {
        let Some(uuid) = entity.uuid() else { return Ok(None) };
        let reply = self.run(&format!("data get entity {uuid}"))?;
        let Some((_, printed)) = reply.split_once("has the following entity data: ") else { return Ok(None) };

        // The game shortens very long lists. Then all that is known is that the entity is there.
        let Ok((mut tags, _)) = crate::format::nbt::text::parse_start(printed) else { return Ok(Some(entity.clone())) };
        tags.put("id", entity.id.as_str());
        Ok(contents::entity_of(tags, Pos::default()))
    }

    /// Gives those that may still be there.
    pub(super) fn delete_entities(&self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        let mut left = Vec::new();
        self.visit(entities, surroundings, progress, |entities| {
            left.extend(self.kill(entities)?);
            Ok(())
        })?;
        Ok(left)
    }

    /// Removes those that are loaded, so that they leave nothing behind. Gives those that would not go.
    fn kill(&self, entities: &[Entity]) -> Result<Vec<Entity>> {
        let mut dying = Vec::new();
        for entity in entities {
            let Some(uuid) = entity.uuid() else { continue };
            if self.passes(&format!("entity {uuid}"))? {
                self.run(&format!("execute as {uuid} at @s run tp @s ~ {BELOW_THE_WORLD} ~"))?;
                // A plugin may have taken the plain command for its own.
                self.run(&format!("execute as {uuid} run kill @s"))?;
                dying.push((uuid, entity));
            }
        }

        let start = Instant::now();
        let mut left = Vec::new();
        for (uuid, entity) in dying {
            while self.passes(&format!("entity {uuid}"))? {
                if start.elapsed() > DYING_TIME {
                    left.push(entity.clone());
                    break;
                }
                std::thread::sleep(POLL);
            }
        }
        Ok(left)
    }
}
