//! Keeps valence's chunks, which exist only where someone is looking, equal to the store.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use valence::prelude::*;

use super::{Hub, valence_tags};
use crate::format::Losses;
use crate::format::anvil::HEIGHTS;
use crate::game::Version;
use crate::game::translate::{Carrier, carry_state};
use crate::server::store::Contents;
use crate::voxel::{self, BlockId, Bounds, Pos, Section};

/// How much of a tick may go on chunks. The rest wait for the next.
const BUDGET: Duration = Duration::from_millis(25);

#[derive(Default)]
pub(super) struct Shown {
    revision: u64,
    /// Sections of loaded chunks that have changed since they were shown.
    stale: BTreeSet<Pos>,
    /// valence's state for each of the store's ids.
    states: Vec<BlockState>,
    /// And for the flat world at each height.
    ground: Vec<BlockState>,
    /// Blocks on their way, which are shown in the cells that they pass through.
    in_flight: FxHashMap<Pos, BlockId>,
    /// The view whose every chunk is loaded, for each player who has one.
    complete: FxHashMap<Entity, ChunkView>,
}

/// The nearest state of 1.20.1. A modded block shows as stone.
fn shown_as(state: &voxel::BlockState, data_version: i32) -> BlockState {
    let state = carry_state(state, data_version, Version::SERVER).state;
    let mut shown = BlockKind::from_str(state.short_name()).map_or(BlockState::STONE, BlockKind::to_state);
    for (key, value) in state.properties() {
        if let (Some(key), Some(value)) = (PropName::from_str(key), PropValue::from_str(value)) {
            shown = shown.set(key, value);
        }
    }
    shown
}

impl Shown {
    fn learn_states(&mut self, contents: &Contents) {
        let palette = contents.written().palette();
        let version = contents.written().data_version;
        self.states.extend(palette[self.states.len()..].iter().map(|state| shown_as(state, version)));
        if self.ground.is_empty() {
            self.ground = HEIGHTS.map(|y| shown_as(Contents::ground(y), version)).collect();
        }
    }

    /// `is_new` says that the section is still all air.
    fn copy_section(&self, contents: &Contents, key: Pos, chunk: &mut impl Chunk, is_new: bool) {
        let written = contents.written();
        let section = written.section(key).unwrap_or(&Section::Uniform(BlockId::UNSET));
        let bottom = (key.y * 16 - HEIGHTS.start()) as usize;
        let ground = &self.ground[bottom..][..16];

        let whole = match section {
            Section::Uniform(BlockId::UNSET) if ground.iter().all(|other| *other == ground[0]) => Some(ground[0]),
            Section::Uniform(BlockId::UNSET) => None,
            Section::Uniform(id) => Some(self.states[id.index()]),
            _ => None,
        };
        if is_new
            && let Some(state) = whole
            && state.block_entity_kind().is_none()
        {
            return chunk.fill_block_state_section(bottom as u32 / 16, state);
        }

        for (pos, id) in Bounds::of_section(key).positions().zip(section.cells()) {
            let id = self.in_flight.get(&pos).copied().unwrap_or(id);
            let state = if id == BlockId::UNSET { ground[pos.y as usize & 15] } else { self.states[id.index()] };
            let (x, y, z) = (pos.x as u32 & 15, (pos.y - HEIGHTS.start()) as u32, pos.z as u32 & 15);
            if is_new && state == BlockState::AIR {
                continue;
            }
            let old = chunk.set_block_state(x, y, z, state);
            if state.block_entity_kind().or(old.block_entity_kind()).is_some() {
                // A chest or a bed is not drawn at all without a block entity.
                let tags = state.block_entity_kind().map(|_| visible_tags(written, pos).unwrap_or_default());
                if chunk.block_entity(x, y, z) != tags.as_ref() {
                    chunk.set_block_entity(x, y, z, tags);
                }
            }
        }
    }
}

/// What a client needs to draw a sign, a banner or a head.
fn visible_tags(written: &voxel::Volume, pos: Pos) -> Option<Compound> {
    /// More than this in every block of a chunk would not fit in one packet.
    const MOST_BYTES: usize = 8 << 10;
    let is_drawn = |entity: &&voxel::BlockEntity| {
        ["sign", "banner", "skull", "campfire"].iter().any(|end| entity.id.ends_with(end))
    };
    let mut entity = written.block_entities.get(&pos).filter(is_drawn)?.clone();
    Carrier { from: written.data_version, to: Version::SERVER.data_version(), losses: &mut Losses::default() }
        .block_entity(&mut entity);
    valence_tags(&entity.data).ok().filter(|tags| tags.written_size("") <= MOST_BYTES)
}

pub(super) fn show(
    hub: Res<Hub>,
    mut shown: Local<Shown>,
    mut layers: Query<&mut ChunkLayer>,
    viewers: Query<(Entity, View), With<Client>>,
) {
    let (Ok(mut layer), Some(contents)) = (layers.get_single_mut(), hub.0.store.try_read()) else { return };
    let start = Instant::now();
    let views: Vec<(Entity, ChunkView)> = viewers.iter().map(|(viewer, view)| (viewer, view.get())).collect();
    shown.complete.retain(|viewer, view| views.contains(&(*viewer, *view)));
    layer.retain_chunks(|pos, _| views.iter().any(|(_, view)| view.contains(pos)));

    shown.learn_states(&contents);
    shown.in_flight = contents.in_flight().collect();

    let changed = contents.changed_since(std::mem::replace(&mut shown.revision, contents.revision()));
    shown.stale.extend(changed.into_iter().filter(|key| layer.chunk([key.x, key.z]).is_some()));
    while let Some(key) = shown.stale.pop_first() {
        if let Some(chunk) = layer.chunk_mut([key.x, key.z]) {
            shown.copy_section(&contents, key, chunk, false);
        }
        if start.elapsed() > BUDGET / 2 {
            break;
        }
    }

    let mut missing = Vec::new();
    for (viewer, view) in views {
        if let Entry::Vacant(incomplete) = shown.complete.entry(viewer) {
            let known = missing.len();
            missing.extend(
                view.iter().filter(|pos| layer.chunk(*pos).is_none()).map(|pos| (view.pos.distance_squared(pos), pos)),
            );
            if missing.len() == known {
                incomplete.insert(view);
            }
        }
    }

    missing.sort_unstable();
    for (_, pos) in missing.into_iter().take_while(|_| start.elapsed() < BUDGET) {
        if layer.chunk(pos).is_none() {
            let mut chunk = UnloadedChunk::with_height(layer.height());
            for y in HEIGHTS.start() >> 4..=HEIGHTS.end() >> 4 {
                shown.copy_section(&contents, Pos::new(pos.x, y, pos.z), &mut chunk, true);
            }
            layer.insert_chunk(pos, chunk);
        }
    }
}
