//! A region file: a table of 1,024 slots, then each chunk compressed, in sectors of 4 KiB.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::ChunkKey;
use super::tree::Tree;
use crate::base::{Error, Result, files};
use crate::format::limits;
use crate::format::nbt::{self, Edition};
use crate::voxel::Compound;

const SECTOR: usize = 4096;
const SLOTS: usize = 1024;
/// A slot's length is one byte; a longer chunk goes in a `.mcc` file of its own.
const MOST_SECTORS: usize = 255;
const ZLIB: u8 = 2;
const LZ4: u8 = 4;
const EXTERNAL: u8 = 0x80;
const CHUNK_BYTES: u64 = 256 << 20;

pub(super) struct Region<'a> {
    tree: &'a Tree,
    folder: PathBuf,
    key: ChunkKey,
    file: Vec<u8>,
    /// Zlib-compressed, by slot.
    changed: BTreeMap<usize, Vec<u8>>,
}

pub(super) fn key_of((x, z): ChunkKey) -> ChunkKey {
    (x >> 5, z >> 5)
}

/// Groups chunks by their region.
pub(super) fn by_region(chunks: impl IntoIterator<Item = ChunkKey>) -> BTreeMap<ChunkKey, Vec<ChunkKey>> {
    let mut regions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for chunk in chunks {
        regions.entry(key_of(chunk)).or_default().push(chunk);
    }
    regions
}

fn slot_of((x, z): ChunkKey) -> usize {
    ((z & 31) << 5 | x & 31) as usize
}

fn external_name((x, z): ChunkKey) -> String {
    format!("c.{x}.{z}.mcc")
}

/// A chunk as [`Region::put`] takes it.
pub(super) fn compress(chunk: &Compound) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(&nbt::to_bytes(chunk, Edition::Java)?).and_then(|()| encoder.finish()).map_err(Error::impossible)
}

impl<'a> Region<'a> {
    pub(super) fn empty(key: ChunkKey) -> Self {
        Self { tree: &Tree::Disk, folder: PathBuf::new(), key, file: Vec::new(), changed: BTreeMap::new() }
    }

    /// A region that has no file yet is empty.
    pub(super) fn open(tree: &'a Tree, folder: &Path, key: ChunkKey) -> Result<Self> {
        let mut region = Self { tree, folder: folder.to_owned(), ..Self::empty(key) };
        let path = region.path();
        if tree.is_file(&path) {
            region.file = tree.read(&path, limits::FILE_BYTES)?;
        }
        if (1..2 * SECTOR).contains(&region.file.len()) {
            return Err(Error::invalid("the table of chunks ends early; it is truncated").within(path.display()));
        }
        Ok(region)
    }

    fn name(&self) -> String {
        format!("r.{}.{}.mca", self.key.0, self.key.1)
    }

    fn path(&self) -> PathBuf {
        self.folder.join(self.name())
    }

    /// Names the file and the chunk in an error.
    pub(super) fn blame(&self, (x, z): ChunkKey, error: Error) -> Error {
        error.within(format!("{}: chunk {x},{z}", self.path().display()))
    }

    fn number(&self, at: usize) -> Option<usize> {
        Some(u32::from_be_bytes(*self.file.get(at..)?.first_chunk()?) as usize)
    }

    /// A slot's compression byte and data.
    fn stored(&self, slot: usize) -> Result<Option<&[u8]>> {
        // An entry is the first sector in three bytes, and the number of sectors in one.
        let entry = self.number(4 * slot).unwrap_or(0);
        if entry == 0 {
            return Ok(None);
        }

        let start = (entry >> 8) * SECTOR;
        let data = self.number(start).and_then(|length| self.file.get(start + 4..)?.get(..length));
        match data.filter(|data| start >= 2 * SECTOR && !data.is_empty()) {
            Some(data) => Ok(Some(data)),
            None => Err(Error::invalid("its data lies outside the file, which is truncated or corrupt")),
        }
    }

    pub(super) fn chunk(&self, key: ChunkKey) -> Result<Option<Compound>> {
        let read = || {
            let Some([method, inside @ ..]) = self.stored(slot_of(key))? else { return Ok(None) };
            let outside;
            let data = if method & EXTERNAL == 0 {
                inside
            } else {
                outside = self.tree.read(&self.folder.join(external_name(key)), CHUNK_BYTES)?;
                &outside
            };
            match method & !EXTERNAL {
                1..=3 => nbt::parse(data, Edition::Java, CHUNK_BYTES).map(Some),
                LZ4 => nbt::parse(&unpack_lz4(data)?, Edition::Java, CHUNK_BYTES).map(Some),
                other => Err(Error::invalid(format!("compression {other} is not one of the game's"))),
            }
        };
        read().map_err(|error| self.blame(key, error))
    }

    pub(super) fn put(&mut self, key: ChunkKey, compressed: Vec<u8>) {
        self.changed.insert(slot_of(key), compressed);
    }

    fn key_at(&self, slot: usize) -> ChunkKey {
        (self.key.0 * 32 + slot as i32 % 32, self.key.1 * 32 + slot as i32 / 32)
    }

    /// What a slot that we do not change is copied as.
    fn carried(&self, slot: usize) -> Result<Option<&[u8]>> {
        let blame = |error| self.blame(self.key_at(slot), error);
        let stored = self.stored(slot).map_err(blame)?;
        if stored.is_some_and(|data| data.len() + 4 > MOST_SECTORS * SECTOR) {
            return Err(blame(Error::invalid("it is longer than a region allows")));
        }
        Ok(stored)
    }

    /// Fails if [`Self::save`] would, once these chunks have changed: for a damaged slot or a read-only file.
    pub(super) fn check_saving(&self, chunks: &[ChunkKey]) -> Result<()> {
        for slot in 0..SLOTS {
            self.carried(slot)?;
        }
        for &key in chunks {
            files::check_writable(&self.folder.join(external_name(key)))?;
        }
        files::check_replaceable(&self.path())
    }

    /// Hands over any oversized chunks, and then the region. Other chunks keep their bytes and times.
    pub(super) fn emit(&self, add: &mut dyn FnMut(&str, &[u8]) -> Result<()>) -> Result<()> {
        let mut out = vec![0; 2 * SECTOR];
        if let Some(times) = self.file.get(SECTOR..2 * SECTOR) {
            out[SECTOR..].copy_from_slice(times);
        }

        for slot in 0..SLOTS {
            let parts: [&[u8]; 2] = match self.changed.get(&slot) {
                Some(data) if data.len() + 5 > MOST_SECTORS * SECTOR => {
                    add(&external_name(self.key_at(slot)), data)?;
                    [&[ZLIB | EXTERNAL], &[]]
                }
                Some(data) => [&[ZLIB], data],
                None => match self.carried(slot)? {
                    Some(data) => [data, &[]],
                    None => continue,
                },
            };

            let start = out.len() / SECTOR;
            out.extend(((parts[0].len() + parts[1].len()) as u32).to_be_bytes());
            for part in parts {
                out.extend_from_slice(part);
            }
            out.resize(out.len().next_multiple_of(SECTOR), 0);
            let entry = (start << 8 | (out.len() / SECTOR - start)) as u32;
            out[4 * slot..][..4].copy_from_slice(&entry.to_be_bytes());
        }
        add(&self.name(), &out)
    }

    /// Replaces the file in one step, if anything changed.
    pub(super) fn save(&self) -> Result<()> {
        if self.changed.is_empty() {
            Ok(())
        } else {
            self.emit(&mut |name, bytes| files::replace(&self.folder.join(name), bytes))
        }
    }
}

/// The block stream of lz4-java, which the game has offered since 1.20.5.
fn unpack_lz4(mut data: &[u8]) -> Result<Vec<u8>> {
    const HEADER: usize = 21;
    const STORED: u8 = 0x10;
    const CHECKSUM_SEED: u32 = 0x9747_B28C;
    let corrupt = || Error::invalid("the LZ4 data is truncated or corrupt");

    let mut out = Vec::new();
    while !data.is_empty() {
        let header = data.split_off(..HEADER).filter(|header| header.starts_with(b"LZ4Block")).ok_or_else(corrupt)?;
        let [packed, unpacked, checksum] = [0, 1, 2].map(|field| u32::from_le_bytes(header[9..].as_chunks().0[field]));
        if unpacked == 0 {
            break;
        } else if out.len() as u64 + u64::from(unpacked) > CHUNK_BYTES {
            return Err(Error::too_large(format!("it unpacks to more than the limit of {} MiB", CHUNK_BYTES >> 20)));
        }

        let block = data.split_off(..packed as usize).ok_or_else(corrupt)?;
        let block = match header[8] & 0xF0 {
            STORED => block.to_vec(),
            _ => lz4_flex::block::decompress(block, unpacked as usize).map_err(|_| corrupt())?,
        };
        if twox_hash::XxHash32::oneshot(CHECKSUM_SEED, &block) & 0x0FFF_FFFF != checksum & 0x0FFF_FFFF {
            return Err(corrupt());
        }
        out.extend(block);
    }
    Ok(out)
}
