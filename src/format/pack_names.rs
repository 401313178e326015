//! The names in a datapack. The game has one set of names for all the packs of a world, and a later pack hides an earlier.

use std::fmt;
use std::str::FromStr;

use arrayvec::ArrayString;

use crate::base::{Error, Result};

const OURS: &str = "voxwright";
const LONGEST_NAMESPACE: usize = 64;
const LONGEST_LABEL: usize = 24;

/// The part of a datapack's names before the colon: up to 64 of `a`–`z`, `0`–`9`, `_`, `-` and `.`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Namespace(ArrayString<LONGEST_NAMESPACE>);

impl FromStr for Namespace {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let refusal = |cause: &str| Error::invalid(format!("`{name}` cannot be a namespace: {cause}"));
        let is_allowed = |letter: char| matches!(letter, 'a'..='z' | '0'..='9' | '_' | '-' | '.');

        if name.is_empty() || !name.chars().all(is_allowed) {
            return Err(refusal("use only a to z, 0 to 9, `_`, `-` and `.`"));
        }
        // It names a folder too.
        if name.starts_with('.') || name.ends_with('.') || name.contains("..") {
            return Err(refusal("a dot must stand between other characters"));
        }
        if name == "minecraft" {
            return Err(refusal("it is the game's own"));
        }
        ArrayString::from(name).map(Self).map_err(|_| refusal(&format!("it is longer than {LONGEST_NAMESPACE}")))
    }
}

impl fmt::Display for Namespace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// A file's name, in the letters that a pack's names may have.
pub(crate) fn label(stem: &str) -> String {
    let words = stem.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut label = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    label.truncate(LONGEST_LABEL);
    if label.is_empty() {
        label.push_str("pack");
    }
    label
}

/// Where one pack keeps its tiles and its function.
pub(super) struct Names {
    namespace: String,
    /// Empty, or with a `/` at its end.
    folder: String,
}

impl Names {
    pub(super) fn chosen(namespace: Namespace) -> Self {
        Self { namespace: namespace.to_string(), folder: String::new() }
    }

    /// Those that every pack once had, and that scripts may still use.
    pub(super) fn common() -> Self {
        Self { namespace: OURS.to_owned(), folder: String::new() }
    }

    /// The file's name is there for people. Files get renamed, so only the digest keeps two packs apart.
    pub(super) fn derived(stem: &str, digest: u32) -> Self {
        Self { namespace: OURS.to_owned(), folder: format!("{}_{digest:08x}/", label(stem)) }
    }

    /// As a command spells it.
    pub(super) fn id(&self, name: &str) -> String {
        format!("{}:{}{name}", self.namespace, self.folder)
    }

    /// Within the pack. `registry` is the folder for that kind of file.
    pub(super) fn path(&self, registry: &str, file: &str) -> String {
        format!("data/{}/{registry}/{}{file}", self.namespace, self.folder)
    }
}
