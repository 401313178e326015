//! Formats that are a tree of files: written as a folder, or as a zip archive.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::manifest::{self, Manifest};
use crate::base::files::{self, Replacement, TEMPORARY_PREFIX, cannot_write};
use crate::base::{Error, Result, Unfinished, owner};

/// A refusal names at most this many files.
const FILES_NAMED: usize = 10;

/// Takes one file: its path, with `/` between the parts, and its bytes.
pub(super) type AddFile<'a> = &'a mut dyn FnMut(&str, &[u8]) -> Result<()>;

/// What a folder is written as.
#[derive(Clone, Copy)]
pub(super) struct Purpose {
    /// Names it in the manifest, and in errors.
    pub(super) name: &'static str,
    /// Whether a file that we did not write would spoil the new contents. Any other stays where it is.
    pub(super) conflicts_with: fn(&Path) -> bool,
    /// What the user can do about a folder that is not replaced.
    pub(super) advice: &'static str,
}

/// Writes a folder. In one that is there, only the files that we wrote and nobody has changed are replaced.
pub(super) fn replace(path: &Path, purpose: Purpose, fill: impl FnOnce(AddFile) -> Result<()>) -> Result<()> {
    // Without its last slash, a link can be seen to be one.
    let path: PathBuf = path.components().collect();
    let path = files::follow_links(&path).and_then(std::path::absolute).map_err(|cause| cannot_write(&path, cause))?;

    let unfinished = Unfinished::begin()?;
    if path.exists() { update(&path, purpose, &unfinished, fill) } else { create(&path, purpose, &unfinished, fill) }
}

/// Builds the folder beside its place, and renames it.
fn create(path: &Path, purpose: Purpose, work: &Unfinished, fill: impl FnOnce(AddFile) -> Result<()>) -> Result<()> {
    let failed = |cause| cannot_write(path, cause);
    let parent = path.parent().unwrap_or(path);
    files::create_folders(parent).map_err(failed)?;
    let scratch = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(parent).map_err(failed)?;
    owner::inherit(scratch.path());

    let new = scratch.path().join("new");

    let write = |name: &str, bytes: &[u8]| {
        let file = new.join(name);
        let written = files::create_folders(file.parent().unwrap_or(&new)).and_then(|()| fs::write(&file, bytes));
        owner::inherit(&file);
        written.map_err(|cause| cannot_write(name.as_ref(), cause))
    };

    let mut manifest = Manifest::new(purpose.name);
    let mut add = |name: &str, bytes: &[u8]| {
        work.check()?;
        manifest.add(name, bytes);
        write(name, bytes)
    };
    fill(&mut add).map_err(|error| error.within(path.display()))?;
    write(manifest::FILE_NAME, &manifest.to_bytes()?)?;

    fs::rename(&new, path).map_err(failed)
}

/// Replaces our files one by one, once all of the new ones are ready. The folder itself stays.
fn update(path: &Path, purpose: Purpose, work: &Unfinished, fill: impl FnOnce(AddFile) -> Result<()>) -> Result<()> {
    let old = own_files(path, purpose)?;

    let mut new = Manifest::new(purpose.name);
    let mut ready = Vec::new();
    let mut in_the_way = Vec::new();
    fill(&mut |name, bytes| {
        work.check()?;
        new.add(name, bytes);
        if path.join(name).symlink_metadata().is_ok() && !old.lists(name) {
            in_the_way.push(PathBuf::from(name));
        } else {
            ready.push(Replacement::prepare(&path.join(name), bytes)?);
        }
        Ok(())
    })?;

    if !in_the_way.is_empty() {
        return Err(refusal(path, purpose, "voxwright did not write these", &in_the_way));
    }

    // Should this be cut short, the next run knows the files of both.
    let manifest_path = path.join(manifest::FILE_NAME);
    files::replace(&manifest_path, &old.joined(&new).to_bytes()?)?;
    for replacement in ready {
        replacement.commit()?;
    }
    for name in old.names() {
        if !new.lists(name) {
            remove(path, name)?;
        }
    }
    Replacement::prepare(&manifest_path, &new.to_bytes()?)?.commit()
}

/// The files of a folder that we wrote. It is an error if replacing them would lose or spoil anything.
fn own_files(path: &Path, purpose: Purpose) -> Result<Manifest> {
    if !path.is_dir() {
        return Err(cannot_write(path, "it is a file, not a folder"));
    }

    let manifest = Manifest::read(path)?.filter(|manifest| manifest.purpose() == purpose.name);
    let Some(manifest) = manifest else {
        // It may be a whole home folder, so a few files are enough.
        let some = list_files(path, FILES_NAMED + 1)?;
        if some.is_empty() {
            return Ok(Manifest::new(purpose.name));
        }
        let cause = format!("nothing shows that voxwright wrote these as a {}", purpose.name);
        return Err(refusal(path, purpose, &cause, &some));
    };

    let changed = manifest.changed_in(path);
    if !changed.is_empty() {
        return Err(refusal(path, purpose, "these were changed since voxwright wrote them", &changed));
    }

    let own: BTreeSet<&Path> = manifest.names().map(Path::new).collect();
    let mut others = list_files(path, usize::MAX)?;
    others.retain(|file| !own.contains(file.as_path()) && (purpose.conflicts_with)(file));
    if !others.is_empty() {
        return Err(refusal(path, purpose, "voxwright did not write these", &others));
    }

    for name in own {
        files::check_writable(&path.join(name))?;
    }
    Ok(manifest)
}

/// The files in a folder, as paths from it, going deeper until there are `enough`. A link or a hidden folder, such
/// as `.git`, counts as one file.
fn list_files(root: &Path, enough: usize) -> Result<Vec<PathBuf>> {
    let failed = |cause| Error::io(root, cause);
    let mut found = Vec::new();
    let mut waiting = VecDeque::from([PathBuf::new()]);
    while found.len() < enough
        && let Some(folder) = waiting.pop_front()
    {
        for entry in fs::read_dir(root.join(&folder)).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.file_type().map_err(failed)?.is_dir() && !name.starts_with('.') {
                waiting.push_back(folder.join(entry.file_name()));
            } else if !name.starts_with(TEMPORARY_PREFIX) {
                found.push(folder.join(entry.file_name()));
            }
        }
    }
    found.sort();
    Ok(found)
}

/// Removes one of our files, and the folders that it leaves empty.
fn remove(root: &Path, name: &str) -> Result<()> {
    let file = root.join(name);
    if let Err(cause) = fs::remove_file(&file)
        && cause.kind() != io::ErrorKind::NotFound
    {
        return Err(Error::io(&file, format!("cannot remove: {cause}")));
    }

    for folder in file.ancestors().skip(1) {
        if folder == root || fs::remove_dir(folder).is_err() {
            break;
        }
    }
    Ok(())
}

fn refusal(path: &Path, purpose: Purpose, cause: &str, files: &[PathBuf]) -> Error {
    let mut message = format!("exists, and is not replaced, because {cause}:\n");
    for file in files.iter().take(FILES_NAMED) {
        message += &format!("  {}\n", file.display());
    }
    if files.len() > FILES_NAMED {
        message += "  and more\n";
    }
    Error::io(path, message + purpose.advice)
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
