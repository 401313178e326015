//! Villagers, animals, and the goods in chests.

use rand::Rng;
use rand::seq::index;

use super::catalogue::Trade;
use super::text::compound;
use crate::base::seed::Stream;
use crate::voxel::{BlockEntity, Entity, Pos, Tag, Volume};

const CHEST_SLOTS: usize = 27;

/// A mob that never despawns, in the middle of a block.
pub(super) fn mob(kind: &str, pos: Pos) -> Entity {
    let position = [f64::from(pos.x) + 0.5, f64::from(pos.y) + 0.1, f64::from(pos.z) + 0.5];
    let rotation = Tag::List(vec![Tag::Float(180.0), Tag::Float(0.0)]);
    Entity::new(
        format!("minecraft:{kind}"),
        position,
        compound([("PersistenceRequired", Tag::Byte(1)), ("Rotation", rotation)]),
    )
}

pub(super) fn villager(pos: Pos, trade: &str, biome_type: &str) -> Entity {
    let id = |name: &str| Tag::String(format!("minecraft:{name}"));
    let data = Tag::compound([("profession", id(trade)), ("type", id(biome_type)), ("level", Tag::Int(1))]);
    let mut villager = mob("villager", pos);
    // With no experience a villager drops its trade before it has found its workplace.
    villager.data.extend(compound([("VillagerData", data), ("Xp", Tag::Int(1))]));
    villager
}

/// Fills every chest with what the trade would keep.
pub(super) fn stock_chests(volume: &mut Volume, trade: &Trade, random: &mut Stream) {
    let is_chest: Vec<bool> = volume.palette().iter().map(|state| state.short_name() == "chest").collect();
    for (pos, _) in volume.cells_where(|id| is_chest[id.index()]).collect::<Vec<_>>() {
        let mut slots: Vec<u32> =
            index::sample(random, CHEST_SLOTS, trade.stock.len()).iter().map(|slot| slot as u32).collect();
        slots.sort_unstable();
        let items = slots.into_iter().zip(&trade.stock).map(|(slot, (item, most))| {
            let (id, count) = (Tag::String(format!("minecraft:{item}")), Tag::Int(random.random_range(1..=*most)));
            Tag::compound([("Slot", Tag::Byte(slot as i8)), ("id", id), ("count", count)])
        });
        volume.set_block_entity(
            pos,
            BlockEntity::new("minecraft:chest", compound([("Items", Tag::List(items.collect()))])),
        );
    }
}
