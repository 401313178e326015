//! How long work tells its caller where it is, and learns that it should stop.

use super::{Error, Result};

/// Receives news of long work. Every method may be called from any thread.
pub trait Progress: Sync {
    /// A new stage begins, of `total` steps (0 when unknown).
    fn stage(&self, _name: &str, _total: u64) {}

    /// `steps` more steps of the current stage are done.
    fn advance(&self, _steps: u64) {}

    /// A short status that replaces the last one, such as the best fitness so far.
    fn status(&self, _text: &str) {}

    /// Something the user should know now, rather than in the final report.
    fn warn(&self, _text: &str) {}

    /// Whether the work should stop at the next safe point.
    fn cancelled(&self) -> bool {
        false
    }
}

impl dyn Progress + '_ {
    /// Fails if the caller asked to stop.
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }
}

/// Ignores all news and never cancels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}
