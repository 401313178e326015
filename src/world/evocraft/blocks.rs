//! The `Blocks` message. Millions of blocks pass through it, so it is coded here in one pass over
//! a slice; anything unusual goes to prost's own decoder.

use bytes::{Buf, BufMut};
use prost::encoding::{DecodeContext, WireType};
use prost::{DecodeError, Message};

use super::wire;
use crate::voxel::Pos;

/// The key of field 1 when it holds a message: `blocks` in `Blocks`, and `position` in `Block`.
const NESTED: u8 = 0x0A;
/// Two keys and lengths, then five numbers of at most ten bytes with their keys.
const LONGEST_BLOCK: usize = 4 + 5 * 11;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub(crate) pos: Pos,
    /// A [`wire::BlockType`], or a number that is none.
    pub(crate) kind: i32,
    pub(crate) orientation: i32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Blocks(pub(crate) Vec<Placement>);

#[inline]
fn field_length(value: i32) -> usize {
    match value {
        0 => 0,
        1..0x80 => 2,
        _ => 1 + prost::encoding::encoded_len_varint(value as u64),
    }
}

/// Writes a numbered field at `at`, and gives where it ends.
#[inline]
fn put_field(out: &mut [u8; LONGEST_BLOCK], mut at: usize, field: u8, value: i32) -> usize {
    if value == 0 {
        return at;
    }
    out[at] = field << 3;
    let mut rest = value as u64;
    while rest >= 0x80 {
        at += 1;
        out[at] = rest as u8 | 0x80;
        rest >>= 7;
    }
    out[at + 1] = rest as u8;
    at + 2
}

/// The value of a field if it comes next, or else 0.
#[inline]
fn take_field(bytes: &mut &[u8], field: u8) -> Option<i32> {
    match **bytes {
        [key, low @ ..0x80, ref rest @ ..] if key == field << 3 => {
            *bytes = rest;
            Some(low.into())
        }
        [key, low, high @ ..0x80, ref rest @ ..] if key == field << 3 => {
            *bytes = rest;
            Some(i32::from(low & 0x7F) | i32::from(high) << 7)
        }
        [key, ref rest @ ..] if key == field << 3 => {
            *bytes = rest;
            prost::encoding::decode_varint(bytes).ok().map(|value| value as i32)
        }
        _ => Some(0),
    }
}

/// A block whose fields come once each and in order, as every encoder writes them; and what follows it.
#[inline]
fn take_block(bytes: &[u8]) -> Option<(Placement, &[u8])> {
    let [length @ ..0x80, ref rest @ ..] = *bytes else { return None };
    let ([NESTED, point_length @ ..0x80, block @ ..], after) = rest.split_at_checked(length.into())? else {
        return None;
    };
    let (mut point, mut fields) = block.split_at_checked((*point_length).into())?;
    let pos = Pos::new(take_field(&mut point, 1)?, take_field(&mut point, 2)?, take_field(&mut point, 3)?);
    let block = Placement { pos, kind: take_field(&mut fields, 2)?, orientation: take_field(&mut fields, 3)? };
    if point.is_empty() && fields.is_empty() { Some((block, after)) } else { None }
}

impl Message for Blocks {
    fn encode_raw(&self, out: &mut impl BufMut) {
        const BLOCKS_AT_ONCE: usize = 256;
        let mut bytes = vec![0; BLOCKS_AT_ONCE * LONGEST_BLOCK];
        for blocks in self.0.chunks(BLOCKS_AT_ONCE) {
            let mut length = 0;
            for Placement { pos, kind, orientation } in blocks {
                let Some(block) = bytes[length..].first_chunk_mut() else { break };
                // The first four bytes are two keys and lengths, which are known only at the end.
                let x_end = put_field(block, 4, 1, pos.x);
                let y_end = put_field(block, x_end, 2, pos.y);
                let point_end = put_field(block, y_end, 3, pos.z);
                let kind_end = put_field(block, point_end, 2, *kind);
                let end = put_field(block, kind_end, 3, *orientation);
                block[..4].copy_from_slice(&[NESTED, end as u8 - 2, NESTED, point_end as u8 - 4]);
                length += end;
            }
            out.put_slice(&bytes[..length]);
        }
    }

    fn merge_field(
        &mut self,
        field: u32,
        wire_type: WireType,
        input: &mut impl Buf,
        context: DecodeContext,
    ) -> Result<(), DecodeError> {
        if field != 1 {
            return prost::encoding::skip_field(wire_type, field, input, context);
        }

        let usual = if wire_type == WireType::LengthDelimited { take_block(input.chunk()) } else { None };
        let Some((first, mut rest)) = usual else {
            let mut block = wire::Block::default();
            prost::encoding::message::merge(wire_type, &mut block, input, context)?;
            self.0.push(Placement {
                pos: block.position.unwrap_or_default().into(),
                kind: block.r#type,
                orientation: block.orientation,
            });
            return Ok(());
        };
        self.0.push(first);
        // `Blocks` is never inside another message, so what follows belongs to it too.
        while let Some((block, after)) = rest.strip_prefix(&[NESTED]).and_then(take_block) {
            self.0.push(block);
            rest = after;
        }
        input.advance(input.chunk().len() - rest.len());
        Ok(())
    }

    fn encoded_len(&self) -> usize {
        let length = |block: &Placement| {
            [block.pos.x, block.pos.y, block.pos.z, block.kind, block.orientation].map(field_length)
        };
        self.0.iter().map(|block| 4 + length(block).iter().sum::<usize>()).sum()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_may_come_in_any_order_or_not_at_all() {
        let bytes = [0x0A, 6, 0x10, 7, 0x0A, 2, 0x18, 9, 0x0A, 0, 0x10, 1];
        let first = Placement { pos: Pos::new(0, 0, 9), kind: 7, orientation: 0 };
        assert_eq!(Blocks::decode(&bytes[..]).unwrap().0, [first, Placement::default()]);
        assert!(Blocks::decode(&bytes[..5]).is_err());
    }
}
