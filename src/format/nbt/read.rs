//! Binary NBT to tags, unpacking as it goes so that a bomb is stopped early.

use std::io::{self, BufRead, BufReader};

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};

use super::bulk::{self, Bulk, Bulks};
use super::{Edition, kind, triple};
use crate::base::{Error, Result};
use crate::format::limits;
use crate::voxel::{Compound, Fields, Tag, compound};

const BUFFER_BYTES: usize = 1 << 16;
/// What a compound's first entry allocates: one node of its map.
const NODE_BYTES: u64 = 640;
/// `.mcstructure` keeps its blocks in lists at this depth. As arrays they take an eighth of the memory.
const BEDROCK_LAYER_DEPTH: usize = 3;

/// Reads a root compound that is gzipped, zlib-compressed or plain, in at most `budget` bytes of memory.
pub(crate) fn parse(bytes: &[u8], edition: Edition, budget: u64) -> Result<Compound> {
    unpack(bytes, edition, budget, None).map(|(root, _)| root)
}

/// As [`parse`], with the arrays of blocks kept apart.
pub(crate) fn parse_schematic(bytes: &[u8]) -> Result<(Compound, Bulks)> {
    unpack(bytes, Edition::Java, limits::UNPACKED_BYTES, Some(Bulks::default()))
}

fn unpack(bytes: &[u8], edition: Edition, budget: u64, bulks: Option<Bulks>) -> Result<(Compound, Bulks)> {
    let input: &mut dyn BufRead = match bytes {
        [0x1F, 0x8B, ..] => &mut BufReader::with_capacity(BUFFER_BYTES, MultiGzDecoder::new(bytes)),
        [0x78, ..] => &mut BufReader::with_capacity(BUFFER_BYTES, ZlibDecoder::new(bytes)),
        _ => &mut { bytes },
    };
    let mut reader = Reader { input, edition, budget, spent: 0, bulks };
    if reader.number::<1>()? != [kind::COMPOUND] {
        return Err(Error::invalid("not NBT: it does not begin with a compound"));
    }
    reader.string()?;
    let root = reader.compound(0)?;
    // The checksum is only tested at the stream's end. Padding after that is harmless.
    match reader.input.fill_buf() {
        Err(cause) if !cause.to_string().contains("header") && !bytes.ends_with(&[0; 8]) => Err(damaged(cause)),
        _ => Ok((root, reader.bulks.unwrap_or_default())),
    }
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
    bulks: Option<Bulks>,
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
                kind::LIST if depth == 0 && name == "blocks" => self.structure_blocks()?,
                kind::BYTE_ARRAY | kind::LONG_ARRAY if self.bulks.is_some() && bulk::KEYS.contains(&name.as_str()) => {
                    self.bulk(kind)?
                }
                kind::LIST => {
                    // What is in a list is an entity's own, whatever its name.
                    let bulks = self.bulks.take();
                    self.tag(kind, depth + 1).inspect(|_| self.bulks = bulks)?
                }
                _ => self.tag(kind, depth + 1)?,
            };
            entries.insert(name, tag);
        }
    }

    #[inline(never)]
    fn bulk(&mut self, kind: u8) -> Result<Tag> {
        let (mut left, mut bulk) =
            (self.length()? as u64 * if kind == kind::LONG_ARRAY { 8 } else { 1 }, Bulk::default());
        self.spend(left + NODE_BYTES)?;
        while left > 0 {
            let mut piece = vec![0; left.min(bulk::PIECE_BYTES as u64) as usize];
            self.input.read_exact(&mut piece).map_err(damaged)?;
            left -= piece.len() as u64;
            bulk.push(piece);
        }
        let Bulks(bulks) = self.bulks.get_or_insert_default();
        bulks.push(bulk);
        Ok(compound! { bulk::INDEX_KEY => bulks.len() as i32 - 1 }.into())
    }

    /// A structure file has a compound for every block, which as tags would take 800 bytes each. So
    /// the list's first item is an array of x, y, z and state for all that have nothing more.
    fn structure_blocks(&mut self) -> Result<Tag> {
        let ([kind], length) = (self.number()?, self.length()?);
        self.spend(length as u64 * 16)?;
        let (mut plain, mut items, bulks) = (Vec::new(), Vec::new(), self.bulks.take());
        for _ in 0..length {
            let (spent, block) = (self.spent, self.tag(kind, 2)?);
            let fields = block.as_compound().filter(|fields| fields.len() == 2);
            match fields.and_then(|fields| triple(fields.get("pos")).zip(fields.int("state"))) {
                Some((pos, state)) => {
                    plain.extend([pos.x, pos.y, pos.z, state]);
                    self.spent = spent;
                }
                None => items.push(block),
            }
        }
        self.bulks = bulks;
        items.insert(0, Tag::IntArray(plain));
        Ok(Tag::List(items))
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
