//! A fitness of our own for town plans. MCHAMR's reachability is content with a paved square
//! dotted with houses; this one asks for streets.

use crate::grid::{Cell, Grid, Tile};

/// The share of road tiles that are junctions in a town with blocks of a few houses.
const JUNCTION_SHARE: f64 = 0.2;
/// A plan with a third of its road in 2×2 patches scores the least for narrowness. That is not 0, so that it can
/// improve.
const WIDE_PENALTY: f64 = 3.0;
const LEAST_NARROW: f64 = 0.05;
/// The most that is lost for too few or too many junctions, and for streets that all run one way.
const JUNCTION_PENALTY: f64 = 0.3;
const ONE_WAY_PENALTY: f64 = 0.5;
/// Bends cost nothing up to this share of the road tiles.
const FREE_BENDS: f64 = 0.1;

/// How many tiles of a plan there are of each sort.
#[derive(Default)]
struct Counts {
    houses: f64,
    /// Houses with a road beside them.
    fronting: f64,
    roads: f64,
    /// Roads at the corner of a 2×2 patch of road.
    wide: f64,
    junctions: f64,
    bends: f64,
    along_x: f64,
    along_z: f64,
}

impl Counts {
    fn of(level: &Grid, [house, road]: [Tile; 2]) -> Self {
        let is_road = |cell: Cell, by: [isize; 3]| level.shifted(cell, by).is_some_and(|next| level[next] == road);
        let mut counts = Self::default();
        for (cell, &tile) in level.places().zip(level.cells()) {
            let sides = [[1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 0, -1]].map(|by| is_road(cell, by));
            let [east, south, west, _] = sides;
            let arms = sides.into_iter().filter(|is_road| *is_road).count();
            if tile == house {
                counts.houses += 1.0;
                if arms > 0 {
                    counts.fronting += 1.0;
                }
            } else if tile == road {
                counts.roads += 1.0;
                if east && south && is_road(cell, [1, 0, 1]) {
                    counts.wide += 1.0;
                }
                if arms > 2 {
                    counts.junctions += 1.0;
                } else if arms == 2 && east != west {
                    counts.bends += 1.0;
                }
                if east {
                    counts.along_x += 1.0;
                }
                if south {
                    counts.along_z += 1.0;
                }
            }
        }
        counts
    }
}

/// The product of how well the roads are joined, narrow, linked by junctions, and lined with houses.
pub(crate) fn score(level: &Grid, [house, road]: [Tile; 2]) -> f64 {
    let Counts { houses, fronting, roads, wide, junctions, bends, along_x, along_z } = Counts::of(level, [house, road]);
    if houses == 0.0 || roads == 0.0 {
        return 0.0;
    }

    let sizes = level.region_sizes(|&tile| tile == road);
    // The chance that two road tiles are joined, softened so that early generations have a slope to climb.
    let joined = sizes.iter().map(|&size| (size as f64 / roads).powi(2)).sum::<f64>().sqrt();
    let narrow = (1.0 - WIDE_PENALTY * wide / roads).max(LEAST_NARROW);
    let linked = 1.0 - JUNCTION_PENALTY * (1.0 - junctions / roads / JUNCTION_SHARE).abs().min(1.0);
    let straight = 1.0 - (bends / roads - FREE_BENDS).max(0.0);
    let both_ways = 1.0 - ONE_WAY_PENALTY * ((along_x - along_z) / roads).powi(2);
    joined * narrow * linked * straight * both_ways * fronting / houses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_street_grid_beats_stripes_and_a_paved_square() {
        let plan = |is_road: fn(usize, usize) -> bool| {
            score(&Grid::from_fn([12, 1, 12], |[x, _, z]| Tile::from(is_road(x, z))), [0, 1])
        };
        assert!(plan(|x, z| x % 3 == 1 || z % 4 == 1) > 0.9);
        assert!(plan(|x, _| x % 3 == 1) < 0.3);
        assert!(plan(|x, z| x % 3 != 1 || z % 3 != 1) < 0.1);
    }
}
