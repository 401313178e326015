//! What jobs record, and the report that is made of it.

use serde::{Deserialize, Serialize};

use super::summary::{Series, Summary};
use crate::learn::Curve;

/// One run of one method or setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Job {
    /// Fit for a file name.
    pub(super) group: String,
    pub(super) seed: u64,
}

/// One value of a measure. A job's file holds it as an array of its three fields.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "(String, u64, f64)", into = "(String, u64, f64)")]
pub(super) struct Record {
    pub(super) measure: String,
    /// Where on the measure's axis it was taken; 0 if that has none.
    pub(super) x: u64,
    pub(super) value: f64,
}

impl From<(String, u64, f64)> for Record {
    fn from((measure, x, value): (String, u64, f64)) -> Self {
        Self { measure, x, value }
    }
}

impl From<Record> for (String, u64, f64) {
    fn from(record: Record) -> Self {
        (record.measure, record.x, record.value)
    }
}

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
        self.figures.push(Record { measure: measure.to_owned(), x, value });
    }

    /// A curve's second column, along its first.
    pub(super) fn add_curve(&mut self, measure: &str, curve: &Curve) {
        for row in &curve.rows {
            self.add_at(measure, row[0] as u64, row[1]);
        }
    }

    pub(super) fn add_timing(&mut self, measure: &str, value: f64) {
        self.add_timing_at(measure, 0, value);
    }

    pub(super) fn add_timing_at(&mut self, measure: &str, x: u64, value: f64) {
        self.timings.push(Record { measure: measure.to_owned(), x, value });
    }
}

/// The records of every job of an experiment, in the order of its jobs.
pub(super) struct Results(pub(super) Vec<(Job, Records)>);

impl Results {
    /// Each value of a measure in a group, with its place on the measure's axis.
    pub(super) fn values(&self, group: &str, measure: &str) -> impl Iterator<Item = (u64, f64)> {
        let own = self.0.iter().filter(move |(job, _)| job.group == group);
        let records = own.flat_map(|(_, records)| records.figures.iter().chain(&records.timings));
        records.filter(move |record| record.measure == measure).map(|record| (record.x, record.value))
    }

    pub(super) fn summary(&self, group: &str, measure: &str) -> Summary {
        self.values(group, measure).map(|(_, value)| value).collect()
    }

    /// A measure along its axis, with its spread over the seeds.
    pub(super) fn series(&self, name: &str, group: &str, measure: &str) -> Series {
        Series::along(name, self.values(group, measure))
    }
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
