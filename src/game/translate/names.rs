//! What blocks, items and entities are called in each version, and which of them it has.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{full, short};
use crate::game::Version;

/// A kind of name, as the tables call it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Registry<'a>(pub(super) &'a str);

struct Rename {
    registry: Registry<'static>,
    data_version: i32,
    old: &'static str,
    new: &'static str,
}

/// Oldest first.
static RENAMES: LazyLock<Vec<Rename>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let [registry, data_version, old, new] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        Some(Rename { registry: Registry(registry), data_version: data_version.parse().ok()?, old, new })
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

/// A name that came after 1.12, in a registry that has no table of its own.
struct Introduced {
    registry: &'static str,
    since: i32,
    pattern: &'static str,
}

static INTRODUCED: LazyLock<Vec<Introduced>> = LazyLock::new(|| {
    let mut rows = Vec::new();
    for (registry, rest) in super::pairs(include_str!("data/introduced.tsv")) {
        let Some((Ok(since), names)) = rest.split_once('\t').map(|(since, names)| (since.parse(), names)) else {
            continue;
        };
        rows.extend(names.split(' ').map(|pattern| Introduced { registry, since, pattern }));
    }
    rows
});

impl Registry<'_> {
    pub(super) const BLOCK: Self = Self("block");
    pub(super) const ITEM: Self = Self("item");
    pub(super) const ENTITY: Self = Self("entity");

    /// Today's name for what was called `name` in a version.
    pub(super) fn newest(self, mut name: &str, from: i32) -> &str {
        for rename in RENAMES.iter() {
            // Only `stone_slab` was given to another block afterwards; any other old name can mean one thing.
            let applies = from < rename.data_version || rename.old != "stone_slab";
            if rename.registry == self && applies && name == rename.old {
                name = rename.new;
            }
        }
        name
    }

    /// What a version calls the thing that has this name today; `None` if the name meant something else then.
    pub(super) fn in_version(self, mut name: &str, to: i32) -> Option<&str> {
        for rename in RENAMES.iter().rev().filter(|rename| rename.registry == self && to < rename.data_version) {
            if name == rename.new {
                name = rename.old;
            } else if name == rename.old {
                return None;
            }
        }
        Some(name)
    }

    fn spans(self) -> Option<&'static Spans> {
        match self.0 {
            "item" => Some(&ITEMS),
            "entity" => Some(&ENTITIES),
            _ => None,
        }
    }

    /// An id in another version, or `None` if that lacks it. Unknown ids pass.
    pub(super) fn carry(self, id: &str, from: i32, to: i32) -> Option<String> {
        let newest = self.newest(short(id), from);
        let name = self.in_version(newest, to).unwrap_or(newest);

        let release = Version::of(to.max(super::since::FLATTENING)).data_version();
        let span = self.spans().and_then(|spans| spans.get(name));
        if span.is_some_and(|span| !span.contains(&release)) {
            return None;
        }

        let is_later = |row: &Introduced| to < row.since && row.registry == self.0 && super::fits(row.pattern, name);
        if INTRODUCED.iter().any(is_later) {
            return None;
        }
        Some(full(name))
    }

    /// The items or entities of a release.
    pub(super) fn names_in(self, version: Version) -> Vec<&'static str> {
        let all = self.spans().into_iter().flatten();
        all.filter(|(_, span)| span.contains(&version.data_version())).map(|(name, _)| *name).collect()
    }

    /// Whether any release has an item or entity of this name.
    pub(super) fn has_ever_had(self, name: &str) -> bool {
        self.spans().is_some_and(|spans| spans.contains_key(name))
    }

    /// Whether an item's or entity's id claims to be the game's, and no release has it.
    pub(super) fn is_unheard_of(self, id: &str) -> bool {
        !short(id).contains(':') && self.spans().is_some_and(|spans| !spans.contains_key(short(id)))
    }
}

/// Whether the game has ever had an entity of this name.
pub(crate) fn is_entity(id: &str) -> bool {
    ENTITIES.contains_key(short(id))
}

/// Whether the game has ever had an item of this name.
#[cfg(any(test, feature = "server"))]
pub(crate) fn is_item(id: &str) -> bool {
    ITEMS.contains_key(short(id))
}
