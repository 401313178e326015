//! A maze, dungeon or crypt on ground, with stairs to its entrance.

use super::built::on_its_ground;
use super::report::Subject;
use super::{Build, Built, Ground};
use crate::base::{Progress, Result};
use crate::construct::level::{self, Opened};
use crate::generate::mchamr::Node;
use crate::plan::level::{on_open_ground, with_a_way_in};
use crate::site::Site;
use crate::voxel::Pos;

/// Made ground reaches this far beyond a level on each side.
const MARGIN: i32 = 24;

impl Build {
    pub(super) fn level_on_ground(&self, root: &Node, builder: &str, progress: &dyn Progress) -> Result<Built> {
        let drawn = with_a_way_in(builder, self.seed, |seed| self.assemble(root, seed, progress))?;
        let (shape, steps_skipped) = (drawn.way_in.shape, drawn.way_in.steps_skipped);
        let opened = Opened::new(drawn.level, &drawn.way_in);

        let site = match &self.ground {
            Some(Ground::Made(terrain)) => {
                let Pos { x, y, z } = shape.level.size();
                let side = (x.max(z) + 2 * MARGIN) as usize;
                Site::made(*terrain, [side, Site::SKY + y as usize, side], shape.is_buried, self.seed)?
            }
            Some(Ground::Read { blocks, biome }) => Site::survey(blocks.clone(), biome.as_deref())?,
            Some(Ground::Surveyed(site)) => site.clone(),
            None => return Err(self.recipe.error("it was given no ground")),
        };
        let (mut changes, level) =
            level::on_site(&opened, &shape, on_open_ground(&site, &shape)?, &site, self.recipe.name());
        let volume = on_its_ground(&site, &mut changes, level.door, self.recipe.name());

        let path = level.path.clone();
        let biome = site.biome().to_owned();
        let subject = Subject::LevelOnGround { level, biome, redraws: drawn.redraws, steps_skipped };
        let mut built = self.built(volume, drawn.layout, self.seed, subject);
        built.changes = Some(changes);
        built.site = Some(site);
        built.path = path;
        Ok(built)
    }
}
