//! Formats that are a tree of files: written as a folder in one step, or as a zip archive.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::base::{Error, Result, Unfinished};

/// Takes one file: its path, with `/` between the parts, and its bytes.
pub(super) type AddFile<'a> = &'a mut dyn FnMut(&str, &[u8]) -> Result<()>;

/// Builds a folder beside `path` and renames it. A folder that is there is replaced only if it is
/// empty or `is_ours`, since anything else may be someone's work.
pub(super) fn replace(path: &Path, is_ours: fn(&Path) -> bool, fill: impl FnOnce(AddFile) -> Result<()>) -> Result<()> {
    let failed = |cause| Error::io(path, format!("cannot write: {cause}"));
    let path = &std::path::absolute(path).map_err(failed)?.components().collect::<std::path::PathBuf>();
    if path.exists() && !is_ours(path) && !fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Error::io(
            path,
            "exists, and is not replaced; choose a new name, or add to a save with `place --to`",
        ));
    }
    let parent = path.parent().unwrap_or(path);
    fs::create_dir_all(parent).map_err(failed)?;
    let unfinished = Unfinished::begin()?;
    let work = tempfile::Builder::new().prefix(".voxwright-").tempdir_in(parent).map_err(failed)?;
    let (new, old) = (work.path().join("new"), work.path().join("old"));
    let mut add = |name: &str, bytes: &[u8]| {
        unfinished.check()?;
        let file = new.join(name);
        let written = fs::create_dir_all(file.parent().unwrap_or(&new)).and_then(|()| fs::write(file, bytes));
        written.map_err(|cause| Error::io(name.as_ref(), format!("cannot write: {cause}")))
    };
    fill(&mut add).map_err(|error| error.within(path.display()))?;
    if path.exists() {
        fs::rename(path, &old).map_err(failed)?;
    }
    fs::rename(&new, path).map_err(|cause| {
        let _ = fs::rename(&old, path);
        failed(cause)
    })
}

/// A zip archive with every file under `prefix`.
pub(super) fn zip(prefix: &str, fill: impl FnOnce(AddFile) -> Result<()>) -> Result<Vec<u8>> {
    // A fixed date makes the same build give the same bytes.
    let options =
        SimpleFileOptions::default().compression_method(CompressionMethod::Deflated).compression_level(Some(1));
    let options = options.last_modified_time(DateTime::default());
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    fill(&mut |name, bytes| {
        archive.start_file(format!("{prefix}{name}"), options).map_err(Error::impossible)?;
        archive.write_all(bytes).map_err(Error::impossible)
    })?;
    Ok(archive.finish().map_err(Error::impossible)?.into_inner())
}
