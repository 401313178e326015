//! The two kinds of game, and the segments that their levels are made of.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Domain {
    /// Rooms seen from above, with doors, locks and keys, as in The Legend of Zelda.
    #[default]
    #[serde(alias = "zelda")]
    Dungeon,
    /// Screens seen from the side, as in Super Mario Bros.
    #[serde(alias = "mario")]
    Platform,
}

/// A room's floor, without its walls.
pub(super) const ROOM: [usize; 2] = [12, 7];
pub(super) const SCREEN: [usize; 2] = [28, 14];
/// The tiles of a screen. A pipe or a cannon is only its top left tile, and grows down from there.
pub(super) const SCREEN_SYMBOLS: [char; 9] = ['-', 'X', 'S', '?', 'Q', 'o', '<', 'B', 'E'];

impl Domain {
    /// The width and depth of what the GAN draws.
    pub(super) fn segment(self) -> [usize; 2] {
        if self == Self::Dungeon { ROOM } else { SCREEN }
    }

    /// For a room they are floor, wall and water.
    pub(super) fn tiles(self) -> usize {
        if self == Self::Dungeon { 3 } else { SCREEN_SYMBOLS.len() }
    }

    pub(super) fn latent(self) -> usize {
        if self == Self::Dungeon { 10 } else { 30 }
    }
}
