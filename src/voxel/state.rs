//! A block's name and properties.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use super::Direction;
use crate::base::{Error, Result};

/// A block state such as `minecraft:oak_stairs[facing=east,half=top]`.
///
/// It is kept in one spelling, with a namespace and sorted properties, so equal states compare
/// equal. Any well-formed name is allowed, so modded blocks pass through. Cloning is cheap.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockState {
    text: Arc<str>,
    name_length: usize,
}

impl BlockState {
    /// `minecraft:air`.
    pub fn air() -> Self {
        static AIR: LazyLock<BlockState> = LazyLock::new(|| BlockState::named("air"));
        AIR.clone()
    }

    /// A state with no properties, from a name known to be well formed.
    pub(crate) fn named(name: &str) -> Self {
        Self::from_parts(name, [])
    }

    /// A state from a name (the namespace is optional) and properties in any order; of two with
    /// one key, the later wins.
    pub(crate) fn from_parts<'a>(name: &str, properties: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut sorted: Vec<(&str, &str)> = Vec::with_capacity(8);
        for property in properties {
            match sorted.binary_search_by_key(&property.0, |known| known.0) {
                Ok(place) => sorted[place] = property,
                Err(place) => sorted.insert(place, property),
            }
        }

        let mut text = String::with_capacity(128);
        if !name.contains(':') {
            text.push_str("minecraft:");
        }
        text.push_str(name);
        let name_length = text.len();

        let mut separator = "[";
        for (key, value) in sorted {
            text.extend([separator, key, "=", value]);
            separator = ",";
        }
        if text.len() > name_length {
            text.push(']');
        }
        Self { text: text.into(), name_length }
    }

    /// The whole state as text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The block's name with its namespace, such as `minecraft:oak_stairs`.
    pub fn name(&self) -> &str {
        &self.text[..self.name_length]
    }

    /// The name without `minecraft:`. A modded block keeps its namespace.
    pub(crate) fn short_name(&self) -> &str {
        self.name().strip_prefix("minecraft:").unwrap_or(self.name())
    }

    /// The properties, sorted by key.
    pub fn properties(&self) -> impl Iterator<Item = (&str, &str)> {
        // Builders ask all the time, and on text this short `split` is several times slower.
        let mut rest = &self.text[self.name_length..];
        std::iter::from_fn(move || {
            let equals = rest.bytes().position(|byte| byte == b'=')?;
            let end = equals + rest[equals..].bytes().position(|byte| matches!(byte, b',' | b']'))?;
            let property = (&rest[1..equals], &rest[equals + 1..end]);
            rest = &rest[end..];
            Some(property)
        })
    }

    /// The value of one property.
    pub fn property(&self, key: &str) -> Option<&str> {
        self.properties().find(|(known, _)| *known == key).map(|(_, value)| value)
    }

    /// Whether property `key` has this value.
    pub(crate) fn has(&self, key: &str, value: &str) -> bool {
        self.property(key) == Some(value)
    }

    pub(crate) fn facing(&self) -> Option<Direction> {
        self.property("facing").and_then(Direction::named)
    }

    /// This state with one property set.
    pub(crate) fn with(&self, key: &str, value: &str) -> Self {
        Self::from_parts(self.name(), self.properties().chain([(key, value)]))
    }

    /// The same properties on another block.
    pub(crate) fn renamed(&self, name: &str) -> Self {
        Self::from_parts(name, self.properties())
    }

    /// Whether this is `air`, `cave_air` or `void_air`.
    pub fn is_air(&self) -> bool {
        matches!(self.short_name(), "air" | "cave_air" | "void_air")
    }
}

impl FromStr for BlockState {
    type Err = Error;

    /// Reads `name[key=value,…]`. Letter case and spaces around the parts do not matter.
    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            let shown: String = text.chars().take(120).collect();
            Error::invalid(format!("`{shown}` is not a block state; write it as oak_stairs[facing=east]"))
        };
        let is_word = |word: &str| {
            !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-./+".contains(&byte))
        };

        let lower = text.trim().to_ascii_lowercase();
        let (name, listed) = match lower.split_once('[') {
            Some((name, rest)) => (name.trim(), rest.strip_suffix(']').ok_or_else(malformed)?),
            None => (lower.as_str(), ""),
        };

        let mut properties = Vec::new();
        for pair in listed.split(',').filter(|pair| !pair.trim().is_empty()) {
            let (key, value) = pair.split_once('=').ok_or_else(malformed)?;
            let (key, value) = (key.trim(), value.trim());
            if !is_word(key) || !is_word(value) {
                return Err(malformed());
            }
            properties.push((key, value));
        }
        if !name.splitn(2, ':').all(is_word) {
            return Err(malformed());
        }
        Ok(Self::from_parts(name, properties))
    }
}

impl fmt::Display for BlockState {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl fmt::Debug for BlockState {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_state_are_equal() {
        let state: BlockState = " Oak_Stairs [ half = top, FACING=east ] ".parse().unwrap();
        assert_eq!(state.as_str(), "minecraft:oak_stairs[facing=east,half=top]");
        assert_eq!(state.with("facing", "west").property("facing"), Some("west"));
    }

    #[test]
    fn malformed_states_are_refused() {
        for text in ["", "a[b", "a[b]", "a[=c]", "a:b:c", "oak planks", "a[b=c]]", "a\nsay hi"] {
            assert!(text.parse::<BlockState>().is_err(), "{text}");
        }
    }
}
