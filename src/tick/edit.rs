//! How changes come in from outside: Evocraft's way of placing, commands, players' hands, and waking.

use super::block::Kind;
use super::order::Tell;
use super::world::World;
use crate::voxel::{BlockId, Bounds, Pos};

/// The work that each block of a call adds to its limit, so that a large build is not held up by its size alone.
const WORK_PER_BLOCK: i64 = 8;

/// A block as Evocraft's plugin places it: in its default state, and then again with its facing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spawned {
    pub(crate) usual: BlockId,
    pub(crate) facing: BlockId,
    /// Whether it is water or lava that sets off at once. The still kind waits for an update.
    pub(crate) flows: bool,
}

impl World<'_> {
    pub(crate) fn spawn(&mut self, pos: Pos, block: Spawned) {
        self.physics.work_left += WORK_PER_BLOCK;
        if block.flows && self.block(block.usual).is_fluid() {
            return self.pour(pos, block.usual);
        }
        self.set(pos, block.usual, Tell::Neighbours);
        if block.facing != block.usual {
            self.set(pos, block.facing, Tell::Neighbours);
        }
    }

    /// Updates every block in a box, as if something beside it had changed. The highest x comes first, and then the
    /// highest y, which is the order in which MM-NEAT's evolved machines reach Evocraft.
    pub(crate) fn wake(&mut self, bounds: Bounds) {
        let is_restless = |id: BlockId| !self.block(id).is_inert();
        let mut cells = self.blocks.cells_in(bounds, is_restless);
        cells.retain(|&pos| !self.is_at_rest(pos));
        cells.sort_unstable();
        for pos in cells.into_iter().rev() {
            self.physics.work_left += WORK_PER_BLOCK;
            self.update(pos);
        }
    }

    /// A sea or a desert would otherwise fill the schedule with updates that do nothing.
    fn is_at_rest(&self, pos: Pos) -> bool {
        match self.at(pos).kind {
            Kind::Water => self.is_pent_up(pos),
            Kind::Falling => !self.gives_way(pos.up(-1)) && !self.is_powder(self.id(pos)),
            _ => false,
        }
    }
}

#[cfg(feature = "server")]
impl World<'_> {
    /// Fills a box as the plugin does: x outermost, then y.
    pub(crate) fn spawn_all(&mut self, Bounds { min, max }: Bounds, block: Spawned) {
        for x in min.x..=max.x {
            for y in min.y..=max.y {
                for z in min.z..=max.z {
                    let pos = Pos::new(x, y, z);
                    if block.flows || self.id(pos) != block.usual {
                        self.spawn(pos, block);
                    }
                }
            }
        }
    }

    /// Reacts to a cell that someone else has written over `old`.
    pub(crate) fn announce(&mut self, pos: Pos, old: BlockId) {
        self.physics.work_left += WORK_PER_BLOCK;
        self.changed(pos, old, self.id(pos), Tell::Neighbours);
        // As in later releases, which these callers expect, water flows and a repeater looks at its input.
        if self.at(pos).is_fluid() || self.at(pos).is_diode() {
            self.update(pos);
        }
    }

    /// Whether a player's block would take the place of the one at `pos`.
    pub(crate) fn is_free(&self, pos: Pos) -> bool {
        self.is_inside(pos) && self.is_replaceable(pos)
    }

    /// A right click on a lever, a button, a repeater or a comparator. Returns false for any other block.
    pub(crate) fn operate(&mut self, pos: Pos) -> bool {
        let id = self.id(pos);
        let own = *self.block(id);
        let state = self.state(id);
        let adjusted = match own.kind {
            Kind::Button if own.is_on => return true,
            Kind::Lever | Kind::Button => {
                self.flip(pos);
                return true;
            }
            Kind::Repeater => state.with("delay", &(own.level / 2 % 4 + 1).to_string()),
            Kind::Comparator => state.with("mode", if state.has("mode", "subtract") { "compare" } else { "subtract" }),
            _ => return false,
        };

        let adjusted = self.intern(&adjusted);
        self.set(pos, adjusted, Tell::Neighbours);
        self.update(pos);
        true
    }
}
