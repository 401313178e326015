//! How much power a block gets. `side` always leads from the block that asks to the block that gives.

use super::block::{Block, Kind};
use super::world::World;
use crate::voxel::{Direction, Pos};

pub(super) const FULL: u8 = 15;

/// Dust takes its power from other dust by a rule of its own, and so never through a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sources {
    All,
    NoDust,
}

impl World<'_> {
    /// What a source gives to a mechanism beside it.
    #[inline]
    fn weak_power(&self, pos: Pos, block: &Block, side: Direction, sources: Sources) -> u8 {
        match block.kind {
            Kind::RedstoneBlock => FULL,
            Kind::Sensor => block.level,
            Kind::Dust if sources == Sources::All && block.level > 0 && self.dust_points(pos, side) => block.level,
            Kind::Comparator if block.is_on && block.facing == side => self.stored_output(pos),
            Kind::Repeater | Kind::Observer if block.is_on && block.facing == side => FULL,
            Kind::Torch if block.is_on && block.support != Some(side.opposite()) => FULL,
            Kind::Lever | Kind::Button if block.is_on => FULL,
            _ => 0,
        }
    }

    /// What a source gives to a solid block, which passes it on.
    #[inline]
    pub(super) fn strong_power(&self, pos: Pos, side: Direction, sources: Sources) -> u8 {
        let block = self.at(pos);
        let is_aimed = match block.kind {
            Kind::Dust | Kind::Repeater | Kind::Comparator | Kind::Observer => true,
            Kind::Torch => side == Direction::Down,
            Kind::Lever | Kind::Button | Kind::Sensor => block.support == Some(side.opposite()),
            _ => false,
        };
        if is_aimed { self.weak_power(pos, block, side, sources) } else { 0 }
    }

    /// What the block at `asker` gets from one side.
    #[inline]
    pub(super) fn power_from(&self, asker: Pos, side: Direction, sources: Sources) -> u8 {
        let pos = asker.step(side);
        let block = self.at(pos);
        if !block.conducts {
            return self.weak_power(pos, block, side, sources);
        }

        let mut power = 0;
        if self.physics.has_strong_sources {
            for side in Direction::ALL {
                power = power.max(self.strong_power(pos.step(side), side, sources));
            }
        }
        power
    }

    pub(super) fn is_powered_from(&self, pos: Pos, side: Direction) -> bool {
        self.power_from(pos, side, Sources::All) > 0
    }

    pub(super) fn is_powered(&self, pos: Pos) -> bool {
        Direction::ALL.into_iter().any(|side| self.is_powered_from(pos, side))
    }
}
