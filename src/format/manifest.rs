//! The list of the files that we wrote in a folder, so that a later run can tell them from the user's.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash64;

use super::limits;
use crate::base::{Error, Result, files};

pub(super) const FILE_NAME: &str = ".voxwright.json";
const VERSION: u32 = 1;
const MOST_BYTES: u64 = 64 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    version: u32,
    purpose: String,
    /// Each file's hash. It has two while it is being replaced.
    files: BTreeMap<String, BTreeSet<String>>,
}

fn hash(bytes: &[u8]) -> String {
    format!("{:016x}", XxHash64::oneshot(0, bytes))
}

/// A manifest comes with its folder, from anyone, and must not lead us out of it.
fn is_inside(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

impl Manifest {
    pub(super) fn new(purpose: &str) -> Self {
        Self { version: VERSION, purpose: purpose.to_owned(), files: BTreeMap::new() }
    }

    /// The manifest in a folder, if it has one.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE_NAME);
        if !path.exists() {
            return Ok(None);
        }

        let unusable = |cause: &dyn std::fmt::Display| {
            Error::io(&path, format!("{cause}, so the folder is not replaced; remove it, or choose a new name"))
        };
        let bytes = files::read(&path, MOST_BYTES)?;
        let manifest: Self = serde_json::from_slice(&bytes).map_err(|cause| unusable(&cause))?;
        if manifest.version != VERSION {
            return Err(unusable(&"it is of a later release of voxwright"));
        }
        if let Some(name) = manifest.names().find(|name| !is_inside(name)) {
            return Err(unusable(&format!("`{name}` is not inside the folder")));
        }
        Ok(Some(manifest))
    }

    pub(super) fn to_bytes(&self) -> Result<Vec<u8>> {
        serde_json::to_vec_pretty(self).map_err(Error::impossible)
    }

    pub(super) fn purpose(&self) -> &str {
        &self.purpose
    }

    pub(super) fn add(&mut self, name: &str, bytes: &[u8]) {
        self.files.entry(name.to_owned()).or_default().insert(hash(bytes));
    }

    pub(super) fn lists(&self, name: &str) -> bool {
        self.files.contains_key(name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// A manifest that takes the files of both for ours.
    pub(super) fn joined(&self, other: &Self) -> Self {
        let mut both = self.clone();
        for (name, hashes) in &other.files {
            both.files.entry(name.clone()).or_default().extend(hashes.iter().cloned());
        }
        both
    }

    /// The listed files that are there, but no longer as we wrote them.
    pub(super) fn changed_in(&self, folder: &Path) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for (name, hashes) in &self.files {
            let path = folder.join(name);
            if path.symlink_metadata().is_err() {
                continue;
            }

            let is_same = path.is_file()
                && files::read(&path, limits::FILE_BYTES).is_ok_and(|bytes| hashes.contains(&hash(&bytes)));
            if !is_same {
                changed.push(PathBuf::from(name));
            }
        }
        changed
    }
}
