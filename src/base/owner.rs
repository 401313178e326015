//! Whose a file is. A server's world that is edited with `sudo` must still belong to the server.

#[cfg(not(unix))]
pub(crate) use elsewhere::*;
#[cfg(unix)]
pub(crate) use unix::*;

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Metadata};
    use std::io;
    use std::os::unix::fs::{MetadataExt, fchown, lchown};
    use std::path::Path;

    /// Gives a file the owner and group of the one that it will replace.
    pub(crate) fn copy(old: &Metadata, new: &File) -> io::Result<()> {
        let own = new.metadata()?;
        if (own.uid(), own.gid()) == (old.uid(), old.gid()) {
            return Ok(());
        }
        fchown(new, Some(old.uid()), Some(old.gid()))
    }

    /// Gives what root has just created to the owner of its folder.
    pub(crate) fn inherit(path: &Path) {
        if !rustix::process::geteuid().is_root() {
            return;
        }
        let Ok(folder) = fs::metadata(path.with_file_name(".")) else { return };

        // Some file systems have no owners, and there it does not matter.
        let _ = lchown(path, Some(folder.uid()), Some(folder.gid()));
    }

    /// Fails if this user may not write to a file or a folder.
    pub(crate) fn check_access(path: &Path) -> io::Result<()> {
        Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
    }
}

/// On Windows a new file takes its rights from its folder.
#[cfg(not(unix))]
mod elsewhere {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub(crate) fn copy(_old: &Metadata, _new: &File) -> io::Result<()> {
        Ok(())
    }

    pub(crate) fn inherit(_path: &Path) {}

    pub(crate) fn check_access(_path: &Path) -> io::Result<()> {
        Ok(())
    }
}
