//! Water and lava. Level 0 is a source, 1 to 7 are ever thinner, and 8 or more is falling.

use super::block::Kind;
use super::order::Tell;
use super::physics::Variant;
use super::world::World;
use crate::base::seed;
use crate::voxel::Direction::{self, East, North, South, Up, West};
use crate::voxel::{BlockId, Pos};

const FALLING: u8 = 8;
/// The order in which it spreads.
const OUTLETS: [Direction; 4] = [North, South, West, East];

#[derive(Clone, Copy)]
struct Fluid {
    kind: Kind,
    name: &'static str,
    delay: u64,
    /// The levels that it loses with each block.
    thinning: u8,
    /// How far off it finds a way down.
    sight: u8,
}

const WATER: Fluid = Fluid { kind: Kind::Water, name: "water", delay: 5, thinning: 1, sight: 4 };
const LAVA: Fluid = Fluid { kind: Kind::Lava, name: "lava", delay: 30, thinning: 2, sight: 2 };

impl World<'_> {
    fn fluid_at(&self, pos: Pos) -> Fluid {
        if self.at(pos).kind == Kind::Lava { LAVA } else { WATER }
    }

    /// The level of this fluid in a cell. A block that stands in water counts as a source.
    fn level(&self, pos: Pos, fluid: Fluid) -> Option<u8> {
        let block = self.at(pos);
        if block.kind == fluid.kind {
            Some(block.level)
        } else if block.is_wet && fluid.kind == Kind::Water {
            Some(0)
        } else {
            None
        }
    }

    /// Lava that touches water from the side or from below it hardens. Returns whether it did.
    pub(super) fn harden(&mut self, pos: Pos) -> bool {
        let lava = self.at(pos);
        if lava.kind != Kind::Lava || lava.level > 4 {
            return false;
        }
        if ![Up, North, South, West, East].into_iter().any(|side| self.at(pos.step(side)).is_wet) {
            return false;
        }
        let rock = self.named(if lava.level == 0 { "obsidian" } else { "cobblestone" });
        self.set(pos, rock, Tell::Neighbours)
    }

    pub(super) fn check_fluid(&mut self, pos: Pos) {
        if !self.harden(pos) {
            self.stir(pos);
        }
    }

    /// Makes still water or lava flow.
    fn stir(&mut self, pos: Pos) {
        let fluid = self.fluid_at(pos);
        self.schedule(pos, fluid.kind, fluid.delay, 0);
        if self.physics.schedule.is_waiting(pos, fluid.kind) && self.physics.flowing.insert(pos) {
            self.tell_observers(pos);
        }
    }

    /// Whether it is a source with nowhere to go, so that waking it would change nothing.
    pub(super) fn is_pent_up(&self, pos: Pos) -> bool {
        let fluid = self.fluid_at(pos);
        let mut sides = OUTLETS.into_iter().chain([Direction::Down]);
        fluid.kind == Kind::Water
            && self.at(pos).level == 0
            && !sides.any(|side| self.is_open_to(pos.step(side), fluid))
    }

    pub(super) fn fluid_due(&mut self, pos: Pos) {
        if !self.physics.flowing.contains(&pos) {
            return;
        }

        let fluid = self.fluid_at(pos);
        let id = self.id(pos);
        let old = self.block(id).level;
        let new = if old == 0 { Some(0) } else { self.fed_level(pos, fluid) };
        let Some(level) = new else { return self.remove(pos) };
        if level == old {
            self.physics.flowing.remove(&pos);
            self.tell_observers(pos);
        } else {
            let levelled = self.variant(Variant::Levelled(id, level));
            self.set(pos, levelled, Tell::Observers);

            // Lava is usually slow to drain.
            let draw = [pos.x.into(), pos.y.into(), pos.z.into(), level.into()];
            let is_draining = fluid.kind == Kind::Lava && old < level && level < FALLING;
            let is_slow = is_draining && seed::fraction(self.physics.seed, &draw) < 0.75;
            self.schedule(pos, fluid.kind, if is_slow { 4 * fluid.delay } else { fluid.delay }, 0);
            self.update_around(pos);
        }
        self.spread(pos, level, fluid);
    }

    /// The level that its neighbours keep a cell at, if any.
    fn fed_level(&self, pos: Pos, fluid: Fluid) -> Option<u8> {
        let around = OUTLETS.map(|side| self.level(pos.step(side), fluid));
        let sources = around.iter().filter(|level| **level == Some(0)).count();
        let below = pos.up(-1);
        if fluid.kind == Kind::Water
            && sources >= 2
            && (self.at(below).stops_fluid || self.level(below, fluid) == Some(0))
        {
            return Some(0);
        }
        if let Some(above) = self.level(pos.up(1), fluid) {
            return Some(above | FALLING);
        }

        let deepest = around.into_iter().flatten().map(|level| if level >= FALLING { 0 } else { level }).min()?;
        Some(deepest + fluid.thinning).filter(|level| *level < FALLING)
    }

    fn is_open_to(&self, pos: Pos, fluid: Fluid) -> bool {
        let block = self.at(pos);
        !block.stops_fluid && block.kind != fluid.kind && block.kind != Kind::Lava
    }

    fn spread(&mut self, pos: Pos, level: u8, fluid: Fluid) {
        let below = pos.up(-1);
        if self.is_open_to(below, fluid) {
            if self.at(below).kind == Kind::Water {
                let stone = self.named("stone");
                self.set(below, stone, Tell::Neighbours);
            } else {
                self.flow_into(below, level | FALLING, fluid);
            }
            return;
        }

        let thinner = if level >= FALLING { 1 } else { level + fluid.thinning };
        if thinner >= FALLING || (level != 0 && !self.at(below).stops_fluid) {
            return;
        }
        if !OUTLETS.into_iter().any(|side| self.is_open_to(pos.step(side), fluid)) {
            return;
        }

        // It takes only the shortest ways down, or all ways if it sees none.
        let mut looked_at = 0;
        let distances = OUTLETS.map(|side| self.way_down(pos, side, 0, fluid, &mut looked_at));
        self.physics.work_left -= looked_at / 8;
        let shortest = distances.into_iter().flatten().min();
        for (side, distance) in OUTLETS.into_iter().zip(distances) {
            if distance.is_some() && distance == shortest && self.is_open_to(pos.step(side), fluid) {
                self.flow_into(pos.step(side), thinner, fluid);
            }
        }
    }

    /// The steps to the nearest drop on this side: `u8::MAX` if none is in sight, and `None` if the side is closed.
    fn way_down(&self, from: Pos, side: Direction, steps: u8, fluid: Fluid, looked_at: &mut i64) -> Option<u8> {
        *looked_at += 1;
        let pos = from.step(side);
        if self.at(pos).stops_fluid || self.level(pos, fluid) == Some(0) {
            return None;
        }
        if !self.at(pos.up(-1)).stops_fluid {
            return Some(steps);
        }

        let mut nearest = u8::MAX;
        if steps < fluid.sight {
            for onwards in [side, side.turned(1), side.turned(3)] {
                nearest = nearest.min(self.way_down(pos, onwards, steps + 1, fluid, looked_at).unwrap_or(u8::MAX));
            }
        }
        Some(nearest)
    }

    fn flow_into(&mut self, pos: Pos, level: u8, fluid: Fluid) {
        let source = self.named(fluid.name);
        let id = self.variant(Variant::Levelled(source, level));
        self.pour(pos, id);
    }

    /// Sets water or lava that flows. It asks for its own update before its neighbours hear of it.
    pub(super) fn pour(&mut self, pos: Pos, id: BlockId) {
        let fluid = if self.block(id).kind == Kind::Lava { LAVA } else { WATER };
        self.schedule(pos, fluid.kind, fluid.delay, 0);
        self.set(pos, id, Tell::Neighbours);
        if self.at(pos).kind == fluid.kind {
            self.physics.flowing.insert(pos);
        }
    }
}
