//! The cells of a `.schem`, blocks and biomes alike: a palette of names, and a varint for each cell.

use rayon::prelude::*;

use super::dense::{self, Dense};
use super::nbt::{Bulks, Writer, kind, missing};
use crate::base::{Error, Result};
use crate::voxel::{BlockId, Bounds, Compound, Fields, Pos, Tag, Volume};

/// Block data is encoded in strips of about this many cells, and this many strips at once.
const STRIP_CELLS: i32 = 1 << 18;
const STRIPS_AT_ONCE: usize = 32;
const LONGEST_VARINT: usize = 5;
const LARGEST_PALETTE_INDEX: i64 = 1 << 24;

pub(super) fn read_cells(
    blocks: &Compound,
    bulks: &Bulks,
    [palette, key]: [&str; 2],
    bounds: Bounds,
    volume: &mut Volume,
) -> Result<()> {
    let mut ids = Vec::new();
    for (state, index) in blocks.child(palette).ok_or_else(|| missing(palette))? {
        let index = index.as_i64().filter(|index| (0..LARGEST_PALETTE_INDEX).contains(index));
        let index = index.ok_or_else(|| Error::invalid("the palette has an index that is out of range"))? as usize;
        ids.resize(ids.len().max(index + 1), BlockId::UNSET);
        ids[index] = volume.intern(&state.parse()?);
    }

    let data = bulks.get(blocks, key).ok_or_else(|| missing(key))?;
    if data.length() < bounds.cells() {
        return Err(dense::too_short(bounds));
    }

    let mut cursor = data.cursor();
    let mut indices = Vec::new();
    volume.fill_rows(bounds, |row| {
        let window = cursor.peek(LONGEST_VARINT * row.len());
        let mut rest = window;
        // Most rows are all air, or have only indices of one byte. The bits that occur in a row show which.
        match rest.split_off(..row.len()).map(|bytes| (bytes, bytes.iter().fold(0, |any, byte| any | byte))) {
            Some((_, 0)) => dense::all_first(&ids, row)?,
            Some((bytes, ..0x80)) => dense::look_up(&ids, bytes.iter().map(|&byte| byte.into()), row)?,
            _ => {
                rest = window;
                indices.clear();
                for _ in 0..row.len() {
                    indices.push(take_varint(&mut rest).ok_or_else(|| dense::too_short(bounds))?);
                }
                dense::look_up(&ids, indices.iter().copied(), row)?;
            }
        }
        let used = window.len() - rest.len();
        cursor.skip(used);
        Ok(())
    })
}

fn take_varint(bytes: &mut &[u8]) -> Option<u32> {
    let mut value = 0;
    for place in 0..LONGEST_VARINT {
        let &byte = bytes.split_off_first()?;
        value |= u32::from(byte & 0x7F) << (7 * place);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(u32::MAX)
}

pub(super) fn write_cells(dense: &Dense, [palette, key]: [&str; 2], out: &mut Writer) {
    out.open(palette);
    for (state, index) in dense.palette.iter().zip(0..) {
        out.entry(state.as_str(), &Tag::Int(index));
    }
    out.close();

    let length = dense.counts.iter().zip(0u32..).map(|(count, index)| count * u64::from((index | 1).ilog2() / 7 + 1));
    out.array(key, kind::BYTE_ARRAY, length.sum());

    let Pos { x: width, z: depth, .. } = dense.bounds.size();
    let rows = (STRIP_CELLS / width).max(1);
    let strips: Vec<Bounds> = dense.bounds.tiles(Pos::new(width, (rows / depth).max(1), rows)).collect();
    for batch in strips.chunks(STRIPS_AT_ONCE) {
        for bytes in batch.par_iter().map(|strip| varints(dense, *strip)).collect::<Vec<_>>() {
            out.raw(&bytes);
        }
    }
}

fn varints(dense: &Dense, strip: Bounds) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(strip.cells() as usize);
    dense.rows_of(strip, |row| {
        if row.iter().fold(0, |any, index| any | index) < 0x80 {
            bytes.extend(row.iter().map(|&index| index as u8));
            return;
        }
        for &index in row {
            match index {
                ..0x80 => bytes.push(index as u8),
                _ => prost::encoding::encode_varint(index.into(), &mut bytes),
            }
        }
    });
    bytes
}
