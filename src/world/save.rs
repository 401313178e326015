//! A save folder as a world.

use std::ops::RangeInclusive;

use super::{Backend, Pulled};
use crate::base::{Progress, Result};
use crate::format::Losses;
use crate::format::anvil::Save;
use crate::game::Version;
use crate::voxel::{Bounds, Entity, Pos, Volume};

impl Backend for Save {
    fn version(&self) -> Version {
        self.version()
    }

    fn heights(&self) -> RangeInclusive<i32> {
        self.heights.clone()
    }

    fn biome(&self, pos: Pos) -> Result<Option<String>> {
        self.biome(pos)
    }

    fn prepare(&mut self, volume: &Volume, dry_run: bool) -> Result<()> {
        self.prepare(volume, !dry_run)
    }

    fn read(&self, bounds: Bounds, _wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled> {
        let mut losses = Losses::default();
        Ok(Pulled { volume: self.read(bounds, &mut losses, progress)?, losses })
    }

    fn write(&mut self, volume: &Volume, refused: &mut Losses, progress: &dyn Progress) -> Result<()> {
        self.write(volume, refused, progress)
    }

    fn replace_entities(&mut self, entities: &[Entity], add: bool, refused: &mut Losses) -> Result<()> {
        self.replace_entities(entities, add, refused)
    }
}
