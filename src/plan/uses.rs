//! A plan, column by column.

use super::{Claim, Plan};
use crate::site::Point;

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

impl Plan {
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
