//! How different two levels of one size are, from 0 to 1.

use std::f64::consts::PI;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Deserialize;

use super::{Grid, Tile};

/// The count that Lucas and Volz (2019) give a pattern that never occurs.
const UNSEEN: f64 = 1e-5;
/// MCHAMR divides the divergence by this, to bring it near the other distances.
const LARGEST_DIVERGENCE: f64 = 8.0;
const HASH_SIDE: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Distance {
    /// The share of tiles that differ.
    #[default]
    Hamming,
    /// The same, after walling up what cannot be reached from the first cell through tile 0.
    HammingReachable,
    /// The symmetric Kullback-Leibler divergence between the counts of 2×2 patterns.
    Kl2,
    Kl3,
    /// The share of bits that differ in a perceptual hash.
    Phash,
}

/// What a [`Distance`] needs to know about a level, worked out once.
#[derive(Clone, Debug)]
pub(crate) enum Sketch {
    Tiles(Vec<Tile>),
    /// The patterns that occur, sorted by key; and the log share of one that does not.
    Patterns(Vec<Pattern>, f64),
    Hash(u64),
}

/// How often one arrangement of tiles occurs in a level.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    key: u64,
    share: f64,
    log_share: f64,
}

impl Distance {
    pub(crate) fn sketch(self, level: &Grid) -> Sketch {
        match self {
            Self::Hamming => Sketch::Tiles(level.cells().to_vec()),
            Self::HammingReachable => Sketch::Tiles(reachable_part(level)),
            Self::Kl2 => patterns(level, 2),
            Self::Kl3 => patterns(level, 3),
            Self::Phash => Sketch::Hash(perceptual_hash(level)),
        }
    }

    /// The mean distance over all pairs of `levels`.
    pub(crate) fn among(self, levels: &[Grid]) -> f64 {
        let sketches: Vec<Sketch> = levels.iter().map(|level| self.sketch(level)).collect();
        mean_over_pairs(&sketches, Sketch::distance)
    }
}

impl Sketch {
    /// Sketches of different kinds have nothing in common.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        match (self, other) {
            (Self::Tiles(a), Self::Tiles(b)) => {
                // Byte-wide sums vectorise far better than a count.
                let differing = |(a, b): (&[Tile], &[Tile])| {
                    usize::from(a.iter().zip(b).fold(0u8, |sum, (a, b)| sum.wrapping_add(u8::from(a != b))))
                };
                a.chunks(192).zip(b.chunks(192)).map(differing).sum::<usize>() as f64 / a.len().max(1) as f64
            }
            (Self::Patterns(a, unseen_in_a), Self::Patterns(b, unseen_in_b)) => {
                let both = divergence(a, b, *unseen_in_b) + divergence(b, a, *unseen_in_a);
                (both / 2.0 / LARGEST_DIVERGENCE).clamp(0.0, 1.0)
            }
            (Self::Hash(a), Self::Hash(b)) => f64::from((a ^ b).count_ones()) / 64.0,
            _ => 1.0,
        }
    }
}

/// The mean of `distance` over all pairs, or 0 with no pair.
pub(crate) fn mean_over_pairs<T>(items: &[T], distance: impl Fn(&T, &T) -> f64) -> f64 {
    let (count, sum) = pairs(items).fold((0usize, 0.0), |(count, sum), (a, b)| (count + 1, sum + distance(a, b)));
    sum / count.max(1) as f64
}

/// Each item with each one before it.
pub(crate) fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(move |(index, a)| items[..index].iter().map(move |b| (a, b)))
}

/// The mean of the [`compression_distances`], or 0 with no pair.
pub(crate) fn compression_distance(texts: &[Vec<u8>]) -> f64 {
    let distances = compression_distances(texts);
    distances.iter().sum::<f64>() / distances.len().max(1) as f64
}

/// The normalised compression distance (Li et al., 2004) of each of the [`pairs`], with gzip.
pub(crate) fn compression_distances(texts: &[Vec<u8>]) -> Vec<f64> {
    let packed = |bytes: &[u8]| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        // Writing to memory cannot fail.
        encoder.write_all(bytes).and_then(|()| encoder.finish()).map_or(0.0, |bytes| bytes.len() as f64)
    };
    let alone: Vec<(&[u8], f64)> = texts.iter().map(|text| (&text[..], packed(text))).collect();
    let mut distances = Vec::new();
    for (&(a, a_packed), &(b, b_packed)) in pairs(&alone) {
        distances.push((packed(&[a, b].concat()) - a_packed.min(b_packed)) / a_packed.max(b_packed));
    }
    distances
}

fn reachable_part(level: &Grid) -> Vec<Tile> {
    let mut sealed = level.map(|&tile| tile == 0);
    if let Some(first) = level.places().next() {
        sealed.take_region(first);
    }
    level.cells().iter().zip(sealed.cells()).map(|(&tile, &sealed)| Tile::from(tile != 0 || sealed)).collect()
}

fn patterns(level: &Grid, side: usize) -> Sketch {
    let window = level.size().map(|length| length.min(side));
    let offsets: Vec<usize> = Grid::new(window, ()).places().map(|cell| level.index_of(cell)).collect();
    let fits = |cell: &[usize; 3]| (0..3).all(|axis| cell[axis] + window[axis] <= level.size()[axis]);
    let key = |start: usize| {
        let tiles = offsets.iter().map(|offset| u64::from(level.cells()[start + offset]));
        tiles.fold(0u64, |key, tile| key.wrapping_mul(257).wrapping_add(tile))
    };

    let mut keys: Vec<u64> = level.places().filter(fits).map(|cell| key(level.index_of(cell))).collect();
    keys.sort_unstable();
    let share = |count: usize| (count as f64 + UNSEEN) / ((keys.len() as f64 + UNSEEN) * (1.0 + UNSEEN));
    let mut counted = Vec::new();
    for run in keys.chunk_by(|a, b| a == b) {
        let share = share(run.len());
        counted.push(Pattern { key: run[0], share, log_share: libm::log(share) });
    }
    Sketch::Patterns(counted, libm::log(share(0)))
}

fn divergence(from: &[Pattern], to: &[Pattern], unseen: f64) -> f64 {
    let log_share_of = |key: u64| match to.binary_search_by_key(&key, |pattern| pattern.key) {
        Ok(index) => to[index].log_share,
        Err(_) => unseen,
    };
    from.iter().map(|pattern| pattern.share * (pattern.log_share - log_share_of(pattern.key))).sum()
}

/// One bit for each of the lowest 8×8 cosine frequencies: whether it is above their median.
/// The layers of a 3D level are read as one tall picture.
fn perceptual_hash(level: &Grid) -> u64 {
    let waves = |length: usize| -> Vec<[f64; HASH_SIDE]> {
        let angle = |place: usize| (place as f64 + 0.5) * PI / length as f64;
        (0..length).map(|place| std::array::from_fn(|frequency| libm::cos(angle(place) * frequency as f64))).collect()
    };

    let width = level.size()[0].max(1);
    let (across, down) = (waves(width), waves(level.cells().len() / width));
    let mut spectrum = [0.0; HASH_SIDE * HASH_SIDE];
    for (row, down) in level.cells().chunks(width).zip(&down) {
        for u in 0..HASH_SIDE {
            let sum: f64 = row.iter().zip(&across).map(|(&tile, across)| f64::from(tile) * across[u]).sum();
            for (v, wave) in down.iter().enumerate() {
                spectrum[v * HASH_SIDE + u] += sum * wave;
            }
        }
    }

    let mut sorted = spectrum;
    sorted.sort_unstable_by(f64::total_cmp);
    // The margin keeps rounding noise out of the hash of a plain level.
    let median = (sorted[31] + sorted[32]) / 2.0 + 1e-6;
    spectrum.iter().fold(0, |hash, &value| hash << 1 | u64::from(value > median))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::CharGrid;

    fn apart(distance: Distance, a: &str, b: &str) -> f64 {
        distance.among(&[a, b].map(|text| CharGrid::parse(text).unwrap().map(|&digit| digit as u8 - b'0')))
    }

    #[test]
    fn hamming_counts_tiles_and_may_ignore_sealed_ones() {
        assert_eq!(apart(Distance::Hamming, "0010", "0011"), 0.25);
        assert_eq!(apart(Distance::HammingReachable, "0010", "0011"), 0.0);
        assert_eq!(apart(Distance::HammingReachable, "0010", "0000"), 0.5);
    }

    #[test]
    fn divergence_sees_patterns_and_not_places() {
        assert_eq!(apart(Distance::Kl2, "01010\n01010", "10101\n10101"), 0.0);
        // Shares of (2/3, 1/3) against (1/3, 2/3) diverge by ln(2) / 3.
        assert!((apart(Distance::Kl2, "0101\n0101", "1010\n1010") - 2f64.ln() / 3.0 / 8.0).abs() < 1e-5);
    }

    #[test]
    fn the_hash_moves_less_for_a_small_change() {
        let noise = |seed: u64| {
            Grid::from_fn([16, 1, 16], |[x, _, z]| (crate::base::seed::derive(seed, &[x as i64, z as i64]) % 3) as Tile)
        };
        let mut touched = noise(1);
        touched[[3, 0, 3]] ^= 1;
        assert!(Distance::Phash.among(&[noise(1), touched]) < 0.1);
        assert!(Distance::Phash.among(&[noise(1), noise(2)]) > 0.3);
    }
}
