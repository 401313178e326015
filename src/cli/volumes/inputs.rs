//! Refusing an output that would replace what the command reads.

use std::path::Path;

use crate::base::{Error, Result};

/// Fails if `output` is a folder that holds `input`. A file may be converted onto itself, which is plainly asked for.
pub(in crate::cli) fn keep_file(input: &Path, output: &Path) -> Result<()> {
    if output.is_dir() { keep(input, output) } else { Ok(()) }
}

/// Fails if `output` is, or holds, the save at `address`. That may be one file, if it is zipped.
pub(in crate::cli) fn keep_world(address: &str, output: &Path) -> Result<()> {
    keep(Path::new(address), output)
}

/// Fails if `output` is, or holds, `input`.
pub(in crate::cli) fn keep(input: &Path, output: &Path) -> Result<()> {
    // What is not there yet cannot be lost, and a server's address is no path.
    let (Ok(source), Ok(target)) = (input.canonicalize(), output.canonicalize()) else { return Ok(()) };

    if source.starts_with(target) {
        let cause = format!("is not replaced, because this command needs {}; choose a new name", input.display());
        return Err(Error::io(output, cause));
    }
    Ok(())
}
