//! A recipe for one building, with no ground.

use serde::Deserialize;

use super::report::Subject;
use super::{Build, Built, warn_of_blocks, warn_of_props};
use crate::base::{Progress, Result};
use crate::catalogue::{Feature, Style};
use crate::construct::alone::{self, Lone, Wishes};
use crate::construct::without_a_twin;
use crate::generate::{Layout, TileKind};
use crate::grid::Grid;
use crate::plan::level;

pub(super) const GENERATOR: &str = "building";
/// A culture that has none builds its first dwelling.
const USUAL_KIND: &str = "town house";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    kind: Option<String>,
    storeys: Option<i32>,
    #[serde(default)]
    catalogue: Vec<String>,
}

impl Build {
    pub(super) fn single_building(&self, progress: &dyn Progress) -> Result<Built> {
        self.check_no_ground()?;
        let settings: Settings = self.recipe.settings()?;
        let style = Style::without_a_site(self.chosen_style()?)?;
        let catalogue = self.catalogue(&style, &settings.catalogue)?;
        let kind = match &settings.kind {
            Some(name) => catalogue.kind(name.trim()),
            None => catalogue
                .kind(USUAL_KIND)
                .or_else(|error| catalogue.kinds.iter().find(|it| it.is_dwelling()).ok_or(error)),
        };
        let kind = kind.map_err(|error| self.recipe.error(error))?;

        let size = self.size.or(self.recipe.get("size")?);
        let size = size.map(|size| [size.x, size.z].map(|side| i32::try_from(side).unwrap_or(i32::MAX)));
        let maze = if kind.has(Feature::Maze) { Some(level::tower_maze(self.seed)?) } else { None };
        let wishes = Wishes { size, storeys: settings.storeys, maze };
        let Lone { mut volume, building, props_left_out } =
            alone::of_kind(kind, wishes, &style, &catalogue, self.seed)?;
        volume.metadata.name = Some(building.title.clone());
        warn_of_props(&props_left_out, progress);
        warn_of_blocks(&without_a_twin(&volume), progress);

        let layout = Layout::new(Grid::new([1, 1, 1], 0), vec![TileKind::new(&kind.name, 'H')]);
        Ok(self.built(volume, layout, self.seed, Subject::Building { building, props_left_out }))
    }
}
