//! What the server has to tell whoever runs it. Each thing is told once.

use std::collections::BTreeSet;

use crate::tick::{is_mechanism, is_unsimulated};
use crate::voxel::BlockState;

const STANDS_STILL: &str = "a script has placed something that would move, flow or carry power in the game, but this \
    world stands still; `serve --physics`, or `physics=True` in Python, makes it run";

#[derive(Default)]
pub(super) struct Notes {
    told: BTreeSet<String>,
    new: Vec<String>,
}

impl Notes {
    pub(super) fn add(&mut self, note: &str) {
        if !self.told.contains(note) {
            self.told.insert(note.to_owned());
            self.new.push(note.to_owned());
        }
    }

    /// Someone has placed this block with updates, and so expects it to act.
    pub(super) fn placed(&mut self, state: &BlockState, has_physics: bool) {
        if !has_physics && is_mechanism(state) {
            self.add(STANDS_STILL);
        } else if has_physics && is_unsimulated(state) && state.name().starts_with("minecraft:") {
            self.add(&format!("{} is not simulated", state.short_name()));
        }
    }

    pub(super) fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new)
    }
}
