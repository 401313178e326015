//! Novelty search (Lehman and Stanley, 2011): how far a behaviour is from its nearest neighbours.

use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::base::seed::Stream;

/// The mean distance from each of `items` to its `neighbours` nearest, among the others and `archive`.
pub(crate) fn scores<T: Sync>(
    items: &[T],
    archive: &[T],
    neighbours: usize,
    distance: impl Fn(&T, &T) -> f64 + Sync,
) -> Vec<f64> {
    let to_earlier: Vec<Vec<f64>> = (0..items.len())
        .into_par_iter()
        .with_min_len(32)
        .map(|index| items[..index].iter().chain(archive).map(|other| distance(&items[index], other)).collect())
        .collect();
    let score = |index: usize| {
        let mut all = to_earlier[index].clone();
        all.extend(to_earlier[index + 1..].iter().map(|row| row[index]));
        all.sort_unstable_by(f64::total_cmp);
        all.truncate(neighbours);
        all.iter().sum::<f64>() / all.len().max(1) as f64
    };
    (0..items.len()).map(score).collect()
}

/// Adds `count` random members of a generation to the archive, as Gomes et al. (2015) advise.
pub(crate) fn remember<T: Clone>(archive: &mut Vec<T>, generation: &[T], count: usize, random: &mut Stream) {
    archive.extend(generation.choose_multiple(random, count).cloned());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_come_from_both_sides_and_from_the_archive() {
        let apart = |a: &f64, b: &f64| (a - b).abs();
        assert_eq!(scores(&[0.0, 1.0, 5.0], &[], 2, apart), [3.0, 2.5, 4.5]);
        assert_eq!(scores(&[0.0, 1.0, 5.0], &[5.5], 1, apart), [1.0, 1.0, 0.5]);
    }
}
