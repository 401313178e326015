//! A finished plan.

use std::sync::Arc;

use super::board::{Claim, Spot};
use super::features::{District, Farm, Features, Lot, Place, Square, Street, Wall};
use super::figures::Figures;
use super::level::InnerLevels;
use crate::catalogue::Catalogue;
use crate::generate::Layout;
use crate::site::{Field, Point, Site};

/// What a plan gives a column to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Use {
    /// Nothing, though it may be planted.
    Wild,
    /// A road, street, path, square or pier.
    Street,
    /// A building or yard, and the strip around it.
    Lot,
    /// A town wall, with its towers and moat.
    Wall,
    /// A field, pasture or orchard.
    Farm,
}

/// A settlement as geometry, in the site's block coordinates.
#[derive(Clone)]
pub struct Plan {
    pub(crate) features: Arc<Features>,
    /// Who has each column, and at what height. It is painted from the features.
    pub(crate) spots: Arc<Field<Spot>>,
    pub(crate) levels: Arc<InnerLevels>,
    pub(crate) figures: Figures,
    pub(crate) layout: Layout,
    pub(crate) seed: u64,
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
        &self.features.places
    }

    /// The quarters of every place, and the farmland.
    pub fn districts(&self) -> &[District] {
        &self.features.districts
    }

    /// Roads, streets, lanes and paths. They make one network.
    pub fn streets(&self) -> &[Street] {
        &self.features.streets
    }

    /// Markets, small squares and quays.
    pub fn squares(&self) -> &[Square] {
        &self.features.squares
    }

    /// The plots of buildings and yards.
    pub fn lots(&self) -> &[Lot] {
        &self.features.lots
    }

    /// Fields, pastures and orchards.
    pub fn farms(&self) -> &[Farm] {
        &self.features.farms
    }

    /// Town walls.
    pub fn walls(&self) -> &[Wall] {
        &self.features.walls
    }

    /// What the plan costs, and how much of it is repair.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The map of the recipe's own generator, after repair.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// What is at a column. Outside the site it is [`Use::Wild`].
    pub fn use_of(&self, point: Point) -> Use {
        match self.spots.get(point).map(|spot| spot.claim) {
            None | Some(Claim::Free | Claim::Kept) => Use::Wild,
            Some(Claim::Way(_)) => Use::Street,
            Some(Claim::Lot | Claim::Apron | Claim::Party) => Use::Lot,
            Some(Claim::Wall | Claim::Tower | Claim::Moat) => Use::Wall,
            Some(Claim::Farm) => Use::Farm,
        }
    }
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Plan")
            .field("places", &self.features.places)
            .field("figures", &self.figures)
            .finish_non_exhaustive()
    }
}
