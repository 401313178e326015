//! What a site offers to build with, and its biome where no world names it.

use std::collections::BTreeMap;

use super::forest::{self, Tree};
use super::{Column, Field, Point};
use crate::voxel::Volume;

#[derive(Clone, Debug)]
pub(crate) struct Materials {
    /// The kinds of wood that grow here, commonest first; at least one.
    pub(crate) woods: Vec<String>,
    /// A building stone that matches the ground.
    pub(crate) stone: &'static str,
}

/// The materials, and the biome: the one given, or else a guess from the surface.
pub(super) fn read(
    blocks: &Volume,
    columns: &Field<Column>,
    trees: &[Tree],
    biome: Option<&str>,
) -> (Materials, String) {
    let surface = surface_shares(blocks, columns);
    let share = |ending: &str| surface.iter().filter(|(name, _)| name.ends_with(ending)).map(|(_, it)| it).sum::<f32>();

    let mut woods = forest::woods(blocks, trees);
    let biome = match (biome, woods.first().map(String::as_str)) {
        (Some(biome), _) => biome.trim_start_matches("minecraft:"),
        _ if share("snow") + share("snow_block") > 0.3 => "snowy_plains",
        _ if share("red_sand") + share("terracotta") > 0.4 => "badlands",
        _ if share("sand") > 0.5 => "desert",
        (_, Some("spruce")) => "taiga",
        (_, Some("jungle")) => "jungle",
        (_, Some("acacia")) => "savanna",
        (_, Some("mangrove")) => "mangrove_swamp",
        (_, Some("cherry")) => "cherry_grove",
        _ => "plains",
    };
    if woods.is_empty() {
        woods.push(wood_of(biome).to_owned());
    }

    let stone = if share("red_sand") + share("terracotta") > 0.3 {
        "red_sandstone"
    } else if share("sand") > 0.4 {
        "sandstone"
    } else if share("deepslate") > 0.2 {
        "cobbled_deepslate"
    } else {
        ["andesite", "granite", "diorite"].into_iter().find(|it| share(it) > 0.15).unwrap_or("cobblestone")
    };
    (Materials { woods, stone }, biome.to_owned())
}

/// The share of dry columns that each block tops, counting a layer of snow.
fn surface_shares(blocks: &Volume, columns: &Field<Column>) -> BTreeMap<String, f32> {
    let sample: Vec<Point> = columns.rect().points().step_by(7).filter(|point| !columns[*point].is_wet()).collect();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for point in &sample {
        let ground = point.at(columns[*point].ground);
        if let Some(state) = blocks.get(ground.up(1)).filter(|it| it.short_name() == "snow").or(blocks.get(ground)) {
            *counts.entry(state.short_name()).or_default() += 1;
        }
    }
    counts.into_iter().map(|(name, count)| (name.to_owned(), count as f32 / sample.len() as f32)).collect()
}

/// The wood of a biome, for a site with no trees.
fn wood_of(biome: &str) -> &'static str {
    let woods = [
        ("taiga", "spruce"),
        ("snow", "spruce"),
        ("peaks", "spruce"),
        ("birch", "birch"),
        ("jungle", "jungle"),
        ("desert", "jungle"),
        ("savanna", "acacia"),
        ("badlands", "acacia"),
        ("dark", "dark_oak"),
        ("cherry", "cherry"),
        ("mangrove", "mangrove"),
    ];
    woods.into_iter().find(|(word, _)| biome.contains(word)).map_or("oak", |(_, wood)| wood)
}
