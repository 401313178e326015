//! A style: which blocks and shapes realise a plan.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rand::Rng;
use rand::seq::IndexedRandom;
use serde::Deserialize;

use super::lines::at_path;
use super::palette::{Material, Palette, Role};
use crate::base::seed::Stream;
use crate::base::source::Source;
use crate::base::{Error, Result, text};
use crate::game::Blocks;
use crate::game::twin::{self, Twins};
use crate::generate::mchamr::Filling;
use crate::site::{Materials, Site};
use crate::voxel::BlockState;

/// For a biome that no style names.
const USUAL: &str = "timber";
const FORMAT_VERSION: u32 = 1;
const MOST_SKY: u16 = 256;
const MOST_WIDENING: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Roof {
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
    /// A gable whose ridge sweeps up at both ends.
    Saddle,
    /// Hipped and hollow, with upturned corners.
    Pagoda,
}

/// The numbers are the shares of buildings that have each feature.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Shapes {
    pub(crate) roofs: Vec<Roof>,
    pub(crate) tower_roofs: Vec<Roof>,
    pub(crate) jetty: f32,
    pub(crate) dormers: f32,
    pub(crate) chimney: f32,
    pub(crate) porch: f32,
    pub(crate) shutters: f32,
    pub(crate) flowers: f32,
    pub(crate) balcony: f32,
    /// Walls set back behind posts, under a deep overhang.
    pub(crate) veranda: f32,
    /// Each storey smaller than the one below, with a roof of its own.
    pub(crate) tiers: f32,
    /// Round dwellings.
    pub(crate) round: f32,
    /// Walls without posts and beams.
    pub(crate) plain: f32,
    /// How many blocks above the ground dwellings stand.
    pub(crate) stilts: u8,
    /// Whether houses may share walls.
    pub(crate) rows: bool,
    /// Whether timbers show under ceilings, and at the eaves of flat roofs.
    pub(crate) joists: bool,
    /// The air above made ground, which tall buildings need.
    pub(crate) sky: u16,
}

/// How streets are made.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Streets {
    /// The blocks that are added on each side.
    pub(crate) wider: u8,
    /// Whether they run north and east wherever the ground allows.
    pub(crate) straight: bool,
    /// Whether they have a marked carriageway between raised pavements.
    pub(crate) kerbs: bool,
}

/// How town walls are made.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Walls {
    /// Without them a wall has a railing.
    pub(crate) battlements: bool,
    pub(crate) buttresses: bool,
    /// Whether doors shut each gateway.
    pub(crate) doors: bool,
}

impl Default for Walls {
    fn default() -> Self {
        Self { battlements: true, buttresses: true, doors: true }
    }
}

impl Shapes {
    pub(crate) fn tower_roof(&self, random: &mut Stream) -> Roof {
        self.tower_roofs.choose(random).copied().unwrap_or(Roof::Spire)
    }

    fn check(&self) -> Result<()> {
        if self.stilts > 3 {
            return Err(Error::invalid("[shapes]: `stilts` must be from 0 to 3"));
        }

        if !(16..=MOST_SKY).contains(&self.sky) {
            return Err(Error::invalid(format!("[shapes]: `sky` must be from 16 to {MOST_SKY}")));
        }

        let Self { jetty, dormers, chimney, porch, shutters, flowers, balcony, veranda, tiers, round, plain, .. } =
            *self;
        let shares = [jetty, dormers, chimney, porch, shutters, flowers, balcony, veranda, tiers, round, plain];
        let has_roofs = !self.roofs.is_empty() && !self.tower_roofs.is_empty();
        if !has_roofs || shares.iter().any(|share| !(0.0..=1.0).contains(share)) {
            return Err(Error::invalid("[shapes] needs at least one roof in each list, and shares from 0 to 1"));
        }
        Ok(())
    }
}

impl Default for Shapes {
    fn default() -> Self {
        Self {
            roofs: vec![Roof::Gable],
            tower_roofs: vec![Roof::Spire],
            jetty: 0.0,
            dormers: 0.5,
            chimney: 0.7,
            porch: 0.5,
            shutters: 0.6,
            flowers: 0.5,
            balcony: 0.2,
            veranda: 0.0,
            tiers: 0.0,
            round: 0.0,
            plain: 0.0,
            stilts: 0,
            rows: true,
            joists: true,
            sky: Site::SKY as u16,
        }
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
    /// Files that add kinds of building, rooms and furniture.
    #[serde(default)]
    catalogue: Vec<String>,
    materials: BTreeMap<Role, Vec<String>>,
    #[serde(default)]
    shapes: Shapes,
    #[serde(default)]
    streets: Streets,
    #[serde(default)]
    walls: Walls,
    /// The game's block that each of these mods' blocks is like.
    #[serde(default)]
    twins: BTreeMap<String, String>,
    #[serde(default)]
    tiles: BTreeMap<String, Filling>,
}

/// The shipped styles, read once.
static SHIPPED: LazyLock<Vec<(Source, File)>> = LazyLock::new(|| {
    let read = |(_, source): (&str, Source)| Some((source.clone(), text::parse_toml(&source.text().ok()?).ok()?));
    Source::shipped("style").into_iter().filter_map(read).collect()
});

impl File {
    /// The materials that one role may get, with `{wood}`, `{stone}` and `{ore}` filled in.
    fn choices(&self, role: Role, local: &Materials, twins: &Twins, text: &str) -> Result<Vec<Material>> {
        let mut written = self.materials.get(&role);
        if written.is_none() && role.is_a_fitting() {
            written =
                SHIPPED.iter().find(|(source, _)| source.stem() == USUAL).and_then(|it| it.1.materials.get(&role));
        }
        let Some(written) = written.filter(|choices| !choices.is_empty()) else {
            return Err(Error::invalid(format!("[materials] needs at least one `{role}`")));
        };

        let commonest = local.woods.first().map_or("oak", String::as_str);
        let second = local.woods.get(1).map_or(commonest, String::as_str);
        let mut choices = Vec::new();
        for choice in written {
            let at_line = |error: Error| at_path(error.within(role), text, &["materials", &role.to_string(), choice]);
            let filled = choice.to_lowercase().replace("{stone}", local.stone).replace("{ore}", local.ore);
            let parse = |wood: &str| Material::parse(role, &filled.replace("{wood}", wood), twins).map_err(at_line);

            let usual = parse(commonest)?;
            let rarer = if filled.contains("{wood}") { parse(second)? } else { usual.clone() };
            choices.extend([usual.clone(), usual, rarer]);
        }
        Ok(choices)
    }

    fn checked_twins(&self, text: &str) -> Result<Twins> {
        let mut twins = Twins::new();
        for (written, like) in &self.twins {
            let at_line = |error: Error| at_path(error.within("[twins]"), text, &["twins", written]);
            let own: BlockState = written.parse().map_err(at_line)?;
            let like = Blocks::DEFAULT.parse(like).map_err(at_line)?;
            if !twin::is_modded(&own) || twin::is_modded(&like) {
                let example = "as in \"my_mod:beam\" = \"oak_log\"";
                return Err(at_line(Error::invalid(format!(
                    "a mod's block must be like one of the game's, {example}"
                ))));
            }
            twins.insert(own.name().to_owned(), like.short_name().to_owned());
        }
        Ok(twins)
    }
}

pub(crate) struct Style {
    pub(crate) name: String,
    /// The villagers' biome type.
    pub(crate) villagers: String,
    pub(crate) shapes: Shapes,
    pub(crate) streets: Streets,
    pub(crate) walls: Walls,
    pub(crate) twins: Twins,
    pub(crate) tiles: BTreeMap<String, Filling>,
    pub(crate) catalogues: Vec<Source>,
    /// The choices for each role, in the order of [`Role::ALL`].
    materials: Vec<Vec<Material>>,
}

impl Style {
    /// The shipped style that suits a biome.
    pub(crate) fn for_biome(biome: &str) -> Result<Source> {
        // The longest word decides, so that `snowy` beats `taiga` only when it says `snowy_`.
        let mut best = Source::built_in("style", USUAL)?;
        let mut best_fit = 0;
        for (source, file) in SHIPPED.iter() {
            let fit = file.biomes.iter().filter(|word| biome.contains(*word)).map(String::len).max().unwrap_or(0);
            if fit > best_fit {
                best = source.clone();
                best_fit = fit;
            }
        }
        Ok(best)
    }

    /// The one that was chosen, or else the usual one.
    pub(crate) fn without_a_site(chosen: Option<Source>) -> Result<Self> {
        match chosen {
            Some(source) => Self::load(&source, None),
            None => Self::load(&Source::built_in("style", USUAL)?, None),
        }
    }

    /// `local` is what `{wood}` and `{stone}` stand for.
    pub(crate) fn load(source: &Source, local: Option<&Materials>) -> Result<Self> {
        let usual = Materials { woods: vec!["oak".to_owned()], stone: "cobblestone", ore: "iron" };
        Self::parse(source, &source.text()?, local.unwrap_or(&usual)).map_err(|error| error.within(source))
    }

    fn parse(source: &Source, text: &str, local: &Materials) -> Result<Self> {
        let file: File = text::parse_toml(text)?;
        text::check_version("style", file.version, FORMAT_VERSION)?;

        let twins = file.checked_twins(text)?;
        let mut materials = Vec::new();
        for role in Role::ALL {
            materials.push(file.choices(role, local, &twins, text)?);
        }
        for (tile, filling) in &file.tiles {
            for block in filling.blocks() {
                Blocks::DEFAULT.parse(block).map_err(|error| at_path(error, text, &["tiles", tile, block]))?;
            }
        }
        file.shapes.check()?;
        if file.streets.wider > MOST_WIDENING {
            let error = Error::invalid(format!("[streets]: `wider` must be from 0 to {MOST_WIDENING}"));
            return Err(at_path(error, text, &["streets", "wider"]));
        }

        let villagers = file.villagers.unwrap_or("plains".into()).trim().to_lowercase();
        let types = ["plains", "desert", "jungle", "savanna", "snow", "swamp", "taiga"];
        if !types.contains(&villagers.as_str()) {
            return Err(at_path(text::unknown("type of villagers", &villagers, types), text, &["villagers"]));
        }

        let mut catalogues = Vec::new();
        for name in &file.catalogue {
            let found = Source::find("catalogue", name, Some(source));
            catalogues.push(found.map_err(|error| at_path(error, text, &["catalogue", name]))?);
        }
        let File { shapes, streets, walls, tiles, .. } = file;
        Ok(Self { name: source.stem(), villagers, shapes, streets, walls, twins, tiles, catalogues, materials })
    }

    /// One material for each role.
    pub(crate) fn palette(&self, random: &mut Stream) -> Palette<'_> {
        Palette::new(&self.twins, |role| {
            let choices = &self.materials[role as usize];
            &choices[random.random_range(0..choices.len() as u32) as usize]
        })
    }

    /// The first material of each role, for what the whole settlement shares.
    pub(crate) fn civic_palette(&self) -> Palette<'_> {
        Palette::new(&self.twins, |role| &self.materials[role as usize][0])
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
                    let style =
                        Style::load(&source, Some(&Materials { woods: vec![wood.to_owned()], stone, ore: "coal" }))
                            .unwrap();
                    assert_eq!(style.materials.len(), Role::ALL.len());
                }
            }
        }
    }
}
