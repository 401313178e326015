//! What to plan. It stays the same from the first step to the last.

use std::sync::Arc;

use crate::base::Progress;
use crate::catalogue::{Catalogue, Custom, Shapes, Style};
use crate::generate::mchamr::Node;
use crate::site::{Point, Site};

#[derive(Clone)]
pub(crate) struct Brief<'a> {
    pub(crate) site: &'a Site,
    pub(crate) root: &'a Node,
    pub(crate) catalogue: Arc<Catalogue>,
    pub(crate) customs: Vec<Arc<Custom>>,
    /// Some of their shapes need a lot of their own kind.
    pub(crate) styles: &'a [Style],
    /// An index into `styles`.
    pub(crate) style_at: &'a (dyn Fn(Point) -> usize + Sync),
    pub(crate) progress: &'a dyn Progress,
    pub(crate) seed: u64,
}

impl Brief<'_> {
    pub(super) fn shapes_at(&self, point: Point) -> &Shapes {
        &self.styles[(self.style_at)(point)].shapes
    }
}
