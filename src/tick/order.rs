//! The order of things: the phases of a tick, who hears of a change, and which mechanism answers.
//!
//! Machines depend on all of it. An update is answered at once, so its consequences are over before the next
//! neighbour hears of the change.

use super::block::{Block, Kind};
use super::physics::Limit;
use super::world::{WORK, World};
use crate::voxel::Direction::{self, Down, East, North, South, Up, West};
use crate::voxel::{BlockId, Pos};

/// The order in which neighbours hear of a change.
const NEIGHBOURS: [Direction; 6] = [West, East, Down, Up, North, South];
/// The order in which the game goes round a block for any other purpose.
pub(super) const SIDES: [Direction; 6] = [Down, Up, North, South, West, East];

/// Updates inside one another. A deeper one waits until they are over, where the game would overflow its stack.
const DEEPEST: u32 = 400;
const MOST_PUT_OFF: usize = 1 << 20;

/// Who hears that a cell has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tell {
    /// Its six neighbours, and then observers.
    Neighbours,
    Observers,
}

impl World<'_> {
    /// Runs one tick.
    pub(crate) fn tick(&mut self) {
        self.physics.time += 1;
        self.physics.work_left = WORK;

        self.catch_up();
        self.forget_old_flickers();
        self.run_scheduled();
        self.run_strokes();
        self.move_fallers();
        self.land_cargo();
        self.finish();
    }

    /// Ends a tick or a call.
    pub(crate) fn finish(&mut self) {
        self.catch_up();
        self.reshape();
        if self.physics.work_left <= 0 {
            self.physics.limits_met.insert(Limit::Work);
        }
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.physics.work_left > 0
    }

    fn run_scheduled(&mut self) {
        self.physics.schedule.begin(self.physics.time);
        while self.has_work_left()
            && let Some(entry) = self.physics.schedule.next_due()
        {
            self.physics.work_left -= 4;
            let pos = entry.pos;
            if self.at(pos).kind != entry.kind {
                continue;
            }
            match entry.kind {
                Kind::Torch => self.torch_due(pos),
                Kind::Repeater => self.repeater_due(pos),
                Kind::Comparator => self.comparator_due(pos),
                Kind::Observer => self.observer_due(pos),
                Kind::Lamp => self.lamp_due(pos),
                Kind::Button => self.button_due(pos),
                Kind::Water | Kind::Lava => self.fluid_due(pos),
                Kind::Falling => self.falling_due(pos),
                Kind::Tnt => self.tnt_due(pos),
                _ => {}
            }
            self.catch_up();
        }
    }

    /// Changes a cell, with all that follows. Returns whether it changed.
    pub(super) fn set(&mut self, pos: Pos, id: BlockId, tell: Tell) -> bool {
        let old = self.id(pos);
        if old == id || self.is_wall(pos) || !self.write(pos, id) {
            return false;
        }
        if self.block(old).has_tags && self.state(old).name() != self.state(id).name() {
            self.blocks.block_entities.remove(&pos);
        }
        self.changed(pos, old, id, tell);
        true
    }

    pub(super) fn remove(&mut self, pos: Pos) {
        self.set(pos, self.air, Tell::Neighbours);
    }

    /// What follows once a cell has been written.
    pub(super) fn changed(&mut self, pos: Pos, old: BlockId, new: BlockId, tell: Tell) {
        self.physics.work_left -= 1;
        if !self.is_same_block(old, new) {
            self.removed(pos, *self.block(old));
            // Its going may have put yet another block here.
            if self.at(pos).kind != self.block(new).kind {
                return;
            }
            self.added(pos, new);
        }

        if tell == Tell::Neighbours {
            self.update_around(pos);
        }
        self.tell_observers(pos);
        if tell == Tell::Neighbours && self.block(new).is_gauged {
            self.tell_comparators(pos);
        }
    }

    /// To 1.12, a torch, a repeater or a lamp that is on is another block than one that is off.
    fn is_same_block(&self, old: BlockId, new: BlockId) -> bool {
        let (before, after) = (self.block(old), self.block(new));
        match after.kind {
            _ if before.kind != after.kind => false,
            Kind::Torch | Kind::Repeater | Kind::Lamp => before.is_on == after.is_on,
            _ => self.state(old).name() == self.state(new).name(),
        }
    }

    fn removed(&mut self, pos: Pos, block: Block) {
        match block.kind {
            Kind::Head => self.head_removed(pos, block),
            Kind::Moving => _ = self.physics.cargo.remove(&pos),
            Kind::Dust => self.dust_removed(pos),
            Kind::Torch if block.is_on => self.update_two_deep(pos),
            Kind::Repeater | Kind::Comparator => self.update_output(pos, block.facing),
            Kind::Observer => self.observer_removed(pos, block),
            Kind::Lever | Kind::Button if block.is_on => self.update_around_switch(pos, block),
            Kind::Water | Kind::Lava => _ = self.physics.flowing.remove(&pos),
            _ if block.is_gauged => self.tell_comparators(pos),
            _ => {}
        }
    }

    fn added(&mut self, pos: Pos, id: BlockId) {
        let block = *self.block(id);
        match block.kind {
            Kind::Piston => self.check_piston(pos),
            Kind::Dust => self.dust_added(pos),
            Kind::Torch if block.is_on => self.update_two_deep(pos),
            Kind::Repeater | Kind::Comparator => self.update_output(pos, block.facing),
            Kind::Observer => self.observer_added(pos),
            Kind::Lamp => self.lamp_added(pos),
            Kind::Lava => _ = self.harden(pos),
            Kind::Falling => self.check_falling(pos),
            Kind::Tnt => self.check_tnt(pos),
            Kind::Attached if self.state(id).name().ends_with("torch") => _ = self.drop_if_loose(pos),
            _ => {}
        }
    }

    /// Tells the block at `pos` that something beside it has changed.
    #[inline]
    pub(super) fn update(&mut self, pos: Pos) {
        if !self.at(pos).is_inert() {
            self.answer(pos);
        }
    }

    fn answer(&mut self, pos: Pos) {
        if self.physics.depth >= DEEPEST || !self.has_work_left() {
            return self.put_off(pos);
        }

        self.physics.work_left -= 1;
        self.physics.depth += 1;
        match self.at(pos).kind {
            Kind::Piston => self.check_piston(pos),
            Kind::Head => self.check_head(pos),
            Kind::Dust => self.check_dust(pos),
            Kind::Torch => self.check_torch(pos),
            Kind::Repeater | Kind::Comparator => self.check_diode(pos),
            Kind::Lamp => self.check_lamp(pos),
            Kind::Door => self.check_door(pos),
            Kind::Gate => self.check_gate(pos),
            Kind::Bed => self.check_bed(pos),
            Kind::Water | Kind::Lava => self.check_fluid(pos),
            Kind::Falling => self.check_falling(pos),
            Kind::Tnt => self.check_tnt(pos),
            Kind::Attached | Kind::Sensor | Kind::Lever | Kind::Button => _ = self.drop_if_loose(pos),
            _ => {}
        }
        self.physics.depth -= 1;
    }

    pub(super) fn put_off(&mut self, pos: Pos) {
        if self.physics.put_off.len() >= MOST_PUT_OFF {
            self.physics.limits_met.insert(Limit::Updates);
        } else if self.physics.is_put_off.insert(pos) {
            self.physics.put_off.push_back(pos);
        }
    }

    /// Runs the updates that were put off, as far as the limit of work allows.
    pub(super) fn catch_up(&mut self) {
        while self.has_work_left()
            && let Some(pos) = self.physics.put_off.pop_front()
        {
            self.physics.is_put_off.remove(&pos);
            self.update(pos);
        }
    }

    pub(super) fn update_around(&mut self, pos: Pos) {
        for side in NEIGHBOURS {
            self.update(pos.step(side));
        }
    }

    /// Updates the neighbours of each neighbour, as a source does that may power them.
    pub(super) fn update_two_deep(&mut self, pos: Pos) {
        for side in SIDES {
            self.update_around(pos.step(side));
        }
    }

    /// Updates the block that a diode or an observer powers, and that block's other neighbours. `facing` is the input.
    pub(super) fn update_output(&mut self, pos: Pos, facing: Direction) {
        let output = pos.step(facing.opposite());
        self.update(output);
        for side in NEIGHBOURS {
            if side != facing {
                self.update(output.step(side));
            }
        }
    }

    pub(super) fn tell_observers(&mut self, pos: Pos) {
        if !self.physics.has_observers {
            return;
        }
        for side in NEIGHBOURS {
            let watcher = self.at(pos.step(side));
            if watcher.kind == Kind::Observer && watcher.facing == side.opposite() {
                self.start_pulse(pos.step(side));
            }
        }
    }
}
