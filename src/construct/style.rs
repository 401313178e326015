//! A style: which blocks and shapes realise a plan.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use serde::Deserialize;

use super::palette::{Material, Palette, Role};
use crate::base::seed::Stream;
use crate::base::source::Source;
use crate::base::{Error, Result, text};
use crate::game::Blocks;
use crate::generate::plan::Filling;

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Roof {
    Gable,
    Hip,
    Steep,
    /// Shallow at the eaves and steep at the ridge.
    Curved,
    /// Steep at the eaves and shallow at the ridge.
    Gambrel,
    Spire,
    Dome,
    /// Half the pitch, in slabs.
    Low,
    Flat,
}

/// The numbers are the shares of buildings that have each feature.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Shapes {
    pub(super) roofs: Vec<Roof>,
    pub(super) tower_roofs: Vec<Roof>,
    pub(super) jetty: f32,
    pub(super) dormers: f32,
    pub(super) chimney: f32,
    pub(super) porch: f32,
    pub(super) shutters: f32,
    pub(super) flowers: f32,
}

impl Default for Shapes {
    fn default() -> Self {
        let (roofs, tower_roofs) = (vec![Roof::Gable], vec![Roof::Spire]);
        Self { roofs, tower_roofs, jetty: 0.0, dormers: 0.5, chimney: 0.7, porch: 0.5, shutters: 0.6, flowers: 0.5 }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Option<u32>,
    /// For `voxwright list`.
    #[serde(default, rename = "description")]
    _description: String,
    /// Words of the biomes for which `auto` picks this style.
    #[serde(default)]
    biomes: Vec<String>,
    villagers: Option<String>,
    materials: BTreeMap<Role, Vec<String>>,
    #[serde(default)]
    shapes: Shapes,
    #[serde(default)]
    tiles: BTreeMap<String, Filling>,
}

pub(crate) struct Style {
    pub(crate) name: String,
    /// The villagers' biome type.
    pub(super) villagers: String,
    pub(super) shapes: Shapes,
    pub(super) tiles: BTreeMap<String, Filling>,
    /// The choices for each role, in the order of [`Role::ALL`].
    materials: Vec<Vec<Material>>,
}

/// What the site offers, for `{wood}` and `{stone}` in a style.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub(crate) woods: &'a [String],
    pub(crate) stone: &'a str,
}

impl Style {
    /// The shipped style that suits a biome.
    pub(crate) fn for_biome(biome: &str) -> Result<Source> {
        // The longest word decides, so that `snowy` beats `taiga` only when it says `snowy_`.
        let mut best = (0, Source::built_in("style", "timber")?);
        for (_, source) in Source::shipped("style") {
            let file: File = text::parse_toml(&source.text()?)?;
            let fit = file.biomes.iter().filter(|word| biome.contains(*word)).map(String::len).max().unwrap_or(0);
            if fit > best.0 {
                best = (fit, source);
            }
        }
        Ok(best.1)
    }

    pub(crate) fn load(source: &Source, local: Option<Local>) -> Result<Self> {
        let oak = ["oak".to_owned()];
        let local = local.unwrap_or(Local { woods: &oak, stone: "cobblestone" });
        Self::parse(source.stem(), &source.text()?, local).map_err(|error| error.within(source))
    }

    fn parse(name: String, text: &str, local: Local) -> Result<Self> {
        let file: File = text::parse_toml(text)?;
        text::check_version("style", file.version, FORMAT_VERSION)?;
        let at_line = |error: Error, written: &str| match text
            .lines()
            .position(|line| line.contains(&format!("\"{written}\"")))
        {
            Some(index) => error.within(format!("line {}", index + 1)),
            None => error,
        };
        let mut materials = Vec::new();
        for role in Role::ALL {
            let written = file.materials.get(&role).filter(|choices| !choices.is_empty());
            let written = written.ok_or_else(|| Error::invalid(format!("[materials] needs at least one `{role}`")))?;
            let mut choices = Vec::new();
            for choice in written {
                // The commonest wood comes up twice as often as the second.
                for wood in
                    [0, 0, 1].map(|rank| local.woods.get(rank).or(local.woods.first()).map_or("oak", String::as_str))
                {
                    let filled = choice.to_lowercase().replace("{wood}", wood).replace("{stone}", local.stone);
                    choices.push(Material::parse(role, &filled).map_err(|error| at_line(error.within(role), choice))?);
                }
            }
            materials.push(choices);
        }
        for block in file.tiles.values().flat_map(Filling::blocks) {
            Blocks::DEFAULT.parse(block).map_err(|error| at_line(error, block))?;
        }
        let shapes = file.shapes;
        let shares = [shapes.jetty, shapes.dormers, shapes.chimney, shapes.porch, shapes.shutters, shapes.flowers];
        if shapes.roofs.is_empty()
            || shapes.tower_roofs.is_empty()
            || shares.iter().any(|share| !(0.0..=1.0).contains(share))
        {
            return Err(Error::invalid("[shapes] needs at least one roof in each list, and shares from 0 to 1"));
        }
        let villagers = file.villagers.unwrap_or("plains".into()).trim().to_lowercase();
        let types = ["plains", "desert", "jungle", "savanna", "snow", "swamp", "taiga"];
        if !types.contains(&villagers.as_str()) {
            return Err(text::unknown("type of villagers", &villagers, types));
        }
        Ok(Self { name, villagers, shapes, tiles: file.tiles, materials })
    }

    /// One material for each role.
    pub(super) fn palette(&self, random: &mut Stream) -> Palette<'_> {
        Palette::new(self.materials.iter().filter_map(|choices| choices.choose(random)).collect())
    }

    /// The first material of each role, for what the whole settlement shares.
    pub(super) fn civic_palette(&self) -> Palette<'_> {
        Palette::new(self.materials.iter().filter_map(|choices| choices.first()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn biomes_pick_their_styles() {
        let picked = ["plains", "desert", "taiga", "snowy_taiga"].map(|biome| Style::for_biome(biome).unwrap().stem());
        assert_eq!(picked, ["timber", "desert", "stone", "snowy"]);
    }

    #[test]
    fn every_style_works_with_every_local_material() {
        for (_, source) in Source::shipped("style") {
            for wood in ["oak", "spruce", "birch", "jungle", "acacia", "dark_oak", "mangrove", "cherry", "pale_oak"] {
                for stone in
                    ["cobblestone", "sandstone", "red_sandstone", "cobbled_deepslate", "andesite", "granite", "diorite"]
                {
                    let style = Style::load(&source, Some(Local { woods: &[wood.to_owned()], stone })).unwrap();
                    assert_eq!(style.materials.len(), Role::ALL.len());
                }
            }
        }
    }
}
