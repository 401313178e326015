//! The top-level member by which a plan says that we wrote it, and for what.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::base::{Error, Result, text};
use crate::generate::{Layout, TileKind};
use crate::grid::Grid;
use crate::plan::figures::Repairs;
use crate::plan::whole::Plan;
use crate::site::Site;
use crate::voxel::Pos;

pub(super) const MEMBER: &str = "voxwright";
const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::plan) struct Header {
    version: Option<u32>,
    /// As text, since JavaScript would round so large a number.
    seed: Option<String>,
    /// The lowest and highest corner of its site.
    pub(in crate::plan) site: Option<[Pos; 2]>,
    /// The [`ground_print`] of its site.
    pub(in crate::plan) ground: Option<String>,
    /// Those of the planning that first made it.
    pub(in crate::plan) repairs: Repairs,
    map: TileMap,
}

/// The map of the recipe's own generator. Nothing is built from it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct TileMap {
    legend: Vec<TileKind>,
    rows: Vec<String>,
    figures: std::collections::BTreeMap<String, Value>,
}

/// A sum of a site's heights, which tells it from other ground.
pub(in crate::plan) fn ground_print(site: &Site) -> String {
    format!("g{:016x}", site.print())
}

impl Header {
    pub(super) fn of(plan: &Plan) -> Self {
        let layout = &plan.layout;
        let rows = layout.to_text().lines().map(str::to_owned).collect();
        Self {
            version: Some(VERSION),
            seed: Some(plan.seed.to_string()),
            site: Some([plan.site.bounds.min, plan.site.bounds.max]),
            ground: Some(ground_print(&plan.site)),
            repairs: plan.figures.repairs.clone(),
            map: TileMap { legend: layout.legend.clone(), rows, figures: layout.report.clone() },
        }
    }

    pub(super) fn read(member: &Value) -> Result<Self> {
        // The version comes first: a later one may have changed the rest.
        let version = member["version"].as_u64().map(|version| u32::try_from(version).unwrap_or(u32::MAX));
        text::check_version("plan", version, VERSION)?;

        let header = Self::deserialize(member).map_err(|cause| Error::invalid(format!("`{MEMBER}`: {cause}")))?;
        if header.seed.is_some() && header.seed().is_none() {
            return Err(Error::invalid(format!("`{MEMBER}`: its `seed` must be a whole number, as text")));
        }
        Ok(header)
    }

    pub(super) fn seed(&self) -> Option<u64> {
        self.seed.as_ref()?.trim().parse().ok()
    }

    /// A map that is missing or damaged is one wild tile.
    pub(in crate::plan) fn layout(&self) -> Layout {
        let TileMap { legend, rows, figures } = &self.map;
        let tile = |symbol: char| u8::try_from(legend.iter().position(|kind| kind.symbol == symbol)?).ok();
        let rows: Option<Vec<Vec<u8>>> = rows.iter().map(|row| row.chars().map(tile).collect()).collect();
        let is_whole =
            |rows: &Vec<Vec<u8>>| !rows.is_empty() && rows.iter().all(|it| !it.is_empty() && it.len() == rows[0].len());

        let mut layout = match rows.filter(is_whole) {
            Some(rows) => {
                Layout::new(Grid::from_fn([rows[0].len(), 1, rows.len()], |[x, _, z]| rows[z][x]), legend.clone())
            }
            None => Layout::new(Grid::new([1, 1, 1], 0), vec![TileKind::new("wild", '~')]),
        };
        layout.report = figures.clone();
        layout
    }
}
