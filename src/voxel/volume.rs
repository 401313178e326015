//! Blocks in space: what every generator makes and every format holds.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{BlockEntity, BlockId, BlockState, Bounds, Compound, Entity, Pos, Section, Ties};

/// What a file says about a build, besides its blocks.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Metadata {
    /// The build's name.
    pub name: Option<String>,
    /// Who made it.
    pub author: Option<String>,
    /// The lowest corner, relative to the point that it is pasted at.
    pub offset: Pos,
    /// Where a visitor's feet start, relative to the lowest corner.
    pub spawn: Option<Pos>,
    /// What its maker says about it.
    pub description: Option<String>,
    /// Litematica's dates and preview picture, kept for the next `.litematic`.
    pub(crate) litematica: Compound,
    /// The game's block that each of these mods' blocks is like, as its style said. No file holds this.
    pub(crate) twins: BTreeMap<String, String>,
}

/// An update that a block or a fluid is waiting for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tick {
    pub(crate) pos: Pos,
    /// The block's or the fluid's name.
    pub(crate) target: String,
    pub(crate) is_fluid: bool,
    pub(crate) delay: i32,
    pub(crate) priority: i32,
    /// Settles which of two ticks with one delay and priority comes first.
    pub(crate) order: i64,
}

/// One of a litematic's named boxes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    pub(crate) name: String,
    /// The corner that it is measured from, which need not be the lowest.
    pub(crate) anchor: Pos,
    pub(crate) opposite: Pos,
}

impl Region {
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::new(self.anchor, self.opposite)
    }

    pub(crate) fn mapped(&self, corner: impl Fn(Pos) -> Pos) -> Self {
        Self { name: self.name.clone(), anchor: corner(self.anchor), opposite: corner(self.opposite) }
    }
}

/// Blocks, block entities and entities of one Minecraft version.
///
/// A cell is either unset (placing it leaves the world alone) or a block; air is a block.
/// Memory follows the 16³ sections that hold more than one kind of block, not the bounds.
#[derive(Clone, Debug)]
pub struct Volume {
    /// Entry 0 stands for unset cells and reads as air.
    pub(super) palette: Vec<BlockState>,
    ids: FxHashMap<BlockState, BlockId>,
    /// The id that was asked for last, which is likely to be asked for next.
    recent: BlockId,
    pub(super) sections: FxHashMap<Pos, Section>,
    pub(super) bounds: Option<Bounds>,
    pub(crate) block_entities: BTreeMap<Pos, BlockEntity>,
    pub(crate) entities: Vec<Entity>,
    pub(crate) ticks: Vec<Tick>,
    pub(crate) regions: Vec<Region>,
    /// A grid of the same cells, whose states are the names of biomes.
    pub(crate) biomes: Option<Box<Volume>>,
    /// If a structure has several palettes: its blocks in each, the first as it was read.
    pub(crate) palettes: Vec<Volume>,
    pub(crate) data_version: i32,
    pub(crate) metadata: Metadata,
    pub(crate) ties: Ties,
}

impl Volume {
    /// An empty volume for the game version with this data version.
    pub fn new(data_version: i32) -> Self {
        Self {
            palette: vec![BlockState::air()],
            ids: FxHashMap::default(),
            recent: BlockId::UNSET,
            sections: FxHashMap::default(),
            bounds: None,
            block_entities: BTreeMap::new(),
            entities: Vec::new(),
            ticks: Vec::new(),
            regions: Vec::new(),
            biomes: None,
            palettes: Vec::new(),
            data_version,
            metadata: Metadata::default(),
            ties: Ties::default(),
        }
    }

    /// The data version of the game that the blocks belong to.
    pub fn data_version(&self) -> i32 {
        self.data_version
    }

    /// The name, author, paste offset and spawn.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The name, author, paste offset and spawn, to change.
    pub fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.metadata
    }

    /// The enclosing box, or `None` while nothing is set.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// Grows the enclosing box to hold `bounds`.
    #[inline]
    pub(crate) fn include(&mut self, bounds: Bounds) {
        self.bounds = Some(self.bounds.map_or(bounds, |old| old.union(bounds)));
    }

    /// The block at `pos`, or `None` if the cell is unset.
    pub fn get(&self, pos: Pos) -> Option<&BlockState> {
        self.state(self.id_at(pos))
    }

    /// Sets a block, and removes any block entity that was there.
    pub fn set(&mut self, pos: Pos, state: &BlockState) {
        self.restate(pos, state);
        self.block_entities.remove(&pos);
    }

    /// Changes a block's state, and keeps its block entity.
    pub(crate) fn restate(&mut self, pos: Pos, state: &BlockState) {
        let id = self.intern(state);
        self.set_id(pos, id);
    }

    /// Sets every block of a box, and removes the block entities in it.
    pub fn fill(&mut self, bounds: Bounds, state: &BlockState) {
        let bounds = Bounds::new(bounds.min, bounds.max);
        let id = self.intern(state);
        self.fill_id(bounds, id);
        let inside = self.block_entities.range(bounds.min..=bounds.max).map(|(pos, _)| *pos);
        for pos in inside.filter(|pos| bounds.contains(*pos)).collect::<Vec<_>>() {
            self.block_entities.remove(&pos);
        }
    }

    /// Every set cell, in an order that depends only on the positions.
    pub fn blocks(&self) -> impl Iterator<Item = (Pos, &BlockState)> {
        self.cells().map(|(pos, id)| (pos, &self.palette[id.index()]))
    }

    /// The number of blocks other than air.
    pub fn block_count(&self) -> u64 {
        self.counts().into_iter().zip(&self.palette).filter(|(_, state)| !state.is_air()).map(|(count, _)| count).sum()
    }

    /// The block entities, by position.
    pub fn block_entities(&self) -> impl Iterator<Item = (Pos, &BlockEntity)> {
        self.block_entities.iter().map(|(pos, entity)| (*pos, entity))
    }

    /// Gives the block at `pos` its extra data.
    pub fn set_block_entity(&mut self, pos: Pos, entity: BlockEntity) {
        self.block_entities.insert(pos, entity);
    }

    /// The entities.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// Adds an entity.
    pub fn add_entity(&mut self, entity: Entity) {
        self.entities.push(entity);
    }

    /// The id of a state, which joins the palette if it is new.
    pub(crate) fn intern(&mut self, state: &BlockState) -> BlockId {
        if self.state(self.recent) == Some(state) {
            return self.recent;
        }

        if let Some(&id) = self.ids.get(state) {
            self.recent = id;
        } else {
            self.recent = BlockId(self.palette.len() as u32);
            self.palette.push(state.clone());
            self.ids.insert(state.clone(), self.recent);
        }
        self.recent
    }

    /// States by id. Entry 0 (unset) reads as air, and some entries may be unused.
    pub(crate) fn palette(&self) -> &[BlockState] {
        &self.palette
    }

    pub(crate) fn state(&self, id: BlockId) -> Option<&BlockState> {
        if id == BlockId::UNSET { None } else { Some(&self.palette[id.index()]) }
    }

    #[inline]
    pub(crate) fn id_at(&self, pos: Pos) -> BlockId {
        self.sections.get(&pos.section()).map_or(BlockId::UNSET, |section| section.get(Section::cell(pos)))
    }

    /// Sets a cell. Unlike [`Self::set`] it leaves block entities alone.
    #[inline]
    pub(crate) fn set_id(&mut self, pos: Pos, id: BlockId) {
        self.include(Bounds { min: pos, max: pos });
        self.section_mut(pos.section()).set(Section::cell(pos), id);
    }

    /// Sets a box of cells. Unlike [`Self::fill`] it leaves block entities alone.
    pub(crate) fn fill_id(&mut self, bounds: Bounds, id: BlockId) {
        self.include(bounds);
        for key in bounds.sections().positions() {
            let whole = Bounds::of_section(key);
            let section = self.section_mut(key);
            match whole.intersection(bounds) {
                Some(part) if part != whole => {
                    let row = &[id; 16][..part.size().x as usize];
                    for start in part.row_starts() {
                        section.write(Section::cell(start), row);
                    }
                }
                _ => *section = Section::Uniform(id),
            }
        }
    }

    /// Copies the cells from `start` eastwards into `out`.
    pub(crate) fn read_row(&self, mut start: Pos, mut out: &mut [BlockId]) {
        while !out.is_empty() {
            let (run, rest) = out.split_at_mut(out.len().min(16 - (start.x & 15) as usize));
            match self.sections.get(&start.section()) {
                Some(section) => section.read(Section::cell(start), run),
                None => run.fill(BlockId::UNSET),
            }
            start = start + Pos::new(run.len() as i32, 0, 0);
            out = rest;
        }
    }

    /// Moves the blocks up by whole sections, without copying any. Nothing else moves.
    pub(crate) fn lift(&mut self, sections: i32) {
        self.sections = self.sections.drain().map(|(key, section)| (key.up(sections), section)).collect();
        self.bounds = self.bounds.map(|bounds| bounds.moved(Pos::new(0, 16 * sections, 0)));
    }

    /// The section with these section coordinates.
    pub(crate) fn section(&self, key: Pos) -> Option<&Section> {
        self.sections.get(&key)
    }

    pub(crate) fn section_count(&self) -> usize {
        self.sections.len()
    }

    /// Whether the section with these section coordinates is among [`Self::filled_sections`].
    pub(crate) fn is_filled(&self, key: Pos) -> bool {
        !matches!(self.section(key), None | Some(Section::Uniform(BlockId::UNSET)))
    }

    /// A section to write to in bulk. The caller must [`Self::include`] what it sets.
    #[inline]
    pub(crate) fn section_mut(&mut self, key: Pos) -> &mut Section {
        self.sections.entry(key).or_insert(Section::Uniform(BlockId::UNSET))
    }

    /// The sections, sorted by their coordinates.
    pub(crate) fn sections(&self) -> Vec<(Pos, &Section)> {
        let mut sections: Vec<_> = self.sections.iter().map(|(key, section)| (*key, section)).collect();
        sections.sort_unstable_by_key(|(key, _)| *key);
        sections
    }

    /// As [`Self::sections`], without those that are wholly unset.
    pub(crate) fn filled_sections(&self) -> impl Iterator<Item = (Pos, &Section)> {
        self.sections().into_iter().filter(|(_, section)| !matches!(section, Section::Uniform(BlockId::UNSET)))
    }

    /// Every set cell, section by section.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Pos, BlockId)> {
        self.cells_where(|id| id != BlockId::UNSET)
    }

    /// The cells whose id is `wanted`, section by section.
    pub(crate) fn cells_where(&self, wanted: impl Fn(BlockId) -> bool + Copy) -> impl Iterator<Item = (Pos, BlockId)> {
        self.sections().into_iter().flat_map(move |(key, section)| {
            section.find(wanted).into_iter().map(move |(cell, id)| (key * 16 + Section::offset(cell.into()), id))
        })
    }

    /// The box around the blocks that are wanted.
    pub(crate) fn bounds_where(&self, is_wanted: impl Fn(&BlockState) -> bool) -> Option<Bounds> {
        let wanted: Vec<bool> = self.palette.iter().map(is_wanted).collect();
        let mut found: Option<Bounds> = None;
        for (key, section) in self.filled_sections() {
            let whole = Bounds::of_section(key);
            if found.is_some_and(|found| found.union(whole) == found) {
                continue;
            }
            for (cell, _) in section.find(|id| id != BlockId::UNSET && wanted[id.index()]) {
                let pos = whole.min + Section::offset(cell.into());
                let own = Bounds::new(pos, pos);
                found = Some(found.map_or(own, |found| found.union(own)));
            }
        }
        found
    }

    /// The set cells in a box whose id is `wanted`, in no order.
    pub(crate) fn cells_in(&self, bounds: Bounds, wanted: impl Fn(BlockId) -> bool + Copy) -> Vec<Pos> {
        // Either the box's sections are looked up or the volume's are listed, whichever are fewer.
        let keys: Vec<Pos> = if bounds.sections().cells() < self.sections.len() as u64 {
            bounds.sections().positions().collect()
        } else {
            self.sections.keys().copied().filter(|key| bounds.sections().contains(*key)).collect()
        };

        let mut cells = Vec::new();
        for key in keys {
            let Some(section) = self.sections.get(&key) else { continue };
            let found = section.find(|id| id != BlockId::UNSET && wanted(id)).into_iter();
            let found = found.map(|(cell, _)| key * 16 + Section::offset(cell.into()));
            cells.extend(found.filter(|pos| bounds.contains(*pos)));
        }
        cells
    }

    /// How many cells hold each id. Unset cells are not counted.
    pub(crate) fn counts(&self) -> Vec<u64> {
        /// Fewer sections are not worth another thread.
        const SHARE: usize = 2048;
        let tally = |sections: &[&Section]| {
            let mut counts = vec![0; self.palette.len()];
            for section in sections {
                section.tally(&mut counts);
            }
            counts
        };

        let sum = |a: Vec<u64>, b: Vec<u64>| a.into_iter().zip(b).map(|(a, b)| a + b).collect();
        let sections: Vec<&Section> = self.sections.values().collect();
        let mut counts = sections.par_chunks(SHARE).map(tally).reduce_with(sum).unwrap_or_else(|| tally(&[]));
        counts[0] = 0;
        counts
    }

    /// How many cells are set, air included.
    pub(crate) fn cell_count(&self) -> u64 {
        self.counts().iter().sum()
    }

    /// How many cells within the bounds are unset.
    pub(crate) fn unset_count(&self) -> u64 {
        self.bounds.map_or(0, Bounds::cells).saturating_sub(self.cell_count())
    }

    /// Replaces each state in use by `change(state)`, which is called once for each.
    pub(crate) fn map_states(&mut self, mut change: impl FnMut(&BlockState) -> BlockState) {
        self.map_counted(|state, _| change(state));
    }

    /// As [`Self::map_states`], also telling how many cells hold the state.
    pub(crate) fn map_counted(&mut self, mut change: impl FnMut(&BlockState, u64) -> BlockState) {
        let counts = self.counts();
        let old = std::mem::replace(&mut self.palette, vec![BlockState::air()]);
        self.ids.clear();
        self.recent = BlockId::UNSET;

        let mut renumbered = vec![BlockId::UNSET; old.len()];
        for (index, (state, count)) in old.iter().zip(counts).enumerate() {
            if count > 0 {
                renumbered[index] = self.intern(&change(state, count));
            }
        }

        for section in self.sections.values_mut() {
            *section = match section {
                Section::Uniform(id) => Section::Uniform(renumbered[id.index()]),
                _ => Section::from_cells(&section.mapped(|id| renumbered[id.index()])),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasting_skips_unset_cells_and_writes_air() {
        let stone = BlockState::named("stone");
        let mut world = Volume::new(1);
        world.fill(Bounds::new(Pos::new(-20, 0, -20), Pos::new(20, 17, 20)), &stone);
        world.set_block_entity(Pos::new(-1, 1, 0), BlockEntity::new("minecraft:chest", Default::default()));
        let mut build = Volume::new(1);
        build.set(Pos::new(0, 0, 0), &BlockState::air());
        build.set(Pos::new(2, 0, 0), &BlockState::named("glass"));
        world.paste(&build, Pos::new(-1, 1, 0));
        let row: Vec<_> = (-1..=1).map(|x| world.get(Pos::new(x, 1, 0)).unwrap().short_name()).collect();
        assert_eq!(row, ["air", "stone", "glass"]);
        assert_eq!(world.block_count(), 41 * 18 * 41 - 1);
        assert_eq!(world.block_entities().count(), 0);
    }

    #[test]
    fn a_palette_may_pass_sixteen_bits() {
        let mut volume = Volume::new(1);
        let pos = |index: i32| Pos::new(index % 300, 0, index / 300);
        for index in 0..70_000 {
            volume.set(pos(index), &BlockState::named(&format!("mod:b{index}")));
        }
        assert!((0..70_000).all(|index| volume.get(pos(index)).unwrap().name() == format!("mod:b{index}")));
    }
}
