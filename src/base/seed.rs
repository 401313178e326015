//! Random streams that depend only on a seed and a place, never on thread order.

use rand::SeedableRng;

/// The portable generator behind everything that reaches an output.
pub(crate) type Stream = rand_pcg::Pcg64Mcg;

/// The SplitMix64 finaliser: every input bit affects every output bit.
fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}

/// A child seed for the thing that `path` identifies, such as a position or an index.
pub(crate) fn derive(seed: u64, path: &[i64]) -> u64 {
    path.iter().fold(scramble(seed), |state, &step| scramble(state ^ step as u64))
}

/// The stream of the thing that `path` identifies.
pub(crate) fn stream(seed: u64, path: &[i64]) -> Stream {
    Stream::seed_from_u64(derive(seed, path))
}

/// A number in `0..1` for the thing that `path` identifies.
pub(crate) fn fraction(seed: u64, path: &[i64]) -> f32 {
    (derive(seed, path) >> 40) as f32 / (1u32 << 24) as f32
}
