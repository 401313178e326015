//! An item stack halfway through the change of 1.20.5.

use super::Step;
use crate::voxel::{Compound, Fields};

/// A stack's tag and its components, while entries move from one to the other.
pub(super) struct Item<'a, 'b> {
    pub(super) step: &'a mut Step<'b>,
    pub(super) tag: Compound,
    /// Their names have no `minecraft:`.
    pub(super) components: Compound,
}

impl Item<'_, '_> {
    /// Moves an entry whose value stays the same.
    pub(super) fn same(&mut self, old: &str, new: &str) {
        if self.step.up {
            self.components.put_some(new, self.tag.remove(old));
        } else {
            self.tag.put_some(old, self.components.remove(new));
        }
    }

    /// Makes one of the changes to block entities, on data that an item holds.
    pub(super) fn change(&mut self, data: &mut Compound, change: impl FnOnce(&mut Step)) {
        let Step { up, from, to, .. } = *self.step;
        change(&mut Step { up, id: self.step.id, data, from, to, losses: self.step.losses });
    }
}
