//! Reading whole files under a limit, and replacing them atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{Error, Result, Unfinished, owner};

/// How the names of our unfinished files and folders begin.
pub(crate) const TEMPORARY_PREFIX: &str = ".voxwright-";

/// Reads a file, refusing one of more than `limit` bytes.
pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    read_from(File::open(path).map_err(|cause| Error::io(path, cause))?, path, limit)
}

/// As [`read`], from something that is open. `path` names it in errors.
pub(crate) fn read_from(source: impl Read, path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(|cause| Error::io(path, cause))?;
    if bytes.len() as u64 > limit {
        let message = format!("{}: larger than the limit of {} MiB", path.display(), limit >> 20);
        return Err(Error::too_large(message));
    }
    Ok(bytes)
}

/// Writes beside `path` and renames, so that a failure leaves the old file whole. Missing folders are created.
///
/// A link is followed, the file keeps its owner and mode, and one that is read-only is refused.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let _unfinished = Unfinished::begin()?;

    // A device or a pipe is written to. Renaming would put a plain file in its place.
    if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return fs::write(path, bytes).map_err(|cause| cannot_write(path, cause));
    }
    Replacement::prepare(path, bytes)?.commit()
}

/// A file's new bytes, waiting beside it. Dropping this leaves the file as it was.
pub(crate) struct Replacement {
    waiting: TempPath,
    target: PathBuf,
    /// Only root can give a file away, so someone else's file is overwritten where it is.
    is_in_place: bool,
}

impl Replacement {
    pub(crate) fn prepare(path: &Path, bytes: &[u8]) -> Result<Self> {
        check_writable(path)?;
        Self::write_beside(path, bytes).map_err(|cause| cannot_write(path, cause))
    }

    fn write_beside(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let target = follow_links(path)?;
        let folder = folder_of(&target);
        create_folders(folder)?;

        // `File::create` gives the usual permissions; temporary files are private by default.
        let mut builder = tempfile::Builder::new();
        let mut file = builder.prefix(TEMPORARY_PREFIX).make_in(folder, |name| File::create_new(name))?;

        let mut is_in_place = false;
        if let Ok(old) = fs::metadata(&target) {
            is_in_place = owner::copy(&old, file.as_file()).is_err();
            file.as_file().set_permissions(old.permissions())?;
        } else {
            owner::inherit(file.path());
        }

        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_data()?;
        Ok(Self { waiting: file.into_temp_path(), target, is_in_place })
    }

    pub(crate) fn commit(self) -> Result<()> {
        let outcome = if self.is_in_place {
            fs::read(&self.waiting).and_then(|bytes| fs::write(&self.target, bytes))
        } else {
            self.waiting.persist(&self.target).map_err(|failure| failure.error)
        };
        outcome.map_err(|cause| cannot_write(&self.target, cause))
    }
}

/// Fails for a file that is there and must not be replaced. Root could write a read-only one, but was asked not to.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let found = match fs::metadata(path) {
        Ok(found) => found,
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(()),
        Err(cause) => return Err(cannot_write(path, cause)),
    };
    if found.is_dir() {
        return Err(cannot_write(path, "it is a folder"));
    }
    if found.permissions().readonly() {
        return Err(cannot_write(path, "it is read-only"));
    }
    owner::check_access(path).map_err(|cause| cannot_write(path, cause))
}

/// As [`check_writable`], and fails too if the file's folder would not take its replacement.
pub(crate) fn check_replaceable(path: &Path) -> Result<()> {
    check_writable(path)?;

    let target = follow_links(path).map_err(|cause| cannot_write(path, cause))?;
    let Some(folder) = folder_of(&target).ancestors().find(|above| above.exists()) else { return Ok(()) };
    owner::check_access(folder).map_err(|cause| cannot_write(folder, cause))
}

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::io(path, format!("cannot write: {cause}"))
}

/// Where a chain of links ends, even if nothing is there yet.
pub(crate) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;

    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(next);
    }
    Err(io::Error::other("its links form a loop"))
}

/// Creates a folder and those above it. Each new one belongs to the owner of the folder that it is in.
pub(crate) fn create_folders(folder: &Path) -> io::Result<()> {
    let is_missing = |above: &&Path| !above.as_os_str().is_empty() && !above.exists();
    let missing: Vec<&Path> = folder.ancestors().take_while(is_missing).collect();

    fs::create_dir_all(folder)?;
    for created in missing.into_iter().rev() {
        owner::inherit(created);
    }
    Ok(())
}

/// Opens a file that is there to be locked, and creates it if need be.
pub(crate) fn open_lock(path: &Path) -> Result<File> {
    check_writable(path)?;
    let is_new = !path.exists();

    let file = File::options().create(true).append(true).read(true).open(path);
    let file = file.map_err(|cause| Error::io(path, cause))?;
    if is_new {
        owner::inherit(path);
    }
    Ok(file)
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
