//! A `blockstates` file: which models a state has, and how they are turned.

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::base::{Error, Result};
use crate::voxel::BlockState;

#[derive(Deserialize)]
pub(super) struct States {
    #[serde(default)]
    variants: Map<String, Value>,
    #[serde(default)]
    multipart: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    when: Option<Map<String, Value>>,
    apply: Value,
}

#[derive(Deserialize)]
pub(super) struct Choice {
    pub(super) model: String,
    /// Degrees, clockwise.
    #[serde(default)]
    pub(super) x: f32,
    #[serde(default)]
    pub(super) y: f32,
    #[serde(default)]
    pub(super) z: f32,
    /// Whether its textures stay as they were when it is turned.
    #[serde(default)]
    pub(super) uvlock: bool,
}

impl States {
    /// `None` if it says nothing of this state.
    pub(super) fn choices(&self, state: &BlockState) -> Result<Option<Vec<Choice>>> {
        let variant = self.variants.iter().find(|(key, _)| is_variant(key, state)).map(|(_, listed)| listed);
        if variant.is_none() && self.multipart.is_empty() {
            return Ok(None);
        }

        let cases = self.multipart.iter().filter(|case| case.when.as_ref().is_none_or(|when| is_met(when, state)));
        let mut choices = Vec::new();
        for listed in variant.into_iter().chain(cases.map(|case| &case.apply)) {
            // The game draws one of a list for each position. Here all blocks get the first.
            let first = listed.get(0).unwrap_or(listed);
            choices.push(Choice::deserialize(first).map_err(Error::invalid)?);
        }
        Ok(Some(choices))
    }
}

fn is_variant(key: &str, state: &BlockState) -> bool {
    key.split(',').filter_map(|pair| pair.split_once('=')).all(|(key, value)| state.has(key, value))
}

fn is_met(when: &Map<String, Value>, state: &BlockState) -> bool {
    let is_term_met = |term: &Value| term.as_object().is_some_and(|term| is_met(term, state));
    when.iter().all(|(key, wanted)| match (key.as_str(), wanted) {
        ("OR", Value::Array(terms)) => terms.iter().any(is_term_met),
        ("AND", Value::Array(terms)) => terms.iter().all(is_term_met),
        (_, Value::String(values)) => match values.strip_prefix('!') {
            Some(values) => !values.split('|').any(|value| state.has(key, value)),
            None => values.split('|').any(|value| state.has(key, value)),
        },
        (_, other) => state.has(key, &other.to_string()),
    })
}
