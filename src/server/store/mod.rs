//! The one store of blocks: flat ground without end, and what has been written over it.

mod running;
mod standing;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::{LazyLock, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::{FxHashMap, FxHashSet};
use uuid::Uuid;

use super::biomes::Biomes;
use super::level::Level;
use super::memory;
use super::notes::Notes;
use crate::base::{Error, Result};
use crate::format::anvil::HEIGHTS;
use crate::game::{Version, connect};
use crate::tick::Physics;
use crate::voxel::{BlockEntity, BlockId, BlockState, Bounds, Compound, Entity, Pos, Section, Volume};

/// At most 4 GiB of blocks, and room for a city of 2048×2048.
const MOST_SECTIONS: usize = 1 << 19;
pub(super) const MOST_ENTITIES: usize = 50_000;
const MOST_DATA_BYTES: usize = 512 << 20;
/// The surface of Evocraft's flat world.
pub(super) const SURFACE: i32 = 3;

static GROUND: LazyLock<[(RangeInclusive<i32>, BlockState); 4]> = LazyLock::new(|| {
    [
        (*HEIGHTS.start()..=-1, BlockState::named("stone")),
        (0..=0, BlockState::named("bedrock")),
        (1..=SURFACE - 1, BlockState::named("dirt")),
        (SURFACE..=SURFACE, BlockState::named("grass_block").with("snowy", "false")),
    ]
});

pub(super) struct Store {
    pub(super) version: Version,
    contents: RwLock<Contents>,
}

pub(super) struct Contents {
    /// What has been written. Unset cells are the flat world.
    blocks: Volume,
    /// Wherever `biomes` has none.
    pub(super) biome: String,
    biomes: Biomes,
    level: Level,
    /// The box around what the world began with.
    pub(super) home: Option<Bounds>,
    pub(super) build_area: Option<Bounds>,
    /// The box around everything but air that has been written.
    pub(super) built: Option<Bounds>,
    /// Grows with every change.
    revision: u64,
    /// The revision at which each section last changed.
    changed: FxHashMap<Pos, u64>,
    pub(super) entities_revision: u64,
    /// Sections in which Evocraft has put fences or stairs that have yet to join their neighbours.
    unsettled: FxHashSet<Pos>,
    /// At least the memory that tags take.
    data_bytes: usize,
    /// What is under way, if the world runs.
    physics: Option<Physics>,
    notes: Mutex<Notes>,
    extents: Mutex<standing::Extents>,
}

impl Store {
    pub(super) fn new(contents: Contents) -> Self {
        Self { version: Version::of(contents.blocks.data_version), contents: RwLock::new(contents) }
    }

    pub(super) fn read(&self) -> RwLockReadGuard<'_, Contents> {
        self.contents.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` while someone is writing, for the game's tick, which must not wait.
    pub(super) fn try_read(&self) -> Option<RwLockReadGuard<'_, Contents>> {
        match self.contents.try_read() {
            Ok(contents) => Some(contents),
            Err(_) if self.contents.is_poisoned() => Some(self.read()),
            Err(_) => None,
        }
    }

    pub(super) fn write(&self) -> RwLockWriteGuard<'_, Contents> {
        self.contents.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// Joins up one unsettled section, as 1.12 does when it draws them. Returns whether there was one.
    pub(super) fn settle_one(&self) -> bool {
        let mut contents = self.write();
        let Some(key) = contents.unsettled.iter().next().copied() else { return false };
        contents.unsettled.remove(&key);
        contents.join_up(Bounds::of_section(key), |_| true);
        true
    }

    pub(super) fn settle(&self) {
        while self.settle_one() {}
    }
}

/// Whether a block's state depends on its neighbours.
pub(super) fn joins(state: &BlockState) -> bool {
    ["_fence", "_pane", "_bars", "_wall", "_stairs"].iter().any(|end| state.name().ends_with(end))
}

/// Fails for a box that is not wholly inside the world.
pub(super) fn check_inside(bounds: Bounds) -> Result<()> {
    if !HEIGHTS.contains(&bounds.min.checked()?.y) || !HEIGHTS.contains(&bounds.max.checked()?.y) {
        let (low, high) = HEIGHTS.into_inner();
        return Err(Error::invalid(format!("{bounds} does not fit in the world's y = {low} to {high}")));
    }
    Ok(())
}

impl Contents {
    pub(super) fn new(blocks: Volume, biome: String, biomes: Biomes, level: Level) -> Self {
        Self {
            biomes,
            level,
            home: blocks.bounds(),
            changed: blocks.filled_sections().map(|(key, _)| (key, 1)).collect(),
            built: blocks.bounds(),
            data_bytes: memory::of_volume(&blocks),
            blocks,
            biome,
            build_area: None,
            revision: 1,
            entities_revision: 1,
            unsettled: FxHashSet::default(),
            physics: None,
            notes: Mutex::default(),
            extents: Mutex::default(),
        }
    }

    /// Everything that has been written, without the flat ground. Ids in its palette never change.
    pub(super) fn written(&self) -> &Volume {
        &self.blocks
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    /// The sections that have changed after a revision, in no order. 0 gives all.
    pub(super) fn changed_since(&self, revision: u64) -> Vec<Pos> {
        if revision == self.revision {
            return Vec::new();
        }
        self.changed.iter().filter(|(_, at)| **at > revision).map(|(key, _)| *key).collect()
    }

    /// The flat world's block at a height.
    pub(super) fn ground(y: i32) -> &'static BlockState {
        static AIR: LazyLock<BlockState> = LazyLock::new(BlockState::air);
        GROUND.iter().find(|(heights, _)| heights.contains(&y)).map_or(&AIR, |(_, state)| state)
    }

    pub(super) fn block(&self, pos: Pos) -> &BlockState {
        self.blocks.get(pos).unwrap_or_else(|| Self::ground(pos.y))
    }

    pub(super) fn biomes(&self) -> &Biomes {
        &self.biomes
    }

    pub(super) fn biome_at(&self, pos: Pos) -> &str {
        self.biomes.get(pos).unwrap_or(&self.biome)
    }

    pub(super) fn set_biome(&mut self, pos: Pos, name: &str) -> Result<()> {
        if self.biomes.section_count() >= MOST_SECTIONS && self.biomes.get(pos).is_none() {
            return Err(Error::too_large("the world is full"));
        }
        if self.biomes.set(pos, name, &self.biome) {
            self.revision += 1;
        }
        Ok(())
    }

    pub(super) fn level(&self) -> &Level {
        &self.level
    }

    pub(super) fn level_mut(&mut self) -> &mut Level {
        self.revision += 1;
        &mut self.level
    }

    /// A box with every cell set.
    pub(super) fn copy(&self, bounds: Bounds) -> Volume {
        let mut copy = Volume::new(self.blocks.data_version);
        copy.fill(bounds, &BlockState::air());
        for (heights, state) in GROUND.iter() {
            let layer = Bounds::new(Pos { y: *heights.start(), ..bounds.min }, Pos { y: *heights.end(), ..bounds.max });
            if let Some(layer) = layer.intersection(bounds) {
                copy.fill(layer, state);
            }
        }
        copy.paste_part(&self.blocks, bounds, Pos::default());
        copy
    }

    /// The first free height above the highest block of a column.
    pub(super) fn top(&self, x: i32, z: i32) -> i32 {
        HEIGHTS.rev().find(|&y| !self.block(Pos::new(x, y, z)).is_air()).unwrap_or(SURFACE) + 1
    }

    fn touch(&mut self, section: Pos) {
        self.revision += 1;
        self.changed.insert(section, self.revision);
    }

    fn make_room(&mut self, sections: impl Iterator<Item = Pos>, data_bytes: usize) -> Result<()> {
        if self.data_bytes + data_bytes > MOST_DATA_BYTES {
            let kept = self.level.storage.values().chain(self.level.players.values());
            self.data_bytes = memory::of_volume(&self.blocks) + kept.map(memory::of_tags).sum::<usize>();
        }
        let new = sections.filter(|key| !self.changed.contains_key(key)).count();
        if self.changed.len() + new > MOST_SECTIONS || self.data_bytes + data_bytes > MOST_DATA_BYTES {
            return Err(Error::too_large("the world is full"));
        }
        self.data_bytes += data_bytes;
        Ok(())
    }

    pub(super) fn make_room_for(&mut self, tags: &Compound) -> Result<()> {
        self.make_room(std::iter::empty(), memory::of_tags(tags))
    }

    fn note_built(&mut self, bounds: Bounds) {
        self.built = Some(self.built.map_or(bounds, |built| built.union(bounds)));
    }

    pub(super) fn intern(&mut self, state: &BlockState) -> BlockId {
        self.blocks.intern(state)
    }

    /// Sets cells that are inside the world, in order, and removes their block entities.
    pub(super) fn set_cells(&mut self, cells: &[(Pos, BlockId)]) -> Result<()> {
        let air = self.blocks.intern(&BlockState::air());
        for run in cells.chunk_by(|a, b| a.0.section() == b.0.section()) {
            let key = run[0].0.section();
            self.make_room(std::iter::once(key), 0)?;
            self.touch(key);

            let section = self.blocks.section_mut(key);
            let mut all = Bounds::new(run[0].0, run[0].0);
            for &(pos, id) in run {
                section.set(Section::cell(pos), id);
                all = all.union(Bounds::new(pos, pos));
            }
            self.blocks.include(all);
            if run.iter().any(|(_, id)| *id != air) {
                self.note_built(all);
            }
            if self.blocks.block_entities.range(all.min..=all.max).any(|(pos, _)| all.contains(*pos)) {
                for (pos, _) in run {
                    self.blocks.block_entities.remove(pos);
                }
            }
        }
        Ok(())
    }

    pub(super) fn set_block_entity(&mut self, pos: Pos, entity: BlockEntity) -> Result<()> {
        self.make_room_for(&entity.data)?;
        self.blocks.set_block_entity(pos, entity);
        self.touch(pos.section());
        Ok(())
    }

    /// Changes a block's state, and keeps its block entity.
    pub(super) fn restate(&mut self, pos: Pos, state: &BlockState) {
        self.blocks.restate(pos, state);
        self.touch(pos.section());
    }

    pub(super) fn fill(&mut self, bounds: Bounds, state: &BlockState) -> Result<()> {
        check_inside(bounds)?;
        self.make_room(bounds.sections().positions(), 0)?;
        self.blocks.fill(bounds, state);
        for key in bounds.sections().positions() {
            self.touch(key);
        }
        if !state.is_air() {
            self.note_built(bounds);
        }
        Ok(())
    }

    /// Joins the `wanted` fences, panes, walls and stairs in and beside a box to their neighbours.
    pub(super) fn join_up(&mut self, bounds: Bounds, wanted: impl Fn(Pos) -> bool) {
        let around = bounds.grown(Pos::new(1, 1, 1));
        let before = self.copy(around.grown(Pos::new(1, 1, 1)));
        if !before.palette().iter().any(joins) {
            return;
        }
        let mut after = before.clone();
        connect(&mut after);
        let changed = after.select(&before, |new, old| new != old);
        for (pos, state) in changed.blocks().filter(|(pos, _)| around.contains(*pos) && wanted(*pos)) {
            self.restate(pos, state);
        }
    }

    pub(super) fn is_unsettled(&self) -> bool {
        !self.unsettled.is_empty()
    }

    /// Notes sections whose fences, panes, walls and stairs should join their neighbours.
    pub(super) fn unsettle(&mut self, sections: impl Iterator<Item = Pos>) {
        self.unsettled.extend(sections);
    }

    /// Writes a volume of the store's version. Its entities get UUIDs of their own.
    pub(super) fn paste(&mut self, volume: &Volume) -> Result<()> {
        let Some(bounds) = volume.bounds() else { return Ok(()) };
        check_inside(bounds)?;
        let keys: Vec<Pos> = volume.filled_sections().map(|(key, _)| key).collect();
        self.make_room(keys.iter().copied(), memory::of_volume(volume))?;

        let kept = self.blocks.entities.len();
        self.blocks.paste(volume, Pos::default());
        for key in keys {
            self.touch(key);
        }
        self.note_built(bounds);

        for mut entity in self.blocks.entities.split_off(kept) {
            entity.data.remove("UUID");
            self.add_entity(entity)?;
        }
        self.run(|world| world.resume());
        Ok(())
    }

    /// Takes back what was written in the set cells of `shape`, which then hold `before` or else the flat world.
    pub(super) fn restore(&mut self, shape: &Volume, before: &Volume) -> Result<()> {
        self.blocks.erase(shape);
        for (key, _) in shape.filled_sections() {
            self.touch(key);
        }
        let outcome = self.paste(before);

        self.blocks.shrink();
        self.built = self.blocks.bounds_where(|state| !state.is_air());
        outcome
    }

    /// An entity keeps a UUID that it has, unless another has that already.
    pub(super) fn add_entity(&mut self, mut entity: Entity) -> Result<Uuid> {
        entity.block().checked()?;
        if self.blocks.entities.len() >= MOST_ENTITIES {
            return Err(Error::too_large(format!("the world has its limit of {MOST_ENTITIES} entities")));
        } else if entity.uuid().is_some_and(|uuid| self.entity(uuid).is_some()) {
            return Err(Error::impossible("Unable to summon entity due to duplicate UUIDs"));
        }

        self.make_room_for(&entity.data)?;
        let uuid = entity.uuid().unwrap_or_else(|| uuid::Builder::from_random_bytes(rand::random()).into_uuid());
        entity.set_uuid(uuid);
        self.blocks.add_entity(entity);
        self.note_entities();
        Ok(uuid)
    }

    pub(super) fn entity(&self, uuid: Uuid) -> Option<&Entity> {
        self.blocks.entities.iter().rfind(|entity| entity.uuid() == Some(uuid))
    }

    /// Puts an entity in place of the one with its UUID.
    pub(super) fn replace_entity(&mut self, entity: Entity) -> Result<()> {
        entity.block().checked()?;
        self.make_room_for(&entity.data)?;
        let old = self.blocks.entities.iter_mut().rfind(|old| old.uuid() == entity.uuid());
        *old.ok_or_else(|| Error::impossible("No entity was found"))? = entity;
        self.note_entities();
        Ok(())
    }

    pub(super) fn remove_entities(&mut self, uuids: &BTreeSet<Uuid>) -> Vec<Entity> {
        self.note_entities();
        self.blocks.entities.extract_if(.., |entity| entity.is_among(uuids)).collect()
    }

    fn note_entities(&mut self) {
        self.revision += 1;
        self.entities_revision = self.revision;
    }

    pub(super) fn set_build_area(&mut self, area: Option<Bounds>) {
        self.revision += 1;
        self.build_area = area;
    }
}
