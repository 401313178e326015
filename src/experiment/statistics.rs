//! The tests of significance that the PCGNN paper uses.

use super::summary::Summary;

/// With more values than this in all, the normal approximation stands in for counting.
const MOST_COUNTED: usize = 60;

/// The chance that a standard normal value is at most `z`.
fn normal_below(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

/// Mann and Whitney's test, one-sided: the chance of `first` ranking this low if both come from one distribution.
/// Equal values share their ranks.
pub(super) fn p_of_lower(first: &[f64], second: &[f64]) -> f64 {
    // Ranks are doubled, so that shared ones are whole too.
    let all = [first, second].concat();
    let rank = |value: &f64| all.iter().filter(|it| *it < value).count() + all.iter().filter(|it| *it <= value).count();
    let ranks: Vec<usize> = all.iter().map(rank).collect();
    let observed: usize = ranks[..first.len()].iter().sum();

    if all.len() > MOST_COUNTED {
        let Summary { mean, deviation, count } = ranks.iter().map(|&rank| rank as f64).collect();
        let spread = deviation * ((first.len() * second.len()) as f64 / count as f64).sqrt();
        return normal_below((observed as f64 + 1.0 - first.len() as f64 * mean) / spread);
    }

    // For each number of values and each sum of their ranks: the ways to choose them.
    let mut ways = vec![vec![0.0; ranks.iter().sum::<usize>() + 1]; first.len() + 1];
    ways[0][0] = 1.0;
    for rank in ranks {
        for chosen in (1..ways.len()).rev() {
            for sum in rank..ways[0].len() {
                ways[chosen][sum] += ways[chosen - 1][sum - rank];
            }
        }
    }
    ways[first.len()][..=observed].iter().sum::<f64>() / ways[first.len()].iter().sum::<f64>()
}

/// The same test, two-sided.
pub(super) fn p_of_different(first: &[f64], second: &[f64]) -> f64 {
    (2.0 * p_of_lower(first, second).min(p_of_lower(second, first))).min(1.0)
}

/// Cohen's d as the paper has it: the difference of the means, in deviations of `first`. `None` if that has no spread.
pub(super) fn effect_size(first: &[f64], second: &[f64]) -> Option<f64> {
    let [first, second] = [first, second].map(|values| Summary::from_iter(values.iter().copied()));
    if first.deviation > 0.0 { Some((first.mean - second.mean) / first.deviation) } else { None }
}

/// Pearson's r, and its two-sided p by Fisher's transformation. `None` if either does not vary, or with few pairs.
pub(super) fn correlation(first: &[f64], second: &[f64]) -> Option<(f64, f64)> {
    let [x, y] = [first, second].map(|values| Summary::from_iter(values.iter().copied()));
    if x.count < 4 || x.deviation * y.deviation < 1e-12 {
        return None;
    }
    let products: f64 = first.iter().zip(second).map(|(a, b)| (a - x.mean) * (b - y.mean)).sum();
    let r = (products / (x.count - 1) as f64 / (x.deviation * y.deviation)).clamp(-1.0, 1.0);
    Some((r, 2.0 * normal_below(-libm::atanh(r.abs()) * ((x.count - 3) as f64).sqrt())))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are SciPy's: `permutation_test` on the ranks, `mannwhitneyu` and `pearsonr`.
    #[test]
    fn the_tests_agree_with_another_program() {
        let is_near = |found: f64, expected: f64| assert!((found - expected).abs() < 1e-6, "{found} for {expected}");
        is_near(p_of_different(&[1.0, 2.0, 3.0, 4.0, 5.0], &[6.0, 7.0, 8.0, 9.0, 10.0]), 2.0 / 252.0);
        is_near(p_of_lower(&[0.9, 1.0, 0.8, 1.0], &[1.0, 1.0, 0.9, 1.0, 1.0]), 0.2857143);
        is_near(p_of_different(&[1.0; 40], &[1.0; 40]), 1.0);

        let many = |step: u32| Vec::from_iter((0..40).map(|it| f64::from(it * step / 4)));
        is_near(p_of_lower(&many(3), &many(4)), 0.0218674);
        is_near(correlation(&[1.0, 2.0, 3.0, 4.0, 9.0], &[2.0, 1.0, 5.0, 3.0, 4.0]).unwrap().0, 0.5076731);
        assert_eq!(correlation(&[1.0; 5], &[2.0, 1.0, 5.0, 3.0, 4.0]), None);
        assert_eq!((effect_size(&[1.0, 2.0, 3.0], &[0.0]), effect_size(&[1.0, 1.0], &[0.0])), (Some(2.0), None));
    }
}
