//! Some of the blocks of every way, for finding the nearest.

use crate::voxel::Pos;

/// A block of height takes about this many of walking.
const CLIMB: i32 = 3;

/// In order of x, so that a search ends where x alone is too far. Each has its number, and the earlier wins a tie.
#[derive(Clone, Default)]
pub(super) struct Waymarks(Vec<(Pos, usize)>);

impl Waymarks {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn only(&self, is_kept: impl Fn(Pos) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|(pos, _)| is_kept(*pos)).collect())
    }

    pub(super) fn push(&mut self, pos: Pos) {
        self.0.insert(self.0.partition_point(|(other, _)| other.x <= pos.x), (pos, self.0.len()));
    }

    pub(super) fn nearest(&self, to: Pos) -> Option<Pos> {
        let (west, east) = self.0.split_at(self.0.partition_point(|(pos, _)| pos.x < to.x));
        let (mut least, mut nearest) = ((i32::MAX, 0), None);
        let mut is_in_reach = |&(pos, number): &(Pos, usize)| {
            let Pos { x, y, z } = pos - to;
            let effort = (x * x + z * z + (CLIMB * y).pow(2), number);
            if effort < least {
                (least, nearest) = (effort, Some(pos));
            }
            x * x <= least.0
        };
        let (mut west, mut east) = (west.iter().rev(), east.iter());
        while west.next().is_some_and(&mut is_in_reach) | east.next().is_some_and(&mut is_in_reach) {}
        nearest
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::base::seed;

    #[test]
    fn the_nearest_is_the_first_that_a_full_search_finds() {
        let random = &mut seed::stream(1, &[]);
        let mut any =
            || Pos::new(random.random_range(-20..20), random.random_range(0..3), random.random_range(-20..20));
        let (mut marks, mut all) = (Waymarks::default(), Vec::new());
        for _ in 0..300 {
            let to = any();
            let effort = |it: &Pos| (it.x - to.x).pow(2) + (it.z - to.z).pow(2) + 9 * (it.y - to.y).pow(2);
            assert_eq!(marks.nearest(to), all.iter().copied().min_by_key(effort));
            all.push(any());
            marks.push(all[all.len() - 1]);
        }
    }
}
