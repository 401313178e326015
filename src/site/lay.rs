//! The lie of the land under one tile, as generators are told it.

/// Means over a tile's columns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lay {
    /// The rise for each block along x and along z, whichever way.
    pub(crate) rise: [f32; 2],
    /// The share under water.
    pub(crate) water: f32,
    /// The share that is built on, hollow, or too low for a house.
    pub(crate) obstacles: f32,
    /// The y of the surface.
    pub(crate) height: f32,
    /// The blocks that would be dug or filled in each column, to make the whole tile level.
    pub(crate) levelling: f32,
}

impl Lay {
    /// The least that a cottage needs above the ground.
    pub(crate) const HEADROOM: i32 = 9;
    /// Terraces can be cut into a slope up to this.
    const STEEPEST: f32 = 1.15;

    pub(crate) fn slope(self) -> f32 {
        libm::hypotf(self.rise[0], self.rise[1])
    }

    /// Whether a generator must plan around it. A place `on_stilts` builds over water.
    pub(crate) fn is_unfit(self, on_stilts: bool) -> bool {
        self.obstacles > 0.4 || self.slope() > Self::STEEPEST || (self.water > 0.5 && !on_stilts)
    }
}
