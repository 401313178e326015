//! A recipe as a datapack for world generation.

use super::Build;
use crate::base::{Progress, Result, seed};
use crate::catalogue::Style;
use crate::construct::Kit;
use crate::construct::village::Village;
use crate::format::label;
use crate::format::worldgen::{Pack, Settings};
use crate::generate::mchamr::Node;
use crate::site::{Point, Site, Terrain};
use crate::voxel::{BlockState, Bounds, Volume};

/// The top block of a biome's land.
pub(super) fn soil_of(biome: &str) -> BlockState {
    let soils = [("desert", "sand"), ("beach", "sand"), ("badlands", "red_sand")];
    BlockState::named(soils.into_iter().find(|(word, _)| biome.contains(word)).map_or("grass_block", |(_, soil)| soil))
}

impl Build {
    /// A pack from which the game generates this recipe in new chunks.
    ///
    /// A settlement gives villages of jigsaw pieces, drawn from its style and catalogue; with `auto`, one for each style
    /// that the biomes call for. Anything else is built once, and is the structure.
    pub fn worldgen(&self, settings: &Settings, progress: &dyn Progress) -> Result<Pack> {
        if self.recipe.generator().is_ok_and(|name| name == super::building::GENERATOR) {
            return Pack::of_volume(&self.run_with(progress)?.volume, settings);
        }
        let root = Node::load(&self.recipe, &self.generators)?;
        if root.is_settlement() {
            return self.villages(&root.settlement.catalogue, settings, progress);
        }
        if root.builder.as_deref().is_none_or(|builder| builder == "course") {
            return Pack::of_volume(&self.run_with(progress)?.volume, settings);
        }

        // On ground a level gets the stairs that lead to it.
        let built = self.clone().terrain(Terrain::Flat).run_with(progress)?;
        let changes = built.changes.as_ref().unwrap_or(&built.volume);
        let cells = changes.cells().map(|(pos, _)| Bounds::new(pos, pos));
        let tight = changes.cropped(cells.reduce(Bounds::union).unwrap_or(Point::default().around(0).between(0, 0)));

        let corner = built.volume.bounds().map(|bounds| bounds.min).unwrap_or_default();
        let door = Point::of(corner + built.volume.metadata().spawn.unwrap_or_default());
        let ground = built.site.and_then(|site| site.column(door)).map_or(corner.y, |column| column.ground);
        Pack::of_sunken(&tight, door.at(ground), settings)
    }

    fn villages(&self, catalogues: &[String], settings: &Settings, progress: &dyn Progress) -> Result<Pack> {
        let chosen = self.chosen_style()?;
        let mut styles = Vec::new();
        for biome in settings.checked_biomes()? {
            let source = chosen.clone().map_or_else(|| Style::for_biome(&biome), Ok)?;
            match styles.iter_mut().find(|(known, _)| *known == source) {
                None => styles.push((source, vec![biome])),
                Some((_, biomes)) => biomes.push(biome),
            }
        }

        progress.stage("drawing pieces", styles.len() as u64);
        let mut pack = Pack::of_villages(settings);
        for (index, (source, biomes)) in styles.into_iter().enumerate() {
            // A patch of the first biome gives the style its wood and stone.
            let soil = soil_of(&biomes[0]);
            let mut patch = Volume::default();
            patch.fill(Point::default().around(16).between(0, 3), &soil);
            patch.include(Point::default().around(16).between(0, 48));
            let kit = Kit::new(&Site::survey(patch, Some(&biomes[0]))?, Some(&source))?;

            let village = Village {
                style: &kit.styles[0],
                catalogue: &self.catalogue(&kit.styles[0], catalogues)?,
                soil,
                settings,
                name: format!("village_{}", label(&source.stem())),
                seed: seed::derive(self.seed, &[index as i64]),
            };
            village.add_to(&mut pack, biomes)?;
            progress.advance(1);
            progress.check()?;
        }
        Ok(pack)
    }
}
