//! Taking things out of a volume, and changing what is in it.

use super::{BlockEntity, BlockId, BlockState, Bounds, Entity, Pos, Volume};

impl Volume {
    /// The extra data of the block at `pos`.
    pub fn block_entity(&self, pos: Pos) -> Option<&BlockEntity> {
        self.block_entities.get(&pos)
    }

    /// The extra data of the block at `pos`, to change.
    pub fn block_entity_mut(&mut self, pos: Pos) -> Option<&mut BlockEntity> {
        self.block_entities.get_mut(&pos)
    }

    /// Takes away a block's extra data, and leaves the block.
    pub fn remove_block_entity(&mut self, pos: Pos) -> Option<BlockEntity> {
        self.block_entities.remove(&pos)
    }

    /// The entities, to change.
    pub fn entities_mut(&mut self) -> &mut [Entity] {
        &mut self.entities
    }

    /// Takes out the entities for which `is_unwanted` holds, and gives them back.
    pub fn remove_entities(&mut self, mut is_unwanted: impl FnMut(&Entity) -> bool) -> Vec<Entity> {
        self.entities.extract_if(.., |entity| is_unwanted(entity)).collect()
    }

    /// Makes the cells of a box leave the world alone. The volume's bounds stay as they are.
    pub fn unset(&mut self, bounds: Bounds) {
        let Some(inside) = self.bounds.and_then(|own| own.intersection(bounds)) else { return };
        self.ties.spares_the_world = true;
        self.fill_id(inside, BlockId::UNSET);
        self.block_entities.retain(|pos, _| !inside.contains(*pos));
        self.ticks.retain(|tick| !inside.contains(tick.pos));
    }

    /// Unsets every cell whose block `is_unwanted`.
    pub fn unset_where(&mut self, is_unwanted: impl FnMut(&BlockState) -> bool) {
        let unwanted: Vec<bool> = self.palette.iter().map(is_unwanted).collect();
        if !unwanted[1..].contains(&true) {
            return;
        }
        self.ties.spares_the_world = true;

        let kept = self.select(self, |id, _| !unwanted[id.index()]);
        self.sections = kept.sections;
        self.block_entities = kept.block_entities;
        self.ticks = kept.ticks;
    }

    /// Replaces each block for which `change` gives another, and returns how many cells changed. `change` is
    /// called once for each state. A block entity stays only if its block keeps its name.
    ///
    /// ```
    /// use voxwright::voxel::{BlockState, Volume};
    ///
    /// let (mut wall, brick) = (Volume::default(), "bricks".parse::<BlockState>()?);
    /// wall.fill("0,0,0:4,2,0".parse()?, &"stone".parse()?);
    /// assert_eq!(wall.replace(|state| (state.name() == "minecraft:stone").then(|| brick.clone())), 15);
    /// # Ok::<(), voxwright::Error>(())
    /// ```
    pub fn replace(&mut self, mut change: impl FnMut(&BlockState) -> Option<BlockState>) -> u64 {
        let holders: Vec<_> = self.block_entities.keys().map(|&pos| (pos, self.get(pos).cloned())).collect();
        let mut changed = 0;
        self.map_counted(|state, count| {
            let new = change(state).unwrap_or_else(|| state.clone());
            if new != *state {
                changed += count;
            }
            new
        });

        for (pos, old) in holders {
            if old.as_ref().map(BlockState::name) != self.get(pos).map(BlockState::name) {
                self.block_entities.remove(&pos);
            }
        }
        changed
    }

    /// Keeps only what lies in a box. Nothing moves, and the build is still pasted where it was.
    pub fn crop(&mut self, bounds: Bounds) {
        let Some(own) = self.bounds else { return };
        let (mut kept, cut) = match own.intersection(bounds) {
            Some(inside) => (self.cropped(inside), inside.min - own.min),
            None => (Self::new(self.data_version), Pos::default()),
        };

        kept.ties = std::mem::take(&mut self.ties);
        kept.metadata = std::mem::take(&mut self.metadata);
        kept.metadata.offset = kept.metadata.offset + cut;
        kept.metadata.spawn = kept.metadata.spawn.map(|spawn| spawn - cut);
        *self = kept;
    }

    /// Unsets structure voids, which is what the game means by them.
    pub(crate) fn unset_voids(&mut self) {
        self.unset_where(is_void);
    }

    pub(crate) fn has_voids(&self) -> bool {
        self.palette.iter().any(is_void)
    }
}

fn is_void(state: &BlockState) -> bool {
    state.short_name() == "structure_void"
}
