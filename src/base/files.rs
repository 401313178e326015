//! Reading whole files under a limit, and replacing them atomically.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use super::{Error, Result, Unfinished};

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

/// Writes beside `path` and renames, so that a failure leaves the old file whole.
/// Missing folders are created.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _unfinished = Unfinished::begin()?;
    let write = || -> std::io::Result<()> {
        fs::create_dir_all(folder)?;
        // `File::create` gives the usual permissions; temporary files are private by default.
        let mut file = tempfile::Builder::new().prefix(".voxwright-").make_in(folder, |name| File::create_new(name))?;
        if let Ok(old) = fs::metadata(path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_data()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| Error::io(path, format!("cannot write: {cause}")))
}
