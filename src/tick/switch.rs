//! Levers, buttons and lamps.

use super::block::{Block, Kind};
use super::order::Tell;
use super::world::World;
use crate::voxel::{Direction, Pos};

/// A lamp lights at once, and goes out after this many ticks.
const AFTERGLOW: u64 = 4;

impl World<'_> {
    /// Pulls a lever, or presses or releases a button.
    pub(super) fn flip(&mut self, pos: Pos) {
        let id = self.id(pos);
        let own = *self.block(id);
        let switched = self.switched(id, !own.is_on);
        self.set(pos, switched, Tell::Neighbours);
        self.update_around_switch(pos, own);
        if own.kind == Kind::Button && !own.is_on {
            self.schedule(pos, Kind::Button, own.level.into(), 0);
        }
    }

    pub(super) fn update_around_switch(&mut self, pos: Pos, switch: Block) {
        self.update_around(pos);
        self.update_around(pos.step(switch.support.unwrap_or(Direction::Down)));
    }

    pub(super) fn button_due(&mut self, pos: Pos) {
        if self.at(pos).is_on {
            self.flip(pos);
        }
    }

    pub(super) fn lamp_added(&mut self, pos: Pos) {
        let id = self.id(pos);
        let is_powered = self.is_powered(pos);
        if is_powered != self.block(id).is_on {
            let switched = self.switched(id, is_powered);
            self.set(pos, switched, Tell::Observers);
        }
    }

    pub(super) fn check_lamp(&mut self, pos: Pos) {
        if !self.at(pos).is_on {
            self.lamp_added(pos);
        } else if !self.is_powered(pos) {
            self.schedule(pos, Kind::Lamp, AFTERGLOW, 0);
        }
    }

    pub(super) fn lamp_due(&mut self, pos: Pos) {
        if self.at(pos).is_on {
            self.lamp_added(pos);
        }
    }
}
