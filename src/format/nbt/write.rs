//! Tags to binary NBT, whole or piece by piece.

use std::borrow::Cow;

use flate2::{Compress, Compression, Crc, FlushCompress};
use rayon::prelude::*;

use super::{Edition, kind};
use crate::base::{Error, Result};
use crate::voxel::{Compound, Tag};

/// Pieces are compressed apart, in parallel. Their size is fixed so that threads cannot change the bytes.
const PIECE_BYTES: usize = 1 << 20;
const PIECES_AT_ONCE: usize = 8;
const LEVEL: Compression = Compression::new(4);
/// Deflate, no name, no time, unknown system.
const GZIP_HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
const LAST_DEFLATE_BLOCK: [u8; 2] = [3, 0];

/// A plain root compound with no name.
pub(crate) fn to_bytes(root: &Compound, edition: Edition) -> Result<Vec<u8>> {
    let mut writer = Writer::plain(edition);
    writer.entries(root);
    writer.finish()
}

/// Writes the entries of a root compound in order.
pub(crate) struct Writer {
    pending: Vec<u8>,
    edition: Edition,
    packed: Option<(Vec<u8>, Crc)>,
    fault: Option<Error>,
}

impl Writer {
    pub(crate) fn plain(edition: Edition) -> Self {
        Self { pending: vec![kind::COMPOUND, 0, 0], edition, packed: None, fault: None }
    }

    pub(crate) fn gzipped(root_name: &str) -> Self {
        let packed = Some((GZIP_HEADER.to_vec(), Crc::new()));
        let mut writer = Self { pending: Vec::new(), edition: Edition::Java, packed, fault: None };
        writer.open(root_name);
        writer
    }

    /// Begins a compound entry.
    pub(crate) fn open(&mut self, name: &str) {
        self.head(kind::COMPOUND, name);
    }

    /// Ends a compound.
    pub(crate) fn close(&mut self) {
        self.raw(&[kind::END]);
    }

    pub(crate) fn entry(&mut self, name: &str, tag: &Tag) {
        self.head(kind_of(tag), name);
        self.payload(tag);
    }

    pub(crate) fn entries(&mut self, entries: &Compound) {
        for (name, tag) in entries {
            self.entry(name, tag);
        }
    }

    /// Begins an array entry, whose items follow through [`Self::raw`].
    pub(crate) fn array(&mut self, name: &str, kind: u8, length: u64) {
        self.head(kind, name);
        self.length(length);
    }

    /// Begins a list entry, whose items follow.
    pub(crate) fn list(&mut self, name: &str, item_kind: u8, length: u64) {
        self.head(kind::LIST, name);
        self.list_head(item_kind, length);
    }

    pub(crate) fn list_head(&mut self, item_kind: u8, length: u64) {
        self.pending.push(if length == 0 { kind::END } else { item_kind });
        self.length(length);
    }

    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= PIECE_BYTES * PIECES_AT_ONCE {
            self.pack();
        }
    }

    /// Ends the root compound.
    pub(crate) fn finish(mut self) -> Result<Vec<u8>> {
        self.close();
        self.pack();
        match (self.fault, self.packed) {
            (Some(fault), _) => Err(fault),
            (None, None) => Ok(self.pending),
            (None, Some((mut packed, crc))) => {
                packed.extend(LAST_DEFLATE_BLOCK);
                packed.extend([crc.sum(), crc.amount()].map(u32::to_le_bytes).as_flattened());
                Ok(packed)
            }
        }
    }

    fn pack(&mut self) {
        let Some((packed, crc)) = &mut self.packed else { return };
        crc.update(&self.pending);
        let pieces: Result<Vec<_>> = self.pending.par_chunks(PIECE_BYTES).map(deflate).collect();
        match pieces {
            Ok(pieces) => {
                for piece in &pieces {
                    packed.extend_from_slice(piece);
                }
            }
            Err(fault) => self.fault = Some(fault),
        }
        self.pending.clear();
    }

    fn head(&mut self, kind: u8, name: &str) {
        self.pending.push(kind);
        self.string(name);
    }

    fn number<const N: usize>(&mut self, mut big_endian: [u8; N]) {
        if self.edition == Edition::Bedrock {
            big_endian.reverse();
        }
        self.pending.extend(big_endian);
    }

    fn length(&mut self, length: u64) {
        match i32::try_from(length) {
            Ok(length) => self.number(length.to_be_bytes()),
            Err(_) => self.fault = Some(Error::too_large(format!("{length} items are more than an NBT array holds"))),
        }
    }

    fn string(&mut self, text: &str) {
        let bytes = match self.edition {
            Edition::Java => cesu8::to_java_cesu8(text),
            Edition::Bedrock => Cow::Borrowed(text.as_bytes()),
        };
        match u16::try_from(bytes.len()) {
            Ok(length) => self.number(length.to_be_bytes()),
            Err(_) => self.fault = Some(Error::too_large("a text is longer than the 65,535 bytes that NBT holds")),
        }
        self.pending.extend_from_slice(&bytes);
    }

    fn numbers<T: Copy, const N: usize>(&mut self, values: &[T], bytes: fn(T) -> [u8; N]) {
        self.length(values.len() as u64);
        for &value in values {
            self.number(bytes(value));
        }
    }

    /// A value with no type or name, as in a list.
    pub(crate) fn payload(&mut self, tag: &Tag) {
        match tag {
            Tag::Byte(value) => self.number(value.to_be_bytes()),
            Tag::Short(value) => self.number(value.to_be_bytes()),
            Tag::Int(value) => self.number(value.to_be_bytes()),
            Tag::Long(value) => self.number(value.to_be_bytes()),
            Tag::Float(value) => self.number(value.to_be_bytes()),
            Tag::Double(value) => self.number(value.to_be_bytes()),
            Tag::String(text) => self.string(text),
            Tag::ByteArray(values) => self.numbers(values, i8::to_be_bytes),
            Tag::IntArray(values) => self.numbers(values, i32::to_be_bytes),
            Tag::LongArray(values) => self.numbers(values, i64::to_be_bytes),
            Tag::List(items) => {
                let shared =
                    items.first().map(kind_of).filter(|&first| items.iter().all(|item| kind_of(item) == first));
                self.list_head(shared.unwrap_or(kind::COMPOUND), items.len() as u64);
                for item in items {
                    if shared.is_some() || kind_of(item) == kind::COMPOUND {
                        self.payload(item);
                    } else {
                        self.entry("", item);
                        self.close();
                    }
                }
            }
            Tag::Compound(entries) => {
                self.entries(entries);
                self.close();
            }
        }
    }
}

/// Deflate blocks that end on a byte boundary, so that pieces can be joined.
fn deflate(piece: &[u8]) -> Result<Vec<u8>> {
    let mut packed = Vec::with_capacity(piece.len() + piece.len() / 4 + 1024);
    let done = Compress::new(LEVEL, false).compress_vec(piece, &mut packed, FlushCompress::Sync);
    done.map(|_| packed).map_err(Error::impossible)
}

fn kind_of(tag: &Tag) -> u8 {
    match tag {
        Tag::Byte(_) => kind::BYTE,
        Tag::Short(_) => kind::SHORT,
        Tag::Int(_) => kind::INT,
        Tag::Long(_) => kind::LONG,
        Tag::Float(_) => kind::FLOAT,
        Tag::Double(_) => kind::DOUBLE,
        Tag::String(_) => kind::STRING,
        Tag::ByteArray(_) => kind::BYTE_ARRAY,
        Tag::IntArray(_) => kind::INT_ARRAY,
        Tag::LongArray(_) => kind::LONG_ARRAY,
        Tag::List(_) => kind::LIST,
        Tag::Compound(_) => kind::COMPOUND,
    }
}
