//! Values summed up for tables and plots.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

/// The mean and the sample standard deviation of `count` values.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Summary {
    pub(super) mean: f64,
    pub(super) deviation: f64,
    pub(super) count: usize,
}

impl FromIterator<f64> for Summary {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let mean = values.iter().sum::<f64>() / values.len().max(1) as f64;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self { mean, deviation: (squares / (values.len().max(2) - 1) as f64).sqrt(), count: values.len() }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = if self.mean.abs() >= 10.0 { 1 } else { 3 };
        match self.count {
            0 => out.write_str("none"),
            1 if self.mean.fract() == 0.0 => write!(out, "{}", self.mean),
            1 => write!(out, "{:.digits$}", self.mean),
            _ => write!(out, "{:.digits$} ± {:.digits$}", self.mean, self.deviation),
        }
    }
}

/// A summary of the values of each key, in the keys' order.
pub(super) fn summarise_by<K: Ord>(values: impl Iterator<Item = (K, f64)>) -> impl Iterator<Item = (K, Summary)> {
    let mut groups: BTreeMap<K, Vec<f64>> = BTreeMap::new();
    for (key, value) in values {
        groups.entry(key).or_default().push(value);
    }
    groups.into_iter().map(|(key, values)| (key, values.into_iter().collect()))
}

/// A line through points of x, y and the spread of y.
pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) points: Vec<[f64; 3]>,
}

impl Series {
    /// Through the mean of the values at each x.
    pub(super) fn along(name: &str, values: impl Iterator<Item = (u64, f64)>) -> Self {
        let point = |(x, summary): (u64, Summary)| [x as f64, summary.mean, summary.deviation];
        Self { name: name.to_owned(), points: summarise_by(values).map(point).collect() }
    }
}
