//! Observers, which give a short pulse when the block that they face changes, and when they are placed or moved.

use super::block::{Block, Kind};
use super::order::Tell;
use super::world::World;
use crate::voxel::Pos;

const DELAY: u64 = 2;

impl World<'_> {
    pub(super) fn start_pulse(&mut self, pos: Pos) {
        if !self.at(pos).is_on {
            self.schedule(pos, Kind::Observer, DELAY, 0);
        }
    }

    pub(super) fn observer_due(&mut self, pos: Pos) {
        let id = self.id(pos);
        let own = *self.block(id);
        let switched = self.switched(id, !own.is_on);
        self.set(pos, switched, Tell::Observers);
        if !own.is_on {
            self.schedule(pos, Kind::Observer, DELAY, 0);
        }
        self.update_output(pos, own.facing);
    }

    pub(super) fn observer_added(&mut self, pos: Pos) {
        if self.at(pos).is_on {
            self.observer_due(pos);
        } else {
            self.start_pulse(pos);
        }
    }

    pub(super) fn observer_removed(&mut self, pos: Pos, observer: Block) {
        if observer.is_on && self.physics.schedule.is_waiting(pos, Kind::Observer) {
            self.update_output(pos, observer.facing);
        }
    }
}
