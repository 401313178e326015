//! The files of a save, on disk or in a zip archive. A path inside an archive goes on from the archive's own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use zip::ZipArchive;

use crate::base::{Error, Result, files};

pub(super) enum Tree {
    Disk,
    Zip(Box<Archive>),
}

pub(super) struct Archive {
    pub(super) path: PathBuf,
    /// Each file's index.
    files: BTreeMap<PathBuf, usize>,
    reader: Mutex<ZipArchive<BufReader<File>>>,
}

impl Tree {
    /// The tree at a path, and the folder in it to look for a save in.
    pub(super) fn open(path: &Path) -> Result<(Self, PathBuf)> {
        if !path.exists() {
            return Err(Error::io(path, "no such save folder"));
        } else if path.is_dir() {
            return Ok((Self::Disk, path.to_owned()));
        } else if path.ends_with("level.dat")
            && let Some(folder) = path.parent()
        {
            return Ok((Self::Disk, folder.to_owned()));
        }

        let file = File::open(path).map_err(|cause| Error::io(path, cause))?;
        let reader = ZipArchive::new(BufReader::new(file));
        let reader = reader
            .map_err(|cause| Error::io(path, format!("not a save: neither a folder nor a zip archive ({cause})")))?;

        let mut files = BTreeMap::new();
        for index in 0..reader.len() {
            let name = reader.name_for_index(index).unwrap_or_default().replace('\\', "/");
            if !name.ends_with('/') && !name.starts_with("__MACOSX") {
                files.insert(path.join(name.trim_start_matches('/')), index);
            }
        }

        // A save is often zipped with its folder, or inside others. Of several, the overworld's has the shortest name.
        let marks =
            |file: &&PathBuf| file.ends_with("level.dat") || file.parent().is_some_and(|it| it.ends_with("region"));
        let holder =
            |file: &PathBuf| file.ancestors().nth(if file.ends_with("level.dat") { 1 } else { 2 }).map(Path::to_owned);
        let folder = files
            .keys()
            .filter(marks)
            .filter_map(holder)
            .min_by_key(|it| (it.components().count(), it.as_os_str().len()));
        let archive = Archive { path: path.to_owned(), files, reader: Mutex::new(reader) };
        Ok((Self::Zip(Box::new(archive)), folder.unwrap_or_else(|| path.to_owned())))
    }

    pub(super) fn is_file(&self, path: &Path) -> bool {
        match self {
            Self::Disk => path.is_file(),
            Self::Zip(archive) => archive.files.contains_key(path),
        }
    }

    pub(super) fn is_folder(&self, path: &Path) -> bool {
        match self {
            Self::Disk => path.is_dir(),
            Self::Zip(_) => !self.list(path).is_empty(),
        }
    }

    /// The names in a folder; none if it is not there.
    pub(super) fn list(&self, folder: &Path) -> BTreeSet<String> {
        match self {
            Self::Disk => fs::read_dir(folder)
                .into_iter()
                .flatten()
                .flatten()
                .filter_map(|it| it.file_name().into_string().ok())
                .collect(),
            Self::Zip(archive) => {
                let inside =
                    archive.files.range(folder.to_owned()..).map_while(|(path, _)| path.strip_prefix(folder).ok());
                inside.filter_map(|rest| Some(rest.iter().next()?.to_str()?.to_owned())).collect()
            }
        }
    }

    /// Reads a file, refusing one of more than `limit` bytes.
    pub(super) fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        let Self::Zip(archive) = self else { return files::read(path, limit) };
        let index = *archive.files.get(path).ok_or_else(|| Error::io(path, "not in the archive"))?;
        let mut reader = archive.reader.lock().unwrap_or_else(PoisonError::into_inner);
        let file = reader.by_index(index).map_err(|cause| Error::io(path, cause))?;
        files::read_from(file, path, limit)
    }
}
