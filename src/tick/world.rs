//! Blocks and their physics together: reading cells, and writing them with no consequences.

use std::cell::Cell;

use super::block::{Block, Kind};
use super::physics::{Limit, Physics, Variant};
use crate::game::Blocks;
use crate::voxel::{BlockId, BlockState, Bounds, Pos, Volume};

/// The most that one tick or one call may do, in block updates and steps of a blast.
pub(super) const WORK: i64 = 500_000;

const LEVELS: [&str; 16] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15"];

pub(crate) struct World<'a> {
    pub(super) blocks: &'a mut Volume,
    pub(super) physics: &'a mut Physics,
    pub(super) air: BlockId,
    /// Cells that were read lately, by [`slot`]. A machine looks at the same few again and again.
    recent: [Cell<(Pos, BlockId)>; 512],
}

/// No two cells of an 8³ cube share one.
#[inline]
fn slot(pos: Pos) -> usize {
    ((pos.y & 7) << 6 | (pos.z & 7) << 3 | pos.x & 7) as usize
}

pub(super) fn word(flag: bool) -> &'static str {
    if flag { "true" } else { "false" }
}

impl<'a> World<'a> {
    /// The blocks must be those that `physics` has always had: it remembers their ids.
    pub(crate) fn new(blocks: &'a mut Volume, physics: &'a mut Physics) -> Self {
        physics.work_left = WORK;
        let recent = [const { Cell::new((Pos::new(0, i32::MIN, 0), BlockId::UNSET)) }; 512];
        let mut world = Self { blocks, physics, air: BlockId::UNSET, recent };
        world.air = world.intern(&BlockState::air());
        world
    }

    pub(crate) fn intern(&mut self, state: &BlockState) -> BlockId {
        let id = self.blocks.intern(state);
        let known = self.physics.known.len();
        Block::learn(&mut self.physics.known, self.blocks.palette());
        for block in &self.physics.known[known..] {
            self.physics.has_observers |= block.kind == Kind::Observer;
            self.physics.has_strong_sources |= block.is_source() && block.kind != Kind::RedstoneBlock;
        }
        id
    }

    #[inline]
    pub(super) fn id(&self, pos: Pos) -> BlockId {
        let recent = &self.recent[slot(pos)];
        if recent.get().0 != pos {
            recent.set((pos, self.look_up(pos)));
        }
        recent.get().1
    }

    #[inline(never)]
    fn look_up(&self, pos: Pos) -> BlockId {
        let id = self.blocks.id_at(pos);
        if id != BlockId::UNSET {
            return id;
        }

        let around = &self.physics.around;
        if let Some(wall) = around.walls {
            return wall;
        }
        let height = pos.y.wrapping_sub(*around.heights.start()) as usize;
        around.ground.get(height).copied().unwrap_or(self.air)
    }

    #[inline]
    pub(super) fn block(&self, id: BlockId) -> &Block {
        &self.physics.known[id.index()]
    }

    #[inline]
    pub(super) fn at(&self, pos: Pos) -> &Block {
        self.block(self.id(pos))
    }

    pub(super) fn state(&self, id: BlockId) -> &BlockState {
        &self.blocks.palette()[id.index()]
    }

    pub(super) fn is_wall(&self, pos: Pos) -> bool {
        self.physics.around.walls.is_some() && self.blocks.id_at(pos) == BlockId::UNSET
    }

    /// Whether a block can be there at all.
    #[inline]
    pub(super) fn is_inside(&self, pos: Pos) -> bool {
        self.physics.around.heights.contains(&pos.y)
            && pos.x.unsigned_abs().max(pos.z.unsigned_abs()) <= Pos::LIMIT as u32
    }

    /// Whether a block can be written there.
    #[inline]
    pub(super) fn has_room(&self, pos: Pos) -> bool {
        self.is_inside(pos)
            && (self.blocks.section_count() < self.physics.around.most_sections
                || self.blocks.section(pos.section()).is_some())
    }

    /// Changes a cell, and tells no block of it. Returns false if there is no room.
    pub(super) fn write(&mut self, pos: Pos, id: BlockId) -> bool {
        if !self.has_room(pos) {
            if self.is_inside(pos) {
                self.physics.limits_met.insert(Limit::Sections);
            }
            return false;
        }

        self.blocks.set_id(pos, id);
        self.recent[slot(pos)].set((pos, id));
        self.touch(pos, id != self.air);
        true
    }

    /// Notes that a cell looks different.
    #[inline]
    pub(super) fn touch(&mut self, pos: Pos, is_filled: bool) {
        let Some(touched) = &mut self.physics.touched else { return };
        touched.insert(pos.section());
        if is_filled {
            let own = Bounds::new(pos, pos);
            self.physics.reached = Some(self.physics.reached.map_or(own, |reached| reached.union(own)));
        }
    }

    /// Asks for an update of the block at `pos` after `delay` ticks.
    pub(super) fn schedule(&mut self, pos: Pos, kind: Kind, delay: u64, priority: i8) {
        if !self.physics.schedule.add(pos, kind, self.physics.time + delay, priority) {
            self.physics.limits_met.insert(Limit::Updates);
        }
    }

    /// The same block powered, lit or extended, or not.
    pub(super) fn switched(&mut self, id: BlockId, is_on: bool) -> BlockId {
        self.variant(Variant::Switched(id, is_on))
    }

    /// A block's default state.
    pub(super) fn named(&mut self, name: &'static str) -> BlockId {
        self.variant(Variant::Named(name))
    }

    pub(super) fn variant(&mut self, variant: Variant) -> BlockId {
        if let Some(&id) = self.physics.variants.get(&variant) {
            return id;
        }

        let piston_type = |is_sticky| ("type", if is_sticky { "sticky" } else { "normal" });
        let state = match variant {
            Variant::Switched(id, is_on) => {
                let key = match self.block(id).kind {
                    Kind::Piston => "extended",
                    Kind::Torch | Kind::Lamp => "lit",
                    _ => "powered",
                };
                self.state(id).with(key, word(is_on))
            }
            Variant::Opened(id, is_open) => self.state(id).with("open", word(is_open)),
            Variant::Levelled(id, level) => {
                let key = if self.block(id).kind == Kind::Dust { "power" } else { "level" };
                self.state(id).with(key, LEVELS[usize::from(level)])
            }
            Variant::Head(facing, is_sticky) => {
                let properties = [("facing", facing.name()), ("short", "false"), piston_type(is_sticky)];
                BlockState::from_parts("piston_head", properties)
            }
            Variant::Moving(facing, is_sticky) => {
                BlockState::from_parts("moving_piston", [("facing", facing.name()), piston_type(is_sticky)])
            }
            Variant::Named(name) => match Blocks(self.blocks.version()).get(name) {
                Some(definition) => definition.default_state(),
                None => BlockState::named(name),
            },
        };
        let id = self.intern(&state);
        self.physics.variants.insert(variant, id);
        id
    }
}
