//! What every step of planning works on: the brief, the board, and all that has been planned so far.

use std::sync::Arc;

use super::board::Board;
use super::counts::Counts;
use super::siting::{Extent, Prospect, Seat};
use super::{Berth, District, Farm, Lot, Piece, Place, Repairs, Square, Street, Wall};
use crate::base::Result;
use crate::catalogue::{Catalogue, Custom, Shapes, Style};
use crate::generate::mchamr::{Assembly, Caller, Node};
use crate::site::{Point, Rect, Site};
use crate::voxel::{Pos, Volume};

/// What to plan.
pub(crate) struct Brief<'a> {
    pub(crate) site: &'a Site,
    pub(crate) root: &'a Node,
    pub(crate) catalogue: Arc<Catalogue>,
    pub(crate) customs: Vec<Arc<Custom>>,
    /// Some of their shapes need a lot of their own kind.
    pub(crate) styles: &'a [Style],
    /// An index into `styles`.
    pub(crate) style_at: &'a dyn Fn(Point) -> usize,
    /// Builds a piece that takes no notice of the ground, so that its size and its entrance are known.
    pub(crate) assemble: &'a dyn Fn(&Assembly) -> Result<Volume>,
    pub(crate) caller: Caller<'a>,
    pub(crate) seed: u64,
}

impl Brief<'_> {
    pub(super) fn shapes_at(&self, point: Point) -> &Shapes {
        &self.styles[(self.style_at)(point)].shapes
    }
}

/// The ground that a house takes, with its share of street and garden.
pub(super) const COLUMNS_PER_HOUSE: f32 = 190.0;
/// A plan with this many buildings is not tried again elsewhere.
pub(super) const ENOUGH_BUILDINGS: usize = 14;

/// Ground that a map gives to houses.
pub(super) struct HouseGround {
    pub(super) rect: Rect,
    /// It stands for exactly one house.
    pub(super) is_element: bool,
}

/// Where one place's own entries begin, in the lists that all places share.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) lots: usize,
    pub(super) squares: usize,
    pub(super) districts: usize,
}

pub(super) struct Planner<'a> {
    pub(super) brief: &'a Brief<'a>,
    pub(super) prospect: &'a Prospect,
    pub(super) board: Board<'a>,
    /// How many earlier attempts could not meet the recipe's counts.
    pub(super) shortfalls: usize,

    // The place that is being planned.
    pub(super) seed: u64,
    pub(super) seat: Seat,
    pub(super) extent: Extent,
    /// The good columns that it is to cover.
    pub(super) budget: f32,
    pub(super) house_grounds: Vec<HouseGround>,
    /// Where the map asks for fields, and the level that counts each.
    pub(super) farmland: Vec<(Rect, Option<String>)>,
    /// The ways into pieces, which still need a path.
    pub(super) entrances: Vec<Pos>,
    pub(super) counts: Counts,
    pub(super) start: Start,

    pub(super) places: Vec<Place>,
    pub(super) districts: Vec<District>,
    pub(super) streets: Vec<Street>,
    pub(super) squares: Vec<Square>,
    pub(super) lots: Vec<Lot>,
    pub(super) farms: Vec<Farm>,
    pub(super) walls: Vec<Wall>,
    pub(super) berths: Vec<Berth>,
    pub(super) gardens: Vec<Rect>,
    pub(super) pieces: Vec<Piece>,
    pub(super) neighbours: Vec<Point>,
    pub(super) repairs: Repairs,
}

impl<'a> Planner<'a> {
    pub(super) fn new(brief: &'a Brief<'a>, prospect: &'a Prospect, seat: Seat, shortfalls: usize) -> Self {
        Self {
            brief,
            prospect,
            board: Board::new(brief.site, brief.seed),
            shortfalls,
            seed: brief.seed,
            seat,
            extent: Extent::whole(brief.site.area(), seat.centre),
            budget: 0.0,
            house_grounds: Vec::new(),
            farmland: Vec::new(),
            entrances: Vec::new(),
            counts: Counts::default(),
            start: Start::default(),
            places: Vec::new(),
            districts: Vec::new(),
            streets: Vec::new(),
            squares: Vec::new(),
            lots: Vec::new(),
            farms: Vec::new(),
            walls: Vec::new(),
            berths: Vec::new(),
            gardens: Vec::new(),
            pieces: Vec::new(),
            neighbours: Vec::new(),
            repairs: Repairs::default(),
        }
    }

    pub(super) fn is_village(&self) -> bool {
        !self.places.is_empty()
    }

    /// About how many houses the place will have.
    pub(super) fn size(&self) -> usize {
        (self.budget / COLUMNS_PER_HOUSE) as usize
    }
}
