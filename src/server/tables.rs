//! What commands need to know of the game: tags, sizes and game rules, as of 1.21.11.
//!
//! `tools/block-tables/server.js` makes the tables of block tags and sizes.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Result, text};
use crate::game::Version;
use crate::game::translate::{carry_state, short};
use crate::voxel::BlockState;

type Table = FxHashMap<&'static str, &'static str>;
pub(super) type Members = FxHashSet<&'static str>;

fn rows(table: &'static str) -> Table {
    text::pairs(table).collect()
}

fn gather(table: &Table, tag: &str, members: &mut Members) {
    for value in table.get(tag).into_iter().flat_map(|values| values.split_whitespace()) {
        match value.strip_prefix('#') {
            Some(inner) => gather(table, inner, members),
            None => _ = members.insert(value),
        }
    }
}

fn resolved(table: &'static str) -> FxHashMap<&'static str, Members> {
    let table = rows(table);
    let mut tags = FxHashMap::<_, Members>::default();
    for tag in table.keys() {
        gather(&table, tag, tags.entry(*tag).or_default());
    }
    tags
}

static BLOCK_TAGS: LazyLock<FxHashMap<&str, Members>> = LazyLock::new(|| resolved(include_str!("data/block-tags.tsv")));
static ENTITY_TAGS: LazyLock<FxHashMap<&str, Members>> =
    LazyLock::new(|| resolved(include_str!("data/entity-tags.tsv")));
static ENTITY_SIZES: LazyLock<Table> = LazyLock::new(|| rows(include_str!("data/entity-sizes.tsv")));
static GAME_RULES: LazyLock<Table> = LazyLock::new(|| rows(include_str!("data/game-rules.tsv")));
static NUMBERED_BIOMES: LazyLock<FxHashMap<i32, &str>> = LazyLock::new(|| {
    let numbers =
        |(name, listed): (_, &'static str)| listed.split(' ').filter_map(move |it| Some((it.parse().ok()?, name)));
    rows(include_str!("data/numbered-biomes.tsv")).into_iter().flat_map(numbers).collect()
});

#[derive(Clone, Copy)]
pub(super) struct BlockTag {
    members: &'static Members,
    version: Version,
}

impl BlockTag {
    /// `name` is without the `#`.
    pub(super) fn named(name: &str, version: Version) -> Result<Self> {
        let members = BLOCK_TAGS.get(short(name));
        Ok(Self {
            members: members.ok_or_else(|| text::unknown("block tag", short(name), BLOCK_TAGS.keys().copied()))?,
            version,
        })
    }

    /// A block of another version has the tags of what it is in 1.21.11.
    pub(super) fn contains(self, state: &BlockState) -> bool {
        if self.version == Version::DEFAULT || self.members.contains(state.short_name()) {
            return self.members.contains(state.short_name());
        }
        self.members.contains(carry_state(state, self.version.data_version(), Version::DEFAULT).state.short_name())
    }
}

pub(super) fn entity_tag(name: &str) -> Result<&'static Members> {
    ENTITY_TAGS.get(short(name)).ok_or_else(|| text::unknown("entity tag", short(name), ENTITY_TAGS.keys().copied()))
}

/// The width and height of a grown one.
pub(super) fn entity_size(id: &str) -> (f64, f64) {
    let size = ENTITY_SIZES.get(short(id)).and_then(|size| size.split_once(' '));
    size.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok())).unwrap_or((0.5, 0.5))
}

/// A rule's name and default. It may be given by the name that it had before 1.21.11.
pub(super) fn game_rule(given: &str) -> Result<(&'static str, &'static str)> {
    for (name, row) in GAME_RULES.iter() {
        let (default, older) = row.split_once(' ').unwrap_or((row, name));
        if [*name, older].contains(&short(given)) {
            return Ok((name, default));
        }
    }
    Err(text::unknown("game rule", given, GAME_RULES.keys().copied()))
}

/// What a biome that had a number before 1.18 has become.
pub(super) fn numbered_biome(number: i32) -> &'static str {
    NUMBERED_BIOMES.get(&number).unwrap_or(&"plains")
}
