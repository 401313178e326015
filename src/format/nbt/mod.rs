//! NBT in Java's and Bedrock's byte orders, and as text.
//!
//! `read` unpacks (`gzip`) and parses, and sets aside as a `bulk` any array that the format asks it to. `write`
//! streams, `text` is SNBT both ways, and `fields` has the shapes of tag that formats share.
//!
//! fastnbt reads neither Bedrock's order nor under a limit on nesting and memory, and cannot
//! stream an array that is never whole in memory, so the binary codec is our own. Files of a fixed
//! shape, such as `level.dat`, are serde structs that fastnbt encodes.

mod bulk;
mod fields;
mod gzip;
mod read;
pub(crate) mod text;
mod write;

pub(crate) use bulk::Bulks;
pub(crate) use fields::{int_list, missing, named_triple, position_of, triple, xyz};
pub(crate) use read::{Compaction, head, parse, parse_compact};
pub(crate) use write::{Writer, to_bytes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edition {
    /// Big-endian, with strings in Java's modified UTF-8.
    Java,
    /// Little-endian, with strings in UTF-8.
    Bedrock,
}

/// The byte that announces each type.
pub(crate) mod kind {
    pub(crate) const END: u8 = 0;
    pub(crate) const BYTE: u8 = 1;
    pub(crate) const SHORT: u8 = 2;
    pub(crate) const INT: u8 = 3;
    pub(crate) const LONG: u8 = 4;
    pub(crate) const FLOAT: u8 = 5;
    pub(crate) const DOUBLE: u8 = 6;
    pub(crate) const BYTE_ARRAY: u8 = 7;
    pub(crate) const STRING: u8 = 8;
    pub(crate) const LIST: u8 = 9;
    pub(crate) const COMPOUND: u8 = 10;
    pub(crate) const INT_ARRAY: u8 = 11;
    pub(crate) const LONG_ARRAY: u8 = 12;
}
