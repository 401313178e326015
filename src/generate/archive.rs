//! Archives of elites as users meet them: a map of the cells, and the choice of one.

use serde::Deserialize;

use crate::base::{Error, Result};
use crate::learn::elites::{Archive, Elite};

/// The fitness in each filled cell of an archive.
#[derive(Clone, Debug)]
pub(crate) struct EliteMap {
    /// The name of each axis, and its number of bins.
    pub(crate) axes: Vec<(String, usize)>,
    /// Sorted by cell.
    pub(crate) cells: Vec<(Vec<usize>, f64)>,
}

impl EliteMap {
    pub(super) fn new<G>(axes: &[(&str, usize)], archive: &Archive<G>) -> Self {
        let mut cells: Vec<_> = archive.elites().iter().map(|elite| (elite.cell.clone(), elite.fitness)).collect();
        cells.sort_by(|a, b| a.0.cmp(&b.0));
        Self { axes: axes.iter().map(|&(name, bins)| (name.to_owned(), bins)).collect(), cells }
    }
}

/// A recipe's `cell`: `[3, 5]` in a file, or `3,5` after `--set`.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "write a cell as its bins, such as [3, 5]")]
pub(super) enum CellChoice {
    Bins(Vec<usize>),
    Text(String),
}

impl CellChoice {
    /// The elite in this cell, or an error that names the nearest filled ones.
    pub(super) fn find<'a, G>(&self, archive: &'a Archive<G>) -> Result<&'a Elite<G>> {
        let cell: Vec<usize> = match self {
            Self::Bins(bins) => bins.clone(),
            Self::Text(text) => (text.split(',').map(|bin| bin.trim().parse()).collect::<Result<_, _>>())
                .map_err(|_| Error::invalid(format!("`{text}` is not a cell; write its bins, such as 3,5")))?,
        };
        archive.get(&cell).ok_or_else(|| {
            let mut filled: Vec<&Vec<usize>> = archive.elites().iter().map(|elite| &elite.cell).collect();
            filled.sort_by_key(|other| {
                (other.iter().zip(&cell).map(|(a, b)| a.abs_diff(*b) as u128).sum::<u128>(), *other)
            });
            let nearest: Vec<String> = filled.iter().take(4).map(|cell| spell(cell)).collect();
            Error::invalid(format!(
                "the archive has nothing in cell {}; the nearest are {} (`voxwright archive RECIPE` lists them all)",
                spell(&cell),
                nearest.join(" and ")
            ))
        })
    }
}

/// A cell as `--set cell=` takes it.
pub(crate) fn spell(cell: &[usize]) -> String {
    cell.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}
