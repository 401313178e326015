//! Binary NBT to tags, unpacking as it goes so that a bomb is stopped early.

use std::io::{self, BufRead, BufReader};

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};

use super::{Edition, kind};
use crate::base::{Error, Result};
use crate::format::limits;
use crate::voxel::{Compound, Tag};

const BUFFER_BYTES: usize = 1 << 16;
/// What a compound's first entry allocates: one node of its map.
const NODE_BYTES: u64 = 640;
/// `.mcstructure` keeps its blocks in lists at this depth. As arrays they take an eighth of the memory.
const BEDROCK_LAYER_DEPTH: usize = 3;

/// Reads a root compound that is gzipped, zlib-compressed or plain, in at most `budget` bytes of memory.
pub(crate) fn parse(bytes: &[u8], edition: Edition, budget: u64) -> Result<Compound> {
    let checked = |input: &mut dyn BufRead| {
        let root = read(input, edition, budget)?;
        // The checksum is only tested once the stream's end is reached.
        input.fill_buf().map_err(damaged)?;
        Ok(root)
    };
    match bytes {
        [0x1F, 0x8B, ..] => {
            let mut input = BufReader::with_capacity(BUFFER_BYTES, MultiGzDecoder::new(bytes));
            let root = read(&mut input, edition, budget)?;
            // Padding after the last member is harmless, and shows as a bad header.
            match input.fill_buf() {
                Err(cause) if !cause.to_string().contains("header") && !bytes.ends_with(&[0; 8]) => Err(damaged(cause)),
                _ => Ok(root),
            }
        }
        [0x78, ..] => checked(&mut BufReader::with_capacity(BUFFER_BYTES, ZlibDecoder::new(bytes))),
        mut plain => checked(&mut plain),
    }
}

/// Reads a root compound from unpacked bytes.
fn read(input: &mut dyn BufRead, edition: Edition, budget: u64) -> Result<Compound> {
    let mut reader = Reader { input, edition, budget, spent: 0 };
    if reader.number::<1>()? != [kind::COMPOUND] {
        return Err(Error::invalid("not NBT: it does not begin with a compound"));
    }
    reader.string()?;
    reader.compound(0)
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
            entries.insert(self.string()?, self.tag(kind, depth + 1)?);
        }
    }

    fn list(&mut self, depth: usize) -> Result<Tag> {
        let [kind] = self.number()?;
        let length = self.length()?;
        if (self.edition, kind, depth) == (Edition::Bedrock, kind::INT, BEDROCK_LAYER_DEPTH) {
            return self.array(length, i32::from_be_bytes).map(Tag::IntArray);
        }
        self.spend(length as u64 * size_of::<Tag>() as u64)?;
        let mut items = Vec::with_capacity(length.min(1 << 10));
        for _ in 0..length {
            items.push(match self.tag(kind, depth + 1)? {
                // Since 1.21.5 a list of mixed types wraps its items in compounds with an empty key.
                Tag::Compound(mut entries) if entries.len() == 1 => {
                    entries.remove("").unwrap_or(Tag::Compound(entries))
                }
                item => item,
            });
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
