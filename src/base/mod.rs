//! What every other module needs: errors, files, text, seeds and progress.
//!
//! Everything that can fail gives an [`Error`], and long work reports to a [`Progress`]. What users write comes in
//! through `source`, which finds a file on disk, in memory or in the binary, and `text`, which decodes it and explains
//! mistakes. What we write goes out through `files`, which replaces a file in one step while `unfinished` holds off the
//! exit, and `owner` keeps whose it is. `seed` derives every random stream.

mod error;
pub(crate) mod files;
pub(crate) mod owner;
mod progress;
pub(crate) mod seed;
pub(crate) mod source;
pub(crate) mod text;
mod unfinished;

pub use error::{Error, ErrorKind, Result};
pub use progress::{Progress, Silent};
pub(crate) use unfinished::Unfinished;
