//! LevelDB as Bedrock has it, made in memory.

use std::io::{Read, Write};
use std::path::Path;
use std::rc::Rc;

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rusty_leveldb::{Compressor, CompressorList, DB, Options, WriteBatch};

use crate::base::{Error, Result};
use crate::format::folder::AddFile;

/// A key and its value.
pub(super) type Record = (Vec<u8>, Vec<u8>);

const FOLDER: &str = "db";
/// Mojang's number for raw deflate.
const RAW_DEFLATE: u8 = 4;
/// As in the game's own worlds.
const BLOCK_BYTES: usize = 160 << 10;

struct RawDeflate;

impl Compressor for RawDeflate {
    fn encode(&self, block: Vec<u8>) -> rusty_leveldb::Result<Vec<u8>> {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&block)?;
        Ok(encoder.finish()?)
    }

    fn decode(&self, block: Vec<u8>) -> rusty_leveldb::Result<Vec<u8>> {
        let mut plain = Vec::new();
        DeflateDecoder::new(&block[..]).read_to_end(&mut plain)?;
        Ok(plain)
    }
}

pub(super) struct Database {
    records: DB,
    options: Options,
}

impl Database {
    pub(super) fn new() -> Result<Self> {
        let mut compressors = CompressorList::new();
        compressors.set(rusty_leveldb::compressor::NoneCompressor);
        compressors.set_with_id(RAW_DEFLATE, RawDeflate);
        let options = Options {
            compressor: RAW_DEFLATE,
            compressor_list: Rc::new(compressors),
            block_size: BLOCK_BYTES,
            ..rusty_leveldb::in_memory()
        };
        Ok(Self { records: DB::open(FOLDER, options.clone()).map_err(Error::impossible)?, options })
    }

    pub(super) fn put_all(&mut self, records: &[Record]) -> Result<()> {
        let mut batch = WriteBatch::default();
        for (key, value) in records {
            batch.put(key, value);
        }
        self.records.write(batch, false).map_err(Error::impossible)
    }

    /// Hands over its files.
    pub(super) fn finish(mut self, add: AddFile) -> Result<()> {
        // This moves the last records from the log into a table. No key is in the range, so nothing is merged.
        let beyond = [u8::MAX; 16];
        self.records.compact_range(&beyond, &beyond).and_then(|()| self.records.close()).map_err(Error::impossible)?;
        drop(self.records);

        let files = &self.options.env;
        let mut names = files.children(Path::new(FOLDER)).map_err(Error::impossible)?;
        names.retain(|name| !matches!(name.to_str(), Some("LOCK" | "LOG" | "LOG.old")));
        names.sort();
        for name in names {
            let path = Path::new(FOLDER).join(&name);
            let mut bytes = Vec::new();
            let mut file = files.open_sequential_file(&path).map_err(Error::impossible)?;
            file.read_to_end(&mut bytes).map_err(Error::impossible)?;
            files.delete(&path).map_err(Error::impossible)?;
            add(&format!("{FOLDER}/{}", name.display()), &bytes)?;
        }
        Ok(())
    }
}
