//! The store as a world that runs.

use super::{Contents, GROUND, MOST_SECTIONS};
use crate::format::anvil::HEIGHTS;
use crate::server::lock;
use crate::tick::{Physics, Surroundings, World};
use crate::voxel::{BlockId, BlockState, Bounds, Pos, Volume};

impl Contents {
    /// From now on the world runs, beginning with what its blocks have under way.
    pub(in crate::server) fn start_physics(&mut self, seed: u64) {
        let mut ground = Vec::new();
        for (heights, state) in GROUND.iter() {
            let id = self.intern(state);
            ground.extend(heights.clone().map(|_| id));
        }
        let around = Surroundings { heights: HEIGHTS, ground, walls: None, most_sections: MOST_SECTIONS };
        self.physics = Some(Physics::new(around, seed).watched());
        self.run(|world| world.resume());
    }

    pub(in crate::server) fn physics(&self) -> Option<&Physics> {
        self.physics.as_ref()
    }

    pub(in crate::server) fn is_still(&self) -> bool {
        self.physics().is_none_or(Physics::is_still)
    }

    /// Does something to the world, with all that follows at once. `None` if it has no physics.
    pub(in crate::server) fn run<T>(&mut self, work: impl FnOnce(&mut World) -> T) -> Option<T> {
        let physics = self.physics.as_mut()?;
        let mut world = World::new(&mut self.blocks, physics);
        let outcome = work(&mut world);
        world.finish();

        for limit in physics.take_limits() {
            lock(&self.notes).add(limit.message());
        }
        let (sections, reached) = physics.take_changes();
        for key in sections {
            self.touch(key);
        }
        if let Some(reached) = reached {
            self.note_built(reached);
        }
        // What is under way is saved too, though no block may have changed.
        self.revision += 1;
        Some(outcome)
    }

    /// The id of what a cell holds, be it the flat world.
    pub(in crate::server) fn id_at(&mut self, pos: Pos) -> BlockId {
        match self.blocks.id_at(pos) {
            BlockId::UNSET => self.intern(Self::ground(pos.y)),
            id => id,
        }
    }

    /// Lets the world react to cells that have been written with block updates. Each comes with what it held.
    pub(in crate::server) fn announce(&mut self, cells: &[(Pos, BlockId)]) {
        let mut placed: Vec<BlockId> = cells.iter().map(|(pos, _)| self.blocks.id_at(*pos)).collect();
        placed.dedup();
        placed.sort_unstable();
        placed.dedup();
        for id in placed {
            self.note_placed(&self.blocks.palette()[id.index()]);
        }

        self.run(|world| {
            for &(pos, old) in cells {
                world.announce(pos, old);
            }
        });
    }

    /// Updates the blocks in and beside a box that has been written in bulk.
    pub(in crate::server) fn wake_around(&mut self, bounds: Bounds) {
        self.run(|world| world.wake(bounds.grown(Pos::new(1, 1, 1))));
    }

    pub(in crate::server) fn note_placed(&self, state: &BlockState) {
        lock(&self.notes).placed(state, self.physics.is_some());
    }

    pub(in crate::server) fn take_notes(&self) -> Vec<String> {
        lock(&self.notes).take()
    }

    /// What is to be shown in cells that hold a `moving_piston`, or air that something falls through.
    pub(in crate::server) fn in_flight(&self) -> impl Iterator<Item = (Pos, BlockId)> {
        let is_unseen = |state: &BlockState| state.is_air() || state.short_name() == "moving_piston";
        self.physics.iter().flat_map(Physics::in_flight).filter(move |(pos, _)| is_unseen(self.block(*pos)))
    }

    /// Adds what is under way to a copy of a box of the blocks, or of all.
    pub(in crate::server) fn add_under_way(&self, within: Option<Bounds>, copy: &mut Volume) {
        if let Some(physics) = &self.physics {
            physics.store(self.blocks.palette(), within, copy);
        }
    }
}
