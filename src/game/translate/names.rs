//! What blocks, items and entities are called in each version, and which of them it has.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{full, short};
use crate::game::Version;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Registry {
    Block,
    Item,
    Entity,
}

struct Rename {
    registry: Registry,
    data_version: i32,
    old: &'static str,
    new: &'static str,
}

/// Oldest first.
static RENAMES: LazyLock<Vec<Rename>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let [registry, data_version, old, new] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let registry = match registry {
            "block" => Registry::Block,
            "item" => Registry::Item,
            _ => Registry::Entity,
        };
        Some(Rename { registry, data_version: data_version.parse().ok()?, old, new })
    };
    include_str!("data/renames.tsv").lines().filter_map(row).collect()
});

type Spans = FxHashMap<&'static str, RangeInclusive<i32>>;

fn spans(table: &'static str) -> Spans {
    let span =
        |text: &str| text.split_once('\t').and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?));
    super::pairs(table).filter_map(|(name, text)| Some((name, span(text)?))).collect()
}

static ITEMS: LazyLock<Spans> = LazyLock::new(|| spans(include_str!("data/items.tsv")));
static ENTITIES: LazyLock<Spans> = LazyLock::new(|| spans(include_str!("data/entities.tsv")));

impl Registry {
    /// Today's name for what was called `name` in a version.
    pub(super) fn newest(self, name: &str, from: i32) -> &str {
        // Only `stone_slab` was given to another block afterwards; any other old name can mean one thing.
        let applies = |rename: &Rename| from < rename.data_version || rename.old != "stone_slab";
        let renames = RENAMES.iter().filter(|rename| rename.registry == self && applies(rename));
        renames.fold(name, |name, rename| if name == rename.old { rename.new } else { name })
    }

    /// What a version calls the thing that has this name today; `None` if the name meant something else then.
    pub(super) fn in_version(self, name: &str, to: i32) -> Option<&str> {
        let mut renames = RENAMES.iter().rev().filter(|rename| rename.registry == self && to < rename.data_version);
        renames.try_fold(name, |name, rename| match name {
            _ if name == rename.new => Some(rename.old),
            _ if name == rename.old => None,
            _ => Some(name),
        })
    }

    /// An item's or entity's id in another version, or `None` if that lacks it. Unknown ids pass.
    pub(super) fn carry(self, id: &str, from: i32, to: i32) -> Option<String> {
        let newest = self.newest(short(id), from);
        let name = self.in_version(newest, to).unwrap_or(newest);
        let spans = if self == Self::Item { &ITEMS } else { &ENTITIES };
        let release = Version::of(to.max(super::since::FLATTENING)).data_version();
        spans.get(name).is_none_or(|span| span.contains(&release)).then(|| full(name))
    }
}

/// Whether the game has ever had an entity of this name.
pub(crate) fn is_entity(id: &str) -> bool {
    ENTITIES.contains_key(short(id))
}
