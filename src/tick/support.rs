//! What loses its support drops. It leaves no item behind.

use super::block::Kind;
use super::world::World;
use crate::game::holds;
use crate::voxel::{Direction, Pos};

impl World<'_> {
    /// Returns whether it dropped.
    pub(super) fn drop_if_loose(&mut self, pos: Pos) -> bool {
        if self.is_held(pos) {
            return false;
        }
        self.remove(pos);
        true
    }

    fn is_held(&mut self, pos: Pos) -> bool {
        let id = self.id(pos);
        let Some(side) = self.block(id).support else { return true };
        if self.is_wall(pos.step(side)) {
            return true;
        }

        let base = self.id(pos.step(side));
        match self.block(id).kind {
            Kind::Dust => return self.block(base).has_firm_top || self.state(base).short_name() == "glowstone",
            Kind::Repeater | Kind::Comparator => return self.block(base).has_firm_top,
            Kind::Attached if self.is_crowded_or_halved(pos) => return false,
            _ => {}
        }

        let palette = self.blocks.palette();
        *self.physics.holds.entry((base, id)).or_insert_with(|| holds(&palette[base.index()], &palette[id.index()]))
    }

    /// A cactus needs room around it, and a tall plant its top.
    fn is_crowded_or_halved(&self, pos: Pos) -> bool {
        let state = self.state(self.id(pos));
        if state.short_name() == "cactus" {
            let mut beside = Direction::HORIZONTAL.into_iter().map(|side| pos.step(side));
            return beside.any(|pos| self.at(pos).stops_fluid && !self.is_wall(pos));
        }
        state.has("half", "lower") && !self.is_twin(pos, pos.up(1)) && !self.is_wall(pos.up(1))
    }
}
