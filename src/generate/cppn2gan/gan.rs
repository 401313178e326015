//! A trained GAN's generator: from a latent vector to a room or a screen.

use super::domain::Domain;
use crate::base::Result;
use crate::generate::model::NetworkKind;
use crate::grid::{Grid, Tile};
use crate::learn::dense::{Dense, Scratch};
use crate::learn::first_highest;
use crate::learn::tensors::TensorFile;
use crate::learn::upsampler::Upsampler;

#[derive(Clone, Debug)]
pub(super) enum Network {
    Dense(Dense),
    Convolutional(Upsampler),
}

#[derive(Clone, Debug)]
pub(crate) struct Gan {
    pub(super) domain: Domain,
    pub(super) network: Network,
}

impl Gan {
    pub(super) fn take(file: &mut TensorFile, domain: Domain, kind: NetworkKind) -> Result<Self> {
        let (latent, size, tiles) = (domain.latent(), domain.segment(), domain.tiles());
        let network = match kind {
            NetworkKind::Dense => Network::Dense(Dense::take(file, "generator", latent, size[0] * size[1] * tiles)?),
            NetworkKind::Convolutional => Network::Convolutional(Upsampler::take(file, latent, size, tiles)?),
        };
        Ok(Self { domain, network })
    }

    #[cfg(feature = "train")]
    pub(super) fn store(&self, file: &mut TensorFile) {
        match &self.network {
            Network::Dense(network) => network.store(file, "generator"),
            Network::Convolutional(network) => network.store(file),
        }
    }

    /// The tile with the largest output in each cell.
    pub(super) fn draw(&self, latent: &[f32], scratch: &mut Scratch) -> Grid {
        let outputs = match &self.network {
            Network::Dense(network) => network.run(latent, scratch),
            Network::Convolutional(network) => &network.run(latent, scratch),
        };
        let [width, depth] = self.domain.segment();
        let mut segment = Grid::new([width, 1, depth], 0);
        for (tile, cell) in segment.cells_mut().iter_mut().zip(outputs.chunks(self.domain.tiles())) {
            *tile = first_highest(cell) as Tile;
        }
        segment
    }
}
