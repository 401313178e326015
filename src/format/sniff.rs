//! Telling a file's format from its content, also where it is one that we do not read.

use super::nbt::{self, kind};
use crate::base::{Error, Result};
use crate::voxel::Compound;

pub(super) enum Content {
    JavaNbt,
    BedrockNbt,
    Snbt,
    Vox,
}

const UNKNOWN: &str = "not a .schem, .litematic, .nbt, .snbt, .schematic, .mcstructure or .vox file";
const AS_SCHEM: &str = "which cannot be read; export it as .schem";
const UNPACK: &str = "unpack it and name a file inside";
const PULL: &str = "take blocks from its save with `pull --from`";
/// A format that we do not read.
struct Other<Sign> {
    /// What shows a file to be of it.
    sign: Sign,
    what: &'static str,
    advice: &'static str,
}

const fn other<Sign>(sign: Sign, what: &'static str, advice: &'static str) -> Other<Sign> {
    Other { sign, what, advice }
}

/// Known by their first bytes.
const OTHERS: [Other<&[u8]>; 19] = [
    other(b"\x0A\xE5\xBB\x36", "an Axiom blueprint", AS_SCHEM),
    other(b"constrct", "an Amulet construction", AS_SCHEM),
    other(b"BD@", "a BDX file", AS_SCHEM),
    other(b"MTSM", "a Luanti schematic", "which cannot be read"),
    other(b"#binvox", "a binvox model", "which cannot be read; export it as .vox"),
    other(b"QBCL", "a Qubicle model", "which cannot be read; export it as .vox"),
    other(b"GOX ", "a Goxel model", "which cannot be read; export it as .vox"),
    other(b"glTF", "glTF", "which holds surfaces, not blocks; it cannot be read"),
    other(b"\x89PNG", "a PNG picture", "which holds no blocks"),
    other(b"\xFF\xD8\xFF", "a JPEG picture", "which holds no blocks"),
    other(
        b"PK\x03\x04",
        "a zip archive",
        "unpack it and name a file inside, or take blocks from a zipped save with `pull --from`",
    ),
    other(b"Rar!", "a RAR archive", UNPACK),
    other(b"7z\xBC\xAF", "a 7z archive", UNPACK),
    other(b"\x1F\x8B", "gzipped twice", "unpack it once"),
    other(b"\x28\xB5\x2F\xFD", "compressed with Zstandard", UNPACK),
    other(b"\xFD7zXZ", "compressed with xz", UNPACK),
    other(b"BZh", "compressed with bzip2", UNPACK),
    other(
        b"\xC3\xFF\x13\x18\x3C\xCA\x9D\x9A",
        "a Linear region file",
        "which cannot be read; convert the world to Anvil",
    ),
    other(b"\xB1\x0B", "a Slime world", "which cannot be read"),
];
/// Known by a key of their NBT.
const OTHER_NBT: [Other<&str>; 5] = [
    other("size_x", "a Structurize blueprint", AS_SCHEM),
    other("stateIntArray", "a Building Gadgets template", AS_SCHEM),
    other("Data", "a save's level.dat", PULL),
    other("sections", "one chunk of a save", PULL),
    other("Level", "one chunk of a save", PULL),
];

fn refusal(what: &str, advice: &str) -> Error {
    Error::invalid(format!("it is {what}{} {advice}", if advice.starts_with("which") { "," } else { ";" }))
}

pub(super) fn content(bytes: &[u8]) -> Result<Content> {
    if bytes.is_empty() {
        return Err(Error::invalid("the file is empty"));
    }
    let head = nbt::head(bytes)?;
    if let Some(Other { what, advice, .. }) = OTHERS.iter().find(|other| head.starts_with(other.sign)) {
        return Err(refusal(what, advice));
    }

    let is_plain = bytes.starts_with(&head);
    let states_its_length = |length: [u8; 4]| u32::from_le_bytes(length) as usize + 8 == bytes.len();
    match head[..] {
        [b'V', b'O', b'X', b' ', ..] if is_plain => Ok(Content::Vox),
        [_, 0, 0, 0, a, b, c, d, kind::COMPOUND, ..] if states_its_length([a, b, c, d]) => Err(refusal(
            "a Bedrock world's level.dat",
            "which holds no blocks; export a .mcstructure with a structure block",
        )),
        // The length of the first entry's name shows the byte order.
        [kind::COMPOUND, 0, 0, _, 1..=255, 0, ..] => Ok(Content::BedrockNbt),
        // No root's name is as long as 256 bytes.
        [kind::COMPOUND] | [kind::COMPOUND, 0, ..] => Ok(Content::JavaNbt),
        _ if is_plain && bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).trim_ascii_start().starts_with(b"{") => {
            Ok(Content::Snbt)
        }
        _ if is_region(bytes) => Err(refusal("a region file", PULL)),
        _ => Err(Error::invalid(UNKNOWN)),
    }
}

/// Whether it begins with a table of chunks, each of which starts after that table and within the file.
fn is_region(bytes: &[u8]) -> bool {
    let Some(table) = bytes.get(..4096) else { return false };
    let mut starts = table
        .as_chunks()
        .0
        .iter()
        .map(|&entry| u32::from_be_bytes(entry) as usize >> 8)
        .filter(|&start| start != 0)
        .peekable();
    starts.peek().is_some() && starts.all(|start| (2..=bytes.len() / 4096).contains(&start))
}

/// The error for NBT that is none of our formats.
pub(super) fn other_nbt(root: &Compound) -> Error {
    match OTHER_NBT.iter().find(|other| root.contains_key(other.sign)) {
        Some(Other { what, advice, .. }) => {
            Error::invalid(format!("{}. It is not a schematic or a structure", refusal(what, advice)))
        }
        None => Error::invalid("it is NBT, but not a schematic or a structure"),
    }
}
