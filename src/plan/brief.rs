//! What to plan. It stays the same from the first step to the last.

use std::sync::Arc;

use crate::base::Progress;
use crate::catalogue::{Catalogue, Style};
use crate::generate::mchamr::Node;
use crate::site::{Point, Site};

#[derive(Clone)]
pub(crate) struct Brief<'a> {
    pub(crate) site: &'a Site,
    pub(crate) root: &'a Node,
    pub(crate) catalogue: Arc<Catalogue>,
    /// The settlement's own is the first. Its villages have those of their biomes.
    pub(crate) styles: &'a [Style],
    /// An index into `styles`.
    pub(crate) style_at: &'a (dyn Fn(Point) -> usize + Sync),
    pub(crate) progress: &'a dyn Progress,
    pub(crate) seed: u64,
}
