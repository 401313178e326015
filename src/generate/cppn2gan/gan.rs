//! A trained GAN's generator: from a latent vector to a room or a screen.

use super::domain::Domain;
use crate::grid::{Grid, Tile};
use crate::learn::dense::{Dense, Scratch};
use crate::learn::first_highest;

#[derive(Clone, Debug)]
pub(crate) struct Gan {
    pub(super) domain: Domain,
    pub(super) network: Dense,
}

impl Gan {
    /// The tile with the largest output in each cell.
    pub(super) fn draw(&self, latent: &[f32], scratch: &mut Scratch) -> Grid {
        let [width, depth] = self.domain.segment();
        let mut segment = Grid::new([width, 1, depth], 0);
        for (tile, logits) in
            segment.cells_mut().iter_mut().zip(self.network.run(latent, scratch).chunks(self.domain.tiles()))
        {
            *tile = first_highest(logits) as Tile;
        }
        segment
    }
}
