//! The second stage of a settlement: what goes where, heights included, before any block is chosen.
//!
//! `order` runs the steps, each of which adds to one `planner`. `siting` picks a place for a reason, and how far it
//! spreads. `tiles` runs the recipe's generators on that ground; their maps give the topology. `ways` gives it
//! geometry, by routing each street at a walkable grade. `defences` draws walls, `harbour` quays, `lots` cuts building
//! plots along the streets, and `farms` lays fields. All of them claim columns on one `board`, on which every way joins
//! every other; `waymarks` finds the nearest.
//!
//! `reserve` and `pieces` set ground aside, `demand` sizes a recipe's numbers and `counts` holds it to them.
//! `districts`, `names` and `figures` describe the result, whose types are in `features`, and `refusal` says why there
//! is none. `level` seats mazes and crypts.

mod board;
mod counts;
mod defences;
mod demand;
mod districts;
mod farms;
mod features;
mod figures;
mod geojson;
mod harbour;
pub(crate) mod level;
mod lots;
mod names;
mod order;
mod outline;
mod pieces;
mod planner;
mod refusal;
mod reserve;
mod siting;
mod tiles;
mod tiling;
mod uses;
mod waymarks;
mod ways;

use std::sync::Arc;

pub use crate::catalogue::Purpose;
pub(crate) use board::{Claim, Spot, Surface};
pub(crate) use demand::side_for_counts;
pub(crate) use features::{Berth, Content, Piece};
pub use features::{
    District, Facing, Farm, Farming, Footing, Gate, Lot, Place, Rank, Reason, Square, SquareKind, Street, Stretch,
    StretchKind, Tower, Wall,
};
pub use figures::{Figures, Repairs};
pub(crate) use names::capitalised;
pub(crate) use order::plan;
pub(crate) use planner::Brief;
pub use uses::Use;

use crate::catalogue::Catalogue;
use crate::generate::Layout;
use crate::site::{Field, Point, Rect, Site};

/// A settlement as geometry, in the site's block coordinates.
#[derive(Clone)]
pub struct Plan {
    pub(crate) seed: u64,
    pub(crate) places: Vec<Place>,
    pub(crate) districts: Vec<District>,
    pub(crate) streets: Vec<Street>,
    pub(crate) squares: Vec<Square>,
    pub(crate) lots: Vec<Lot>,
    pub(crate) farms: Vec<Farm>,
    pub(crate) walls: Vec<Wall>,
    pub(crate) berths: Vec<Berth>,
    pub(crate) gardens: Vec<Rect>,
    pub(crate) pieces: Vec<Piece>,
    /// Where roads reach villages that were there before.
    pub(crate) neighbours: Vec<Point>,
    pub(crate) figures: Figures,
    pub(crate) layout: Layout,
    /// Who has each column, and at what height.
    pub(crate) spots: Arc<Field<Spot>>,
    pub(crate) site: Site,
    pub(crate) catalogue: Arc<Catalogue>,
}

impl Plan {
    /// The ground that it was drawn on.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The settlement itself, then any villages around it.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The quarters of every place, and the farmland.
    pub fn districts(&self) -> &[District] {
        &self.districts
    }

    /// Roads, streets, lanes and paths. They make one network.
    pub fn streets(&self) -> &[Street] {
        &self.streets
    }

    /// Markets, small squares and quays.
    pub fn squares(&self) -> &[Square] {
        &self.squares
    }

    /// The plots of buildings and yards.
    pub fn lots(&self) -> &[Lot] {
        &self.lots
    }

    /// Fields, pastures and orchards.
    pub fn farms(&self) -> &[Farm] {
        &self.farms
    }

    /// Town walls.
    pub fn walls(&self) -> &[Wall] {
        &self.walls
    }

    /// What the plan costs, and how much of it is repair.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The map of the recipe's own generator, after repair.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Plan").field("places", &self.places).field("figures", &self.figures).finish_non_exhaustive()
    }
}
