//! Redstone torches, which go out while their block is powered.

use super::block::Kind;
use super::order::Tell;
use super::world::World;
use crate::voxel::{Direction, Pos};

const DELAY: u64 = 2;
/// A torch that goes out this often in [`MEMORY`] ticks has burnt out, and tries again after [`REST`].
const MOST_FLICKERS: u8 = 8;
const MEMORY: u64 = 60;
const REST: u64 = 160;

impl World<'_> {
    fn is_smothered(&self, pos: Pos) -> bool {
        self.is_powered_from(pos, self.at(pos).support.unwrap_or(Direction::Down))
    }

    fn is_burnt_out(&self, pos: Pos) -> bool {
        self.physics.flicker_counts.get(&pos).is_some_and(|count| *count >= MOST_FLICKERS)
    }

    pub(super) fn check_torch(&mut self, pos: Pos) {
        if !self.drop_if_loose(pos) && self.at(pos).is_on == self.is_smothered(pos) {
            self.schedule(pos, Kind::Torch, DELAY, 0);
        }
    }

    pub(super) fn torch_due(&mut self, pos: Pos) {
        let id = self.id(pos);
        let is_lit = self.block(id).is_on;
        if is_lit != self.is_smothered(pos) || (!is_lit && self.is_burnt_out(pos)) {
            return;
        }

        let switched = self.switched(id, !is_lit);
        self.set(pos, switched, Tell::Neighbours);
        if is_lit {
            self.physics.flickers.push_back((self.physics.time, pos));
            *self.physics.flicker_counts.entry(pos).or_default() += 1;
            if self.is_burnt_out(pos) {
                self.schedule(pos, Kind::Torch, REST, 0);
            }
        }
    }

    pub(super) fn forget_old_flickers(&mut self) {
        let physics = &mut *self.physics;
        while let Some(&(time, pos)) = physics.flickers.front()
            && physics.time - time > MEMORY
        {
            physics.flickers.pop_front();
            match physics.flicker_counts.get_mut(&pos) {
                Some(count) if *count > 1 => *count -= 1,
                _ => _ = physics.flicker_counts.remove(&pos),
            }
        }
    }
}
