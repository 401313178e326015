//! One place while it is being planned.

use std::f32::consts::PI;

use super::brief::Brief;
use super::character::Character;
use super::counts::Counts;
use super::features::{Features, Origin};
use super::figures::Repairs;
use super::siting::{Extent, Prospect, Seat};
use crate::catalogue::Style;
use crate::site::Rect;
use crate::voxel::Pos;

/// The ground that a house takes, with its share of street and garden.
pub(super) const COLUMNS_PER_HOUSE: f32 = 190.0;
/// A plan with this many buildings is not tried again elsewhere.
pub(super) const ENOUGH_BUILDINGS: usize = 14;

/// Where a place is to be, and how large.
#[derive(Clone, Copy)]
pub(super) struct Charter {
    pub(super) seat: Seat,
    /// The good columns that it is to cover.
    pub(super) budget: f32,
    pub(super) seed: u64,
    /// It lies in the country around the settlement itself.
    pub(super) is_village: bool,
    /// How many earlier attempts could not meet the recipe's counts.
    pub(super) shortfalls: usize,
}

/// Ground that a map gives to houses.
pub(super) struct HouseGround {
    pub(super) rect: Rect,
    /// It stands for exactly one house.
    pub(super) is_element: bool,
}

/// Ground that a map, or the rule for the outskirts, gives to fields.
pub(super) struct Farmland {
    pub(super) rect: Rect,
    /// The level of a hierarchy that counts it.
    pub(super) level: Option<String>,
    pub(super) is_outskirts: bool,
}

/// What the maps ask for, and later steps are to lay.
#[derive(Default)]
pub(super) struct Wanted {
    pub(super) houses: Vec<HouseGround>,
    pub(super) farmland: Vec<Farmland>,
    pub(super) landmarks: Vec<Rect>,
    pub(super) outlying: Vec<Rect>,
    /// The ways into pieces, which need a path.
    pub(super) entrances: Vec<Pos>,
}

pub(super) struct Draft<'a> {
    pub(super) brief: &'a Brief<'a>,
    pub(super) prospect: &'a Prospect,
    pub(super) charter: Charter,
    pub(super) character: Character,
    pub(super) extent: Extent,
    pub(super) wanted: Wanted,
    pub(super) counts: Counts,
    pub(super) features: Features,
    pub(super) repairs: Repairs,
    /// The user's schematics for which no lot was found.
    pub(super) left_out: Vec<String>,
}

impl<'a> Draft<'a> {
    /// A place with nothing in it, which may spread over all of `area`.
    pub(super) fn new(brief: &'a Brief<'a>, prospect: &'a Prospect, charter: Charter, area: Rect) -> Self {
        let extent = Extent::whole(area, charter.seat.centre);
        let country = Extent::COUNTRY * (charter.budget / PI).sqrt();
        let character = Character::new(brief, charter.seat.centre, country, [charter.seed, prospect.ground]);
        let (wanted, counts, features, repairs, left_out) = Default::default();
        Self { brief, prospect, charter, character, extent, wanted, counts, features, repairs, left_out }
    }

    pub(super) fn style(&self) -> &'a Style {
        let index = if self.charter.is_village { (self.brief.style_at)(self.charter.seat.centre) } else { 0 };
        &self.brief.styles[index]
    }

    pub(super) fn has_given_walls(&self) -> bool {
        self.features.walls.iter().any(|wall| wall.origin == Origin::Given && !wall.is_open)
    }

    /// About how many houses the place will have.
    pub(super) fn size(&self) -> usize {
        (self.charter.budget / COLUMNS_PER_HOUSE) as usize
    }

    /// About how far its houses will reach from its centre.
    pub(super) fn radius(&self) -> f32 {
        (self.charter.budget / PI).sqrt()
    }
}
