//! Villagers, animals, and the goods in chests.

use rand::Rng;
use rand::seq::index;

use super::catalogue::Trade;
use crate::base::seed::Stream;
use crate::game::translate::full;
use crate::voxel::{BlockEntity, Entity, Pos, Tag, Volume, compound};

const CHEST_SLOTS: usize = 27;

/// A mob that never despawns, in the middle of a block.
pub(super) fn mob(kind: &str, pos: Pos) -> Entity {
    let position = [f64::from(pos.x) + 0.5, f64::from(pos.y) + 0.1, f64::from(pos.z) + 0.5];
    let data = compound! { "PersistenceRequired" => true, "Rotation" => Tag::from_iter([180f32, 0.0]) };
    Entity::new(full(kind), position, data)
}

pub(super) fn villager(pos: Pos, trade: &str, biome_type: &str) -> Entity {
    let data = compound! { "profession" => full(trade), "type" => full(biome_type), "level" => 1 };
    let mut villager = mob("villager", pos);
    // With no experience a villager drops its trade before it has found its workplace.
    villager.data.extend(compound! { "VillagerData" => data, "Xp" => 1 });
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
            compound! { "Slot" => slot as i8, "id" => full(item), "count" => random.random_range(1..=*most) }
        });
        volume
            .set_block_entity(pos, BlockEntity::new("minecraft:chest", compound! { "Items" => Tag::from_iter(items) }));
    }
}
