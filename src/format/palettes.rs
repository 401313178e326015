//! A structure's several palettes, of which the game picks one for each place, as it does for shipwrecks.

use rustc_hash::FxHashMap;

use crate::game::translate::state_tags;
use crate::voxel::{BlockState, Pos, Tag, Volume};

/// Each is kept as blocks of its own, so a file may not ask for very many.
pub(super) const MOST: usize = 32;

/// The palettes of a file that is being written. An index stands for one state in each.
pub(super) struct Palettes<'a> {
    volume: &'a Volume,
    indices: FxHashMap<Vec<&'a BlockState>, i32>,
    pub(super) tags: Vec<Vec<Tag>>,
}

impl<'a> Palettes<'a> {
    pub(super) fn of(volume: &'a Volume) -> Self {
        let mut all = Self { volume, indices: FxHashMap::default(), tags: vec![Vec::new(); volume.palettes.len()] };
        for (pos, state) in volume.blocks() {
            let states = all.states_at(pos, state);
            if all.indices.contains_key(&states) {
                continue;
            }
            for (tags, state) in all.tags.iter_mut().zip(&states) {
                tags.push(state_tags::write(state, volume.data_version).into());
            }
            all.indices.insert(states, all.indices.len() as i32);
        }
        all
    }

    /// A cell that has been edited since it was read has its new block in all of them.
    fn states_at(&self, pos: Pos, state: &'a BlockState) -> Vec<&'a BlockState> {
        let palettes = &self.volume.palettes;
        if palettes[0].get(pos) != Some(state) {
            return vec![state; palettes.len()];
        }
        palettes.iter().map(|palette| palette.get(pos).unwrap_or(state)).collect()
    }

    pub(super) fn index_at(&self, pos: Pos, state: &'a BlockState) -> i32 {
        self.indices[&self.states_at(pos, state)]
    }
}
