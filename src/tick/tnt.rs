//! TNT. Every draw comes from the seed and the place, so a machine explodes alike each time.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use rand::Rng;
use rustc_hash::FxHashSet;

use super::block::Kind;
use super::motion::{SIZE, foot_of};
use super::order::Tell;
use super::physics::Faller;
use super::world::World;
use crate::base::seed;
use crate::voxel::positions::block_at;
use crate::voxel::{Bounds, Pos};

pub(super) const FUSE: u32 = 80;
const STRENGTH: f32 = 4.0;
/// A ray goes this far in a step, and loses `FADING` of its strength besides what blocks take.
const STEP: f64 = 0.3;
const FADING: f32 = 0.225;
/// How far a blast throws other TNT and falling blocks.
const REACH: f64 = 8.0;

/// One step towards each cell on the surface of a 16³ cube.
static RAYS: LazyLock<Vec<[f64; 3]>> = LazyLock::new(|| {
    let cube = Bounds::of_section(Pos::default()).positions().map(<[i32; 3]>::from);
    let surface = cube.filter(|cell| cell.contains(&0) || cell.contains(&15));
    let towards = surface.map(|cell| cell.map(|at| f64::from(at) - 7.5));
    towards.map(|way| way.map(|part| part / length(way) * STEP)).collect()
});

fn length([x, y, z]: [f64; 3]) -> f64 {
    (x * x + y * y + z * z).sqrt()
}

impl World<'_> {
    pub(super) fn check_tnt(&mut self, pos: Pos) {
        if self.is_powered(pos) && self.light(pos, false) {
            self.remove(pos);
        }
    }

    /// TNT hops as it is lit. Lit by a blast, it has a short fuse. Returns false if too much is in the air.
    fn light(&mut self, pos: Pos, is_by_blast: bool) -> bool {
        if !self.has_room_for_faller() {
            self.schedule(pos, Kind::Tnt, FUSE.into(), 0);
            return false;
        }

        let mut random = seed::stream(self.physics.seed, &[pos.x.into(), pos.y.into(), pos.z.into()]);
        let (sine, cosine) = libm::sincos(random.random::<f64>() * TAU);
        self.physics.fallers.push(Faller {
            block: self.id(pos),
            position: foot_of(pos),
            velocity: [0.02 * sine, 0.2, 0.02 * cosine],
            age: 0,
            fuse: Some(if is_by_blast { random.random_range(10..30) } else { FUSE }),
            is_gone: false,
        });
        true
    }

    /// TNT that had to wait for its turn to be lit.
    pub(super) fn tnt_due(&mut self, pos: Pos) {
        if self.light(pos, true) {
            self.remove(pos);
        }
    }

    pub(super) fn move_tnt(&mut self, tnt: &mut Faller) {
        self.fly(tnt);
        tnt.fuse = tnt.fuse.map(|fuse| fuse.saturating_sub(1));
        if tnt.fuse == Some(0) && self.has_work_left() {
            tnt.is_gone = true;
            let [x, y, z] = tnt.position;
            self.explode([x, y + SIZE / 16.0, z]);
        }
    }

    fn explode(&mut self, centre: [f64; 3]) {
        let hit = self.blasted(centre);
        self.throw_fallers(centre);
        for pos in hit {
            if self.at(pos).kind != Kind::Tnt || self.light(pos, true) {
                self.set(pos, self.air, Tell::Neighbours);
            }
        }
    }

    /// The blocks that a blast breaks, sorted.
    fn blasted(&mut self, centre: [f64; 3]) -> Vec<Pos> {
        let mut random = seed::stream(self.physics.seed, &centre.map(|at| (at * 1024.0) as i64));
        let mut hit = FxHashSet::default();
        let mut steps = 0;
        for ray in RAYS.iter() {
            let mut strength = STRENGTH * random.random_range(0.7..1.3);
            let mut point = centre;
            while strength > 0.0 {
                let pos = block_at(point);
                let block = self.at(pos);
                if block.kind != Kind::Air {
                    strength -= (block.resistance + 0.3) * STEP as f32;
                    if strength > 0.0 {
                        hit.insert(pos);
                    }
                }
                point = [0, 1, 2].map(|axis| point[axis] + ray[axis]);
                strength -= FADING;
                steps += 1;
            }
        }
        self.physics.work_left -= steps / 2;

        let mut hit = Vec::from_iter(hit);
        hit.sort_unstable();
        hit
    }

    fn throw_fallers(&mut self, centre: [f64; 3]) {
        self.physics.work_left -= self.physics.fallers.len() as i64 / 16;
        for index in 0..self.physics.fallers.len() {
            let faller = self.physics.fallers[index];
            let away = [0, 1, 2].map(|axis| faller.position[axis] - centre[axis]);
            let distance = length(away);
            if distance >= REACH || distance == 0.0 || faller.is_gone {
                continue;
            }

            self.physics.work_left -= 32;
            let force = (1.0 - distance / REACH) * self.exposure(&faller, centre) / distance;
            self.physics.fallers[index].velocity = [0, 1, 2].map(|axis| faller.velocity[axis] + away[axis] * force);
        }
    }

    /// The share of its corners that a blast reaches with no whole block in the way.
    fn exposure(&self, faller: &Faller, centre: [f64; 3]) -> f64 {
        let (low, high) = faller.corners();
        let mut open = 0;
        for corner in 0..8 {
            let way = [0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { low[axis] } else { high[axis] } - centre[axis]);
            let steps = (length(way) * 2.0).ceil();
            let cell = |step: u32| block_at([0, 1, 2].map(|axis| centre[axis] + way[axis] * f64::from(step) / steps));
            if (1..steps as u32).all(|step| !self.at(cell(step)).conducts) {
                open += 1;
            }
        }
        f64::from(open) / 8.0
    }
}
