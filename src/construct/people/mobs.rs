//! Villagers and animals.

use crate::catalogue::{Breed, Catalogue, Style, Trade, creature};
use crate::game::translate::full;
use crate::voxel::{Entity, Pos, Tag, compound};

/// The culture that a household is of, and the seed of its building.
#[derive(Clone, Copy)]
pub(in crate::construct) struct Hosts<'a> {
    pub(in crate::construct) catalogue: &'a Catalogue,
    pub(in crate::construct) style: &'a Style,
    pub(in crate::construct) seed: u64,
}

pub(in crate::construct) fn mob((id, tags): &Breed, feet: Pos) -> Entity {
    creature(id, tags, feet)
}

fn villager(feet: Pos, name: &str, profession: &str, hosts: Hosts) -> Entity {
    let data = compound! { "profession" => full(profession), "type" => full(&hosts.style.villagers), "level" => 1 };
    creature("minecraft:villager", &compound! { "VillagerData" => data, "CustomName" => name }, feet)
}

/// One with no trade is a nitwit, since it would otherwise take the nearest barrel for its workstation.
pub(super) fn adult(feet: Pos, name: &str, trade: Option<&str>, hosts: Hosts) -> Entity {
    let mut villager = villager(feet, name, trade.unwrap_or("nitwit"), hosts);
    if trade.is_some() {
        // With no experience a villager drops its trade before it has found its workplace.
        villager.data.extend(compound! { "Xp" => 1 });
    }
    if let Some(trade) = trade.and_then(|trade| hosts.catalogue.trades.get(trade)) {
        villager.data.extend(compound! { "Offers" => compound! { "Recipes" => offers(trade) } });
    }
    villager
}

pub(super) fn child(feet: Pos, name: &str, hosts: Hosts) -> Entity {
    const TICKS_OF_CHILDHOOD: i32 = 24_000;
    let mut child = villager(feet, name, "none", hosts);
    child.data.extend(compound! { "Age" => -TICKS_OF_CHILDHOOD });
    child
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
