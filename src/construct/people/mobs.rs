//! Villagers, animals, and the goods in chests.

use rand::Rng;
use rand::seq::index;

use crate::base::seed::Stream;
use crate::catalogue::Trade;
use crate::game::translate::full;
use crate::voxel::{BlockEntity, Entity, Pos, Tag, Volume, compound};

const CHEST_SLOTS: usize = 27;

/// A mob that never despawns, in the middle of a block.
pub(in crate::construct) fn mob(kind: &str, pos: Pos) -> Entity {
    let position = [f64::from(pos.x) + 0.5, f64::from(pos.y) + 0.1, f64::from(pos.z) + 0.5];
    let data = compound! { "PersistenceRequired" => true, "Rotation" => Tag::from_iter([180f32, 0.0]) };
    Entity::new(full(kind), position, data)
}

pub(super) fn villager(pos: Pos, name: &str, trade: Option<(&str, &Trade)>, biome_type: &str) -> Entity {
    let profession = full(trade.map_or("none", |(name, _)| name));
    let data = compound! { "profession" => profession, "type" => full(biome_type), "level" => 1 };
    let mut villager = mob("villager", pos);
    villager.data.extend(compound! { "VillagerData" => data, "CustomName" => name });
    if let Some((_, trade)) = trade {
        // With no experience a villager drops its trade before it has found its workplace.
        villager.data.extend(compound! { "Xp" => 1, "Offers" => compound! { "Recipes" => offers(trade) } });
    }
    villager
}

fn offers(trade: &Trade) -> Tag {
    let item = |id: &str, count: i32| compound! { "id" => full(id), "count" => count };
    let offer = |buy, sell| compound! { "buy" => buy, "sell" => sell, "maxUses" => 12, "uses" => 0, "xp" => 2 };

    let mut offers = Vec::new();
    for (id, &count) in &trade.buys {
        offers.push(offer(item(id, count), item("emerald", 1)));
    }
    for (id, &count) in &trade.stock {
        // What is kept singly is a tool, and dear.
        let price = if count == 1 { 6 } else { 1 };
        offers.push(offer(item("emerald", price), item(id, (count / 3).max(1))));
    }
    Tag::from_iter(offers)
}

pub(super) fn make_a_child(villager: &mut Entity) {
    const TICKS_OF_CHILDHOOD: i32 = 24_000;
    villager.data.extend(compound! { "Age" => -TICKS_OF_CHILDHOOD });
}

/// Fills every chest with what the trade would keep.
pub(super) fn stock_chests(volume: &mut Volume, trade: &Trade, random: &mut Stream) {
    let is_chest: Vec<bool> = volume.palette().iter().map(|state| state.short_name() == "chest").collect();
    for (pos, _) in volume.cells_where(|id| is_chest[id.index()]).collect::<Vec<_>>() {
        let mut slots: Vec<u32> =
            index::sample(random, CHEST_SLOTS, trade.stock.len()).iter().map(|slot| slot as u32).collect();
        slots.sort_unstable();
        let items = slots.into_iter().zip(&trade.stock).map(|(slot, (item, most))| {
            compound! { "Slot" => slot as i8, "id" => item.as_str(), "count" => random.random_range(1..=*most) }
        });
        let data = compound! { "Items" => Tag::from_iter(items) };
        volume.set_block_entity(pos, BlockEntity::new("minecraft:chest", data));
    }
}
