//! What training leaves behind.

use std::collections::BTreeMap;

use serde_json::Value;

use super::archive::EliteMap;
use crate::learn::Curve;

pub(crate) struct Trained {
    /// The model file.
    pub(crate) bytes: Vec<u8>,
    pub(crate) curve: Curve,
    /// Figures for the user, `fitness` among them.
    pub(crate) report: BTreeMap<String, Value>,
    /// For a model that is an archive.
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only plots read it"))]
    pub(crate) map: Option<EliteMap>,
}

impl Trained {
    pub(super) fn of_archive(bytes: Vec<u8>, curve: Curve, map: EliteMap) -> Self {
        let best = map.cells.iter().map(|cell| cell.1).reduce(f64::max);
        let report = [("fitness".to_owned(), best.into()), ("cells".to_owned(), map.cells.len().into())].into();
        Self { bytes, curve, report, map: Some(map) }
    }
}
