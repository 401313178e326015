//! `voxwright info`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use crate::base::Result;
use crate::cli::Console;
use crate::format;
use crate::game::Version;
use crate::voxel::{Bounds, Pos};

const STATES_SHOWN: usize = 12;

/// Describe a schematic: its format, version, size and blocks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright info town.schem")]
pub(in crate::cli) struct Arguments {
    /// A file in any format that can be read
    file: PathBuf,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let loaded = format::load(&self.file)?;
        let volume = &loaded.volume;
        let metadata = volume.metadata();
        let palette: BTreeMap<&str, u64> =
            volume.block_counts().into_iter().map(|(state, count)| (state.as_str(), count)).collect();
        let size = volume.bounds().map_or(Pos::default(), Bounds::size);
        let blocks = volume.block_count();
        let block_entities = volume.block_entities.len();
        let entities = volume.entities.len();
        let version = match Version::check_known(volume.data_version()) {
            Ok(()) => Version::of(volume.data_version()).to_string(),
            Err(_) => format!("newer than {}", Version::newest()),
        };

        let object = json!({
            "format": loaded.format.to_string(), "format_version": loaded.revision,
            "data_version": volume.data_version(), "minecraft": version,
            "name": metadata.name, "author": metadata.author, "description": metadata.description,
            "offset": metadata.offset,
            "size": size, "blocks": blocks, "palette": palette, "materials": volume.materials(),
            "block_entities": block_entities, "entities": entities, "losses": loaded.losses,
        });

        let revision = loaded.revision.map(|revision| format!(" v{revision}")).unwrap_or_default();
        let mut text = format!(
            "{}: {}{revision}, Minecraft {version} (data version {})\n",
            self.file.display(),
            loaded.format,
            volume.data_version()
        );
        for (label, value) in
            [("name", &metadata.name), ("author", &metadata.author), ("description", &metadata.description)]
        {
            if let Some(value) = value {
                let _ = writeln!(text, "{label}: {value}");
            }
        }

        let Pos { x, y, z } = size;
        let _ = writeln!(text, "{x}×{y}×{z}: {blocks} blocks, {block_entities} block entities, {entities} entities");
        let mut commonest: Vec<_> = palette.iter().collect();
        commonest.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        text.extend(commonest.iter().take(STATES_SHOWN).map(|(state, count)| format!("{count:>10}  {state}\n")));
        if palette.len() > STATES_SHOWN {
            let _ = writeln!(text, "and {} more states; --json lists them all", palette.len() - STATES_SHOWN);
        }
        if !loaded.losses.is_empty() {
            let _ = write!(text, "changed in reading:\n{}", loaded.losses.digest());
        }
        console.report(&object, text);
        Ok(())
    }
}
