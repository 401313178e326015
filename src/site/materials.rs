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
    /// The metal or gem that is most worth digging for.
    pub(crate) ore: &'static str,
}

/// Each ore with its worth against coal, which is about how much rarer it is.
const ORES: [(&str, f32); 5] = [("iron", 3.0), ("copper", 1.2), ("coal", 1.0), ("gold", 9.0), ("emerald", 25.0)];

/// The ore that is worth most within a mine's reach of the surface, and how rich the ground is, from 0 to 1.
pub(super) fn ore(blocks: &Volume, columns: &Field<Column>) -> (&'static str, f32) {
    const DEPTH: i32 = 32;
    const BORINGS: usize = 1500;
    /// The worth in one boring, where the ground is as rich as any.
    const RICH: f32 = 0.5;

    let ore_of =
        |name: &str| ORES.iter().position(|(ore, _)| name.strip_suffix("_ore").is_some_and(|it| it.ends_with(ore)));
    let ores: Vec<Option<usize>> = blocks.palette().iter().map(|state| ore_of(state.short_name())).collect();
    let points: Vec<Point> = columns.rect().points().step_by((columns.rect().area() / BORINGS) | 1).collect();

    let mut worths = [0.0; ORES.len()];
    for &point in &points {
        let boring = (0..DEPTH).map(|down| blocks.id_at(point.at(columns[point].ground - down)));
        for ore in boring.filter_map(|id| ores[id.index()]) {
            worths[ore] += ORES[ore].1;
        }
    }
    let best = (0..ORES.len()).rev().max_by(|a, b| worths[*a].total_cmp(&worths[*b])).unwrap_or(0);
    (ORES[best].0, (worths[best] / points.len().max(1) as f32 / RICH).min(1.0))
}

/// The materials, and the biome: the one given, or else a guess from the surface.
pub(super) fn read(
    blocks: &Volume,
    columns: &Field<Column>,
    trees: &[Tree],
    biome: Option<&str>,
    ore: &'static str,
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
    (Materials { woods, stone, ore }, biome.to_owned())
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
