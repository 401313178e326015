//! A save folder as a world.

use std::ops::RangeInclusive;

use super::{Backend, Pulled, Reach, Search};
use crate::base::{Progress, Result};
use crate::format::Losses;
use crate::format::anvil::{self, Dimension, Save};
use crate::game::{Version, translate};
use crate::voxel::{Bounds, Entity, Pos, Volume};

impl Backend for Save {
    fn version(&self) -> Version {
        self.version()
    }

    fn heights(&self) -> RangeInclusive<i32> {
        self.heights.clone()
    }

    fn dimension(&self) -> Option<&Dimension> {
        Some(self.dimension())
    }

    fn biome(&self, pos: Pos) -> Result<Option<String>> {
        self.biome(pos)
    }

    fn biomes(&self, bounds: Bounds) -> Result<Option<Volume>> {
        self.read_biomes(bounds).map(Some)
    }

    fn adapt(&self, volume: &mut Volume, losses: &mut Losses) {
        translate::translate_in_place(volume, self.version(), losses);
        translate::add_blank_block_entities(volume);
        let is_snapshot = self.version().data_version() != self.data_version;
        if is_snapshot {
            let stored = volume.block_entities().filter(|(_, it)| !it.data.is_empty()).count() + volume.entities.len();
            losses.unchecked(format!("the tags of {} in a snapshot's save", self.version()), stored as u64);
        }
    }

    fn holds_ticks(&self) -> bool {
        true
    }

    fn further_losses(&self, volume: &Volume) -> Result<Losses> {
        self.check(volume)
    }

    fn prepare(&mut self, volume: &Volume) -> Result<()> {
        self.generate(volume)
    }

    fn read(&self, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled> {
        let chunks = anvil::chunks_of(bounds).filter(|&key| wanted(anvil::column(key, bounds.min.y..=bounds.max.y)));
        let mut losses = Losses::default();
        Ok(Pulled { volume: self.read(chunks, bounds, &mut losses, progress)?, losses })
    }

    fn note_left_behind(&self, volume: &Volume, losses: &mut Losses) {
        self.note_left_behind(volume, losses);
    }

    fn write(&mut self, volume: &Volume, _refused: &mut Losses, progress: &dyn Progress) -> Result<()> {
        self.write(volume, progress)
    }

    fn replace_entities(&mut self, entities: &[Entity], refused: &mut Losses) -> Result<()> {
        self.replace_entities(entities, true, refused)
    }

    fn find_entities(&self, entities: &[Entity], _reach: Reach, _progress: &dyn Progress) -> Result<Search> {
        Ok(Search { found: self.find_entities(entities)?, unreached: Vec::new() })
    }

    fn remove_entities(&mut self, entities: &[Entity], _progress: &dyn Progress) -> Result<Vec<Entity>> {
        self.replace_entities(entities, false, &mut Losses::default())?;
        Ok(Vec::new())
    }
}
