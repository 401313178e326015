//! The formats and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::base::{Error, Result, text};

/// A file format. It parses from its extension, or from the name that it displays as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Sponge `.schem`, in the version that the target release's WorldEdit reads.
    Schem,
    /// Sponge `.schem`, version 2.
    SchemV2,
    /// Sponge `.schem`, version 3.
    SchemV3,
    /// Litematica's `.litematic`.
    Litematic,
    /// The game's structure `.nbt`.
    Structure,
    /// The `.schematic` of MCEdit and of WorldEdit for 1.12.
    Legacy,
    /// Bedrock Edition's `.mcstructure`.
    McStructure,
    /// MagicaVoxel's `.vox`.
    Vox,
    /// Binary glTF, `.glb`. It is only written.
    Glb,
    /// A datapack whose function places the build: a `.zip`, or else a folder. It is only written. A build on ground
    /// that was read from a world lands there; any other lands where the function is run.
    Datapack,
    /// A new world save: a folder, or a `.zip` of one. Saves are read through [`crate::world`].
    Save,
    /// A structure as text, `.snbt`, as the game's tests keep them.
    Snbt,
    /// A list of the items that the build takes, `.csv`. It is only written.
    Csv,
    /// The commands that place the build, `.mcfunction`. It is only written, and lands as a datapack does.
    McFunction,
    /// A new Bedrock world, `.mcworld`. It is only written.
    McWorld,
    /// A Bedrock behaviour pack whose function places the build, `.mcpack`. It is only written.
    McPack,
    /// A datapack from which the game generates the build in new chunks. [`super::worldgen`] has its settings.
    Worldgen,
}

/// The first name of each is the one shown.
const NAMES: &[(&str, Format)] = &[
    ("schem", Format::Schem),
    ("schem-v2", Format::SchemV2),
    ("schem-v3", Format::SchemV3),
    ("litematic", Format::Litematic),
    ("nbt", Format::Structure),
    ("snbt", Format::Snbt),
    ("schematic", Format::Legacy),
    ("mcstructure", Format::McStructure),
    ("mcworld", Format::McWorld),
    ("mcpack", Format::McPack),
    ("vox", Format::Vox),
    ("glb", Format::Glb),
    ("mcfunction", Format::McFunction),
    ("csv", Format::Csv),
    ("datapack", Format::Datapack),
    ("worldgen", Format::Worldgen),
    ("save", Format::Save),
    ("zip", Format::Datapack),
    ("legacy", Format::Legacy),
    ("sponge", Format::Schem),
    ("structure", Format::Structure),
];

impl Format {
    /// What the name of such a file ends in.
    pub(crate) fn ending(self) -> String {
        match self {
            Self::SchemV2 | Self::SchemV3 => ".schem".to_owned(),
            Self::Datapack | Self::Worldgen => ".zip".to_owned(),
            Self::Save => "/".to_owned(),
            _ => format!(".{self}"),
        }
    }

    pub(crate) fn can_be_read(self) -> bool {
        use Format::*;
        matches!(self, Schem | SchemV2 | SchemV3 | Litematic | Structure | Snbt | Legacy | McStructure | Vox)
    }

    /// The format that a path's extension names.
    pub(crate) fn of_path(path: &Path) -> Result<Self> {
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Ok(Self::Save);
        }
        let extension = path.extension().ok_or_else(|| {
            Error::invalid("the name has no extension to tell the format by; end it in .schem, or in / for a save")
        });
        extension.and_then(|name| name.to_string_lossy().parse()).map_err(|error| error.within(path.display()))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.trim().trim_start_matches('.');
        let found = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found
            .map(|(_, format)| *format)
            .ok_or_else(|| text::unknown("format", name, NAMES.iter().map(|(known, _)| *known)))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(NAMES.iter().find(|(_, format)| format == self).map_or("", |(name, _)| name))
    }
}
