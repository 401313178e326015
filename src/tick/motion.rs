//! How falling blocks and lit TNT move: gravity, drag, collisions, and being pushed by pistons.

use super::block::Kind;
use super::physics::{Faller, Limit};
use super::world::World;
use crate::voxel::positions::block_at;
use crate::voxel::{Bounds, Direction, Pos};

/// Along each axis, in blocks.
pub(super) const SIZE: f64 = 0.98;
const GRAVITY: f64 = 0.04;
const DRAG: f64 = 0.98;
/// In blocks a tick. A pile of TNT could otherwise make one step cross the whole world.
const FASTEST: f64 = 10.0;
pub(super) const MOST_FALLERS: usize = 16_384;
/// Boxes that are closer than this only touch.
const SLACK: f64 = 1e-7;

impl Faller {
    /// The lowest and highest corners.
    pub(super) fn corners(&self) -> ([f64; 3], [f64; 3]) {
        let [x, y, z] = self.position;
        ([x - SIZE / 2.0, y, z - SIZE / 2.0], [x + SIZE / 2.0, y + SIZE, z + SIZE / 2.0])
    }
}

/// The middle of a cell's underside.
pub(super) fn foot_of(pos: Pos) -> [f64; 3] {
    [f64::from(pos.x) + 0.5, f64::from(pos.y), f64::from(pos.z) + 0.5]
}

impl World<'_> {
    pub(super) fn has_room_for_faller(&mut self) -> bool {
        if self.physics.fallers.len() >= MOST_FALLERS {
            self.physics.limits_met.insert(Limit::Fallers);
            return false;
        }
        true
    }

    pub(super) fn move_fallers(&mut self) {
        // Those that a blast lights join the end of the list, and move in this tick too.
        let mut index = 0;
        while index < self.physics.fallers.len() {
            let mut faller = self.physics.fallers[index];
            self.touch_faller(&faller);
            if faller.fuse.is_some() {
                self.move_tnt(&mut faller);
            } else {
                self.move_falling_block(&mut faller);
            }
            faller.age += 1;
            faller.is_gone |= faller.position[1] < f64::from(*self.physics.around.heights.start()) - 64.0;
            self.touch_faller(&faller);
            self.physics.fallers[index] = faller;
            index += 1;
        }
        self.physics.fallers.retain(|faller| !faller.is_gone);
    }

    fn touch_faller(&mut self, faller: &Faller) {
        if self.physics.touched.is_some() && self.has_room(faller.cell()) {
            self.touch(faller.cell(), true);
        }
    }

    /// Moves it for one tick. Returns whether it has come down on something.
    pub(super) fn fly(&mut self, faller: &mut Faller) -> bool {
        faller.velocity[1] -= GRAVITY;
        let mut has_landed = false;
        for axis in [1, 0, 2] {
            let wanted = faller.velocity[axis].clamp(-FASTEST, FASTEST);
            let free = self.free_way(faller, axis, wanted);
            faller.position[axis] += free;
            if free == wanted {
                continue;
            }

            faller.velocity[axis] = 0.0;
            if axis == 1 && wanted < 0.0 {
                has_landed = true;
                let [x, y, z] = faller.position;
                if self.at(block_at([x, y - 0.2, z])).kind == Kind::Slime {
                    faller.velocity[1] = -0.8 * wanted;
                }
            }
        }

        faller.velocity = faller.velocity.map(|speed| speed * DRAG);
        if has_landed {
            let [x, y, z] = faller.velocity;
            faller.velocity = [x * 0.7, y * -0.5, z * 0.7];
        }
        has_landed
    }

    /// How much of the `wanted` way along an axis is free.
    fn free_way(&self, faller: &Faller, axis: usize, wanted: f64) -> f64 {
        if wanted == 0.0 {
            return 0.0;
        }

        let (low, high) = faller.corners();
        let (mut from, mut to) = (low, high);
        from[axis] += wanted.min(0.0);
        to[axis] += wanted.max(0.0);
        // A fence reaches into the cell above it.
        from[1] -= 0.5;

        let mut free = wanted;
        for pos in Bounds::new(block_at(from), block_at(to)).positions() {
            let mut block = self.at(pos);
            if block.kind == Kind::Moving
                && let Some(cargo) = self.physics.cargo.get(&pos)
            {
                block = self.block(cargo.block);
            }

            let origin = <[i32; 3]>::from(pos).map(f64::from);
            for cuboid in block.boxes {
                let near = |axis: usize| origin[axis] + f64::from(cuboid[axis]) / 16.0;
                let far = |axis: usize| origin[axis] + f64::from(cuboid[axis + 3]) / 16.0;
                let overlaps = |axis: usize| near(axis) < high[axis] - SLACK && far(axis) > low[axis] + SLACK;
                if !overlaps((axis + 1) % 3) || !overlaps((axis + 2) % 3) {
                    continue;
                }
                if wanted > 0.0 && near(axis) >= high[axis] - SLACK {
                    free = free.min(near(axis) - high[axis]);
                } else if wanted < 0.0 && far(axis) <= low[axis] + SLACK {
                    free = free.max(far(axis) - low[axis]);
                }
            }
        }
        free
    }

    /// A block is moving into `pos`. What is there is pushed out of its way, and slime flings it.
    pub(super) fn shove_fallers(&mut self, pos: Pos, heading: Direction, is_flung: bool) {
        if self.physics.fallers.is_empty() {
            return;
        }
        self.physics.work_left -= self.physics.fallers.len() as i64 / 16;

        let offset = <[i32; 3]>::from(heading.offset());
        let axis = offset.iter().position(|step| *step != 0).unwrap_or(0);
        let cell = <[i32; 3]>::from(pos).map(f64::from);
        for index in 0..self.physics.fallers.len() {
            let mut faller = self.physics.fallers[index];
            let (low, high) = faller.corners();
            if !(0..3).all(|axis| low[axis] < cell[axis] + 1.0 - SLACK && high[axis] > cell[axis] + SLACK) {
                continue;
            }

            self.touch_faller(&faller);
            let wanted = if offset[axis] > 0 { cell[axis] + 1.0 - low[axis] } else { cell[axis] - high[axis] };
            faller.position[axis] += self.free_way(&faller, axis, wanted);
            if is_flung {
                faller.velocity[axis] = offset[axis].into();
            }
            self.physics.fallers[index] = faller;
        }
    }
}
