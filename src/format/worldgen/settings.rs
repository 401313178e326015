//! What a user chooses for a pack.

use std::path::Path;

use crate::base::{Error, Result, text};
use crate::format::Namespace;
use crate::format::pack_names::label;
use crate::game::translate::{biomes, full, short};
use crate::voxel::BlockState;

/// Land that is open and level enough to build on. The first of a style's biomes gives it its wood and stone.
const USUAL_BIOMES: [&str; 15] = [
    "plains",
    "sunflower_plains",
    "flower_forest",
    "birch_forest",
    "taiga",
    "meadow",
    "snowy_plains",
    "snowy_taiga",
    "desert",
    "badlands",
    "savanna",
    "savanna_plateau",
    "sparse_jungle",
    "swamp",
    "cherry_grove",
];
/// That of the game's own villages.
const USUAL_SPACING: u32 = 34;
const USUAL_SIZE: u32 = 3;

/// Where and how often a pack's structures turn up.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) namespace: Namespace,
    pub(crate) spacing: u32,
    pub(crate) size: u32,
    biomes: Vec<String>,
}

impl Settings {
    /// All of the pack's names are in this namespace.
    pub fn new(namespace: Namespace) -> Self {
        Self { namespace, spacing: USUAL_SPACING, size: USUAL_SIZE, biomes: Vec::new() }
    }

    /// With the namespace that was chosen, or else one made of the name of the pack's file.
    pub(crate) fn for_file(namespace: Option<Namespace>, path: &Path) -> Result<Self> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self::new(namespace.map_or_else(|| label(&stem).parse(), Ok)?))
    }

    /// The game tries for one structure in each square of this many chunks a side, from 2 to 4096. The default is 34.
    pub fn spacing(self, chunks: u32) -> Self {
        Self { spacing: chunks, ..self }
    }

    /// How many streets a village reaches from its square, from 2 to 7. The default is 3.
    pub fn size(self, streets: u32) -> Self {
        Self { size: streets, ..self }
    }

    /// Biomes such as `plains` or `terralith:shield`, or tags such as `#is_forest`. The default is open land.
    pub fn biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { biomes: biomes.into_iter().map(Into::into).collect(), ..self }
    }

    pub(crate) fn id(&self, name: &str) -> String {
        format!("{}:{name}", self.namespace)
    }

    /// The biomes with their namespaces. It is an error if any setting is wrong.
    pub(crate) fn checked_biomes(&self) -> Result<Vec<String>> {
        if !(2..=4096).contains(&self.spacing) {
            return Err(Error::invalid(format!("the spacing must be from 2 to 4096 chunks, not {}", self.spacing)));
        }
        if !(2..=7).contains(&self.size) {
            return Err(Error::invalid(format!("a village's size must be from 2 to 7, not {}", self.size)));
        }
        if self.biomes.is_empty() {
            return Ok(USUAL_BIOMES.map(full).into());
        }
        self.biomes.iter().map(|given| biome_id(given)).collect()
    }
}

fn biome_id(given: &str) -> Result<String> {
    let given = given.trim();
    let name = given.trim_start_matches('#');
    let id = match name.parse::<BlockState>() {
        Ok(id) if !name.contains(['[', '+']) => id,
        _ => return Err(Error::invalid(format!("`{given}` is not the name of a biome"))),
    };

    if given.starts_with('#') {
        return Ok(format!("#{id}"));
    }
    let name = short(id.name());
    if !name.contains(':') && !biomes::names().any(|known| known == name) {
        return Err(text::unknown("biome", name, biomes::names()));
    }
    Ok(id.to_string())
}
