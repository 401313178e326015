//! A long array, such as a schematic's blocks. A large one is kept packed, so that reading a box of mostly air
//! does not take memory by the size of the box.

use crate::voxel::{Compound, Fields};

pub(super) const PIECE_BYTES: usize = 1 << 18;
/// Up to this many pieces stay as they are, which is faster.
const PLAIN_PIECES: usize = 64;
/// In place of the array there is a compound with this key, which gives its index.
pub(super) const INDEX_KEY: &str = "\0bulk";

/// The array's bytes, as the file has them.
#[derive(Default)]
pub(crate) struct Bulk {
    pieces: Vec<Vec<u8>>,
    length: u64,
}

/// The arrays that were taken out of one file.
#[derive(Default)]
pub(crate) struct Bulks {
    pub(super) arrays: Vec<Bulk>,
}

impl Bulks {
    /// The array that was at `key`.
    pub(crate) fn get(&self, parent: &Compound, key: &str) -> Option<&Bulk> {
        self.arrays.get(parent.child(key)?.int(INDEX_KEY)? as usize)
    }
}

impl Bulk {
    pub(super) fn push(&mut self, piece: Vec<u8>) {
        self.length += piece.len() as u64;
        if self.pieces.len() < PLAIN_PIECES {
            self.pieces.push(piece);
        } else {
            // The copy frees the room that the compressor had reserved.
            self.pieces.push(lz4_flex::block::compress(&piece).to_vec());
        }
    }

    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    pub(crate) fn cursor(&self) -> Cursor<'_> {
        Cursor { pieces: self.pieces.iter().enumerate(), buffer: Vec::new(), start: 0 }
    }
}

pub(crate) struct Cursor<'a> {
    pieces: std::iter::Enumerate<std::slice::Iter<'a, Vec<u8>>>,
    buffer: Vec<u8>,
    start: usize,
}

impl Cursor<'_> {
    /// The next `length` bytes, or all that are left.
    pub(crate) fn peek(&mut self, length: usize) -> &[u8] {
        while self.buffer.len() - self.start < length
            && let Some((index, piece)) = self.pieces.next()
        {
            self.buffer.drain(..std::mem::take(&mut self.start));
            if index < PLAIN_PIECES {
                self.buffer.extend_from_slice(piece);
            } else {
                self.buffer.extend(lz4_flex::block::decompress(piece, PIECE_BYTES).unwrap_or_default());
            }
        }
        &self.buffer[self.start..self.buffer.len().min(self.start + length)]
    }

    /// Passes over bytes that have been peeked at.
    pub(crate) fn skip(&mut self, length: usize) {
        self.start = self.buffer.len().min(self.start + length);
    }
}
