//! Binary NBT to tags, unpacking as it goes so that a bomb is stopped early.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::ZlibDecoder;

use super::bulk::{self, Bulk, Bulks};
use super::gzip::{self, Members};
use super::{Edition, kind};
use crate::base::{Error, Result};
use crate::format::limits;
use crate::voxel::{Compound, Tag, compound};

const BUFFER_BYTES: usize = 1 << 16;
/// What a compound's first entry allocates: one node of its map.
const NODE_BYTES: u64 = 640;

/// Where a format keeps its blocks, which as ordinary tags would take many times the memory.
#[derive(Clone, Copy, Default)]
pub(crate) struct Compaction {
    /// Arrays at these keys are kept apart, in [`Bulks`], unless they are inside a list.
    pub(crate) bulk_keys: &'static [&'static str],
    /// A list at this key of the root gets a first item: one array of the rows that the function makes of its items.
    /// The items that have no row follow it.
    pub(crate) row_list: Option<(&'static str, RowOf)>,
    /// Lists of integers at this depth become arrays.
    pub(crate) int_list_depth: Option<usize>,
}

/// The four numbers that say all that a tag does, if they can.
type RowOf = fn(&Tag) -> Option<[i32; 4]>;

/// Reads a root compound that is gzipped, zlib-compressed or plain, in at most `budget` bytes of memory.
pub(crate) fn parse(bytes: &[u8], edition: Edition, budget: u64) -> Result<Compound> {
    parse_compact(bytes, edition, budget, Compaction::default()).map(|(root, _)| root)
}

/// The first bytes of what is inside a file that may be compressed.
pub(crate) fn head(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    // Damage further on is for the reader to report.
    match unpacked(bytes).take(64).read_to_end(&mut head) {
        Err(cause) if head.is_empty() => Err(damaged(cause)),
        _ => Ok(head),
    }
}

fn unpacked(bytes: &[u8]) -> Box<dyn BufRead + '_> {
    match bytes {
        _ if bytes.starts_with(&gzip::MAGIC) => Box::new(BufReader::with_capacity(BUFFER_BYTES, Members::new(bytes))),
        [0x78, 0x01 | 0x5E | 0x9C | 0xDA, ..] => {
            Box::new(BufReader::with_capacity(BUFFER_BYTES, ZlibDecoder::new(bytes)))
        }
        _ => Box::new(bytes),
    }
}

/// As [`parse`], with the blocks in less memory.
pub(crate) fn parse_compact(
    bytes: &[u8],
    edition: Edition,
    budget: u64,
    compaction: Compaction,
) -> Result<(Compound, Bulks)> {
    let input = &mut *unpacked(bytes);
    let mut reader = Reader { input, edition, budget, spent: 0, compaction, bulks: Bulks::default() };
    if reader.number::<1>()? != [kind::COMPOUND] {
        return Err(Error::invalid("not NBT: it does not begin with a compound"));
    }
    reader.string()?;
    let root = reader.compound(0)?;
    // The checksum is only tested at the stream's end.
    reader.input.fill_buf().map_err(damaged)?;
    Ok((root, reader.bulks))
}

fn damaged(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => Error::invalid("the data ends early; it is truncated"),
        _ => Error::invalid(format!("the compressed data is corrupt ({cause})")),
    }
}

struct Reader<'a> {
    input: &'a mut dyn BufRead,
    edition: Edition,
    budget: u64,
    spent: u64,
    compaction: Compaction,
    bulks: Bulks,
}

impl Reader<'_> {
    fn spend(&mut self, bytes: u64) -> Result<()> {
        self.spent += bytes;
        if self.spent > self.budget {
            return Err(Error::too_large(format!("it unpacks to more than the limit of {} MiB", self.budget >> 20)));
        }
        Ok(())
    }

    /// The next number's bytes, most significant first.
    fn number<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes).map_err(damaged)?;
        if self.edition == Edition::Bedrock {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn length(&mut self) -> Result<usize> {
        usize::try_from(i32::from_be_bytes(self.number()?))
            .map_err(|_| Error::invalid("corrupt NBT: a negative length"))
    }

    /// Grows with the data that really arrives, not with the declared length.
    fn array<T, const N: usize>(&mut self, length: usize, convert: impl Fn([u8; N]) -> T) -> Result<Vec<T>> {
        self.spend(length as u64 * N as u64)?;
        let mut values = Vec::with_capacity(length.min((16 << 20) / N));
        while values.len() < length {
            let whole = self.input.fill_buf().map_err(damaged)?.as_chunks::<N>().0;
            let count = whole.len().min(length - values.len());
            if count == 0 || (N > 1 && self.edition == Edition::Bedrock) {
                values.push(convert(self.number()?));
            } else {
                values.extend(whole[..count].iter().map(|&bytes| convert(bytes)));
                self.input.consume(count * N);
            }
        }
        Ok(values)
    }

    fn string(&mut self) -> Result<String> {
        let length = u16::from_be_bytes(self.number()?);
        Ok(String::from_utf8(self.array(length.into(), u8::from_be_bytes)?).unwrap_or_else(|failure| {
            let bytes = failure.as_bytes();
            cesu8::from_java_cesu8(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes)).into_owned()
        }))
    }

    fn compound(&mut self, depth: usize) -> Result<Compound> {
        let mut entries = Compound::new();
        loop {
            let [kind] = self.number()?;
            if kind == kind::END {
                return Ok(entries);
            }
            self.spend(if entries.is_empty() { NODE_BYTES } else { NODE_BYTES / 8 })?;
            let name = self.string()?;
            let tag = match kind {
                kind::BYTE_ARRAY | kind::LONG_ARRAY if self.compaction.bulk_keys.contains(&name.as_str()) => {
                    self.bulk(kind)?
                }
                kind::LIST => {
                    // What is in a list is an entity's own, whatever its name.
                    let bulk_keys = std::mem::take(&mut self.compaction.bulk_keys);
                    let list = match self.compaction.row_list {
                        Some((key, row_of)) if depth == 0 && name == key => self.rows(row_of)?,
                        _ => self.tag(kind, depth + 1)?,
                    };
                    self.compaction.bulk_keys = bulk_keys;
                    list
                }
                _ => self.tag(kind, depth + 1)?,
            };
            entries.insert(name, tag);
        }
    }

    #[inline(never)]
    fn bulk(&mut self, kind: u8) -> Result<Tag> {
        let item_bytes = if kind == kind::LONG_ARRAY { 8 } else { 1 };
        let mut left = self.length()? as u64 * item_bytes;
        let mut bulk = Bulk::default();
        self.spend(left + NODE_BYTES)?;
        while left > 0 {
            let mut piece = vec![0; left.min(bulk::PIECE_BYTES as u64) as usize];
            self.input.read_exact(&mut piece).map_err(damaged)?;
            left -= piece.len() as u64;
            bulk.push(piece);
        }
        let bulks = &mut self.bulks.arrays;
        bulks.push(bulk);
        Ok(compound! { bulk::INDEX_KEY => bulks.len() as i32 - 1 }.into())
    }

    /// The list that [`Compaction::row_list`] names.
    #[inline(never)]
    fn rows(&mut self, row_of: RowOf) -> Result<Tag> {
        let [kind] = self.number()?;
        let length = self.length()?;
        self.spend(length as u64 * size_of::<[i32; 4]>() as u64)?;
        let (mut rows, mut items) = (Vec::new(), Vec::new());
        for _ in 0..length {
            let spent = self.spent;
            let item = self.tag(kind, 2)?;
            match row_of(&item) {
                Some(row) => {
                    rows.extend(row);
                    self.spent = spent;
                }
                None => items.push(item),
            }
        }
        items.insert(0, Tag::IntArray(rows));
        Ok(Tag::List(items))
    }

    fn list(&mut self, depth: usize) -> Result<Tag> {
        let [kind] = self.number()?;
        let length = self.length()?;
        if kind == kind::INT && self.compaction.int_list_depth == Some(depth) {
            return self.array(length, i32::from_be_bytes).map(Tag::IntArray);
        }
        self.spend(length as u64 * size_of::<Tag>() as u64)?;
        let mut items = Vec::with_capacity(length.min(1 << 10));
        for _ in 0..length {
            items.push(self.tag(kind, depth + 1)?.unwrapped());
        }
        Ok(Tag::List(items))
    }

    fn tag(&mut self, kind: u8, depth: usize) -> Result<Tag> {
        match kind {
            _ if depth > limits::NESTING => {
                Err(Error::too_large(format!("tags are nested deeper than the limit of {}", limits::NESTING)))
            }
            kind::LIST => self.list(depth),
            kind::COMPOUND => self.compound(depth).map(Tag::Compound),
            _ => self.leaf(kind),
        }
    }

    // Kept out of line so that the recursive frames stay small.
    #[inline(never)]
    fn leaf(&mut self, kind: u8) -> Result<Tag> {
        Ok(match kind {
            kind::BYTE => Tag::Byte(i8::from_be_bytes(self.number()?)),
            kind::SHORT => Tag::Short(i16::from_be_bytes(self.number()?)),
            kind::INT => Tag::Int(i32::from_be_bytes(self.number()?)),
            kind::LONG => Tag::Long(i64::from_be_bytes(self.number()?)),
            kind::FLOAT => Tag::Float(f32::from_be_bytes(self.number()?)),
            kind::DOUBLE => Tag::Double(f64::from_be_bytes(self.number()?)),
            kind::STRING => Tag::String(self.string()?),
            kind::BYTE_ARRAY => Tag::ByteArray(self.length().and_then(|length| self.array(length, i8::from_be_bytes))?),
            kind::INT_ARRAY => Tag::IntArray(self.length().and_then(|length| self.array(length, i32::from_be_bytes))?),
            kind::LONG_ARRAY => {
                Tag::LongArray(self.length().and_then(|length| self.array(length, i64::from_be_bytes))?)
            }
            _ => return Err(Error::invalid(format!("corrupt NBT: there is no tag type {kind}"))),
        })
    }
}
