//! Item stacks of 1.12, where `Damage` also tells the kind.

use std::sync::LazyLock;

use super::numbers::{BLOCKS, Row, rows};
use crate::game::translate::{Losses, full, pairs, short, since, text};
use crate::voxel::{Compound, Fields, Tag};

static ITEMS: LazyLock<Vec<Row>> = LazyLock::new(|| rows(include_str!("../data/legacy-items.tsv")));

fn all() -> impl Iterator<Item = &'static Row> {
    ITEMS.iter().chain(BLOCKS.iter()).filter(|row| !row.values.is_empty())
}

/// Replaces each enchantment's id by `convert`'s answer.
fn convert_enchantments(tag: &mut Compound, key: &str, convert: impl Fn(&Compound, &str, &str) -> Option<Tag>) {
    for key in [key, "StoredEnchantments"] {
        for entry in tag.children_mut(key) {
            let mut known = pairs(include_str!("../data/legacy-enchantments.tsv"));
            if let Some(id) = known.find_map(|(number, name)| convert(entry, number, name)) {
                entry.put("id", id);
            }
        }
    }
}

/// Brings a stack to 1.13. Returns whether anything is left of it.
pub(crate) fn flatten_stack(stack: &mut Compound, losses: &mut Losses) -> bool {
    let (number, name) = (stack.int("id"), stack.text("id").map(short));
    let Some(row) = all().find(|row| number == Some(row.id.into()) || name == Some(row.name)) else {
        losses.dropped(format!("item number {}", number.unwrap_or(0)), number.is_some_and(|id| id > 0).into());
        return name.is_some();
    };
    let damage = stack.remove("Damage").and_then(|damage| damage.as_i64()).unwrap_or(0);
    let (_, state) = row.values.iter().find(|(data, _)| i64::from(*data) == damage).unwrap_or(&row.values[0]);
    stack.put("id", state.name());
    let mut tag = if let Some(Tag::Compound(tag)) = stack.remove("tag") { tag } else { Compound::new() };
    if row.values.len() == 1 && damage != 0 {
        tag.put(if row.name == "filled_map" { "map" } else { "Damage" }, damage as i32);
    }
    tag.rename("ench", "Enchantments");
    convert_enchantments(&mut tag, "Enchantments", |entry, number, name| {
        (entry.int("id") == number.parse().ok()).then(|| full(name).into())
    });
    if let Some(Tag::String(name)) = tag.child_mut("display").and_then(|display| display.get("Name")).cloned() {
        tag.child_mut("display")
            .into_iter()
            .for_each(|display| display.put("Name", text::literal(&name, since::FLATTENING)));
    }
    if !tag.is_empty() {
        stack.put("tag", tag);
    }
    true
}

/// Brings a stack of 1.13 to 1.12. Returns whether that has the item.
pub(crate) fn number_stack(stack: &mut Compound, losses: &mut Losses) -> bool {
    let id = full(stack.text("id").unwrap_or_default());
    let found = all().find_map(|row| Some((row, row.values.iter().find(|(_, state)| state.name() == id)?.0)));
    let Some((row, data)) = found else {
        let modded = !id.starts_with("minecraft:");
        losses.dropped(format!("item {}", short(&id)), (!modded).into());
        return modded;
    };
    let mut damage = i64::from(data);
    if let Some(tag) = stack.child_mut("tag") {
        damage = ["Damage", "map"].into_iter().find_map(|key| tag.remove(key)?.as_i64()).unwrap_or(damage);
        tag.rename("Enchantments", "ench");
        convert_enchantments(tag, "ench", |entry, number, name| {
            number.parse().ok().filter(|_| entry.text("id").map(short) == Some(name)).map(Tag::Short)
        });
        if let Some(name) = tag.child_mut("display").and_then(|display| display.get_mut("Name")) {
            *name = text::plain(name, since::FLATTENING).into();
        }
    }
    stack.put("id", full(row.name));
    stack.put("Damage", damage as i16);
    true
}
