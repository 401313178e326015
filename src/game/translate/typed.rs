//! The ids of items, entities and loot tables as users type them, held against the release that builds are made in.
//!
//! As with blocks, case and spaces around an id do not matter, and a mod's or a datapack's passes if it is well formed.

use std::sync::LazyLock;

use super::names::Registry;
use super::{DYES, full, pairs, short};
use crate::base::{Error, Result, text};
use crate::game::{Blocks, Version};

/// An item's id, with its namespace.
pub(crate) fn item(written: &str) -> Result<String> {
    static ITEMS: LazyLock<Vec<&str>> =
        LazyLock::new(|| Registry::ITEM.names_in(Version::DEFAULT).into_iter().filter(|name| *name != "air").collect());
    id("item", Registry::ITEM, written, &ITEMS)
}

/// An entity's id, with its namespace.
pub(crate) fn entity(written: &str) -> Result<String> {
    id("entity", Registry::ENTITY, written, &Registry::ENTITY.names_in(Version::DEFAULT))
}

/// A loot table's id, with its namespace. A data pack may add tables to the game's own namespace, so a name is taken
/// for a mistake only if it is nearly one of the game's.
pub(crate) fn loot_table(written: &str) -> Result<String> {
    const MOST_SLIPS: usize = 2;

    let mut tables = Vec::new();
    for (folder, names) in pairs(include_str!("data/loot-tables.tsv")) {
        tables.extend(names.split(' ').map(|name| format!("{folder}/{name}")));
    }
    tables.extend(Blocks::DEFAULT.all().iter().map(|block| format!("blocks/{}", block.name)));
    tables.extend(Registry::ENTITY.names_in(Version::DEFAULT).iter().map(|name| format!("entities/{name}")));
    tables.extend(DYES.iter().flat_map(|dye| [format!("entities/sheep/{dye}"), format!("shearing/sheep/{dye}")]));

    let lower = written.trim().to_ascii_lowercase();
    let name = short(&lower);
    if is_word(name, "_-./") && tables.iter().all(|table| strsim::damerau_levenshtein(table, name) > MOST_SLIPS) {
        return Ok(full(name));
    }

    let tables: Vec<&str> = tables.iter().map(String::as_str).collect();
    id("loot table", Registry("loot_table"), written, &tables)
}

fn id(what: &str, registry: Registry, written: &str, known: &[&str]) -> Result<String> {
    let written = written.trim();
    let lower = written.to_ascii_lowercase();
    if let Some((namespace, path)) = short(&lower).split_once(':') {
        if lower.starts_with("minecraft:") || !is_word(namespace, "_-.") || !is_word(path, "_-./") {
            return Err(Error::invalid(format!("`{written}` is no id; write a mod's {what} as mod_name:its_name")));
        }
        return Ok(lower);
    }

    let name = registry.newest(short(&lower), Version::DEFAULT.data_version());
    if known.contains(&name) {
        return Ok(full(name));
    }
    if registry.has_ever_had(name) && name != "air" {
        return Err(Error::invalid(format!("{}, which builds are made in, has no {what} `{name}`", Version::DEFAULT)));
    }
    Err(text::unknown(what, short(written), known.iter().copied()))
}

fn is_word(word: &str, signs: &str) -> bool {
    !word.is_empty() && word.chars().all(|letter| letter.is_ascii_alphanumeric() || signs.contains(letter))
}
