//! What each of the planner's random streams is for.

use crate::base::seed::{self, Stream};

#[derive(Clone, Copy)]
pub(super) enum Draw {
    Names = 5,
    Noise = 7,
    Roads = 8,
    Attempt = 9,
    PublicBuildings = 10,
    Dwelling = 11,
    BuildingApart = 12,
    Fields = 13,
    Schematics = 14,
    Livelihood = 15,
    Chance = 16,
}

impl Draw {
    /// The seed of one draw of this kind, which `numbers` tell from the others.
    pub(super) fn seed(self, seed: u64, numbers: &[usize]) -> u64 {
        seed::derive(seed, &self.path(numbers))
    }

    pub(super) fn stream(self, seed: u64, numbers: &[usize]) -> Stream {
        seed::stream(seed, &self.path(numbers))
    }

    fn path(self, numbers: &[usize]) -> Vec<i64> {
        let mut path = vec![self as i64];
        path.extend(numbers.iter().map(|number| *number as i64));
        path
    }
}
