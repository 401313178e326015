//! The files of one jar, zip or folder.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::base::{Error, Result};

/// For any one model or texture, unpacked.
const MOST_BYTES: u64 = 16 << 20;

pub(super) struct Layer {
    pub(super) path: PathBuf,
    /// With the folder inside it that holds `assets`. `None` for a folder on disk.
    zip: Option<(ZipArchive<BufReader<File>>, String)>,
}

impl Layer {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let no_assets = || Error::invalid("it has no `assets` folder, so it is no game jar, resource pack or mod");
        if path.is_dir() {
            if !path.join("assets").is_dir() {
                return Err(no_assets().within(path.display()));
            }
            return Ok(Self { path: path.to_owned(), zip: None });
        }

        let file = File::open(path).map_err(|cause| Error::io(path, cause))?;
        let zip = ZipArchive::new(BufReader::new(file));
        let zip =
            zip.map_err(|cause| Error::invalid(format!("not a sound jar or zip: {cause}")).within(path.display()))?;

        // A pack is often zipped with the folder around it.
        let roots = zip.file_names().filter_map(|name| Some(&name[..name.find("assets/")?]));
        let root = roots.filter(|root| root.is_empty() || root.ends_with('/')).min_by_key(|root| root.len());
        let root = root.ok_or_else(|| no_assets().within(path.display()))?.to_owned();
        Ok(Self { path: path.to_owned(), zip: Some((zip, root)) })
    }

    /// `None` if it has no such file.
    pub(super) fn read(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        let outcome = match &mut self.zip {
            Some((zip, root)) => match zip.by_name(&format!("{root}{name}")) {
                Ok(entry) => entry.take(MOST_BYTES + 1).read_to_end(&mut bytes),
                Err(ZipError::FileNotFound) => return Ok(None),
                Err(cause) => Err(cause.into()),
            },
            None if !self.path.join(name).is_file() => return Ok(None),
            None => File::open(self.path.join(name)).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes)),
        };

        outcome.map_err(Error::invalid)?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(Error::too_large(format!("over the limit of {} MiB for one file", MOST_BYTES >> 20)));
        }
        Ok(Some(bytes))
    }
}

/// Where a pack keeps `namespace:name`. `None` for a name that the game would refuse, which might leave the pack.
pub(super) fn location(id: &str, folder: &str, extension: &str) -> Option<String> {
    let (namespace, name) = id.split_once(':').unwrap_or(("minecraft", id));
    let is_plain = |part: &str| {
        !matches!(part, "" | "." | "..")
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
    };
    if is_plain(namespace) && name.split('/').all(is_plain) {
        Some(format!("assets/{namespace}/{folder}/{name}.{extension}"))
    } else {
        None
    }
}
