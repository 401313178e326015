//! Sand, gravel, anvils and concrete powder.

use super::block::Kind;
use super::motion::foot_of;
use super::order::Tell;
use super::physics::Faller;
use super::world::World;
use crate::voxel::positions::block_at;
use crate::voxel::{BlockId, Direction, Pos};

const DELAY: u64 = 2;
const LONGEST_FALL: u32 = 600;

impl World<'_> {
    pub(super) fn gives_way(&self, pos: Pos) -> bool {
        let id = self.id(pos);
        let block = self.block(id);
        block.kind == Kind::Air || block.is_fluid() || (block.boxes.is_empty() && self.state(id).short_name() == "fire")
    }

    /// Whether a block that lands here takes the place of what is here. On anything else it breaks.
    pub(super) fn is_replaceable(&self, pos: Pos) -> bool {
        let name = self.state(self.id(pos)).short_name();
        self.gives_way(pos)
            || matches!(
                name,
                "short_grass" | "grass" | "tall_grass" | "fern" | "large_fern" | "dead_bush" | "vine" | "snow"
            )
    }

    /// The concrete that powder becomes in water.
    fn concrete(&mut self, id: BlockId) -> Option<BlockId> {
        let state = self.state(id);
        let concrete = state.renamed(state.name().strip_suffix("_powder")?);
        Some(self.intern(&concrete))
    }

    pub(super) fn check_falling(&mut self, pos: Pos) {
        let is_wetted = |side: Direction| side != Direction::Down && self.at(pos.step(side)).kind == Kind::Water;
        if self.is_powder(self.id(pos))
            && Direction::ALL.into_iter().any(is_wetted)
            && let Some(concrete) = self.concrete(self.id(pos))
        {
            self.set(pos, concrete, Tell::Neighbours);
        } else {
            self.schedule(pos, Kind::Falling, DELAY, 0);
        }
    }

    pub(super) fn is_powder(&self, id: BlockId) -> bool {
        self.state(id).name().ends_with("_powder")
    }

    pub(super) fn falling_due(&mut self, pos: Pos) {
        if !self.gives_way(pos.up(-1)) {
            return;
        }
        if !self.has_room_for_faller() {
            return self.schedule(pos, Kind::Falling, DELAY, 0);
        }
        let block = self.id(pos);
        let faller = Faller { block, position: foot_of(pos), velocity: [0.0; 3], age: 0, fuse: None, is_gone: false };
        self.physics.fallers.push(faller);
    }

    pub(super) fn move_falling_block(&mut self, faller: &mut Faller) {
        // The block leaves its cell only now, so a piston may have taken it away first.
        if faller.age == 0 {
            let start = block_at(faller.position);
            if self.id(start) != faller.block {
                faller.is_gone = true;
                return;
            }
            self.remove(start);
        }

        let has_landed = self.fly(faller);
        let [x, y, z] = faller.position;
        let pos = block_at([x, y + 1e-6, z]);
        if self.at(pos).kind == Kind::Water
            && self.is_powder(faller.block)
            && let Some(concrete) = self.concrete(faller.block)
        {
            faller.is_gone = true;
            self.set(pos, concrete, Tell::Neighbours);
        } else if has_landed && self.at(pos).kind != Kind::Moving && !self.gives_way(block_at([x, y - 0.01, z])) {
            faller.is_gone = true;
            if self.is_replaceable(pos) && !self.gives_way(pos.up(-1)) {
                self.set(pos, faller.block, Tell::Neighbours);
            }
        } else if faller.age >= LONGEST_FALL {
            faller.is_gone = true;
        }
    }
}
