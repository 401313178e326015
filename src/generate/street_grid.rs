//! `generator = "grid"`: a fixed map in the tiles of `town`, which takes no notice of the ground.

use super::layout::{Generator, Layout, Request, TileKind};
use crate::base::Result;
use crate::grid::{Cell, Grid};

/// What a town's network has to beat: blocks two lots deep, so that every house has a street.
pub(crate) struct StreetGrid;

impl Generator for StreetGrid {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let legend = [("house", 'H'), ("road", '+'), ("garden", '.')].map(|(name, symbol)| TileKind::new(name, symbol));
        let tile = |[x, _, z]: Cell| if x % 3 == 1 || z % 6 == 1 { 1 } else { 0 };
        Ok(Layout::new(Grid::from_fn(request.size, tile), legend.into()))
    }
}
