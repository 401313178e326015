//! What every other module needs: errors, files, text, seeds and progress.

mod error;
pub(crate) mod files;
mod progress;
pub(crate) mod seed;
pub(crate) mod source;
pub(crate) mod text;
mod unfinished;

pub use error::{Error, ErrorKind, Result};
pub use progress::{Progress, Silent};
pub(crate) use unfinished::Unfinished;
