//! A recipe for one building, with no ground.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Build, Built, warn_of_props};
use crate::base::{Progress, Result};
use crate::catalogue::Style;
use crate::construct::alone;
use crate::generate::{Layout, TileKind};
use crate::grid::Grid;

pub(super) const GENERATOR: &str = "building";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    kind: String,
    storeys: Option<i32>,
    #[serde(default)]
    catalogue: Vec<String>,
}

impl Build {
    pub(super) fn single_building(&self, progress: &dyn Progress) -> Result<Built> {
        self.check_no_ground()?;
        let settings: Settings = self.recipe.settings()?;
        let styles = [Style::without_a_site(self.chosen_style()?)?];
        let catalogue = self.catalogue(&styles, &settings.catalogue)?;
        let kind = catalogue.kind(settings.kind.trim()).map_err(|error| self.recipe.error(error))?;
        let size = self.size.or(self.recipe.get("size")?);
        let size = size.map(|size| [size.x, size.z].map(|side| i32::try_from(side).unwrap_or(i32::MAX)));
        let (volume, building, props_left_out) =
            alone::of_kind(kind, (size, settings.storeys), &styles[0], &catalogue, self.seed)?;
        let mut built = Built::of(volume, Layout::new(Grid::new([1, 1, 1], 0), vec![TileKind::new(&kind.name, 'H')]));
        built.volume.metadata.name = Some(building.title.clone());
        if let Value::Object(entries) = json!(building) {
            built.report = entries;
        }
        built.report.retain(|key, _| key != "lot" && key != "district");
        warn_of_props(&props_left_out, progress);
        built.report.insert("props_left_out".into(), json!(props_left_out));
        Ok(built)
    }
}
