//! Values on their way to another process.

use super::nbt::{self, Edition};
use crate::base::{Error, Result};
use crate::voxel::{Compound, Fields, Tag};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A value that can be sent to another process as bytes. Only the same release of voxwright is sure to open them, so they are
/// no format to keep things in.
///
/// ```
/// use voxwright::format::Parcel;
/// use voxwright::generate::Recipe;
///
/// let bytes = Recipe::open("town")?.to_parcel()?;
/// assert_eq!(Recipe::from_parcel(&bytes)?.name(), "town");
/// # Ok::<(), voxwright::Error>(())
/// ```
pub trait Parcel: Sized {
    /// The bytes to send.
    fn to_parcel(&self) -> Result<Vec<u8>>;

    /// Fails for bytes that are damaged, or that another release has laid out in its own way.
    fn from_parcel(bytes: &[u8]) -> Result<Self>;
}

pub(crate) fn seal(mut contents: Compound) -> Result<Vec<u8>> {
    contents.put("release", RELEASE);
    nbt::to_bytes(&contents, Edition::Java)
}

/// `read` gives `None` for contents that make no sense.
pub(crate) fn open<T>(bytes: &[u8], read: impl FnOnce(&Compound) -> Option<T>) -> Result<T> {
    // Nothing here is compressed as a whole, so its tags take only so much more room than their bytes.
    let budget = (bytes.len() as u64).saturating_mul(1024).max(1 << 20);
    let contents = nbt::parse(bytes, Edition::Java, budget)?;
    match contents.text("release") {
        Some(release) if release != RELEASE => {
            Err(Error::invalid(format!("it was packed by voxwright {release}, and this is {RELEASE}")))
        }
        _ => read(&contents).ok_or_else(|| Error::invalid("it is damaged, or holds something else")),
    }
}

/// Bytes of any length, where a string could have only 65,535.
pub(crate) fn bytes_tag(bytes: &[u8]) -> Tag {
    Tag::ByteArray(bytes.iter().map(|byte| byte.cast_signed()).collect())
}

pub(crate) fn bytes_in(contents: &Compound, key: &str) -> Option<Vec<u8>> {
    let Tag::ByteArray(bytes) = contents.get(key)? else { return None };
    Some(bytes.iter().map(|byte| byte.cast_unsigned()).collect())
}

pub(crate) fn text_in(contents: &Compound, key: &str) -> Option<String> {
    String::from_utf8(bytes_in(contents, key)?).ok()
}
