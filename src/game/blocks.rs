//! The blocks of each version, with their properties and defaults.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Version;
use crate::base::{Error, Result, text};
use crate::voxel::BlockState;

/// One block, over a run of releases in which it does not change.
#[derive(Debug)]
pub(crate) struct Definition {
    /// Without the namespace.
    pub(crate) name: &'static str,
    /// In the game's order: the last property varies fastest among the block's states.
    pub(crate) properties: Vec<(&'static str, Vec<&'static str>)>,
    default_index: usize,
    data_versions: std::ops::RangeInclusive<i32>,
}

static DEFINITIONS: LazyLock<FxHashMap<&'static str, Vec<Definition>>> = LazyLock::new(|| {
    let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for definition in include_str!("data/blocks.tsv").lines().filter_map(Definition::parse) {
        by_name.entry(definition.name).or_default().push(definition);
    }
    by_name
});

impl Definition {
    fn parse(line: &'static str) -> Option<Self> {
        let mut fields = line.split('\t');
        let name = fields.next()?;
        let data_versions = fields.next()?.parse().ok()?..=fields.next()?.parse().ok()?;
        let default_index = fields.next()?.parse().ok()?;
        let listed = fields.flat_map(|field| field.split(' ')).filter_map(|property| property.split_once('='));
        let properties = listed.map(|(key, values)| (key, values.split(',').collect())).collect();
        Some(Self { name, properties, default_index, data_versions })
    }

    #[cfg(test)]
    pub(crate) fn state_count(&self) -> usize {
        self.properties.iter().map(|(_, values)| values.len()).product()
    }

    /// The block's state with this index, counted from 0 in the game's order.
    pub(crate) fn state(&self, mut index: usize) -> BlockState {
        BlockState::from_parts(
            self.name,
            self.properties.iter().rev().map(|(key, values)| {
                let value = values[index % values.len()];
                index /= values.len();
                (*key, value)
            }),
        )
    }

    pub(crate) fn default_state(&self) -> BlockState {
        self.state(self.default_index)
    }

    /// The index of the nearest valid state: a property that is missing or invalid takes its default.
    pub(crate) fn index_of(&self, state: &BlockState) -> usize {
        let mut index = 0;
        let mut stride = 1;
        for (key, values) in self.properties.iter().rev() {
            let given = state.property(key).and_then(|value| values.iter().position(|known| *known == value));
            index += stride * given.unwrap_or(self.default_index / stride % values.len());
            stride *= values.len();
        }
        index
    }

    /// The valid and complete state of this block that shares most properties with `state`.
    pub(crate) fn nearest(&self, state: &BlockState) -> BlockState {
        self.state(self.index_of(state))
    }

    /// The values that property `key` may take, if the block has it.
    pub(crate) fn values(&self, key: &str) -> Option<&[&'static str]> {
        self.properties.iter().find(|(known, _)| *known == key).map(|(_, values)| values.as_slice())
    }
}

/// The blocks of one version, 1.13 or later.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocks(pub(crate) Version);

impl Blocks {
    pub(crate) const DEFAULT: Self = Self(Version::DEFAULT);

    /// The block with this name, given without `minecraft:`.
    pub(crate) fn get(self, name: &str) -> Option<&'static Definition> {
        DEFINITIONS.get(name)?.iter().find(|definition| definition.data_versions.contains(&self.0.data_version()))
    }

    /// Every block, sorted by name.
    pub(crate) fn all(self) -> Vec<&'static Definition> {
        let mut all: Vec<_> = DEFINITIONS.keys().filter_map(|name| self.get(name)).collect();
        all.sort_unstable_by_key(|definition| definition.name);
        all
    }

    /// Fills in the properties that `state` leaves out. An unknown block, property or value is an
    /// error that suggests the nearest.
    pub(crate) fn complete(self, state: &BlockState) -> Result<BlockState> {
        let name = state.short_name();
        let definition =
            self.get(name).ok_or_else(|| text::unknown("block", name, self.all().iter().map(|known| known.name)))?;
        for (key, value) in state.properties() {
            let fault: Error = match definition.values(key) {
                None => text::unknown("property", key, definition.properties.iter().map(|(known, _)| *known)),
                Some(values) if !values.contains(&value) => text::unknown(key, value, values.iter().copied()),
                Some(_) => continue,
            };
            return Err(fault.within(name));
        }
        Ok(definition.nearest(state))
    }

    /// Reads a state that a user wrote and completes it. A modded block passes unchecked.
    pub(crate) fn parse(self, text: &str) -> Result<BlockState> {
        let state: BlockState = text.parse()?;
        if state.name().starts_with("minecraft:") { self.complete(&state) } else { Ok(state) }
    }
}

impl Version {
    /// Reads a block state of this release, and fills in the properties that it leaves out. A name, property or value
    /// that the release lacks is an error that suggests the nearest. A mod's block passes unchecked.
    pub fn block(self, text: &str) -> Result<BlockState> {
        Blocks(self).parse(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_are_completed_with_the_games_defaults() {
        let stairs = Blocks::DEFAULT.parse("oak_stairs[half=top]").unwrap();
        assert_eq!(stairs.as_str(), "minecraft:oak_stairs[facing=north,half=top,shape=straight,waterlogged=false]");
    }

    #[test]
    fn mistakes_get_the_nearest_name() {
        let message = |text| Blocks::DEFAULT.parse(text).unwrap_err().to_string();
        assert_eq!(message("oak_plank"), "unknown block `oak_plank`; did you mean `oak_planks`?");
        assert_eq!(message("oak_stairs[facing=nort]"), "oak_stairs: unknown facing `nort`; did you mean `north`?");
    }

    #[test]
    fn versions_differ() {
        assert!(Blocks(Version::SERVER).get("grass").is_some() && Blocks::DEFAULT.get("grass").is_none());
        assert_eq!((Blocks(Version::SERVER).all().len(), Blocks::DEFAULT.all().len()), (1003, 1166));
    }
}
