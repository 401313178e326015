//! The ground that the counts of a walled recipe need, before anything is planned.

use std::f32::consts::PI;

use crate::generate::mchamr::Node;
use crate::site::Rect;

/// Streets and gaps come on top of the ground that the elements themselves cover.
const SLACK: f32 = 1.8;
/// A field is larger than its tiles, and needs a path.
const FARM_SLACK: f32 = 3.0;
/// For the square, the keep and the wall.
const COLUMNS_IN_ANY_RING: f32 = 2400.0;
/// The least width of the land outside a wall that the solver may put farms on.
const FARM_BELT: f32 = 30.0;
/// A ring is an oval, which needs a little more than its diameter; and several keep apart.
const SPAN_IN_RADII: f32 = 2.6;
/// Rings are seated where the ground is best, not in rows.
const RING_SLACK: f32 = 1.4;
/// Counts that need a site wider than this are slow to place, and luck changes little about how many fit.
const LARGE_SIDE: usize = 400;

pub(super) struct Demand {
    /// The fewest rings, and the most.
    pub(super) rings: [u32; 2],
    /// Columns that the counts take within each ring.
    inside: f32,
    /// Columns outside them all.
    outside: f32,
}

impl Demand {
    /// `None` for a recipe that has no rings drawn.
    pub(super) fn of(node: &Node) -> Option<Self> {
        let solver = node.hierarchy.as_ref()?;
        let columns_in_a_tile = node.tile[0] as f32 * node.tile[2] as f32;
        let [inside, outside] = solver.tiles_promised().map(|tiles| columns_in_a_tile * tiles);
        Some(Self { rings: solver.rings()?, inside: SLACK * inside, outside: FARM_SLACK * outside })
    }

    /// The columns that each ring should enclose. With nothing promised, one or two may be as small as their site.
    pub(super) fn inside(&self) -> f32 {
        if self.inside > 0.0 || self.rings[0] > 2 { COLUMNS_IN_ANY_RING + self.inside } else { 0.0 }
    }

    /// The width of the farmland around a ring of this radius.
    pub(super) fn belt(&self, radius: f32) -> i32 {
        let outer_radius = (radius * radius + self.outside / PI).sqrt();
        // A site is never wider than this, and sums of coordinates must not overflow.
        (outer_radius - radius).clamp(FARM_BELT, 4096.0) as i32
    }
}

/// Whether large counts have under half the ground that they need, so that a second attempt would fail as the first did.
pub(super) fn is_cramped(node: &Node, area: Rect) -> bool {
    let side = side_for_counts(node);
    side > LARGE_SIDE && side.saturating_mul(side) > 2 * area.area()
}

/// The side of a square of good ground that would hold a recipe's counts, or 0 if it has no rings.
pub(crate) fn side_for_counts(node: &Node) -> usize {
    let Some(demand) = Demand::of(node) else { return 0 };
    let radius = (demand.inside() / PI).sqrt();
    let rings_across = if demand.rings[0] > 1 { RING_SLACK * (demand.rings[0] as f32).sqrt() } else { 1.0 };
    // With no count to size it, a ring fills most of the recipe's own ground, and farms come on top of that.
    let usual_side = if demand.outside > 0.0 { node.size.map_or(0, |size| size.x.min(size.z)) } else { 0 };
    let walled_side = (rings_across * SPAN_IN_RADII * radius).max(usual_side as f32);
    (walled_side * walled_side + demand.outside).sqrt() as usize
}
