//! What is under way, kept in a volume as the game keeps it: as scheduled ticks, entities and block entities.
//!
//! The game stores no strokes, and no order for moving blocks. Here both are ticks, on a piston or a moving block.

use std::borrow::Cow;

use super::block::Kind;
use super::motion::MOST_FALLERS;
use super::order::SIDES;
use super::physics::{Cargo, Faller, Physics, Stroke};
use super::piston::TRAVEL_TICKS;
use super::tnt::FUSE;
use super::world::World;
use crate::game::translate::{short, state_tags};
use crate::voxel::positions::{block_at, point_of};
use crate::voxel::{BlockEntity, BlockState, Bounds, Entity, Fields, Pos, Tag, Tick, Volume, compound};

/// The priority that marks a tick as an update which was put off. The game's own are -3 to 3.
const PUT_OFF: i32 = 3;

/// The block inside a `moving_piston`.
fn carried_state(entity: &BlockEntity, data_version: i32) -> Option<BlockState> {
    if short(&entity.id) != "piston" {
        return None;
    }
    state_tags::read(entity.data.get("blockState")?, data_version).ok()
}

/// The block that an entity is, if it is lit TNT or falls. One without gravity is an ornament.
fn falling_state(entity: &Entity, data_version: i32) -> Option<BlockState> {
    match short(&entity.id) {
        _ if entity.data.int("NoGravity").is_some_and(|flag| flag != 0) => None,
        "tnt" => Some(BlockState::named("tnt")),
        "falling_block" => state_tags::read(entity.data.get("BlockState")?, data_version).ok(),
        _ => None,
    }
}

/// A volume with its moving, falling and burning blocks drawn as blocks.
pub(crate) fn as_seen(volume: &Volume) -> Cow<'_, Volume> {
    let mut seen = Cow::Borrowed(volume);
    for (pos, entity) in volume.block_entities() {
        if let Some(state) = carried_state(entity, volume.data_version) {
            seen.to_mut().set(pos, &state);
        }
    }
    for entity in volume.entities() {
        let [x, y, z] = entity.position;
        let pos = block_at([x, y + 0.5, z]);
        if let Some(state) = falling_state(entity, volume.data_version)
            && volume.get(pos).is_none_or(BlockState::is_air)
        {
            seen.to_mut().set(pos, &state);
        }
    }
    seen
}

impl Physics {
    /// Adds what is under way in a box, or everywhere, to a copy of the blocks. `palette` is that of the original.
    pub(crate) fn store(&self, palette: &[BlockState], within: Option<Bounds>, copy: &mut Volume) {
        let is_wanted = |pos: Pos| within.is_none_or(|bounds| bounds.contains(pos));
        let data_version = copy.data_version;

        let mut waiting: Vec<(Pos, u64, i32)> = Vec::new();
        waiting.extend(self.put_off.iter().map(|pos| (*pos, 0, PUT_OFF)));
        waiting.extend(self.strokes.iter().map(|stroke| (stroke.pos, 0, stroke.is_outwards.into())));
        for entry in self.schedule.entries() {
            waiting.push((entry.pos, entry.time.saturating_sub(self.time), entry.priority.into()));
        }
        for (pos, serial) in &self.landings {
            let is_moving = copy.get(*pos).is_some_and(|state| state.short_name() == "moving_piston");
            if let Some(cargo) = self.cargo.get(pos).filter(|cargo| cargo.serial == *serial && is_moving) {
                let delay = cargo.lands_at.saturating_sub(self.time);
                waiting.push((*pos, delay, 0));
                copy.set_block_entity(*pos, cargo_tags(cargo, delay, &palette[cargo.block.index()], data_version));
            }
        }

        for (order, (pos, delay, priority)) in (0..).zip(waiting) {
            let Some(state) = copy.get(pos).filter(|state| is_wanted(pos) && !state.is_air()) else { continue };
            let is_fluid = matches!(state.short_name(), "water" | "lava");
            let target = if is_fluid && !state.has("level", "0") {
                format!("minecraft:flowing_{}", state.short_name())
            } else {
                state.name().to_owned()
            };
            copy.ticks.push(Tick { pos, target, is_fluid, delay: delay as i32, priority, order });
        }

        for faller in self.fallers.iter().filter(|faller| is_wanted(faller.cell())) {
            let mut data = compound! { "Motion" => Tag::from_iter(faller.velocity) };
            let id = if let Some(fuse) = faller.fuse {
                data.put("fuse", Tag::Short(fuse as i16));
                "minecraft:tnt"
            } else {
                data.put("BlockState", state_tags::write(&palette[faller.block.index()], data_version));
                data.put("Time", faller.age as i32);
                "minecraft:falling_block"
            };
            copy.add_entity(Entity::new(id, faller.position, data));
        }
    }
}

fn cargo_tags(cargo: &Cargo, delay: u64, state: &BlockState, data_version: i32) -> BlockEntity {
    let facing = SIDES.iter().position(|side| *side == cargo.facing).unwrap_or(0) as i32;
    let data = compound! {
        "blockState" => state_tags::write(state, data_version), "facing" => facing,
        "extending" => cargo.is_outwards, "source" => cargo.is_piston,
        "progress" => Tag::Float(1.0 - delay as f32 / TRAVEL_TICKS as f32),
    };
    BlockEntity::new("minecraft:piston", data)
}

impl World<'_> {
    /// Takes what is under way out of the blocks, and goes on with it.
    pub(crate) fn resume(&mut self) {
        let mut ticks = std::mem::take(&mut self.blocks.ticks);
        ticks.sort_by_key(|tick| tick.order);
        for tick in ticks {
            self.resume_tick(&tick);
        }

        let moving = self.blocks.block_entities().filter(|(_, entity)| short(&entity.id) == "piston");
        for pos in moving.map(|(pos, _)| pos).collect::<Vec<_>>() {
            self.resume_cargo(pos);
        }

        for entity in std::mem::take(&mut self.blocks.entities) {
            if !self.resume_faller(&entity) {
                self.blocks.entities.push(entity);
            }
        }
    }

    fn resume_tick(&mut self, tick: &Tick) {
        let pos = tick.pos;
        let block = *self.at(pos);
        match block.kind {
            Kind::Moving => self.resume_cargo(pos),
            _ if tick.priority == PUT_OFF => self.put_off(pos),
            Kind::Piston => self.ask_for(Stroke { pos, is_sticky: block.is_sticky, is_outwards: tick.priority != 0 }),
            _ if block.is_inert() => {}
            kind => {
                self.schedule(pos, kind, tick.delay.max(0) as u64, tick.priority.clamp(-3, 3) as i8);
                if block.is_fluid() {
                    self.physics.flowing.insert(pos);
                }
            }
        }
    }

    fn resume_cargo(&mut self, pos: Pos) {
        let Some(entity) = self.blocks.block_entity(pos) else { return };
        let Some(state) = carried_state(entity, self.blocks.data_version) else { return };
        let flag = |key: &str| entity.data.int(key).is_some_and(|flag| flag != 0);
        let progress = entity.data.get("progress").and_then(Tag::as_f64).unwrap_or(0.0);
        let (is_outwards, is_piston) = (flag("extending"), flag("source"));

        let cargo = Cargo {
            block: self.intern(&state),
            facing: self.at(pos).facing,
            is_outwards,
            is_piston,
            lands_at: self.physics.time + if progress < 0.5 { TRAVEL_TICKS } else { 1 },
            serial: 0,
        };
        self.blocks.block_entities.remove(&pos);
        self.add_cargo(pos, cargo);
    }

    fn resume_faller(&mut self, entity: &Entity) -> bool {
        let Some(state) = falling_state(entity, self.blocks.data_version) else { return false };
        let velocity = entity.data.get("Motion").and_then(point_of).unwrap_or_default();
        let is_sound = entity.position.iter().chain(&velocity).all(|value| value.abs() < f64::from(Pos::LIMIT));
        if !is_sound || self.physics.fallers.len() >= MOST_FALLERS {
            return false;
        }

        let fuse = entity.data.int("fuse").or(entity.data.int("Fuse")).map_or(FUSE, |fuse| fuse.max(0) as u32);
        let faller = Faller {
            block: if short(&entity.id) == "tnt" { self.named("tnt") } else { self.intern(&state) },
            position: entity.position,
            velocity,
            age: entity.data.int("Time").unwrap_or(1).max(1) as u32,
            fuse: if short(&entity.id) == "tnt" { Some(fuse) } else { None },
            is_gone: false,
        };
        self.physics.fallers.push(faller);
        true
    }
}
