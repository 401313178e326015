//! Redstone dust.

use super::block::Kind;
use super::order::{SIDES, Tell};
use super::physics::Variant;
use super::power::Sources;
use super::world::{World, word};
use crate::voxel::{Direction, Pos};

/// How dust is joined to one side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    None,
    Level,
    Climbing,
}

/// The game keeps the cells that dust must update in a Java hash set of 16 buckets, so their order depends on where
/// the dust lies.
fn bucket(pos: &Pos) -> u32 {
    let hash = pos.z.wrapping_mul(31).wrapping_add(pos.y).wrapping_mul(31).wrapping_add(pos.x) as u32;
    (hash ^ hash >> 16) & 15
}

impl World<'_> {
    pub(super) fn dust_level(&self, pos: Pos) -> u8 {
        let block = self.at(pos);
        if block.kind == Kind::Dust { block.level } else { 0 }
    }

    fn link(&self, pos: Pos, side: Direction) -> Link {
        let beside = pos.step(side);
        let block = self.at(beside);
        let is_dust = |pos: Pos| self.at(pos).kind == Kind::Dust;
        if block.conducts && !self.at(pos.up(1)).conducts && is_dust(beside.up(1)) {
            return Link::Climbing;
        }

        let is_joined = match block.kind {
            Kind::Repeater => block.facing == side || block.facing == side.opposite(),
            Kind::Observer => block.facing == side,
            _ => block.is_source(),
        };
        if is_joined || (!block.conducts && is_dust(beside.up(-1))) { Link::Level } else { Link::None }
    }

    /// Whether dust powers the block that has it on this `side`: the one below, one in line, or any around a dot.
    pub(super) fn dust_points(&self, pos: Pos, side: Direction) -> bool {
        if matches!(side, Direction::Up | Direction::Down) {
            return side == Direction::Up;
        }
        let is_linked = |side| self.link(pos, side) != Link::None;
        if is_linked(side.turned(1)) || is_linked(side.turned(3)) {
            return false;
        }
        is_linked(side) || !is_linked(side.opposite())
    }

    pub(super) fn check_dust(&mut self, pos: Pos) {
        self.physics.misshapen.insert(pos);
        if !self.drop_if_loose(pos) {
            self.recharge(pos);
        }
    }

    /// The most that any dust which leads to `pos` has.
    fn dust_around(&self, pos: Pos) -> u8 {
        let is_covered = self.at(pos.up(1)).conducts;
        let mut most = 0;
        for side in Direction::HORIZONTAL {
            let beside = pos.step(side);
            most = most.max(self.dust_level(beside));
            if !self.at(beside).conducts {
                most = most.max(self.dust_level(beside.up(-1)));
            } else if !is_covered {
                most = most.max(self.dust_level(beside.up(1)));
            }
        }
        most
    }

    /// Dust that has lost its source fades by one level at a time, and updates itself after each.
    fn recharge(&mut self, pos: Pos) {
        self.physics.work_left -= 2;
        let id = self.id(pos);
        let old = self.block(id).level;
        let given = SIDES.map(|side| self.power_from(pos, side, Sources::NoDust));
        let new = old.max(self.dust_around(pos)).saturating_sub(1).max(given.into_iter().max().unwrap_or(0));
        if new == old {
            return;
        }

        let recharged = self.variant(Variant::Levelled(id, new));
        self.set(pos, recharged, Tell::Observers);
        self.update_near_dust(pos);
    }

    fn update_near_dust(&mut self, pos: Pos) {
        let mut cells = [pos; 7];
        for (cell, side) in cells[1..].iter_mut().zip(SIDES) {
            *cell = pos.step(side);
        }
        cells.sort_by_key(bucket);
        for cell in cells {
            self.update_around(cell);
        }
    }

    pub(super) fn dust_added(&mut self, pos: Pos) {
        self.physics.misshapen.insert(pos);
        self.recharge(pos);
        self.update_around(pos.up(1));
        self.update_around(pos.up(-1));
        self.update_linked_dust(pos);
    }

    pub(super) fn dust_removed(&mut self, pos: Pos) {
        self.update_two_deep(pos);
        self.update_linked_dust(pos);
    }

    /// The dust around may now point elsewhere, so all that it could power is updated.
    fn update_linked_dust(&mut self, pos: Pos) {
        for side in Direction::HORIZONTAL {
            self.update_around_dust(pos.step(side));
        }
        for side in Direction::HORIZONTAL {
            let beside = pos.step(side);
            let step = if self.at(beside).conducts { 1 } else { -1 };
            self.update_around_dust(beside.up(step));
        }
    }

    fn update_around_dust(&mut self, pos: Pos) {
        if self.at(pos).kind == Kind::Dust {
            self.update_around(pos);
            self.update_two_deep(pos);
        }
    }

    /// 1.12 works out the shape of dust and a repeater's lock as it draws them. Later releases store them.
    pub(super) fn reshape(&mut self) {
        if self.physics.misshapen.is_empty() {
            return;
        }
        let mut cells = Vec::from_iter(self.physics.misshapen.drain());
        cells.sort_unstable();
        for pos in cells {
            let id = self.id(pos);
            let wanted = match self.block(id).kind {
                Kind::Dust => self.dust_shape(pos).to_vec(),
                Kind::Repeater => vec![("locked", word(self.is_locked(pos)))],
                _ => continue,
            };

            let mut state = self.state(id).clone();
            for (key, value) in wanted {
                if !state.has(key, value) {
                    state = state.with(key, value);
                }
            }
            if state != *self.state(id) {
                let shaped = self.intern(&state);
                self.write(pos, shaped);
            }
        }
    }

    fn dust_shape(&self, pos: Pos) -> [(&'static str, &'static str); 4] {
        let links = Direction::HORIZONTAL.map(|side| self.link(pos, side));
        Direction::HORIZONTAL.map(|side| {
            let is_free = |quarters| links[side.turned(quarters) as usize] == Link::None;
            let shape = match links[side as usize] {
                Link::Climbing => "up",
                Link::Level => "side",
                // With nothing across it, it runs straight on.
                Link::None if is_free(1) && is_free(3) => "side",
                Link::None => "none",
            };
            (side.name(), shape)
        })
    }
}
