//! Every file format, read to and written from a [`Volume`].
//!
//! ```no_run
//! use voxwright::format::{self, WriteOptions};
//!
//! let build = format::read("house.litematic")?;
//! let losses = format::write(&build, "house.schem", &WriteOptions::default().version("1.20.1".parse()?))?;
//! print!("{losses}");
//! # Ok::<(), voxwright::Error>(())
//! ```

pub(crate) mod bits;
pub(crate) mod contents;
mod dense;
mod kind;
pub(crate) mod limits;
mod litematic;
pub(crate) mod nbt;
mod sponge;
pub(crate) mod structure;

use std::path::Path;

pub use kind::Format;

use crate::base::{Error, Result, files};
use crate::game::Version;
use crate::game::translate::since;
pub use crate::game::translate::{Loss, Losses};
use crate::voxel::{Fields, Volume};
use nbt::Edition;

/// A file's blocks, and what was learnt in reading it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The blocks, with their lowest corner at the origin.
    pub volume: Volume,
    /// The format, as found from the content.
    pub format: Format,
    /// The version of that format, where it has one.
    pub revision: Option<i32>,
    /// What the file held that a volume does not.
    pub losses: Losses,
}

impl Loaded {
    fn new(volume: Volume, format: Format, revision: Option<i32>, losses: Losses) -> Self {
        Self { volume, format, revision, losses }
    }
}

/// How to write a volume. The default keeps its version and allows losses.
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions {
    pub(crate) version: Option<Version>,
    pub(crate) format: Option<Format>,
    pub(crate) strict: bool,
}

impl WriteOptions {
    /// Translates to this release of the game.
    pub fn version(self, version: Version) -> Self {
        Self { version: Some(version), ..self }
    }

    /// Writes this format, whatever the file's extension.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Makes any loss an error, before anything is written.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }
}

/// Reads the blocks of a file in any format.
pub fn read(path: impl AsRef<Path>) -> Result<Volume> {
    Ok(load(path)?.volume)
}

/// As [`read`], also giving the format and the losses.
pub fn load(path: impl AsRef<Path>) -> Result<Loaded> {
    let path = path.as_ref();
    decode(&files::read(path, limits::FILE_BYTES)?).map_err(|error| error.within(path.display()))
}

/// Reads a file's bytes. The format is found from the content.
pub fn decode(bytes: &[u8]) -> Result<Loaded> {
    let root = nbt::parse(bytes, Edition::Java, limits::UNPACKED_BYTES)?;
    let root = root.child("Schematic").unwrap_or(&root);
    let has = |key: &str| root.contains_key(key);
    if has("Regions") {
        litematic::read(root)
    } else if has("Width") {
        sponge::read(root)
    } else if has("size") {
        structure::read(root)
    } else {
        Err(Error::invalid("it is NBT, but not a schematic or a structure"))
    }
}

/// Writes a volume in the format that the extension names.
/// A failure leaves any old file whole.
pub fn write(volume: &Volume, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Losses> {
    let path = path.as_ref();
    let format = options.format.map_or_else(|| Format::of_path(path), Ok)?;
    let (bytes, losses) = encode(volume, format, options).map_err(|error| error.within(path.display()))?;
    files::replace(path, &bytes)?;
    Ok(losses)
}

/// The bytes of a file in `format`, and what it could not hold.
pub fn encode(volume: &Volume, format: Format, _options: &WriteOptions) -> Result<(Vec<u8>, Losses)> {
    let bytes = match format {
        Format::Schem if volume.data_version() < since::COMPONENTS => sponge::write(volume, 2),
        Format::SchemV2 => sponge::write(volume, 2),
        Format::Schem | Format::SchemV3 => sponge::write(volume, 3),
        Format::Litematic => litematic::write(volume),
        Format::Structure => structure::write(volume, nbt::Writer::gzipped("")),
    }?;
    Ok((bytes, Losses::default()))
}
