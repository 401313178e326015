//! Which blocks a piston would move and break, in the order in which the game moves them.

use arrayvec::ArrayVec;

use super::block::{Kind, Push};
use super::order::SIDES;
use super::world::World;
use crate::voxel::{Direction, Pos};

const MOST_BLOCKS: usize = 12;

pub(super) struct Load {
    piston: Pos,
    pub(super) heading: Direction,
    pub(super) moved: ArrayVec<Pos, MOST_BLOCKS>,
    pub(super) broken: Vec<Pos>,
}

/// The load is too heavy, or something is in its way.
struct Jammed;

impl Load {
    /// `None` if the piston cannot move.
    pub(super) fn of(world: &World, piston: Pos, facing: Direction, is_outwards: bool) -> Option<Self> {
        let (first, heading) =
            if is_outwards { (piston.step(facing), facing) } else { (piston + facing.offset() * 2, facing.opposite()) };
        let mut load = Self { piston, heading, moved: ArrayVec::new(), broken: Vec::new() };
        if world.at(first).push == Push::Breaks {
            load.broken.push(first);
            return Some(load);
        }
        if !world.has_room(first) || !load.can_move(world, first, true) {
            return None;
        }

        load.add_row(world, first, true).ok()?;
        let mut index = 0;
        while index < load.moved.len() {
            load.add_stuck(world, load.moved[index]).ok()?;
            index += 1;
        }
        Some(load)
    }

    /// `is_pushed` says that the block is pushed from behind, and not dragged along.
    fn can_move(&self, world: &World, pos: Pos, is_pushed: bool) -> bool {
        let block = world.at(pos);
        let is_free = block.push == Push::Moves || (block.push == Push::Slides && is_pushed);
        is_free && (block.kind == Kind::Air || world.has_room(pos.step(self.heading)))
    }

    /// Whether slime takes this block along.
    fn is_carried(&self, world: &World, pos: Pos, is_pushed: bool) -> bool {
        world.at(pos).kind != Kind::Air && pos != self.piston && self.can_move(world, pos, is_pushed)
    }

    /// Adds a block, what sticks behind it, and what it pushes.
    fn add_row(&mut self, world: &World, start: Pos, is_pushed: bool) -> Result<(), Jammed> {
        if !self.is_carried(world, start, is_pushed) || self.moved.contains(&start) {
            return Ok(());
        }

        let back = self.heading.opposite();
        let mut tail = start;
        let mut length = 1;
        while length <= MOST_BLOCKS
            && world.at(tail).kind == Kind::Slime
            && self.is_carried(world, tail.step(back), false)
        {
            tail = tail.step(back);
            length += 1;
        }

        let row_start = self.moved.len();
        let mut pos = tail;
        for _ in 0..length {
            self.moved.try_push(pos).map_err(|_| Jammed)?;
            pos = pos.step(self.heading);
        }

        loop {
            if let Some(met) = self.moved.iter().position(|moved| *moved == pos) {
                return self.join_rows(world, met, row_start);
            }
            let block = world.at(pos);
            if block.kind == Kind::Air {
                return Ok(());
            } else if block.push == Push::Breaks {
                self.broken.push(pos);
                return Ok(());
            } else if pos == self.piston || !self.can_move(world, pos, true) {
                return Err(Jammed);
            }
            self.moved.try_push(pos).map_err(|_| Jammed)?;
            pos = pos.step(self.heading);
        }
    }

    /// The last row has run into an earlier one, so it must be listed before the block that it met.
    fn join_rows(&mut self, world: &World, met: usize, row_start: usize) -> Result<(), Jammed> {
        let length = self.moved.len() - row_start;
        self.moved[met..].rotate_right(length);
        for index in 0..=met + length {
            self.add_stuck(world, self.moved[index])?;
        }
        Ok(())
    }

    /// Adds what sticks to the sides of slime.
    fn add_stuck(&mut self, world: &World, pos: Pos) -> Result<(), Jammed> {
        if world.at(pos).kind != Kind::Slime {
            return Ok(());
        }
        for side in SIDES {
            if side != self.heading && side != self.heading.opposite() {
                self.add_row(world, pos.step(side), false)?;
            }
        }
        Ok(())
    }
}
