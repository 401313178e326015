//! A maze, dungeon or crypt on ground, with stairs to its entrance.

use super::built::on_its_ground;
use super::report::Subject;
use super::{Build, Built, Ground};
use crate::base::{Progress, Result};
use crate::construct::level;
use crate::generate::mchamr::Node;
use crate::site::Site;
use crate::voxel::Pos;

/// Made ground reaches this far beyond a level on each side.
const MARGIN: i32 = 24;

impl Build {
    pub(super) fn level_on_ground(&self, root: &Node, builder: &str, progress: &dyn Progress) -> Result<Built> {
        let mut layout = None;
        let (opened, redraws) = level::open(builder, self.seed, |seed| {
            let (level, own) = self.assemble(root, seed, progress)?;
            layout = Some(own);
            Ok(level)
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
        let (mut changes, level) = level::on_site(&opened, &site, self.recipe.name())?;
        let volume = on_its_ground(&site, &mut changes, level.door, self.recipe.name());

        let path = level.path.clone();
        let biome = site.biome().to_owned();
        let subject = Subject::LevelOnGround { level, biome, redraws, steps_skipped: opened.steps_skipped };
        let mut built = self.built(volume, layout, self.seed, subject);
        built.changes = Some(changes);
        built.site = Some(site);
        built.path = path;
        Ok(built)
    }
}
