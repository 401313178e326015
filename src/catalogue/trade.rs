//! What a villager works at, keeps and deals in.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::base::{Error, Result, text};
use crate::game::JOB_SITES;
use crate::game::translate::typed;

/// The stock must fit into one chest.
const MOST_ITEMS: usize = 27;

/// Item ids, with the most in a stack.
pub(crate) type Items = BTreeMap<String, i32>;
pub(super) type WrittenItems = BTreeMap<Spanned<String>, i32>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TradeKeys {
    pub(super) workplace: Spanned<String>,
    stock: WrittenItems,
    #[serde(default)]
    buys: WrittenItems,
}

#[derive(Clone, Debug)]
pub(crate) struct Trade {
    /// The prop that holds its job site block.
    pub(crate) workplace: String,
    /// Chests hold them, and the villager sells them.
    pub(crate) stock: Items,
    /// What the villager gives an emerald for, and how many.
    pub(crate) buys: Items,
}

impl Trade {
    /// `text` is the file that it stands in, for the lines of errors.
    pub(super) fn read(name: &Spanned<String>, keys: &TradeKeys, text: &str) -> Result<Self> {
        let professions = JOB_SITES.map(|(profession, _)| profession);
        if !professions.contains(&name.get_ref().as_str()) {
            let error = text::unknown("villager's profession", name.get_ref(), professions);
            return Err(text::at_line_of(error, text, name));
        }
        if keys.stock.len() > MOST_ITEMS {
            let error = Error::invalid(format!("trade `{name}`: `stock` may have at most {MOST_ITEMS} items"));
            return Err(text::at_line_of(error, text, name));
        }

        let workplace = keys.workplace.get_ref().clone();
        Ok(Self { workplace, stock: items(&keys.stock, text)?, buys: items(&keys.buys, text)? })
    }
}

pub(super) fn items(written: &WrittenItems, text: &str) -> Result<Items> {
    // The first mistake in the file is the one to tell of.
    let mut in_order: Vec<_> = written.iter().collect();
    in_order.sort_by_key(|(name, _)| name.span().start);

    let mut items = BTreeMap::new();
    for (name, &count) in in_order {
        let at_line = |error: Error| text::at_line_of(error, text, name);
        let id = typed::item(name.get_ref()).map_err(at_line)?;
        if !(1..=64).contains(&count) {
            return Err(at_line(Error::invalid(format!("the count of `{name}` must be from 1 to 64"))));
        }
        if items.insert(id, count).is_some() {
            return Err(at_line(Error::invalid(format!("`{name}` is listed twice"))));
        }
    }
    Ok(items)
}
