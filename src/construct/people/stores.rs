//! What a household keeps: its stock in chests, its food in barrels, its papers, and what it hides.

use rand::Rng;
use rand::seq::{IteratorRandom, index};

use super::household::Household;
use crate::base::seed::Stream;
use crate::catalogue::{Catalogue, Items};
use crate::construct::text;
use crate::voxel::{BlockEntity, BlockState, Compound, Pos, Tag, Volume, compound};

const SLOTS: usize = 27;

/// Some of each of these, so that no two stores are alike.
fn some_of(items: &Items, most: usize, random: &mut Stream) -> Vec<Compound> {
    let count = random.random_range(1..=most as u32) as usize;
    let chosen = items.iter().choose_multiple(random, count);
    chosen
        .into_iter()
        .map(|(id, most)| compound! { "id" => id.as_str(), "count" => random.random_range(1..=*most) })
        .collect()
}

fn put_in(volume: &mut Volume, pos: Pos, id: &str, mut items: Vec<Compound>, random: &mut Stream) {
    items.truncate(SLOTS);
    let mut slots = index::sample(random, SLOTS, items.len()).into_vec();
    slots.sort_unstable();
    for (item, slot) in items.iter_mut().zip(slots) {
        item.extend(compound! { "Slot" => slot as i8 });
    }
    volume.set_block_entity(pos, BlockEntity::new(id, compound! { "Items" => Tag::from_iter(items) }));
}

pub(super) fn fill(volume: &mut Volume, household: &Household, catalogue: &Catalogue, random: &mut Stream) {
    let is_a_store: Vec<bool> =
        volume.palette().iter().map(|it| matches!(it.short_name(), "chest" | "barrel")).collect();
    let stores: Vec<Pos> = volume.cells_where(|id| is_a_store[id.index()]).map(|(pos, _)| pos).collect();

    let mut trades = household.trades.iter().map(|name| &catalogue.trades[name].stock).cycle();
    let mut papers = household.papers.iter();
    for pos in stores {
        let Some(store) = volume.get(pos).cloned() else { continue };
        let is_a_chest = store.short_name() == "chest";
        let own = match trades.next() {
            Some(stock) if is_a_chest => stock,
            _ => &catalogue.habits.larder,
        };

        let mut items = some_of(own, 4, random);
        // A house of business is full of what the place lives by, and a home has a little.
        if !household.is_a_home || random.random_bool(0.3) {
            items.extend(some_of(&household.goods, 2, random));
        }
        if is_a_chest {
            items.extend(papers.next().map(text::item));
        }
        put_in(volume, pos, store.name(), items, random);
    }
}

/// A barrel in the floor under someone's `feet`, with a carpet over it.
pub(super) fn hide_treasure(
    volume: &mut Volume,
    feet: Pos,
    carpet: &BlockState,
    catalogue: &Catalogue,
    random: &mut Stream,
) {
    let barrel = BlockState::named("barrel").with("facing", "up");
    volume.set(feet.up(-1), &barrel);
    volume.set(feet, carpet);
    put_in(volume, feet.up(-1), barrel.name(), some_of(&catalogue.habits.treasure, 4, random), random);
}
