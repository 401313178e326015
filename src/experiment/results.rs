//! What jobs record, and the report that is made of it.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::plot::Series;
use crate::learn::Curve;

/// One run of one method or setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Job {
    /// Fit for a file name.
    pub(super) group: String,
    pub(super) seed: u64,
}

/// A measure's name, where on its axis it was taken (0 if it has none), and its value.
pub(super) type Record = (String, u64, f64);

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Records {
    pub(super) figures: Vec<Record>,
    /// Kept apart, since they differ from run to run.
    pub(super) timings: Vec<Record>,
}

impl Records {
    pub(super) fn add(&mut self, measure: &str, value: f64) {
        self.add_at(measure, 0, value);
    }

    pub(super) fn add_at(&mut self, measure: &str, x: u64, value: f64) {
        self.figures.push((measure.to_owned(), x, value));
    }

    /// A curve's second column, along its first.
    pub(super) fn add_curve(&mut self, measure: &str, curve: &Curve) {
        curve.rows.iter().for_each(|row| self.add_at(measure, row[0] as u64, row[1]));
    }

    pub(super) fn add_timing(&mut self, measure: &str, value: f64) {
        self.timings.push((measure.to_owned(), 0, value));
    }
}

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

/// The records of every job of an experiment, in the order of its jobs.
pub(super) struct Results(pub(super) Vec<(Job, Records)>);

impl Results {
    /// Each value of a measure in a group, with its place on the measure's axis.
    pub(super) fn values(&self, group: &str, measure: &str) -> impl Iterator<Item = (u64, f64)> {
        let own = self.0.iter().filter(move |(job, _)| job.group == group);
        let records = own.flat_map(|(_, records)| records.figures.iter().chain(&records.timings));
        records.filter(move |record| record.0 == measure).map(|record| (record.1, record.2))
    }

    pub(super) fn summary(&self, group: &str, measure: &str) -> Summary {
        self.values(group, measure).map(|(_, value)| value).collect()
    }

    /// A measure along its axis, with its spread over the seeds.
    pub(super) fn series(&self, name: &str, group: &str, measure: &str) -> Series {
        let point = |(x, summary): (u64, Summary)| [x as f64, summary.mean, summary.deviation];
        Series { name: name.to_owned(), points: summarise_by(self.values(group, measure)).map(point).collect() }
    }
}

/// A summary of the values of each key, in the keys' order.
pub(super) fn summarise_by<K: Ord>(values: impl Iterator<Item = (K, f64)>) -> impl Iterator<Item = (K, Summary)> {
    let mut groups: BTreeMap<K, Vec<f64>> = BTreeMap::new();
    values.for_each(|(key, value)| groups.entry(key).or_default().push(value));
    groups.into_iter().map(|(key, values)| (key, values.into_iter().collect()))
}

/// One figure of ours, beside the published one.
#[derive(Debug, Serialize)]
pub(super) struct Row {
    figure: String,
    #[serde(flatten)]
    ours: Summary,
    published: String,
}

#[derive(Debug, Default)]
pub(super) struct Report {
    pub(super) table: Vec<Row>,
    pub(super) timings: Vec<Row>,
    /// The name of each plot, and its SVG.
    pub(super) plots: Vec<(String, String)>,
}

impl Report {
    pub(super) fn row(&mut self, figure: impl ToString, ours: Summary, published: &str) {
        self.table.push(Row { figure: figure.to_string(), ours, published: published.to_owned() });
    }

    pub(super) fn timing(&mut self, figure: impl ToString, ours: Summary, published: &str) {
        self.timings.push(Row { figure: figure.to_string(), ours, published: published.to_owned() });
    }

    pub(super) fn plot(&mut self, name: impl ToString, svg: String) {
        self.plots.push((name.to_string(), svg));
    }
}

/// Rows as a Markdown table.
pub(super) fn markdown(rows: &[Row]) -> String {
    let line = |row: &Row| format!("| {} | {} | {} | {} |\n", row.figure, row.ours, row.ours.count, row.published);
    String::from("| Figure | Ours | n | Published |\n|---|---|---|---|\n") + &String::from_iter(rows.iter().map(line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spread_is_the_sample_deviation() {
        assert_eq!(Summary::from_iter([1.0, 2.0, 3.0]).to_string(), "2.000 ± 1.000");
        assert_eq!(Summary::from_iter([]).to_string(), "none");
    }
}
