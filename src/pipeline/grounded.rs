//! A maze, dungeon or crypt on ground, with stairs to its entrance.

use serde_json::json;

use super::{Build, Built, Ground};
use crate::base::{Progress, Result};
use crate::construct::level::{self, Level};
use crate::generate::mchamr::Node;
use crate::site::Site;
use crate::voxel::Pos;

/// Made ground reaches this far beyond a level on each side.
const MARGIN: i32 = 24;

impl Build {
    pub(super) fn level_on_ground(&self, root: &Node, builder: &str, progress: &dyn Progress) -> Result<Built> {
        let mut layout = None;
        let (opened, redraws) = level::open(builder, self.seed, |seed| {
            let Built { volume, path, steps, layout: own, .. } = self.assemble(root, seed, progress)?;
            layout = Some(own);
            Ok(Level { volume, path, steps })
        })?;
        let layout = layout.ok_or_else(|| self.recipe.error("it made no level"))?;
        let site = match &self.ground {
            Some(Ground::Made(terrain)) => {
                let Pos { x, y, z } = opened.shape.level.size();
                let side = (x.max(z) + 2 * MARGIN) as usize;
                Site::made(*terrain, [side, Site::SKY + y as usize, side], opened.shape.is_buried, self.seed)?
            }
            Some(Ground::Read { blocks, biome }) => Site::survey(blocks.clone(), biome.as_deref())?,
            Some(Ground::Surveyed(site)) => site.clone(),
            None => return Err(self.recipe.error("it was given no ground")),
        };
        let (changes, placed) = level::on_site(&opened, &site, self.recipe.name())?;
        let mut built = Built::on(&site, changes, (placed.door, self.recipe.name()), layout);
        let figures = [
            ("biome", json!(site.biome())),
            ("redraws", json!(redraws)),
            ("steps_skipped", json!(opened.steps_skipped)),
            ("levels", json!([placed])),
        ];
        built.report.extend(figures.map(|(key, value)| (key.to_owned(), value)));
        built.path = placed.path;
        Ok(built)
    }
}
