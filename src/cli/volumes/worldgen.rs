//! The options of `--format worldgen`.

use std::path::Path;

use crate::base::Result;
use crate::format::Namespace;
use crate::format::worldgen::Settings;

const HEADING: &str = "World generation (--format worldgen)";

#[derive(clap::Args, Clone, Default)]
pub(super) struct WorldgenOptions {
    /// One structure is tried in each square of this many chunks a side [default: 34]
    #[arg(long, value_name = "CHUNKS", requires = "format", help_heading = HEADING)]
    spacing: Option<u32>,
    /// Where they turn up: biomes or #tags, with commas between [default: open land]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "format", help_heading = HEADING)]
    biomes: Vec<String>,
    /// How many streets a village reaches from its square, from 2 to 7 [default: 3]
    #[arg(long, value_name = "N", requires = "format", help_heading = HEADING)]
    village_size: Option<u32>,
}

impl WorldgenOptions {
    pub(super) fn settings(&self, namespace: Option<Namespace>, path: &Path) -> Result<Settings> {
        let mut settings = Settings::for_file(namespace, path)?.biomes(&self.biomes);
        if let Some(chunks) = self.spacing {
            settings = settings.spacing(chunks);
        }
        if let Some(streets) = self.village_size {
            settings = settings.size(streets);
        }
        Ok(settings)
    }
}
