//! The site's channels, as inputs of a network. They are our addition: the papers' networks see only tiles.

use serde::{Deserialize, Serialize};

use crate::generate::LandTiles;
use crate::grid::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Sense {
    /// The rise along x and along z, so that a street can keep to a contour.
    Slope,
    Water,
    /// The distance from the centre.
    Centre,
    /// The nearness of a road that is there already.
    Road,
    /// The earth that levelling it would move, and how that ranks among the place's tiles.
    Levelling,
}

/// With no land, a tile is level, dry, far from any road and this far out.
pub(super) const USUAL_REACH: f32 = 0.65;

impl Sense {
    pub(super) fn inputs(self) -> usize {
        if matches!(self, Self::Slope | Self::Levelling) { 2 } else { 1 }
    }

    /// Values from 0 to about 1.
    pub(super) fn read(self, land: Option<&LandTiles>, cell: Cell) -> impl Iterator<Item = f32> + use<> {
        let values = match (self, land) {
            (Self::Centre, None) => [USUAL_REACH; 2],
            (_, None) => [0.0; 2],
            (Self::Slope, Some(land)) => land.lay[cell].rise.map(|rise| (2.0 * rise).min(1.5)),
            (Self::Levelling, Some(land)) => [(land.lay[cell].levelling / 1.5).min(1.5), land.roughness[cell]],
            (Self::Water, Some(land)) => [(2.0 * land.lay[cell].water).min(1.0); 2],
            (Self::Centre, Some(land)) => [land.reach[cell].min(1.0); 2],
            (Self::Road, Some(land)) => [(1.0 - f32::from(land.to_road[cell].saturating_sub(1)) / 3.0).max(0.0); 2],
        };
        values.into_iter().take(self.inputs())
    }
}
