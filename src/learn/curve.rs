//! The record of a training run.

use serde::{Deserialize, Serialize};

/// Figures over time. The first column is the time: generations, steps or evaluations.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Curve {
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<f64>>,
}

impl Curve {
    pub(crate) fn new(columns: &[&str]) -> Self {
        Self { columns: columns.iter().map(|&name| name.to_owned()).collect(), rows: Vec::new() }
    }

    /// The last value of a column.
    pub(crate) fn last(&self, column: usize) -> f64 {
        self.rows.last().and_then(|row| row.get(column)).copied().unwrap_or_default()
    }

    pub(crate) fn to_csv(&self) -> String {
        let rows = self.rows.iter().map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
        std::iter::once(self.columns.join(",")).chain(rows).map(|line| line + "\n").collect()
    }
}
