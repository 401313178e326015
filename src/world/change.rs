//! What one placement does to a world, as its undo record keeps it.

use super::{Backend, compare};
use crate::format::Losses;
use crate::game::{Version, translate};
use crate::voxel::{Entity, Volume};

pub(super) struct Change {
    /// The cells that change, as they were.
    pub(super) before: Volume,
    /// The same cells as they were placed. Release 0.1 did not keep them, and its `before` has every cell of the build.
    pub(super) after: Option<Volume>,
    pub(super) added: Vec<Entity>,
    /// The entities that had the UUIDs of those added, from an earlier placement of the build.
    pub(super) replaced: Vec<Entity>,
}

impl Change {
    /// What placing `build` does where the world holds `under`.
    pub(super) fn between(under: &Volume, build: &Volume, replaced: Vec<Entity>, backend: &dyn Backend) -> Self {
        let mut after = compare::not_identical(build, under, backend);
        after.ticks.clear();
        let mut before = compare::within(under, &after);
        if let Some(bounds) = build.bounds() {
            before.include(bounds);
        }

        Self { before, after: Some(after), added: build.entities.clone(), replaced }
    }

    /// A change to any of the cells of `under`, of which nothing is known yet.
    pub(super) fn unforeseen(under: Volume, added: Vec<Entity>, replaced: Vec<Entity>) -> Self {
        Self { after: Some(Volume::new(under.data_version)), before: under, added, replaced }
    }

    pub(super) fn of_entities(added: Vec<Entity>, version: Version) -> Self {
        Self::unforeseen(Volume::new(version.data_version()), added, Vec::new())
    }

    pub(super) fn is_unforeseen(&self) -> bool {
        self.after.as_ref().is_some_and(|after| after.bounds().is_none())
    }

    /// What was placed, if the record says so.
    pub(super) fn placed(&self) -> Option<&Volume> {
        if self.is_unforeseen() { None } else { self.after.as_ref() }
    }

    /// Brings it to the release that its world has been upgraded to.
    pub(super) fn translate(&mut self, version: Version) {
        let losses = &mut Losses::default();
        let mut carrier = translate::Carrier { from: self.before.data_version, to: version.data_version(), losses };
        carrier.entities(&mut self.added);
        carrier.entities(&mut self.replaced);

        translate::translate_in_place(&mut self.before, version, losses);
        if let Some(after) = &mut self.after {
            translate::translate_in_place(after, version, losses);
        }
    }
}
