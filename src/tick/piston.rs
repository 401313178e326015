//! Pistons. One that should move asks for a stroke; its blocks then travel as `moving_piston` and land two ticks later.

use arrayvec::ArrayVec;

use super::block::{Block, Kind, Push};
use super::load::Load;
use super::order::Tell;
use super::physics::{Cargo, Stroke, Variant};
use super::world::World;
use crate::voxel::{BlockId, Direction, Pos};

pub(super) const TRAVEL_TICKS: u64 = 2;

impl World<'_> {
    /// A piston takes power from any side but its face, and also as if it stood one block higher.
    fn is_driven(&self, pos: Pos, facing: Direction) -> bool {
        let above = pos.up(1);
        Direction::ALL.into_iter().any(|side| {
            (side != facing && self.is_powered_from(pos, side))
                || (side != Direction::Down && self.is_powered_from(above, side))
        })
    }

    pub(super) fn check_piston(&mut self, pos: Pos) {
        let Block { facing, is_on: is_extended, is_sticky, .. } = *self.at(pos);
        let is_outwards = self.is_driven(pos, facing);
        if is_outwards == is_extended || (is_outwards && Load::of(self, pos, facing, true).is_none()) {
            return;
        }
        self.ask_for(Stroke { pos, is_sticky, is_outwards });
    }

    pub(super) fn ask_for(&mut self, stroke: Stroke) {
        if self.physics.new_strokes.insert(stroke) {
            self.physics.strokes.push_back(stroke);
        }
    }

    /// Strokes run in rounds until none is left: those that one round causes make up the next.
    pub(super) fn run_strokes(&mut self) {
        while self.has_work_left() && !self.physics.strokes.is_empty() {
            if self.physics.round == 0 {
                self.physics.round = self.physics.strokes.len();
                self.physics.new_strokes.clear();
            }
            self.physics.round -= 1;
            if let Some(stroke) = self.physics.strokes.pop_front() {
                self.physics.work_left -= 4;
                self.run_stroke(stroke);
                self.catch_up();
            }
        }
    }

    fn run_stroke(&mut self, Stroke { pos, is_sticky, is_outwards }: Stroke) {
        let id = self.id(pos);
        let piston = *self.block(id);
        if piston.kind != Kind::Piston || piston.is_sticky != is_sticky {
            return;
        }

        match (is_outwards, self.is_driven(pos, piston.facing)) {
            (true, true) => {
                if self.shift(pos, piston, true) {
                    let extended = self.switched(id, true);
                    self.set(pos, extended, Tell::Neighbours);
                }
            }
            (false, false) => self.retract(pos, id),
            (false, true) => {
                let extended = self.switched(id, true);
                self.set(pos, extended, Tell::Observers);
            }
            (true, false) => {}
        }
    }

    fn retract(&mut self, pos: Pos, id: BlockId) {
        let piston = *self.block(id);
        let facing = piston.facing;
        let head = pos.step(facing);
        self.land(head);

        let base = self.switched(id, false);
        let moving = self.variant(Variant::Moving(facing, piston.is_sticky));
        self.set(pos, moving, Tell::Neighbours);
        self.send(pos, base, facing, false, true);
        if !piston.is_sticky {
            return self.remove(head);
        }

        // After a very short pulse, the block that was pushed is left where it was going.
        let beyond = head.step(facing);
        if self.cargo_at(beyond).is_some_and(|cargo| cargo.is_outwards && cargo.facing == facing) {
            return self.land(beyond);
        }
        let stuck = self.at(beyond);
        if stuck.kind != Kind::Air && stuck.push == Push::Moves {
            self.remove(head);
            self.shift(pos, piston, false);
        }
    }

    /// Sets a piston's load in motion, the farthest block first. Returns false if it cannot move.
    fn shift(&mut self, pos: Pos, piston: Block, is_outwards: bool) -> bool {
        let facing = piston.facing;
        let Some(Load { heading, moved, broken, .. }) = Load::of(self, pos, facing, is_outwards) else { return false };
        let blocks: ArrayVec<BlockId, 12> = moved.iter().map(|pos| self.id(*pos)).collect();

        for &pos in broken.iter().rev() {
            self.set(pos, self.air, Tell::Observers);
        }
        let moving = self.variant(Variant::Moving(facing, false));
        for (&from, &block) in moved.iter().zip(&blocks).rev() {
            self.set(from, self.air, Tell::Observers);
            self.set(from.step(heading), moving, Tell::Observers);
            self.send(from.step(heading), block, facing, is_outwards, false);
        }
        let front = pos.step(facing);
        if is_outwards {
            let moving = self.variant(Variant::Moving(facing, piston.is_sticky));
            let head = self.variant(Variant::Head(facing, piston.is_sticky));
            self.set(front, moving, Tell::Observers);
            self.send(front, head, facing, true, true);
        }

        for &pos in broken.iter().rev().chain(moved.iter().rev()) {
            self.update_around(pos);
        }
        if is_outwards {
            self.update_around(front);
        }
        true
    }

    fn send(&mut self, pos: Pos, block: BlockId, facing: Direction, is_outwards: bool, is_piston: bool) {
        let lands_at = self.physics.time + TRAVEL_TICKS;
        self.add_cargo(pos, Cargo { block, facing, is_outwards, is_piston, lands_at, serial: 0 });
        let heading = if is_outwards { facing } else { facing.opposite() };
        self.shove_fallers(pos, heading, self.block(block).kind == Kind::Slime);
    }

    pub(super) fn add_cargo(&mut self, pos: Pos, cargo: Cargo) {
        self.physics.serial += 1;
        self.physics.cargo.insert(pos, Cargo { serial: self.physics.serial, ..cargo });
        self.physics.landings.push_back((pos, self.physics.serial));
    }

    fn cargo_at(&self, pos: Pos) -> Option<&Cargo> {
        if self.at(pos).kind == Kind::Moving { self.physics.cargo.get(&pos) } else { None }
    }

    fn land(&mut self, pos: Pos) {
        let Some(cargo) = self.physics.cargo.remove(&pos) else { return };
        if self.at(pos).kind == Kind::Moving {
            self.set(pos, cargo.block, Tell::Neighbours);
            self.update(pos);
        }
    }

    pub(super) fn land_cargo(&mut self) {
        while self.has_work_left()
            && let Some(&(pos, serial)) = self.physics.landings.front()
        {
            let cargo = self.physics.cargo.get(&pos).filter(|cargo| cargo.serial == serial);
            if cargo.is_some_and(|cargo| cargo.lands_at > self.physics.time) {
                break;
            }
            let is_current = cargo.is_some();
            self.physics.landings.pop_front();
            if is_current {
                self.land(pos);
            }
        }
    }

    /// A head passes its updates on to its piston, and goes when that does.
    pub(super) fn check_head(&mut self, pos: Pos) {
        let base = pos.step(self.at(pos).facing.opposite());
        if self.at(base).kind == Kind::Piston {
            self.update(base);
        } else {
            self.remove(pos);
        }
    }

    pub(super) fn head_removed(&mut self, pos: Pos, head: Block) {
        let base = pos.step(head.facing.opposite());
        if self.at(base).kind == Kind::Piston && self.at(base).is_on {
            self.remove(base);
        }
    }
}
