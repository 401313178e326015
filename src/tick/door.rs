//! Doors, gates and trapdoors, which power opens, and the two halves of doors and beds.

use super::order::Tell;
use super::physics::Variant;
use super::world::World;
use crate::voxel::Pos;

impl World<'_> {
    /// 1.12 asks only whether the other half is the same block, not whether it is the right half.
    pub(super) fn is_twin(&self, pos: Pos, other: Pos) -> bool {
        self.state(self.id(pos)).name() == self.state(self.id(other)).name()
    }

    pub(super) fn is_upper_half(&self, pos: Pos) -> bool {
        self.state(self.id(pos)).has("half", "upper")
    }

    pub(super) fn check_door(&mut self, pos: Pos) {
        if self.is_upper_half(pos) {
            if self.is_twin(pos, pos.up(-1)) {
                self.update(pos.up(-1));
            } else {
                self.remove(pos);
            }
            return;
        }

        let upper = pos.up(1);
        if !self.is_twin(pos, upper) {
            return self.remove(pos);
        }
        if self.drop_if_loose(pos) {
            return;
        }

        let is_powered = self.is_powered(pos) || self.is_powered(upper);
        if is_powered != self.at(upper).is_on {
            self.swing_by_power(upper, is_powered);
            self.swing_by_power(pos, is_powered);
        }
    }

    pub(super) fn check_gate(&mut self, pos: Pos) {
        let is_powered = self.is_powered(pos);
        if is_powered != self.at(pos).is_on {
            self.swing_by_power(pos, is_powered);
        }
    }

    fn swing_by_power(&mut self, pos: Pos, is_powered: bool) {
        let switched = self.switched(self.id(pos), is_powered);
        let swung = self.variant(Variant::Opened(switched, is_powered));
        self.set(pos, swung, Tell::Observers);
    }

    pub(super) fn check_bed(&mut self, pos: Pos) {
        let facing = self.at(pos).facing;
        let is_head = self.state(self.id(pos)).has("part", "head");
        if !self.is_twin(pos, pos.step(if is_head { facing.opposite() } else { facing })) {
            self.remove(pos);
        }
    }
}
