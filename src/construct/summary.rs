//! An account of a settlement, for the report. Its fields are keys of `build --json`.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::generate::plan::Plan;
use crate::voxel::{Bounds, Pos};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct BuildingSummary {
    pub(crate) kind: String,
    /// The words on its sign.
    pub(crate) title: String,
    /// Where a player's feet are, just outside its door.
    pub(crate) door: Pos,
    /// Its ground floor.
    pub(crate) footprint: Bounds,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub(crate) name: String,
    pub(crate) style: String,
    pub(crate) spawn: Pos,
    /// The lectern.
    pub(crate) chronicle: Option<Pos>,
    pub(crate) buildings: Vec<BuildingSummary>,
    pub(crate) kinds: BTreeMap<String, usize>,
    pub(crate) streets: Vec<String>,
    pub(crate) bridges: usize,
    pub(crate) gates: usize,
    pub(crate) tiles: usize,
    pub(crate) tiles_repaired: usize,
    pub(crate) trees_felled: usize,
    /// The share of the columns outside lots and roads that keep their height.
    pub(crate) ground_kept: f32,
}

impl Summary {
    pub(super) fn new(name: String, style: &str, plan: &Plan) -> Self {
        Self { name, style: style.to_owned(), tiles: plan.tiles, tiles_repaired: plan.repaired, ..Self::default() }
    }
}
