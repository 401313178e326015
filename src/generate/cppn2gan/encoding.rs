//! What a genome says about each segment of a level: its latent vector and, for a room, its doors.

use serde::{Deserialize, Serialize};

use super::domain::Domain;
use crate::base::{Error, Result};
use crate::learn::neat::Network;

/// After a room's latent vector: whether it exists, whether it has a door to the right and one
/// down, the kinds of those doors, and how much it wants to be the start or the goal.
pub(super) const ROOM_GENES: usize = 6;

impl Domain {
    /// A CPPN is given x for a screen; x, z and the distance from the centre for a room.
    pub(super) fn coordinates(self) -> usize {
        if self == Self::Dungeon { 3 } else { 1 }
    }

    pub(super) fn genes(self) -> usize {
        self.latent() + if self == Self::Dungeon { ROOM_GENES } else { 0 }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Encoding {
    Cppn(Network),
    /// Direct2GAN: the genes of each segment, row by row, in a level this many segments wide.
    Direct(usize, Vec<f32>),
}

impl Encoding {
    pub(super) fn check(&self, domain: Domain) -> Result<()> {
        match self {
            Self::Cppn(network) => network.check(domain.coordinates(), domain.genes()),
            Self::Direct(1..=1024, genes) if !genes.is_empty() && genes.len() % domain.genes() == 0 => Ok(()),
            Self::Direct(..) => Err(Error::invalid("a genome has the wrong length")),
        }
    }

    /// The genes of each segment of a level, row by row, each in ±1. A CPPN stretches to any
    /// size; a direct genome repeats.
    pub(super) fn segments(&self, domain: Domain, [columns, rows]: [usize; 2]) -> Vec<Vec<f32>> {
        let scaled = |at: usize, count: usize| if count > 1 { 2.0 * at as f32 / (count - 1) as f32 - 1.0 } else { 0.0 };
        let segment = |index: usize| {
            let (column, row) = (index % columns, index / columns);
            let mut genes = match self {
                Self::Cppn(network) => {
                    let (x, z) = (scaled(column, columns), scaled(row, rows));
                    network.answer(&[x, z, (x * x + z * z).sqrt()][..domain.coordinates()])
                }
                Self::Direct(width, genes) => {
                    genes[(row * width + column % width) * domain.genes() % genes.len()..][..domain.genes()].to_vec()
                }
            };
            for gene in &mut genes {
                *gene = gene.clamp(-1.0, 1.0);
            }
            genes
        };
        (0..columns * rows).map(segment).collect()
    }
}
