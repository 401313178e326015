//! Counts the writes under way, so that a process about to exit can let them clean up first.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use super::{Error, Result};

static UNDER_WAY: AtomicUsize = AtomicUsize::new(0);
static ABANDONED: AtomicBool = AtomicBool::new(false);

/// How long a stuck disk may delay the exit.
const PATIENCE: Duration = Duration::from_secs(5);

/// Held for as long as a temporary file or folder exists.
pub(crate) struct Unfinished(());

impl Unfinished {
    pub(crate) fn begin() -> Result<Self> {
        UNDER_WAY.fetch_add(1, SeqCst);
        let write = Self(());
        write.check()?;
        Ok(write)
    }

    /// Fails once writes have been abandoned.
    pub(crate) fn check(&self) -> Result<()> {
        if ABANDONED.load(SeqCst) { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Refuses all further writes, and waits for those under way to end.
    pub(crate) fn abandon_all() {
        ABANDONED.store(true, SeqCst);
        let start = Instant::now();
        while UNDER_WAY.load(SeqCst) > 0 && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        UNDER_WAY.fetch_sub(1, SeqCst);
    }
}
