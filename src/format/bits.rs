//! Small numbers packed into 64-bit words, lowest bits first.

/// The bits that an index into `entries` things needs, at least `least`.
pub(crate) fn width(entries: usize, least: u32) -> u32 {
    entries.next_power_of_two().trailing_zeros().max(least)
}

/// Values that run on from one word into the next: Litematica, and Anvil before 1.16.
pub(crate) fn spanning(words: &[i64], width: u32, first_bit: usize) -> impl Iterator<Item = u32> {
    let word = |index: usize| u128::from(words.get(index).map_or(0, |&word| word as u64));
    (0..usize::MAX).map(move |index| {
        let bit = first_bit + index * width as usize;
        ((word(bit / 64) | word(bit / 64 + 1) << 64) >> (bit % 64)) as u32 & ((1u64 << width) - 1) as u32
    })
}

/// Values with spare bits at the top of each word: Anvil since 1.16.
pub(crate) fn padded(words: &[i64], width: u32) -> impl Iterator<Item = u32> {
    let mask = (1u64 << width) - 1;
    words.iter().flat_map(move |&word| (0..64 / width).map(move |slot| (word as u64 >> (slot * width) & mask) as u32))
}

pub(crate) fn pack_padded(values: &[u32], width: u32) -> Vec<i64> {
    let word = |values: &[u32]| values.iter().rev().fold(0, |word, &value| word << width | i64::from(value));
    values.chunks(64 / width as usize).map(word).collect()
}

/// Packs spanning values into big-endian words, a row at a time.
pub(super) struct Packer {
    width: u32,
    held: u64,
    bits: u32,
}

impl Packer {
    pub(super) fn new(width: u32) -> Self {
        Self { width, held: 0, bits: 0 }
    }

    pub(super) fn pack(&mut self, values: &[u32], out: &mut Vec<u8>) {
        let Self { width, mut held, mut bits } = *self;
        if values.iter().fold(0, |any, value| any | value) == 0 {
            let end = bits as usize + values.len() * width as usize;
            for _ in 0..end / 64 {
                out.extend(std::mem::take(&mut self.held).to_be_bytes());
            }
            self.bits = end as u32 % 64;
            return;
        }

        for &value in values {
            held |= u64::from(value) << bits;
            bits += width;
            if bits >= 64 {
                out.extend(held.to_be_bytes());
                bits -= 64;
                held = u64::from(value) >> (width - bits);
            }
        }
        self.held = held;
        self.bits = bits;
    }

    /// The last word, if it is partly filled.
    pub(super) fn finish(self) -> Option<[u8; 8]> {
        if self.bits > 0 { Some(self.held.to_be_bytes()) } else { None }
    }
}
