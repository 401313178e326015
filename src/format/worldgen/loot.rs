//! Loot tables, made of what the chests of a pack's templates hold.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Settings;
use crate::game::translate::since;
use crate::voxel::{Compound, Fields, Volume};

/// The most of each item that any of some like chests had.
type Stock = BTreeMap<String, i32>;

const MOST_ROLLS: usize = 6;

/// Each table with its name.
#[derive(Default)]
pub(super) struct Loot(Vec<(String, Stock)>);

/// `None` for a container that is empty, or that has something particular, such as a book.
fn stock_of(container: &Compound) -> Option<Stock> {
    let mut stock = Stock::new();
    for stack in container.children("Items") {
        if stack.contains_key("components") || stack.contains_key("tag") {
            return None;
        }
        stock.insert(stack.text("id")?.to_owned(), stack.int("count").or(stack.int("Count")).unwrap_or(1));
    }
    if stock.is_empty() { None } else { Some(stock) }
}

fn name(index: usize, stock: &Stock) -> String {
    let first = stock.keys().next().and_then(|item| item.rsplit(':').next());
    format!("chests/{}_{index}", first.unwrap_or_default())
}

impl Loot {
    /// Gives each chest and barrel a table in the place of its items.
    pub(super) fn take_from(&mut self, template: &mut Volume, settings: &Settings) {
        for container in template.block_entities.values_mut() {
            if !matches!(container.id.as_str(), "minecraft:chest" | "minecraft:barrel") {
                continue;
            }
            let Some(stock) = stock_of(&container.data) else { continue };

            // No two chests are quite alike, so one takes the first table that has most of its items.
            let is_like = |known: &Stock| 2 * stock.keys().filter(|it| known.contains_key(*it)).count() > stock.len();
            let index = self.0.iter().take_while(|(_, known)| !is_like(known)).count();
            if index == self.0.len() {
                self.0.push((name(index, &stock), Stock::new()));
            }

            let (name, table) = &mut self.0[index];
            container.data.remove("Items");
            container.data.put("LootTable", settings.id(name));
            for (item, count) in stock {
                let most = table.entry(item).or_default();
                *most = count.max(*most);
            }
        }
    }

    /// Each table's name and JSON.
    pub(super) fn tables(&self, data_version: i32) -> Vec<(String, Value)> {
        let mut tables = Vec::new();
        for (name, stock) in &self.0 {
            let entries: Vec<Value> = stock.iter().map(|(item, most)| entry(item, *most, data_version)).collect();
            let pool = json!({ "rolls": up_to(MOST_ROLLS.min(stock.len() + 1) as i32), "entries": entries });
            tables.push((name.clone(), json!({ "type": "minecraft:chest", "pools": [pool] })));
        }
        tables
    }
}

fn up_to(most: i32) -> Value {
    json!({ "type": "minecraft:uniform", "min": 1, "max": most })
}

fn entry(item: &str, most: i32, data_version: i32) -> Value {
    let mut entry = json!({ "type": "minecraft:item", "name": item });
    if most > 1 && data_version >= since::STATE_IDS {
        entry["modifier"] = json!({ "type": "minecraft:set_count", "count": up_to(most) });
    } else if most > 1 {
        entry["functions"] = json!([{ "function": "minecraft:set_count", "count": up_to(most) }]);
    }
    entry
}
