//! Where a recipe, style, example or model comes from: the user's disk or memory, or the shipped `worlds/`.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, include_dir};

use super::{Error, Result, files, text};

static WORLDS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/worlds");

const LARGEST_FILE: u64 = 256 << 20;

/// A file that exists, on disk, in memory or inside the binary.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Disk(PathBuf),
    /// A path inside `worlds/`, such as `recipes/town.toml`.
    Shipped(&'static Path),
    /// A name and its contents, from a library's user.
    Given(Arc<str>, Arc<[u8]>),
}

impl Source {
    /// Finds what a user called `name`: a path (relative to `near`'s folder when given, else to
    /// the working folder), or a shipped file of `worlds/<kind>s/`, without its extension.
    /// Shipped files only ever refer to shipped files.
    pub(crate) fn find(kind: &str, name: &str, near: Option<&Source>) -> Result<Self> {
        let name = name.trim();
        let on_disk = match near {
            Some(Self::Shipped(_)) => None,
            Some(Self::Disk(file)) => Some(file.parent().unwrap_or(Path::new("")).join(name)),
            None | Some(Self::Given(..)) => Some(PathBuf::from(name)),
        };

        if let Some(path) = on_disk.as_ref().filter(|path| path.is_file()) {
            return Ok(Self::Disk(path.clone()));
        }
        let looks_like_a_path = name.contains(['/', '\\', '.']);
        Self::built_in(kind, name).map_err(|unknown| match on_disk {
            Some(path) if looks_like_a_path => Error::io(&path, format!("no such {kind} file")),
            _ => unknown,
        })
    }

    /// As [`Self::find`], but a folder stands for each file in it, in the order of their names.
    pub(crate) fn find_all(kind: &str, name: &str, near: Option<&Source>) -> Result<Vec<Self>> {
        let folder = match near {
            Some(Self::Disk(file)) => file.parent().unwrap_or(Path::new("")).join(name.trim()),
            _ => PathBuf::from(name.trim()),
        };
        if name.trim().is_empty() || !folder.is_dir() {
            return Ok(vec![Self::find(kind, name, near)?]);
        }

        let mut paths = Vec::new();
        for entry in std::fs::read_dir(&folder).map_err(|cause| Error::io(&folder, cause))? {
            let entry = entry.map_err(|cause| Error::io(&folder, cause))?;
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if entry.path().is_file() && !is_hidden {
                paths.push(entry.path());
            }
        }
        if paths.is_empty() {
            return Err(Error::io(&folder, format!("this folder has no {kind} file")));
        }
        paths.sort();
        Ok(paths.into_iter().map(Self::Disk).collect())
    }

    /// A shipped file, even if the working folder has one of that name.
    pub(crate) fn built_in(kind: &str, name: &str) -> Result<Self> {
        let all = Self::shipped(kind);
        let found = all.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, source)| source.clone());
        found.ok_or_else(|| text::unknown(kind, name, all.iter().map(|(known, _)| *known)))
    }

    /// The files of `worlds/<kind>s/`, by name.
    pub(crate) fn shipped(kind: &str) -> Vec<(&'static str, Self)> {
        let files = WORLDS.get_dir(format!("{kind}s")).into_iter().flat_map(Dir::files);
        let mut named: Vec<_> =
            files.filter_map(|file| Some((file.path().file_stem()?.to_str()?, Self::Shipped(file.path())))).collect();
        named.sort_by_key(|(name, _)| *name);
        named
    }

    pub(crate) fn bytes(&self) -> Result<Cow<'static, [u8]>> {
        match self {
            Self::Disk(path) => files::read(path, LARGEST_FILE).map(Cow::Owned),
            Self::Shipped(path) => WORLDS
                .get_file(path)
                .map(|file| Cow::Borrowed(file.contents()))
                .ok_or_else(|| Error::io(path, "not a shipped file")),
            Self::Given(_, contents) => Ok(Cow::Owned(contents.to_vec())),
        }
    }

    /// The file as text, however it was saved.
    pub(crate) fn text(&self) -> Result<String> {
        text::decode(&self.bytes()?).map_err(|error| error.within(self))
    }

    /// The file's name without folder or extension.
    pub(crate) fn stem(&self) -> String {
        let path = match self {
            Self::Disk(path) => path.as_path(),
            Self::Shipped(path) => path,
            Self::Given(name, _) => Path::new(&**name),
        };
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The same for every spelling of one file's path, so that cycles can be found.
    pub(crate) fn identity(&self) -> Self {
        match self {
            Self::Disk(path) => Self::Disk(path.canonicalize().unwrap_or_else(|_| path.clone())),
            other => other.clone(),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Disk(path) => path.display().fmt(out),
            Self::Shipped(_) => write!(out, "built-in `{}`", self.stem()),
            Self::Given(name, _) => name.fmt(out),
        }
    }
}
