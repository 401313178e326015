//! Repeaters and comparators. Their `facing` is the side of their input.

use super::block::Kind;
use super::order::Tell;
use super::power::{FULL, Sources};
use super::world::World;
use crate::voxel::{BlockEntity, Compound, Direction, Fields, Pos};

const COMPARATOR_DELAY: u64 = 2;
const OUTPUT: &str = "OutputSignal";

impl World<'_> {
    fn input(&self, pos: Pos) -> u8 {
        let facing = self.at(pos).facing;
        self.power_from(pos, facing, Sources::All).max(self.dust_level(pos.step(facing)))
    }

    fn side_input(&self, pos: Pos) -> u8 {
        let own = self.at(pos);
        let from = |side: Direction| {
            let beside = self.at(pos.step(side));
            match beside.kind {
                _ if own.kind == Kind::Repeater && !beside.is_diode() => 0,
                Kind::RedstoneBlock => FULL,
                Kind::Dust => beside.level,
                _ => self.strong_power(pos.step(side), side, Sources::All),
            }
        };
        from(own.facing.turned(1)).max(from(own.facing.turned(3)))
    }

    pub(super) fn is_locked(&self, pos: Pos) -> bool {
        self.side_input(pos) > 0
    }

    /// Whether it feeds the back or the side of another diode, which makes it switch before others.
    fn feeds_a_diode(&self, pos: Pos) -> bool {
        let onwards = self.at(pos).facing.opposite();
        let next = self.at(pos.step(onwards));
        next.is_diode() && next.facing != onwards
    }

    pub(super) fn check_diode(&mut self, pos: Pos) {
        if self.drop_if_loose(pos) {
            return self.update_two_deep(pos);
        }
        match self.at(pos).kind {
            kind if self.physics.schedule.is_due(pos, kind) => {}
            Kind::Repeater => self.check_repeater(pos),
            _ => self.check_comparator(pos),
        }
    }

    fn check_repeater(&mut self, pos: Pos) {
        self.physics.misshapen.insert(pos);
        let own = *self.at(pos);
        if self.is_locked(pos) || own.is_on == (self.input(pos) > 0) {
            return;
        }

        let priority = if self.feeds_a_diode(pos) {
            -3
        } else if own.is_on {
            -2
        } else {
            -1
        };
        self.schedule(pos, Kind::Repeater, own.level.into(), priority);
    }

    pub(super) fn repeater_due(&mut self, pos: Pos) {
        self.physics.misshapen.insert(pos);
        let id = self.id(pos);
        let own = *self.block(id);
        let has_input = self.input(pos) > 0;
        if self.is_locked(pos) || (own.is_on && has_input) {
            return;
        }

        let switched = self.switched(id, !own.is_on);
        self.set(pos, switched, Tell::Observers);
        // A pulse that is over already is stretched to the repeater's delay.
        if !own.is_on && !has_input {
            self.schedule(pos, Kind::Repeater, own.level.into(), -1);
        }
    }

    /// The level that a comparator worked out last.
    pub(super) fn stored_output(&self, pos: Pos) -> u8 {
        let stored = self.blocks.block_entity(pos).and_then(|entity| entity.data.int(OUTPUT));
        stored.unwrap_or(0).clamp(0, FULL.into()) as u8
    }

    fn is_subtracting(&self, pos: Pos) -> bool {
        self.state(self.id(pos)).has("mode", "subtract")
    }

    /// The level that a comparator should have, and whether it should give it.
    fn comparison(&self, pos: Pos) -> (u8, bool) {
        let facing = self.at(pos).facing;
        let behind = pos.step(facing);
        let mut input = self.input(pos);
        if let Some(reading) = self.gauge(behind) {
            input = reading;
        } else if input < FULL && self.at(behind).conducts {
            input = self.gauge(behind.step(facing)).unwrap_or(input);
        }

        let side = self.side_input(pos);
        let level = if self.is_subtracting(pos) { input.saturating_sub(side) } else { input };
        (level, input > 0 && input >= side)
    }

    fn check_comparator(&mut self, pos: Pos) {
        if self.comparison(pos) != (self.stored_output(pos), self.at(pos).is_on) {
            let priority = if self.feeds_a_diode(pos) { -1 } else { 0 };
            self.schedule(pos, Kind::Comparator, COMPARATOR_DELAY, priority);
        }
    }

    pub(super) fn comparator_due(&mut self, pos: Pos) {
        let (level, is_on) = self.comparison(pos);
        if level != self.stored_output(pos) {
            let blank = || BlockEntity::new("minecraft:comparator", Compound::new());
            self.blocks.block_entities.entry(pos).or_insert_with(blank).data.put(OUTPUT, i32::from(level));
        } else if self.is_subtracting(pos) {
            return;
        }

        let id = self.id(pos);
        let switched = self.switched(id, is_on);
        self.set(pos, switched, Tell::Observers);
        self.update_output(pos, self.block(id).facing);
    }

    /// Updates the comparators that read the block at `pos`, directly or through a solid one.
    pub(super) fn tell_comparators(&mut self, pos: Pos) {
        for side in Direction::HORIZONTAL {
            let mut reader = pos.step(side);
            if self.at(reader).conducts {
                reader = reader.step(side);
            }
            if self.at(reader).kind == Kind::Comparator {
                self.update(reader);
            }
        }
    }
}
