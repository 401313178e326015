//! Every file format, read to and written from a [`Volume`].
//!
//! Each format has a file or a folder of its own; a `datapack` also has `pack_names` and `pack_commands`. They share
//! `nbt` (the codec), `dense` (palettes and rows) and `contents` (block entities and entities), and Bedrock's
//! three share `bedrock_blocks`. `sniff` tells them apart.
//! Whatever a file holds is either carried over or listed in [`Losses`].
//! A `parcel` is no file: it carries a value, such as a `volume_parcel`, to another process.
//!
//! ```no_run
//! use voxwright::format::{self, WriteOptions};
//!
//! let build = format::read("house.litematic")?;
//! let losses = format::write(&build, "house.schem", &WriteOptions::default().version("1.20.1".parse()?))?;
//! print!("{losses}");
//! # Ok::<(), voxwright::Error>(())
//! ```

pub(crate) mod anvil;
mod bedrock_blocks;
mod bedrock_world;
pub(crate) mod bits;
mod capacity;
pub(crate) mod commands;
pub(crate) mod contents;
mod csv;
mod datapack;
mod dense;
mod folder;
pub(crate) mod gltf;
mod kind;
mod legacy;
pub(crate) mod limits;
mod litematic;
mod manifest;
mod mcfunction;
mod mcpack;
mod mcstructure;
pub(crate) mod nbt;
mod pack_commands;
mod pack_names;
mod palettes;
pub(crate) mod parcel;
pub(crate) mod snapshot;
mod snbt;
mod sniff;
mod sponge;
mod sponge_biomes;
mod sponge_cells;
pub(crate) mod structure;
pub(crate) mod volume_parcel;
mod vox;
pub mod worldgen;

use std::borrow::Cow;
use std::path::Path;

pub(crate) use datapack::Function;
pub use kind::Format;
pub use pack_names::Namespace;
pub(crate) use pack_names::label;
pub use parcel::Parcel;

use crate::base::{Error, Result, files};
use crate::game::Version;
use crate::game::translate::{self, since};
pub use crate::game::translate::{Loss, Losses};
use crate::voxel::{Fields, Volume};
use capacity::{BlocksAs, UnsetCells};
use datapack::Pack;
use nbt::Edition;
use sniff::Content;

/// Where Sponge, Litematica, legacy and structure files keep their blocks. Which one a file is shows only once it is
/// parsed.
const JAVA_BLOCKS: nbt::Compaction = nbt::Compaction {
    bulk_keys: &["BlockData", "Data", "BlockStates", "Blocks", "BiomeData"],
    ..structure::COMPACTION
};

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

    /// Gives a version to a file that states none, and today's names to one from 1.12.
    pub(crate) fn settle_version(&mut self) {
        let volume = &mut self.volume;
        let is_old = match (self.format, self.revision) {
            _ if volume.data_version > 0 => volume.data_version < since::FIRST_FLAT_SNAPSHOT,
            (Format::Litematic, Some(revision)) => revision < 5,
            _ => false,
        };
        if is_old {
            volume.map_states(translate::legacy::flatten_named);
            translate::legacy::upgrade(volume, &mut self.losses);
        } else if volume.data_version <= 0 {
            volume.data_version = translate::guess_version(volume.palette()).data_version();
        }
    }
}

/// How to write a volume. The default keeps its version and allows losses.
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions {
    pub(crate) version: Option<Version>,
    pub(crate) format: Option<Format>,
    pub(crate) strict: bool,
    pub(crate) namespace: Option<Namespace>,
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

    /// Puts a datapack's names in this namespace, so that its function is `NAMESPACE:build`. Otherwise they are made
    /// from the file's name and the blocks, and `voxwright:build` runs the function too.
    pub fn namespace(self, namespace: Namespace) -> Self {
        Self { namespace: Some(namespace), ..self }
    }

    pub(crate) fn allow(&self, losses: &Losses) -> Result<()> {
        if self.strict { losses.forbid() } else { Ok(()) }
    }
}

/// What there is to tell of a file that was made.
#[derive(Default)]
pub(crate) struct Written {
    pub(crate) losses: Losses,
    /// For a datapack.
    pub(crate) function: Option<Function>,
    /// How to use it, for any other file that needs a word.
    pub(crate) directions: Option<String>,
}

/// Reads the blocks of a file in any format.
pub fn read(path: impl AsRef<Path>) -> Result<Volume> {
    Ok(load(path)?.volume)
}

/// As [`read`], also giving the format and the losses.
pub fn load(path: impl AsRef<Path>) -> Result<Loaded> {
    let path = path.as_ref();
    if path.is_dir() {
        return Err(Error::io(path, "a folder, not a file; take blocks from a save with `pull --from`"));
    }
    decode(&files::read(path, limits::FILE_BYTES)?).map_err(|error| error.within(path.display()))
}

/// Reads a file's bytes. The format is found from the content.
pub fn decode(bytes: &[u8]) -> Result<Loaded> {
    let mut loaded = match sniff::content(bytes)? {
        Content::Vox => vox::read(bytes),
        Content::Snbt => snbt::read(bytes),
        Content::BedrockNbt => mcstructure::read(bytes),
        Content::JavaNbt => {
            let (root, bulks) = nbt::parse_compact(bytes, Edition::Java, limits::UNPACKED_BYTES, JAVA_BLOCKS)?;
            let root = root.child("Schematic").unwrap_or(&root);
            if bulks.get(root, "Blocks").is_some() {
                legacy::read(root, &bulks)
            } else if root.contains_key("Regions") {
                litematic::read(root, &bulks)
            } else if root.contains_key("Width") {
                sponge::read(root, &bulks)
            } else if root.contains_key("size") {
                structure::read(root)
            } else {
                Err(sniff::other_nbt(root))
            }
        }
    }?;

    loaded.volume.metadata.offset.checked().map_err(|error| error.within("the paste offset"))?;
    contents::remove_doubles(&mut loaded.volume.entities);
    loaded.settle_version();
    // A model's empty cells are only the space around it.
    loaded.volume.ties.spares_the_world = loaded.format != Format::Vox;
    Ok(loaded)
}

/// Writes a volume in the format that the extension names, or as a save if the path ends in `/`.
/// A failure leaves any old file whole.
pub fn write(volume: &Volume, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Losses> {
    Ok(write_and_tell(volume, path.as_ref(), options)?.losses)
}

pub(crate) fn write_and_tell(volume: &Volume, path: &Path, options: &WriteOptions) -> Result<Written> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let format = match options.format {
        Some(format) => format,
        None => Format::of_path(path)?,
    };
    if format == Format::Worldgen {
        let pack = worldgen::Pack::of_volume(volume, &worldgen::Settings::for_file(options.namespace, path)?)?;
        return Ok(Written { losses: pack.write(path, options)?, ..Written::default() });
    }
    let zipped = Format::of_path(path).is_ok_and(|named| named == Format::Datapack);
    let named = |error: Error| error.within(path.display());
    if zipped || !format.capacity().is_part_of_a_world {
        let (bytes, written) = encode_and_tell(volume, format, &stem, options).map_err(named)?;
        files::replace(path, &bytes)?;
        return Ok(written);
    }

    let mut losses = Losses::default();
    let volume = fitted(volume, format, options, &mut losses).map_err(named)?;
    options.allow(&losses).map_err(named)?;
    let mut function = None;
    if format == Format::Save {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        folder::replace(path, anvil::NEW_SAVE, |add| anvil::create(&volume, &name, add))?;
    } else {
        let pack = Pack::new(&volume, options.namespace, &stem).map_err(named)?;
        function = Some(pack.function());
        folder::replace(path, datapack::FOLDER, |add| pack.write(add))?;
    }
    Ok(Written { losses, function, directions: None })
}

/// The bytes of a file in `format`, and what it could not hold. A save or a datapack comes zipped.
pub fn encode(volume: &Volume, format: Format, options: &WriteOptions) -> Result<(Vec<u8>, Losses)> {
    let name = volume.metadata.name.as_deref().unwrap_or_default();
    let (bytes, written) = encode_and_tell(volume, format, name, options)?;
    Ok((bytes, written.losses))
}

/// `stem` is what the file will be called, without its extension.
pub(crate) fn encode_and_tell(
    volume: &Volume,
    format: Format,
    stem: &str,
    options: &WriteOptions,
) -> Result<(Vec<u8>, Written)> {
    let mut losses = Losses::default();
    let mut function = None;
    let mut directions = None;
    let volume = &*fitted(volume, format, options, &mut losses)?;
    let bytes = match format {
        // WorldEdit 7.3 brought version 3, and is the only WorldEdit for 1.20.5 and later.
        Format::Schem if volume.data_version() < since::COMPONENTS => sponge::write(volume, 2, &mut losses),
        Format::SchemV2 => sponge::write(volume, 2, &mut losses),
        Format::Schem | Format::SchemV3 => sponge::write(volume, 3, &mut losses),
        Format::Litematic => litematic::write(volume),
        Format::Structure => structure::write(volume, nbt::Writer::gzipped("")),
        Format::Snbt => snbt::write(volume),
        Format::Legacy => legacy::write(volume, &mut losses),
        Format::McStructure => mcstructure::write(volume, &mut losses),
        Format::McWorld => bedrock_world::write(volume, stem, &mut losses),
        Format::McPack => {
            let (bytes, own) = mcpack::write(volume, options.namespace, stem, &mut losses)?;
            function = Some(own);
            Ok(bytes)
        }
        Format::Vox => vox::write(volume, &mut losses),
        Format::Glb => gltf::write(volume),
        Format::McFunction => {
            let (bytes, how) = mcfunction::write(volume, &mut losses)?;
            directions = Some(how);
            Ok(bytes)
        }
        Format::Csv => Ok(csv::write(volume)),
        Format::Datapack => {
            let pack = Pack::new(volume, options.namespace, stem)?;
            function = Some(pack.function());
            folder::zip("", |add| pack.write(add))
        }
        Format::Worldgen => {
            let settings = worldgen::Settings::for_file(options.namespace, stem.as_ref())?;
            let (bytes, more) = worldgen::Pack::of_volume(volume, &settings)?.zipped(options)?;
            losses.extend(&more);
            Ok(bytes)
        }
        Format::Save => folder::zip("world/", |add| anvil::create(volume, "world", add)),
    }?;
    options.allow(&losses)?;
    Ok((bytes, Written { losses, function, directions }))
}

/// The volume as `format` is to hold it. Whatever that has no place for is listed.
fn fitted<'a>(
    volume: &'a Volume,
    format: Format,
    options: &WriteOptions,
    losses: &mut Losses,
) -> Result<Cow<'a, Volume>> {
    let capacity = format.capacity();
    let mut volume = in_version(volume, format, options, losses)?;
    if capacity.blocks == BlocksAs::Items {
        return Ok(volume);
    }

    // An older save numbers its biomes.
    let holds_biomes = capacity.holds_biomes && (format != Format::Save || volume.data_version >= since::TALL_WORLDS);
    if volume.biomes.is_some() && !holds_biomes {
        losses.drop_biomes(volume.to_mut());
    }
    if !volume.palettes.is_empty() && !capacity.holds_palettes {
        losses.drop_palettes(volume.to_mut());
    }
    if capacity.unset_cells == UnsetCells::Kept && volume.has_voids() {
        volume.to_mut().unset_voids();
    }
    if capacity.is_part_of_a_world {
        anvil::note_maps(&volume, losses);
    }
    if format == Format::Save {
        translate::add_blank_block_entities(volume.to_mut());
    }

    note_what_has_no_place(&volume, format, losses)?;
    if format == Format::Datapack {
        losses.dropped("blocks above or below a world of that release", datapack::blocks_out_of_reach(&volume));
    }
    Ok(volume)
}

/// Lists what is beyond the format's capacity. What becomes of single blocks is listed by its writer.
fn note_what_has_no_place(volume: &Volume, format: Format, losses: &mut Losses) -> Result<()> {
    let capacity = format.capacity();
    if !capacity.holds_entities {
        losses.dropped("block entities", volume.block_entities.len() as u64);
        losses.dropped("entities", volume.entities.len() as u64);
    }

    let needs_names = !matches!(capacity.blocks, BlocksAs::Numbers | BlocksAs::Colours);
    if needs_names && volume.palette().iter().any(translate::legacy::is_unnamed) {
        for (state, count) in volume.palette().iter().zip(volume.counts()) {
            if translate::legacy::is_unnamed(state) {
                losses.unchecked(format!("a mod's numbered block, {},", state.name()), count);
            }
        }
    }

    if !capacity.holds_ticks {
        losses.dropped("scheduled ticks", volume.ticks.len() as u64);
    }
    if !capacity.holds_description && volume.metadata.description.is_some() {
        losses.dropped("the description", 1);
    }

    let mut kept_regions = Vec::new();
    if volume.regions.len() > 1 {
        if capacity.holds_regions {
            kept_regions = litematic::regions_of(volume)?;
        }
        if kept_regions.len() <= 1 {
            losses.replaced("regions", "one box", volume.regions.len() as u64);
        }
    }

    if volume.ties.spares_the_world && capacity.unset_cells == UnsetCells::PastedAsAir {
        // The space between regions is not pasted.
        let count = if kept_regions.is_empty() {
            volume.unset_count()
        } else {
            kept_regions.iter().map(|region| volume.cropped(region.bounds()).unset_count()).sum()
        };
        losses.unset_became_air(count);
    }
    Ok(())
}

/// The volume in the release that was asked for, or else in one that `format` can hold.
fn in_version<'a>(
    volume: &'a Volume,
    format: Format,
    options: &WriteOptions,
    losses: &mut Losses,
) -> Result<Cow<'a, Volume>> {
    // A pack that is fitted to a world has to load in it.
    let mut wanted = options.version;
    if wanted.is_none() && matches!(format, Format::Datapack | Format::McFunction) {
        wanted = volume.ties.fitted_to().map(|home| Version::of(home.data_version));
    }

    match (format.capacity().blocks, wanted) {
        (BlocksAs::Numbers, Some(version)) if version != Version::LEGACY => {
            Err(Error::impossible(format!(".schematic is for 1.12.2; for {version} write .schem")))
        }
        (BlocksAs::Numbers, _) => Ok(Cow::Borrowed(volume)),
        (BlocksAs::Bedrock, _) => Ok(translate::translate(volume, Version::DEFAULT, losses)),
        (_, Some(Version::LEGACY)) => {
            Err(Error::impossible(format!("a {format} needs Minecraft 1.13 or later; for 1.12.2 write .schematic")))
        }
        (_, Some(version)) => Ok(translate::translate(volume, version, losses)),
        (_, None) if volume.data_version < since::FLATTENING => {
            Ok(translate::translate(volume, Version::DEFAULT, losses))
        }
        (BlocksAs::Text | BlocksAs::Colours | BlocksAs::Items, None) => Ok(Cow::Borrowed(volume)),
        (BlocksAs::Tags, None) => match Version::check_known(volume.data_version) {
            Ok(()) => Ok(Cow::Borrowed(volume)),
            Err(cause) => Err(Error::impossible(format!(
                "{cause}, so that game might misread a {format} from it; write a .schem, or pick a release with --mc"
            ))),
        },
    }
}
