//! The account of what a file, version or server could not hold.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Serialize, Serializer};

use crate::base::{Error, Result};
use crate::voxel::{BlockState, Volume};

pub(super) const UNCHECKED: &str = "an unchecked copy";
const UNSET_CELLS: &str = "cells that leave the world as it is";
const PASTE_WITHOUT_AIR: &str = "paste without air (WorldEdit: `//paste -a`; Litematica: pasteReplaceBehavior \
    \"With non-air\"), which also skips what the build digs out; or write a .nbt or a datapack, which keep them";

/// One kind of thing that did not survive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Loss<'a> {
    /// A block, or a description such as `biomes`.
    pub what: &'a str,
    /// What stands in for it, if anything does.
    pub became: Option<&'a str>,
    /// How many there were.
    pub count: u64,
    /// What to do about it, where something can be done.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<&'a str>,
}

/// Everything that was substituted or left out. It displays as one line for each kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Losses(BTreeMap<(String, Option<String>), u64>);

impl Losses {
    /// Whether nothing was lost.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The losses, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = Loss<'_>> {
        self.0.iter().map(|((what, became), &count)| Loss {
            what,
            became: became.as_deref(),
            count,
            advice: if what == UNSET_CELLS { Some(PASTE_WITHOUT_AIR) } else { None },
        })
    }

    pub(crate) fn dropped(&mut self, what: impl Into<String>, count: u64) {
        self.add((what.into(), None), count);
    }

    pub(crate) fn replaced(&mut self, what: impl Into<String>, by: impl Into<String>, count: u64) {
        self.add((what.into(), Some(by.into())), count);
    }

    /// Unset cells in a format that has none.
    pub(crate) fn unset_became_air(&mut self, count: u64) {
        self.replaced(UNSET_CELLS, "air", count);
    }

    /// The biomes and other palettes of a volume that goes into a world which is there already.
    pub(crate) fn drop_layers(&mut self, volume: &mut Volume) {
        self.drop_biomes(volume);
        self.drop_palettes(volume);
    }

    pub(crate) fn drop_biomes(&mut self, volume: &mut Volume) {
        if volume.biomes.take().is_some() {
            self.dropped("biomes", 1);
        }
    }

    pub(crate) fn drop_palettes(&mut self, volume: &mut Volume) {
        self.dropped("alternative palettes", std::mem::take(&mut volume.palettes).len().saturating_sub(1) as u64);
    }

    /// Something that we do not know, and that the target may read differently or not at all.
    pub(crate) fn unchecked(&mut self, what: impl Into<String>, count: u64) {
        self.replaced(what, UNCHECKED, count);
    }

    /// A block that became another, or that lost some properties.
    pub(crate) fn changed(&mut self, old: &BlockState, new: &BlockState, count: u64) {
        if old.name() != new.name() {
            return self.replaced(old.short_name(), new.short_name(), count);
        }
        let keys: Vec<&str> =
            old.properties().filter(|(key, value)| !new.has(key, value)).map(|(key, _)| key).collect();
        if !keys.is_empty() {
            self.dropped(format!("`{}` of {}", keys.join("`, `"), old.short_name()), count);
        }
    }

    /// Fails if anything was lost.
    pub(crate) fn forbid(&self) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        Err(Error::impossible(
            format!("nothing was written, because `strict` forbids these losses:\n{self}").trim_end(),
        ))
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        for (key, &count) in &other.0 {
            self.add(key.clone(), count);
        }
    }

    fn add(&mut self, key: (String, Option<String>), count: u64) {
        if count > 0 {
            *self.0.entry(key).or_default() += count;
        }
    }
}

impl fmt::Display for Loss<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { what, became, count, advice } = self;
        match became {
            Some(became) => write!(out, "{what} became {became} ({count})")?,
            None => write!(out, "{what}: left out ({count})")?,
        }
        match advice {
            Some(advice) => write!(out, ": {advice}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Losses {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|loss| writeln!(out, "  {loss}"))
    }
}

impl Serialize for Losses {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.iter())
    }
}
