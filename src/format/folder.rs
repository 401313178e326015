//! Formats that are a tree of files: written as a folder in one step, or as a zip archive.

use std::fs;
use std::io::Write;
use std::path::Path;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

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
    /// Version 2.0, no flags, deflate, and midnight on 1 January 1980.
    const METHOD: [u8; 10] = [20, 0, 0, 0, 8, 0, 0, 0, 0x21, 0];
    let too_large = || Error::too_large("too large for a zip archive; write a folder");
    let long = |value: usize| u32::try_from(value).map(u32::to_le_bytes).map_err(|_| too_large());
    let (mut archive, mut directory, mut count) = (Vec::new(), Vec::new(), 0u16);
    fill(&mut |name, bytes| {
        let name = format!("{prefix}{name}");
        let (mut crc, mut encoder) = (Crc::new(), DeflateEncoder::new(Vec::new(), Compression::fast()));
        crc.update(bytes);
        let packed = encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(Error::impossible)?;
        let sizes = [crc.sum().to_le_bytes(), long(packed.len())?, long(bytes.len())?, long(name.len())?];
        let shared = [&METHOD, sizes.as_flattened()].concat();
        directory
            .extend([&b"PK\x01\x02\x14\0"[..], &shared, &[0; 10], &long(archive.len())?, name.as_bytes()].concat());
        archive.extend([b"PK\x03\x04", &shared[..], name.as_bytes(), &packed].concat());
        count = count.checked_add(1).ok_or_else(too_large)?;
        Ok(())
    })?;
    let count = count.to_le_bytes();
    let end =
        [&b"PK\x05\x06\0\0\0\0"[..], &count, &count, &long(directory.len())?, &long(archive.len())?, &[0; 2]].concat();
    Ok([archive, directory, end].concat())
}
