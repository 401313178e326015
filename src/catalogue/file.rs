//! A catalogue's file, as it is written.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::kind::{Kind, Room};
use super::life::{Event, HabitKeys, Livelihood};
use super::prop::Drawing;
use super::trade::TradeKeys;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct File {
    pub(super) version: Option<u32>,
    #[serde(rename = "description")]
    _description: String,
    /// All that came before it is forgotten.
    pub(super) from_nothing: bool,
    /// Catalogues that are read before the rest of it.
    pub(super) include: Vec<String>,
    pub(super) remove: Removals,
    pub(super) kind: Vec<Kind>,
    pub(super) livelihood: Vec<Livelihood>,
    pub(super) event: Vec<Event>,
    pub(super) room: BTreeMap<String, Room>,
    pub(super) trade: BTreeMap<Spanned<String>, TradeKeys>,
    pub(super) prop: BTreeMap<Spanned<String>, Drawing>,
    pub(super) habits: HabitKeys,
    pub(super) words: toml::Table,
    pub(super) terms: BTreeMap<String, String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Removals {
    pub(super) kinds: Vec<String>,
    pub(super) livelihoods: Vec<String>,
    pub(super) events: Vec<String>,
    pub(super) words: Vec<String>,
}
