//! Small numbers packed into 64-bit words, lowest bits first.

/// The bits that an index into `entries` things needs, at least `least`.
pub(crate) fn width(entries: usize, least: u32) -> u32 {
    entries.next_power_of_two().trailing_zeros().max(least)
}

/// Values that run on from one word into the next: Litematica, and Anvil before 1.16.
pub(crate) fn spanning(words: &[i64], width: u32) -> impl Iterator<Item = u32> {
    let (mut words, mut held, mut bits) = (words.iter(), 0u64, 0);
    let mask = (1u64 << width) - 1;
    std::iter::from_fn(move || {
        let mut value = held;
        if bits < width {
            let word = *words.next()? as u64;
            value |= word << bits;
            (held, bits) = (word >> (width - bits), bits + 64 - width);
        } else {
            (held, bits) = (held >> width, bits - width);
        }
        Some((value & mask) as u32)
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
        for &value in values {
            held |= u64::from(value) << bits;
            bits += width;
            if bits >= 64 {
                out.extend(held.to_be_bytes());
                bits -= 64;
                held = u64::from(value) >> (width - bits);
            }
        }
        (self.held, self.bits) = (held, bits);
    }

    /// The last word, if it is partly filled.
    pub(super) fn finish(self) -> Option<[u8; 8]> {
        (self.bits > 0).then_some(self.held.to_be_bytes())
    }
}
