//! The keys of an HWFC recipe.

use std::collections::BTreeMap;

use serde::Deserialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mode {
    /// Elements are placed level by level before the patterns.
    #[default]
    Hwfc,
    /// Elements compete with the patterns, in one pass and anywhere.
    Mwfc,
    /// Elements only contribute their patterns.
    Wfc,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a file, or a list of files")]
pub(super) enum Examples {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a pattern size such as 3, one for each axis such as [3, 2, 3], or two at once such as [2, 3]"
)]
pub(super) enum PatternSize {
    All(usize),
    Each([usize; 3]),
    Two([usize; 2]),
    Several(Vec<[usize; 3]>),
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "a count, or the fewest and the most, such as [8, 22]")]
pub(super) enum Count {
    Exactly(u32),
    /// The most, or as near to it as the site allows.
    Between([u32; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Side {
    Inside,
    Outside,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TileKeys {
    pub(super) name: String,
    /// Makes it a marker: only elements place it, and patterns see this other tile.
    pub(super) reads_as: Option<String>,
    /// Patterns may put it only inside, or only outside, the top level's elements.
    pub(super) only: Option<Side>,
    /// A marker that may stand on water and cliffs.
    #[serde(default)]
    pub(super) crosses: bool,
    /// Its name is a block state, which turns when the example or element does.
    #[serde(default)]
    pub(super) turns: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a tile, or a list of them from the bottom up")]
pub(super) enum Sides {
    One(String),
    Layers(Vec<String>),
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Boundary {
    pub(super) sides: Option<Sides>,
    pub(super) bottom: Option<String>,
    pub(super) top: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ElementKeys {
    pub(super) name: Option<String>,
    pub(super) file: Option<String>,
    pub(super) grid: Option<String>,
    pub(super) max: Option<u32>,
    pub(super) weight: Option<f32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LevelKeys {
    pub(super) name: String,
    /// An earlier level's name, `outside` or `anywhere`. The default is the first level.
    pub(super) within: Option<String>,
    /// The count or share holds for each element that this level lies within.
    #[serde(default)]
    pub(super) in_each: bool,
    #[serde(default)]
    pub(super) centred: bool,
    /// Prefer places where the element shares tiles with one already placed.
    #[serde(default)]
    pub(super) joined: bool,
    /// For the top level: its elements are rings of wall that the planner draws for the ground.
    #[serde(default)]
    pub(super) drawn: bool,
    #[serde(default)]
    pub(super) element: Vec<ElementKeys>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Settings {
    #[serde(default)]
    pub(super) mode: Mode,
    pub(super) example: Examples,
    pub(super) n: Option<PatternSize>,
    #[serde(default)]
    pub(super) rotations: bool,
    #[serde(default)]
    pub(super) mirrors: bool,
    #[serde(default)]
    pub(super) periodic_input: bool,
    pub(super) max_weight: Option<u32>,
    #[serde(default)]
    pub(super) boundary: Boundary,
    /// A file of the map's size, whose tiles are fixed before anything is placed.
    pub(super) start: Option<String>,
    /// The tile that water and cliffs are fixed to.
    pub(super) blocked_as: Option<String>,
    /// No element may cut one of the elements' tiles of this kind off from the others.
    pub(super) keep_connected: Option<String>,
    /// By symbol.
    #[serde(default)]
    pub(super) tiles: BTreeMap<char, TileKeys>,
    #[serde(default)]
    pub(super) level: Vec<LevelKeys>,
    /// By level: how many elements end it.
    #[serde(default)]
    pub(super) count: BTreeMap<String, Count>,
    /// By level: the share of its space whose filling ends it.
    #[serde(default)]
    pub(super) share: BTreeMap<String, f32>,
}
