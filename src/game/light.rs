//! The light from blocks, spread as the game spreads it. Since 1.18 mobs spawn only where it is 0.

use std::collections::VecDeque;

use crate::voxel::{Bounds, Direction, Marks, Pos};

/// What one block does to the light that enters it.
#[derive(Clone, Copy)]
pub(crate) struct Shade {
    /// The levels that it absorbs; 15 is opaque.
    pub(crate) filters: u8,
    /// The sides that no light crosses, by [`Direction`].
    pub(crate) stops: [bool; 6],
}

/// The levels within one box.
pub(crate) struct Light(Marks);

impl Light {
    pub(crate) fn dark(bounds: Bounds) -> Self {
        Self(Marks::new(bounds))
    }

    /// From 0 to 15, and 0 outside the box.
    #[inline]
    pub(crate) fn at(&self, pos: Pos) -> u8 {
        self.0.get(pos).unwrap_or(0)
    }

    /// Adds lamps, each with its level.
    pub(crate) fn shine(&mut self, lamps: impl IntoIterator<Item = (Pos, u8)>, shade_at: impl Fn(Pos) -> Shade) {
        let mut lamps: Vec<(Pos, u8)> = lamps.into_iter().collect();
        lamps.sort_by_key(|(_, level)| *level);
        let mut queue: VecDeque<(Pos, u8)> = VecDeque::new();
        loop {
            // A dim lamp waits for the brighter ones' light to fall to its level, so that few cells are lit twice.
            let brightest = queue.front().map_or(0, |(_, level)| *level);
            if let Some((pos, level)) = lamps.pop_if(|(_, level)| *level >= brightest) {
                if self.0.raise(pos, level) {
                    queue.push_back((pos, level));
                }
                continue;
            }

            let Some((pos, level)) = queue.pop_front() else { return };
            let stops = shade_at(pos).stops;
            for side in Direction::ALL {
                let next = pos.step(side);
                if stops[side as usize] || self.0.get(next).is_none_or(|known| known + 1 >= level) {
                    continue;
                }
                let shade = shade_at(next);
                let left = level.saturating_sub(shade.filters.max(1));
                if !shade.stops[side.opposite() as usize] && self.0.raise(next, left) && left > 1 {
                    queue.push_back((next, left));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_goes_round_a_wall_and_the_brighter_lamp_wins() {
        let mut light = Light::dark("0,0,0:30,0,2".parse().unwrap());
        let shade = |pos: Pos| Shade { filters: if pos.x == 2 && pos.z < 2 { 15 } else { 0 }, stops: [false; 6] };
        light.shine([(Pos::new(5, 0, 0), 3), (Pos::new(0, 0, 0), 14), (Pos::new(20, 0, 0), 3)], shade);
        assert_eq!([0, 1, 2, 3, 5, 10, 19, 20].map(|x| light.at(Pos::new(x, 0, 0))), [14, 13, 0, 7, 5, 0, 2, 3]);
    }
}
